using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Finds what is on the bus only because the board is starting: chatter on the supply ramp, a boot loader, a transfer
/// that a restart has cut. It is known by the whole set-up that follows it, which also undoes its effect.
/// </summary>
internal sealed class PowerUp(Trial trial, ChipFamily family)
{
    // What saves this much is the display's own traffic, whatever follows.
    private const int BitsOfEarlierTraffic = 10;

    // Two commands without an argument.
    private const int BitsOfChance = 4;

    // A driver may open with an odd command or two, at its usual speed. Those are its own, and are judged.
    private const int MostOpeningWords = 4;

    // Chatter does not keep the driver's pace for this many words in a row.
    private const int WordsOfSteadyTraffic = 3;

    // The shortest set-up.
    private const int WordsOfPace = 7;
    private const double PaceTolerance = 0.3;

    // A word that reads as part of a set-up is given more room, as software clocks it out less evenly.
    private const double ToleranceOfBitBanging = 0.6;

    // Noise is over well before the firmware speaks. A fault within its own traffic is not.
    private const int WordsOfSilenceBeforeSetup = 3;

    // No firmware opens with this many broken or ragged words, so they need no silence to tell them.
    private const int FaultsOfChatter = 6;

    // From the end of one word to that of the next, against the longest such step just before.
    private const int StepsOfRestart = 8;

    // A line may be released and then set for the next word, and the edges that bound the gap count too.
    private const int MostEdgesBetweenWords = 4;

    // The control lines are set within this many words' time before the first, and those edges are judged.
    private const int WordsOfOpening = 2;

    private ReadOnlySpan<Word> Words => CollectionsMarshal.AsSpan(trial.Words);

    private ulong BusLanes => trial.Wiring.Lanes & ~trial.Wiring.SideLanes;

    /// <summary>The index of the first word of each set-up.</summary>
    public List<int> Setups()
    {
        List<int> setups = [];
        var words = Words;
        for (var at = 0; at < words.Length; at++)
        {
            if (words[at].IsData || !OpensSetup(at, isFirst: setups.Count == 0))
                continue;
            setups.Add(at);
            while (at < words.Length && !words[at].IsData)
                at++;
        }

        return setups;
    }

    public List<TickRange> Noise(ActivityWindow window, bool isStartOfCapture)
    {
        List<TickRange> stretches = [];
        foreach (var setup in Setups())
        {
            var pace = PaceFrom(setup);
            var first = WithCutCommand(WithOpeningWords(setup, pace, window), pace);
            var isFirstTraffic = isStartOfCapture && IsFirstTraffic(first);
            if (isFirstTraffic && window.Dropped is { } earlier)
                stretches.Add(earlier);
            var noise = NoiseBefore(first, pace, isFirstTraffic, window);

            // A pause or an interrupt within a command hides where the set-up really begins.
            if (isFirstTraffic)
                noise ??= NoiseBefore(StartOfSteadyCommands(first, pace), pace, isFirstTraffic, window);
            if (isFirstTraffic && first < Reading.SetupWords)
                noise ??= NoiseBefore(first: 0, pace, isFirstTraffic, window);
            if (noise is { } stretch)
                stretches.Add(stretch);
        }

        return stretches;
    }

    private TickRange? NoiseBefore(int first, long pace, bool isFirstTraffic, ActivityWindow window)
    {
        var lastGood = isFirstTraffic ? -1 : EndOfTrafficBefore(first, pace);
        var from = lastGood < 0 ? window.First.Time : trial.WordTimes[lastGood].To + 1;
        var firstTime = trial.WordTimes[first].From;
        if (LastNoise(from, firstTime, hasWords: lastGood + 1 < first) is not { } noiseEnd)
            return null;
        var followsSilence = firstTime - noiseEnd >= WordsOfSilenceBeforeSetup * pace;
        var precedesAll = isFirstTraffic && noiseEnd < TransferStart(firstTime);
        if (!followsSilence && !(precedesAll && (first == 0 || IsChatter(first, pace))))
            return null;
        var opening = Math.Min(TransferStart(firstTime), firstTime - (WordsOfOpening * pace));
        opening = Math.Min(opening, NextAnsweredStart(noiseEnd));
        return window.SpanOfEdges(BusLanes, new TickRange(from, Math.Max(noiseEnd + 1, opening)));
    }

    // Later on, a few settings in a row are more likely a change of contrast or mode than a new start.
    private bool OpensSetup(int at, bool isFirst)
    {
        if (family.FirstPhrase(Words[at..], default) is not { Kind: PhraseKind.Setting, Bits: > 0 })
            return false;
        if (EndsInSilence(at))
            return false;
        if (Reading.BeginsSetup(Words[at..], family))
            return true;
        if (!Reading.BeginsSetup(Words[at..], family, Reading.ShortSetupBits))
            return false;
        var followsCutByte = Words[at].Is(WordMarks.AfterFault) && Words[at].Is(WordMarks.AfterPause);
        return followsCutByte || (isFirst && IsFirstTraffic(at));
    }

