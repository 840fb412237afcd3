using OledTrace.Basics;

namespace OledTrace.Signals;

/// <summary>Puts a capture with printed picosecond timestamps back on the sample grid that they came from.</summary>
internal sealed class GriddedCapture : Capture
{
    // The ends of an export need not fall on samples, so a few stray timestamps in a block mean nothing.
    private const int MaxStraysPerBlock = 3;

    // A double holds about 15 digits, so a long gap is less exact than its printed timestamps.
    private const double RelativeError = 1e-15;

    private readonly Capture _source;
    private readonly SampleGrid _grid;

    // The first block, read ahead to find the grid.
    private readonly List<Edge> _head = [];
    private long _lastPicoseconds;
    private long _lastTicks;
    private bool _warned;

    public GriddedCapture(Capture source, long? statedRate)
        : base(source)
    {
        _source = Own(source);
        using var block = new EdgeBlock();
        if (source.Read(block))
            _head.AddRange(block.Edges);

        var times = TimesOnSamples(_head);
        _grid = statedRate is { } rate ? SampleGrid.Stated(rate, times) : SampleGrid.Infer(times);
        Time = _grid.Time;
        RateOrigin = statedRate is null ? RateOrigin.Inferred : RateOrigin.Stated;
    }

    public override bool Read(EdgeBlock block)
    {
        if (!ReadSource(block))
            return false;

        var strays = SnapToGrid(block.Edges);
        if (strays > MaxStraysPerBlock && !_warned)
        {
            _warned = true;
            Warn(
                $"Some timestamps are off the {Units.Frequency(Time.SampleRate)} grid that the verdicts assume. "
                    + $"Give the true rate with {Terms.SampleRate}."
            );
        }

        return true;
    }

    private static List<long> TimesOnSamples(List<Edge> edges)
    {
        // A reader may repeat the last time to mark the end.
        var times = edges.Select(edge => edge.Time).Distinct().ToList();

        // The first and last timestamps mark the ends of an export, which need not fall on samples.
        var inner = times.Skip(1).SkipLast(1).ToList();
        var hasGap = inner.Count >= 2;
        if (hasGap)
            return inner;
        return [0, .. times.Where(time => time > 0)];
    }

    private bool ReadSource(EdgeBlock block)
    {
        if (_head.Count == 0)
            return _source.Read(block);
        _head.CopyTo(block.Buffer);
        block.Count = _head.Count;
        _head.Clear();
        return true;
    }

    /// <summary>Turns the edges' picoseconds into ticks, and returns how many edges are off the grid.</summary>
    private int SnapToGrid(Span<Edge> edges)
    {
        var period = _grid.Period;
        var samplesPerPicosecond = 1 / period;
        double tolerance = _grid.Tolerance;
        var ticksPerSample = Time.Resolution;
        var picoseconds = _lastPicoseconds;
        var ticks = _lastTicks;
        var strays = 0;
        foreach (ref var edge in edges)
        {
            // Stepping from edge to edge keeps a slightly wrong rate from adding up.
            double gap = edge.Time - picoseconds;
            var exactSamples = gap * samplesPerPicosecond;
            var wholeSamples = Math.Round(exactSamples);
            var error = Math.Abs(gap - (wholeSamples * period));
            var allowedError = tolerance + (gap * RelativeError);
            if (error <= allowedError && wholeSamples != 0)
            {
                ticks += double.ConvertToIntegerNative<long>(wholeSamples) * ticksPerSample;
            }
            else if (gap != 0)
            {
                ticks += (long)Math.Round(exactSamples * ticksPerSample);
                strays++;
            }

            picoseconds = edge.Time;
            edge = new Edge(ticks, edge.Levels);
        }

        _lastPicoseconds = picoseconds;
        _lastTicks = ticks;
        return strays;
    }
}
