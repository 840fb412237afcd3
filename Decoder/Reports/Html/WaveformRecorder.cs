using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Reports.Html;

/// <summary>Keeps the edges around each meter's worst cases while the capture streams by.</summary>
internal sealed class WaveformRecorder(MeterBank meters, ulong lanes, long clockPeriod, TimeBase time)
{
    // A worst case early in a block needs edges from the block before.
    private const int EdgesKeptFromEarlierBlocks = 4096;

    // More edges, or more cycles of a run, could not be told apart in the chart.
    private const int MaxEdges = 300;
    private const int MaxCycles = 32;

    // Clock periods shown on each side of a worst case.
    private const int MarginPeriods = 2;

    // Leaves a margin even where the clock's period is unknown.
    private const int MinSamplesPerPeriod = 4;

    private readonly long _period = Math.Max(clockPeriod, MinSamplesPerPeriod * time.Resolution);
    private readonly List<Edge> _recent = [];

    /// <summary>Takes a block that the meters have already seen.</summary>
    public void Add(ReadOnlySpan<Edge> edges)
    {
        var stale = Math.Max(0, _recent.Count - EdgesKeptFromEarlierBlocks);
        _recent.RemoveRange(0, stale);
        _recent.AddRange(edges);
        foreach (var meter in meters.Meters)
        {
            Record(meter.Shortest);
            Record(meter.Longest);
            Record(meter.Doubtful);
            Record(meter.FastestRun);
        }
    }

    /// <summary>The part of the window around an instance for which the levels are known.</summary>
    public TickRange RecordedWindow(Instance instance, long captureEnd)
    {
        var edges = instance.Waveform!;
        var wanted = WindowAround(instance);
        var knownUntil = edges.Count >= MaxEdges ? edges[^1].Time : captureEnd;
        return new TickRange(Math.Max(wanted.From, edges[0].Time), Math.Min(wanted.To, knownUntil));
    }

    private static bool IsComplete(List<Edge> waveform, TickRange window) =>
        waveform[^1].Time >= window.To || waveform.Count >= MaxEdges;

    private TickRange WindowAround(Instance instance)
    {
        var from = instance.FirstEdge;
        var to = instance.LastEdge;
        var margin = MarginPeriods * _period;
        if (!instance.IsRun)
            margin = Math.Max(margin, (to - from) / 2);
        if (instance.Cycles > MaxCycles)
            from = to - (MaxCycles * _period);
        return new TickRange(from - margin, to + margin);
    }

    private void Record(Instance? instance)
    {
        if (instance is null)
            return;

        var window = WindowAround(instance);
        instance.Waveform ??= [EdgeInForceAt(window.From)];
        var waveform = instance.Waveform;
        foreach (var edge in _recent)
        {
            if (IsComplete(waveform, window))
                return;

            var last = waveform[^1];
            if (edge.Time <= last.Time)
                continue;

            var movesBusLine = ((edge.Levels ^ last.Levels) & lanes) != 0;
            if (edge.Time > window.To)
                waveform.Add(new Edge(window.To, last.Levels));
            else if (movesBusLine || edge.Time == window.To)
                waveform.Add(edge);
        }
    }

    /// <summary>The edge that gives the levels at a moment, or else the oldest that is left.</summary>
    private Edge EdgeInForceAt(long moment)
    {
        var index = _recent.FindLastIndex(edge => edge.Time <= moment);
        return _recent[Math.Max(0, index)];
    }
}
