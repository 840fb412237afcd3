using System.Numerics;
using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>
/// Scores channels as CS# or D/C# by where their edges fall. A control line moves just before or after a word, and
/// mostly where the words pause. An unrelated signal moves at any time, so few of its edges fall there.
/// </summary>
internal sealed class ControlLineMeter
{
    /// <summary>The most edges that a floating pin is taken to make while the board starts.</summary>
    public const int EdgesOfChatter = 1024;

    /// <summary>With fewer changes between commands and data, a select would sort the words as well.</summary>
    private const int MinChangesOfDc = 3;

    // Firmware sets a pin within a few words' time of the word, or on a slow processor within microseconds.
    private const int ReachInWords = 6;
    private const double MinReachNanoseconds = 20_000;

    // A gap that is half as long again as the usual one holds more than the next word's fetching.
    private const double UsualGapsPerPause = 1.5;

    // Nearly half of a control line's edges are in the usual gaps between words, and as many in the pauses.
    private const double ShareBesideWords = 0.45;

    // CS# needs at most a rise and a fall between two words.
    private const int EdgesPerGap = 2;

    // Any channel may pulse once between two words. A select has also fallen before the first.
    private const int MinEdgesOfSelect = 3;

    private readonly List<TickRange> _words;
    private readonly Tally[] _tallies = new Tally[Limits.Lanes];
    private readonly ulong _startLevels;
    private readonly long _reach;
    private readonly long _shortestPause;
    private readonly double _scoreInPause;
    private readonly double _scoreInUsualGap;

    public ControlLineMeter(DetectionContext context, TrialDecode trial, ulong channels, int clock)
    {
        _words = WordsOf(trial);
        if (_words.Count == 0 || channels == 0)
            return;
        _startLevels = context.Window.First.Levels;
        var gaps = Gaps();
        _reach = Math.Max(
            ReachInWords * (_words[_words.Count / 2].Length + UsualOf(gaps)),
            context.Time.Ticks(MinReachNanoseconds)
        );
        _shortestPause = (long)(UsualGapsPerPause * UsualOf(gaps)) + context.Time.Resolution;
        double inPauses = 2 * _reach;
        double inUsualGaps = 1;
        foreach (var gap in gaps)
        {
            var beside = Math.Clamp(gap, 0, 2 * _reach);
            if (gap >= _shortestPause)
                inPauses += beside;
            else
                inUsualGaps += beside;
        }

        var duration = Math.Max(1, context.Window.Duration);
        _scoreInPause = ScorePerEdge(inPauses / duration, Scores.MinEdgeInPause);
        _scoreInUsualGap = ScorePerEdge(inUsualGaps / duration, Scores.MinEdgeBetweenWords);
        CountEdges(context, channels, 1UL << clock);
    }

    /// <summary>
    /// The score as CS# or a strobe. Its cap is lower than that of D/C#, as another device's select fits a shared clock
    /// too.
    /// </summary>
    public double ScoreAsSelect(int channel, int brokenWords = 0)
    {
        var tally = _tallies[channel];
        var inside = tally.Inside + (EdgesPerGap * brokenWords);
        var against =
            (inside * Scores.EdgeInWord) + (tally.Distant * Scores.DistantEdge) + (tally.Idle * Scores.SurplusEdge);

        // An edge that breaks a word earns nothing, however near the next word it is.
        var shareInStep = 1 - Math.Min(1, EdgesPerGap * brokenWords / (double)Math.Max(1, tally.Beside));
        var edges = tally.Beside + tally.Distant + (_startLevels.Has(channel) ? 1 : 0);
        var earned = edges >= MinEdgesOfSelect ? tally.ScoreBeside * shareInStep : 0;
        return Math.Clamp(earned - against, -Scores.MaxControlLine, Scores.MaxControlLine / 2);
    }

    /// <summary>
    /// The score as D/C#. It may serve another display or float between words, so only as many edges count as it
    /// takes to change between commands and data.
    /// </summary>
    public double ScoreAsDc(int channel, int changes)
    {
        var tally = _tallies[channel];
        if (changes < MinChangesOfDc)
            changes = 0;
        var shareNeeded = Math.Min(1, changes / (double)Math.Max(1, tally.Beside));
        var score = (tally.ScoreBeside * shareNeeded) - (tally.Inside * Scores.EdgeInWord);
        return Math.Clamp(score, -Scores.MaxControlLine, Scores.MaxControlLine);
    }

    private static double ScorePerEdge(double shareByChance, double min) =>
        Math.Clamp(Math.Log2(ShareBesideWords / shareByChance), min, Scores.MaxEdge);