    // Chatter may spell a command or two, but a silence parts those from the set-up.
    private bool EndsInSilence(int at)
    {
        var times = trial.WordTimes;
        for (var next = at + 1; next < Math.Min(times.Count - 1, at + Reading.SetupWords); next++)
        {
            var silence = times[next].From - times[next - 1].To;
            if (silence <= WordsOfSilenceBeforeSetup * (times[next + 1].From - times[next].From))
                continue;
            var saysLittle = Reading.Of(Words[at..next]).Bits <= BitsOfChance;
            return saysLittle || !KeepsPace(at, PaceFrom(next), ToleranceOfBitBanging);
        }

        return false;
    }

    private bool IsFirstTraffic(int word) => Reading.Of(Words[..word]).NovelBits < BitsOfEarlierTraffic;

    // An interrupt may stretch any one word.
    private long PaceFrom(int word)
    {
        List<long> lengths = [.. trial.WordTimes.Skip(word).Take(WordsOfPace).Select(time => time.Length).Order()];
        return lengths[lengths.Count / 2];
    }

    private bool IsChatter(int firstWord, long pace)
    {
        var end = trial.WordTimes[firstWord].From;
        var broken = trial.Events.TakeWhile(next => next.Time < end).Count(next => Trial.IsBroken(next));
        var ragged = Enumerable.Range(0, firstWord).Count(word => !KeepsPace(word, pace));
        return broken + ragged >= (ragged == firstWord ? WordsOfSteadyTraffic : FaultsOfChatter);
    }

    private bool KeepsPace(int word, long pace, double tolerance = PaceTolerance) =>
        Math.Abs(trial.WordTimes[word].Length - pace) <= (tolerance * pace) + 1;

    private int WithOpeningWords(int setup, long pace, ActivityWindow window)
    {
        var first = setup;
        while (
            first > 0
            && !Words[first].Is(WordMarks.AfterFault)
            && !Words[first - 1].IsData
            && KeepsPace(first - 1, pace)
            && !FollowsChatter(first, window)
        )
        {
            if (setup - --first > MostOpeningWords)
                return setup;
        }

        // Chatter may keep the pace by chance, but a silence parts it from the set-up.
        long SilenceBefore(int word) =>
            word == 0 ? long.MaxValue : trial.WordTimes[word].From - trial.WordTimes[word - 1].To;
        if (first > 0 && SilenceBefore(setup) >= WordsOfSilenceBeforeSetup * pace)
            return setup;
        return Enumerable.Range(first, setup - first + 1).MaxBy(SilenceBefore);
    }

    /// <summary>
    /// A pause may part a command from its argument, and then the set-up reads better from further back.
    /// </summary>
    private int WithCutCommand(int first, long pace)
    {
        var start = Math.Max(StartOfSteadyCommands(first, pace), first - Reading.SetupWords);
        if (start == first)
            return first;
        var end = Math.Min(Words.Length, first + Reading.SetupWords);
        var gain = Reading.Of(Words[start..end]).Bits - Reading.Of(Words[first..end]).Bits;
        return gain > BitsOfChance ? start : first;
    }

    private int StartOfSteadyCommands(int word, long pace)
    {
        bool IsSteadyCommand(int at) => !Words[at].IsData && KeepsPace(at, pace, ToleranceOfBitBanging);
        while (word > 0 && !Words[word].Is(WordMarks.AfterFault) && IsSteadyCommand(word - 1))
            word--;
        return word;
    }

    private bool FollowsChatter(int word, ActivityWindow window)
    {
        var gap = new TickRange(trial.WordTimes[word - 1].To, trial.WordTimes[word].From);
        return trial.Wiring.Bus != BusKind.I2c && window.MostEdgesOfOne(BusLanes, gap) > MostEdgesBetweenWords;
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
        var from = Math.Max(1, last - Reading.SetupWords);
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
            steady = KeepsPace(at, pace) ? steady + 1 : 0;
            if (steady == WordsOfSteadyTraffic)
                return at + steady - 1;
        }

        return -1;
    }

    /// <summary>When the last stray word or broken byte between two times ends.</summary>
    private long? LastNoise(long from, long to, bool hasWords)
    {
        bool IsNoise(BusEvent next) => Trial.IsBroken(next) || next.Kind == BusEventKind.Glitch;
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
            next is { Kind: BusEventKind.Address } && next.Time > time && !next.Is(BusTraits.Refused)
        );
        var isWhole =
            address > 0
            && address + 2 < events.Count
            && events[address + 1].Kind == BusEventKind.Byte
            && !Trial.IsBroken(events[address + 2]);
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
