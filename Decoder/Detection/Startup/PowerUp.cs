using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Finds what is on the bus only because the board is starting: chatter on the supply ramp, a boot loader, a transfer
/// that a restart has cut. It is known by the whole set-up that follows it, which also undoes its effect.
/// </summary>
internal sealed class PowerUp(TrialDecode trial, ChipFamily family)
{
    // Chatter does not keep the driver's pace for this many words in a row.
    private const int WordsOfSteadyTraffic = 3;

    // No firmware opens with this many broken or ragged words, so they need no silence to tell them.
    private const int FaultsOfChatter = 6;

    // From the end of one word to that of the next, against the longest such step just before.
    private const int StepsOfRestart = 8;

    // The control lines are set within this many words' time before the first, and those edges are judged.
    private const int WordsOfOpening = 2;

    private readonly InitSequenceFinder _setups = new(trial, family);

    private ReadOnlySpan<Word> Words => CollectionsMarshal.AsSpan(trial.Words);

    public List<TickRange> Noise(ActivityWindow window, bool isStartOfCapture)
    {
        List<TickRange> stretches = [];
        foreach (var setup in _setups.Find())
        {
            var pace = _setups.PaceFrom(setup);
            var first = _setups.FirstWordOf(setup, pace, window);
            var isFirstTraffic = isStartOfCapture && _setups.IsFirstTraffic(first);
            if (isFirstTraffic && window.Dropped is { } earlier)
                stretches.Add(earlier);
            var noise = NoiseBefore(first, pace, isFirstTraffic, window);
            if (noise is null && isFirstTraffic)
                noise = NoiseFurtherBack(first, pace, window);
            if (noise is { } stretch)
                stretches.Add(stretch);
        }

        return stretches;
    }

    // A pause or an interrupt within a command hides where the first set-up really begins.
    private TickRange? NoiseFurtherBack(int first, long pace, ActivityWindow window)
    {
        var steady = _setups.StartOfSteadyCommands(first, pace);
        if (steady < first && NoiseBefore(steady, pace, isFirstTraffic: true, window) is { } noise)
            return noise;
        var mayBeginAtFirstWord = steady > 0 && first < CommandStreamScore.InitSequenceWords;
        return mayBeginAtFirstWord ? NoiseBefore(first: 0, pace, isFirstTraffic: true, window) : null;
    }

    private TickRange? NoiseBefore(int first, long pace, bool isFirstTraffic, ActivityWindow window)
    {
        var lastGood = isFirstTraffic ? -1 : EndOfTrafficBefore(first, pace);
        var from = lastGood < 0 ? window.First.Time : trial.WordTimes[lastGood].To + 1;
        var firstTime = trial.WordTimes[first].From;
        if (LastNoise(from, firstTime, hasWords: lastGood + 1 < first) is not { } noiseEnd)
            return null;
        var followsSilence = firstTime - noiseEnd >= InitSequenceFinder.WordsOfSilenceBeforeSetup * pace;
        var precedesAll = isFirstTraffic && noiseEnd < TransferStart(firstTime);
        if (!followsSilence && !(precedesAll && (first == 0 || IsChatter(first, pace))))
            return null;
        var opening = Math.Min(TransferStart(firstTime), firstTime - (WordsOfOpening * pace));
        opening = Math.Min(opening, NextAnsweredStart(noiseEnd));
        return window.SpanOfEdges(trial.Wiring.BusChannels, new TickRange(from, Math.Max(noiseEnd + 1, opening)));
    }

    private bool IsChatter(int firstWord, long pace)
    {
        var end = trial.WordTimes[firstWord].From;
        var broken = trial.Events.TakeWhile(next => next.Time < end).Count(next => TrialDecode.IsBroken(next));
        var ragged = Enumerable.Range(0, firstWord).Count(word => !_setups.KeepsPace(word, pace));
        return broken + ragged >= (ragged == firstWord ? WordsOfSteadyTraffic : FaultsOfChatter);
    }

    /// <summary>
    /// A host without a steady pace goes on as unevenly as before, whereas a restart takes far longer.
    /// </summary>
    private int EndOfTrafficBefore(int word, long pace)
    {
        var last = LastSteadyWordBefore(word, pace);
        if (last < 0)
            return last;
        var times = trial.WordTimes;
        long StepTo(int at) => times[at].To - times[at - 1].To;
        var from = Math.Max(1, last - CommandStreamScore.InitSequenceWords);
        var longestStep = Enumerable.Range(from, last - from + 1).Max(StepTo);
        bool GoesOn(int at) =>
            !Words[at].Is(WordMarks.AfterFault)
            && StepTo(at) <= StepsOfRestart * longestStep
            && times[at].Length <= longestStep;
        while (last + 1 < word && GoesOn(last + 1))
            last++;
        return last;
    }

    private int LastSteadyWordBefore(int word, long pace)
    {
        var steady = 0;
        for (var at = word - 1; at >= 0; at--)
        {
            steady = _setups.KeepsPace(at, pace) ? steady + 1 : 0;
            if (steady == WordsOfSteadyTraffic)
                return at + steady - 1;
        }

        return -1;
    }

    /// <summary>When the last stray word or broken byte between two times ends.</summary>
    private long? LastNoise(long from, long to, bool hasWords)
    {
        bool IsNoise(BusEvent next) => TrialDecode.IsBroken(next) || next.Kind == BusEventKind.Glitch;
        var index = trial.Events.FindLastIndex(next => next.Time >= from && next.End < to && IsNoise(next));
        long? end = null;

        // A broken byte lasts until the next transfer opens, however long ago its clocks were.
        if (index >= 0)
        {
            var broken = trial.Events[index];
            var nextTransfer = Math.Min(TransferStart(to), NextAnsweredStart(broken.Time));
            end = broken.End >= nextTransfer ? broken.Time : broken.End;
        }

        // Chatter does not spell whole I2C transfers without breaking any.
        if (!hasWords || (end is null && trial.Wiring.Bus == BusKind.I2c))
            return end;
        var lastWord = trial.WordTimes.FindLast(word => word.To < to).To;
        return Math.Max(lastWord, end ?? lastWord);
    }

    /// <summary>The firmware may speak to another device first, such as a switch that leads to the display.</summary>
    private long NextAnsweredStart(long time)
    {
        var events = trial.Events;
        var address = events.FindIndex(next =>
            next is { Kind: BusEventKind.Address } && next.Time > time && !next.Is(BusTraits.Nack)
        );
        var isWhole =
            address > 0
            && address + 2 < events.Count
            && events[address + 1].Kind == BusEventKind.Byte
            && !TrialDecode.IsBroken(events[address + 2]);
        return isWhole ? events[address - 1].Time : long.MaxValue;
    }

    private long TransferStart(long wordTime)
    {
        var opening = trial.Events.FindLastIndex(next =>
            next.Time <= wordTime
            && next.Kind is BusEventKind.Start or BusEventKind.RepeatedStart or BusEventKind.Select
        );
        var previousWord = trial.WordTimes.FindLastIndex(word => word.To < wordTime);
        var opensThisWord =
            opening >= 0 && (previousWord < 0 || trial.Events[opening].Time > trial.WordTimes[previousWord].To);
        return opensThisWord ? trial.Events[opening].Time : wordTime;
    }
}
