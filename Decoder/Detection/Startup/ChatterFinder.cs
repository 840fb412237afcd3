using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Finds chatter: the irregular pulses just before an init sequence, from lines that float while the board starts or
/// from a byte that a restart has cut. It measures the clock of the init sequence, walks back to the first word at that
/// speed, and marks what lies between that word and the previous regular one. Words at a steady clock are never
/// chatter, whatever they say.
/// </summary>
internal sealed class ChatterFinder(DetectionContext context, TrialDecode trial)
{
    // Chatter must end this many word lengths before the init sequence. Anything closer is a fault of the traffic.
    private const int WordsOfSilence = 3;

    // The last one or two words of chatter may match the host's speed by chance.
    private const int WordsOfChance = 2;

    // A word that follows within this many usual word intervals is the host's. A restart takes far longer.
    private const int StepsOfRestart = 8;

    // The host sets CS# and D/C# up to this many word lengths before its first word. Those edges are no chatter.
    private const int WordsOfOpening = 2;

    private readonly WordRegularity _regularity = new(context, trial);

    private List<TickRange> Times => trial.WordTimes;

    public List<TickRange> Find(ChipFamily family)
    {
        // A listing has no edges that could be irregular.
        if (!trial.Wiring.IsComplete)
            return [];
        return TickRange.Merge(InitSequenceFinder.Find(trial, family).Select(ChatterBefore).OfType<TickRange>());
    }

    private TickRange? ChatterBefore(int initSequence)
    {
        // The first setting may itself be chatter that looks like one, so measure the speed a few words later.
        var middle = Math.Min(Times.Count - 1, initSequence + WordsOfChance + 1);
        var pace = _regularity.PaceFrom(Math.Min(middle, initSequence + 1));
        var first = FirstWordOfHost(middle, pace);
        if (initSequence - first >= CommandStreamScore.InitSequenceWords)
            return null;

        var lastGood = LastWordOfHostBefore(first, pace);
        var from = lastGood < 0 ? context.Window.First.Time : Times[lastGood].To + 1;
        var start = TransferStart(first);
        var irregularWords = first - lastGood - 1;
        var faults = trial.Events.FindAll(next => next.Time >= from && next.Time < start && IsFault(next));

        // One odd word may be the host's own, stretched by an interrupt.
        var isLoneWord = irregularWords == 1 && !_regularity.HasExtraEdges(new TickRange(from, Times[first - 1].From));
        if (faults.Count == 0 && (irregularWords == 0 || isLoneWord))
            return null;

        // Use the start of a broken byte. Its end is the next transfer, which may be much later.
        var end = faults.Select(fault => fault.Time).Append(irregularWords > 0 ? Times[first - 1].To : from).Max();
        var wordTicks = Times[middle].Length;
        if (lastGood >= 0 && Times[first].From - end < WordsOfSilence * wordTicks)
            return null;
        var opening = Math.Min(start, Times[first].From - (WordsOfOpening * wordTicks));
        opening = Math.Max(end + 1, Math.Min(opening, NextWholeI2cTransfer(end)));
        return context.Window.SpanOfEdges(trial.Wiring.BusChannels, new TickRange(from, opening));
    }

    private static bool IsFault(BusEvent next) =>
        TrialDecode.IsBroken(next) || next.Is(BusTraits.Unexplained) || next.Kind == BusEventKind.Glitch;

    /// <summary>Goes back from a word of the host for as long as the words keep its pace.</summary>
    private int FirstWordOfHost(int word, Pace pace)
    {
        var limit = Math.Max(0, word - (2 * CommandStreamScore.InitSequenceWords));
        var first = word;
        while (first > limit && _regularity.FollowsCleanly(first) && _regularity.KeepsPace(first - 1, pace))
            first--;
        if (first == 0 && !trial.Words[0].Is(WordMarks.AfterFault))
            return first;

        // If a silence comes within the first few words, those before it are still chatter.
        for (var next = Math.Min(word, first + WordsOfChance); next > first; next--)
        {
            var followsSilence = Times[next].From - Times[next - 1].To >= WordsOfSilence * Step(word);
            if (followsSilence && !_regularity.EndsSteadyRun(next - 1))
                return next;
        }

        return first;
    }

    /// <summary>The last word before another that a host has sent at a steady clock, or -1.</summary>
    private int LastWordOfHostBefore(int word, Pace pace)
    {
        bool EndsRunAtPace(int at) =>
            at >= WordsOfChance + 1
            && Enumerable
                .Range(at - WordsOfChance, WordsOfChance + 1)
                .All(each => _regularity.KeepsPace(each, pace) && _regularity.FollowsCleanly(each));

        var last = word - 1;
        while (last >= 0 && !_regularity.EndsSteadyRun(last) && !EndsRunAtPace(last))
            last--;
        if (last < 1)
            return last;

        // An interrupt may have stretched the host's very last words.
        var step = Times[last].To - Times[last - 1].To;
        bool FollowsSoon(int next) => Times[next].From - Times[next - 1].To <= StepsOfRestart * step;
        while (last + 1 < word && _regularity.FollowsCleanly(last + 1) && FollowsSoon(last + 1))
            last++;
        return last;
    }

    private long Step(int word) =>
        word + 1 < Times.Count ? Times[word + 1].From - Times[word].From : Times[word].Length;

    /// <summary>The firmware may speak to another device first, such as a switch that leads to the display.</summary>
    private long NextWholeI2cTransfer(long time)
    {
        var events = trial.Events;
        var address = events.FindIndex(next =>
            next.Kind == BusEventKind.Address && next.Time > time && !next.Is(BusTraits.Nack)
        );
        var isWhole =
            address > 0
            && events.Skip(address + 1).Take(2).ToList() is [{ Kind: BusEventKind.Byte }, var after]
            && !IsFault(after);
        return isWhole ? events[address - 1].Time : long.MaxValue;
    }

    /// <summary>When the transfer opens whose first word this is, or else when the word itself begins.</summary>
    private long TransferStart(int word)
    {
        var earliest = word > 0 ? Times[word - 1].To : long.MinValue;
        var opening = trial.Events.FindLastIndex(next =>
            next.Time > earliest
            && next.Time <= Times[word].From
            && next.Kind is BusEventKind.Start or BusEventKind.RepeatedStart or BusEventKind.Select
        );
        return opening >= 0 ? trial.Events[opening].Time : Times[word].From;
    }
}
