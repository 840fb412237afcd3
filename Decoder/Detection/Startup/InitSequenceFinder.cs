using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>Finds the words at which a driver's set-ups begin, and the pace at which it sends them.</summary>
internal sealed class InitSequenceFinder(TrialDecode trial, ChipFamily family)
{
    /// <summary>Noise is over well before the firmware speaks. A fault within its own traffic is not.</summary>
    public const int WordsOfSilenceBeforeSetup = 3;

    // What saves this much is the display's own traffic, whatever follows.
    private const int BitsOfEarlierTraffic = 10;

    // Two commands without an argument.
    private const int BitsOfChance = 4;

    // A driver may open with an odd command or two, at its usual speed. Those are its own, and are judged.
    private const int MaxOpeningWords = 4;

    // The shortest set-up.
    private const int WordsOfPace = 7;
    private const double PaceTolerance = 0.3;

    // A word that reads as part of a set-up is given more room, as software clocks it out less evenly.
    private const double ToleranceOfBitBanging = 0.6;

    // A line may be released and then set for the next word, and the edges that bound the gap count too.
    private const int MaxEdgesBetweenWords = 4;

    private ReadOnlySpan<Word> Words => CollectionsMarshal.AsSpan(trial.Words);

    /// <summary>The index of the first word of each set-up.</summary>
    public List<int> Find()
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

    /// <summary>The driver's first word, which may come a little before the set-up's first setting.</summary>
    public int FirstWordOf(int setup, long pace, ActivityWindow window) =>
        WithCutCommand(WithOpeningWords(setup, pace, window), pace);

    public bool IsFirstTraffic(int word) =>
        CommandStreamScore.Of(Words[..word]).ScoreWithoutRepeats < BitsOfEarlierTraffic;

    // An interrupt may stretch any one word.
    public long PaceFrom(int word)
    {
        List<long> lengths = [.. trial.WordTimes.Skip(word).Take(WordsOfPace).Select(time => time.Length).Order()];
        return lengths[lengths.Count / 2];
    }

    public bool KeepsPace(int word, long pace, double tolerance = PaceTolerance) =>
        Math.Abs(trial.WordTimes[word].Length - pace) <= (tolerance * pace) + 1;

    public int StartOfSteadyCommands(int word, long pace)
    {
        bool IsSteadyCommand(int at) => !Words[at].IsData && KeepsPace(at, pace, ToleranceOfBitBanging);
        while (word > 0 && !Words[word].Is(WordMarks.AfterFault) && IsSteadyCommand(word - 1))
            word--;
        return word;
    }

    // Later on, a few settings in a row are more likely a change of contrast or mode than a new start.
    private bool OpensSetup(int at, bool isFirst)
    {
        if (family.FirstPhrase(Words[at..], default) is not { Kind: PhraseKind.Setting, Bits: > 0 })
            return false;
        if (EndsInSilence(at))
            return false;
        if (CommandStreamScore.BeginsInitSequence(Words[at..], family))
            return true;
        if (!CommandStreamScore.BeginsInitSequence(Words[at..], family, CommandStreamScore.ShortInitSequenceScore))
            return false;
        var followsCutByte = Words[at].Is(WordMarks.AfterFault) && Words[at].Is(WordMarks.AfterPause);
        return followsCutByte || (isFirst && IsFirstTraffic(at));
    }

    // Chatter may spell a command or two, but a silence parts those from the set-up.
    private bool EndsInSilence(int at)
    {
        var times = trial.WordTimes;
        for (var next = at + 1; next < Math.Min(times.Count - 1, at + CommandStreamScore.InitSequenceWords); next++)
        {
            var silence = times[next].From - times[next - 1].To;
            if (silence <= WordsOfSilenceBeforeSetup * (times[next + 1].From - times[next].From))
                continue;
            var saysLittle = CommandStreamScore.Of(Words[at..next]).Score <= BitsOfChance;
            return saysLittle || !KeepsPace(at, PaceFrom(next), ToleranceOfBitBanging);
        }

        return false;
    }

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
            if (setup - --first > MaxOpeningWords)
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
        var start = Math.Max(StartOfSteadyCommands(first, pace), first - CommandStreamScore.InitSequenceWords);
        if (start == first)
            return first;
        var end = Math.Min(Words.Length, first + CommandStreamScore.InitSequenceWords);
        var gain = CommandStreamScore.Of(Words[start..end]).Score - CommandStreamScore.Of(Words[first..end]).Score;
        return gain > BitsOfChance ? start : first;
    }

    private bool FollowsChatter(int word, ActivityWindow window)
    {
        var gap = new TickRange(trial.WordTimes[word - 1].To, trial.WordTimes[word].From);
        var channels = trial.Wiring.BusChannels;
        return trial.Wiring.Bus != BusKind.I2c && window.MaxEdgesOfOne(channels, gap) > MaxEdgesBetweenWords;
    }
}