    private static List<TickRange> WordsOf(TrialDecode trial)
    {
        var words = new List<TickRange>(trial.Bytes);
        foreach (var next in trial.Events)
        {
            if (next.Kind is BusEventKind.Byte or BusEventKind.PartialByte && !next.Is(BusTraits.Chatter))
                words.Add(new TickRange(next.Time, next.End));
        }

        return words;
    }

    private static long UsualOf(long[] gaps)
    {
        const int Samples = 63;
        var step = (gaps.Length / Samples) + 1;
        List<long> some = [.. gaps.Where((_, index) => index % step == 0).Order()];
        return some.Count == 0 ? 0 : some[some.Count / 2];
    }

    private long[] Gaps()
    {
        var gaps = new long[_words.Count - 1];
        for (var i = 0; i < gaps.Length; i++)
            gaps[i] = _words[i + 1].From - _words[i].To;
        return gaps;
    }

    private void CountEdges(DetectionContext context, ulong channels, ulong clock)
    {
        var crosstalk = context.CrosstalkTicks;
        var levels = context.Window.First.Levels;
        var next = 0;
        var lastClock = context.Window.First.Time;
        foreach (var block in context.Window.Blocks)
        {
            var edges = block.Edges;
            for (var at = 0; at < edges.Length; at++)
            {
                var edge = edges[at];
                var changed = edge.Levels ^ levels;
                levels = edge.Levels;
                lastClock = (changed & clock) != 0 ? edge.Time : lastClock;
                for (var moved = changed & channels; moved != 0; moved &= moved - 1)
                {
                    while (next < _words.Count && _words[next].To <= edge.Time)
                        next++;
                    ref var tally = ref _tallies[BitOperations.TrailingZeroCount(moved)];
                    var clockRunsOn = MovesBefore(edges[at..], clock, lastClock + _shortestPause);
                    var isSpike = next > 0 && edge.Time - tally.MovedWithClock <= crosstalk;
                    if (isSpike && TouchesWord(edge.Time, next, crosstalk))
                        tally.Inside += EdgesPerGap;
                    else
                        Count(ref tally, edge.Time, next, clockRunsOn);
                    tally.MovedWithClock = (changed & clock) != 0 ? edge.Time : null;
                }
            }
        }
    }

    // Between the words, lines that float move with the clock by chance.
    private bool TouchesWord(long time, int next, long margin) =>
        time - _words[next - 1].To <= margin || (next < _words.Count && _words[next].From - time <= margin);

    private static bool MovesBefore(ReadOnlySpan<Edge> edges, ulong channel, long time)
    {
        for (var at = 1; at < edges.Length && edges[at].Time < time; at++)
        {
            if (((edges[at].Levels ^ edges[0].Levels) & channel) != 0)
                return true;
        }

        return false;
    }

    private void Count(ref Tally tally, long time, int next, bool clockRunsOn)
    {
        var untilNext = next < _words.Count ? _words[next].From - time : long.MaxValue / 2;
        var sinceLast = next > 0 ? time - _words[next - 1].To : long.MaxValue / 2;
        if (untilNext < 0)
        {
            tally.Inside++;
            return;
        }

        // Before the first word, the pins may not be in the firmware's hands yet.
        if (next == 0)
        {
            tally.Idle += ++tally.EdgesInGap > EdgesOfChatter ? 1 : 0;
            return;
        }

        tally.EdgesInGap = tally.Gap == next ? tally.EdgesInGap + 1 : 1;
        tally.Gap = next;
        if (tally.EdgesInGap > EdgesPerGap)
        {
            tally.Idle++;
        }
        else if (Math.Min(untilNext, sinceLast) > _reach)
        {
            tally.Distant++;
        }
        else if (untilNext + sinceLast < _shortestPause)
        {
            tally.AddBeside(_scoreInUsualGap);
        }
        else
        {
            // If the clock runs on, the words pause only because this channel is taken for CS#. That proves nothing.
            tally.AddBeside(clockRunsOn ? 0 : _scoreInPause);
            tally.Distant += clockRunsOn ? 1 : 0;
        }
    }

    /// <summary>Where the edges of one channel have fallen.</summary>
    private struct Tally
    {
        public double ScoreBeside;
        public int Beside;
        public int Inside;
        public int Distant;
        public int Idle;
        public int Gap;
        public int EdgesInGap;
        public long? MovedWithClock;

        public void AddBeside(double score)
        {
            Beside++;
            ScoreBeside += score;
        }
    }
}
