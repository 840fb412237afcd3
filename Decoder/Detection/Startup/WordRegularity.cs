using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>The range of clock cycles, in ticks, that counts as one speed.</summary>
internal readonly record struct Pace(double Shortest, double Longest)
{
    public bool Allows(long cycle) => cycle >= Shortest && cycle <= Longest;
}

/// <summary>
/// Tells the words that a host has clocked out from those that floating lines read as, by their edges alone.
/// </summary>
internal sealed class WordRegularity(DetectionContext context, TrialDecode trial)
{
    // The speed is measured over this many words. Even the shortest init sequence has them.
    private const int WordsOfPace = 6;

    // A cycle may be this factor outside the measured range.
    private const double PaceTolerance = 1.25;

    // Software that clocks a bus out varies its cycles by up to this factor.
    private const double JitterOfBitBanging = 2;

    // Interrupts may stretch so many cycles of a serial word.
    private const int StretchedCyclesPerWord = 2;

    // Floating lines give a run of so many like cycles less than once in ten thousand words.
    private const int CyclesOfSteadyRun = 20;
    private const int AccessesOfSteadyRun = 6;

    // Below this many samples per cycle, even chatter looks regular.
    private const int SamplesOfTellingCycle = 6;

    // Between two words a line needs two edges at most, and the two at the ends of the gap count too.
    private const int MaxEdgesBetweenWords = 4;

    private bool IsParallel => trial.Wiring.Bus.IsParallel();

    private long Sample => context.Time.Resolution;

    /// <summary>The pace of the words from one on.</summary>
    public Pace PaceFrom(int word)
    {
        var last = Math.Min(trial.Words.Count, word + WordsOfPace);
        List<long> cycles = [.. Enumerable.Range(word, last - word).SelectMany(Cycles).Order()];
        if (cycles.Count == 0)
            return default;

        // Use the quartiles, so that neither chatter nor an interrupt counts.
        var (low, high) = (cycles[cycles.Count / 4], cycles[cycles.Count * 3 / 4]);
        var spread = high - low + Sample;
        return new Pace((low / PaceTolerance) - spread, (high * PaceTolerance) + spread);
    }

    public bool KeepsPace(int word, Pace pace) =>
        Cycles(word).Count(cycle => !pace.Allows(cycle)) <= (IsParallel ? 0 : StretchedCyclesPerWord);

    /// <summary>Whether a word and the one before it have only the usual edges between them.</summary>
    public bool FollowsCleanly(int word) =>
        !trial.Words[word].Is(WordMarks.AfterFault)
        && !HasExtraEdges(new TickRange(trial.WordTimes[word - 1].To, trial.WordTimes[word].From));

    /// <summary>
    /// Whether a line moves more often between two words than a host needs. On I2C, other devices do that.
    /// </summary>
    public bool HasExtraEdges(TickRange gap) =>
        trial.Wiring.Bus != BusKind.I2c
        && context.Window.MaxEdgesOfOne(trial.Wiring.BusChannels, gap) > MaxEdgesBetweenWords;

    /// <summary>Whether a word ends a run at a steady clock of any speed.</summary>
    public bool EndsSteadyRun(int word)
    {
        var cycles = Cycles(word);
        if (!IsParallel && cycles.Min() >= SamplesOfTellingCycle * Sample && AreAlike(cycles, PaceTolerance))
            return true;
        for (var needed = IsParallel ? AccessesOfSteadyRun : CyclesOfSteadyRun; cycles.Count < needed; word--)
        {
            if (word == 0 || !FollowsCleanly(word))
                return false;
            cycles.AddRange(Cycles(word - 1));
        }

        return AreAlike(cycles, IsParallel ? PaceTolerance : JitterOfBitBanging);
    }

    private bool AreAlike(List<long> cycles, double factor) => cycles.Max() <= (cycles.Min() * factor) + Sample;

    /// <summary>The clock's cycles within a serial word, or the length of a parallel access.</summary>
    private List<long> Cycles(int word)
    {
        var time = trial.WordTimes[word];
        if (IsParallel)
            return [time.Length];
        var rises = context
            .Window.RisesOf(trial.Wiring.Clock!.Value, after: time.From, until: time.To)
            .Prepend(time.From)
            .ToList();
        return [.. rises.Zip(rises.Skip(1), (earlier, later) => later - earlier).DefaultIfEmpty()];
    }
}
