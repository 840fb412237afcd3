namespace OledTrace.Reports.Html;

/// <summary>Draws how often a parameter had each length, beside its limits. Lengths are nanoseconds.</summary>
internal sealed class HistogramChart
{
    // The layout, in SVG units.
    private const int ViewWidth = 360;
    private const int ViewHeight = 102;
    private const double Left = 12;
    private const double PlotWidth = ViewWidth - (2 * Left);
    private const int LimitLabelY = 10;
    private const int LimitLineTop = 14;
    private const double AxisY = 84;
    private const int AxisLabelY = 98;
    private const double TallestBar = 62;
    private const double LowestBar = 2;
    private const double BarShareOfSlot = 0.8;

    // Half the width of a limit's label, which must stay inside the view.
    private const double LimitLabelInset = 44;

    // About as many as stay distinct at this width.
    private const int WantedBars = 40;

    // The axis reaches a little beyond the limit, and beyond the longest instance.
    private const double ReachPastLimit = 1.25;
    private const double ReachPastLongest = 1.1;

    // Idle gaps are orders of magnitude longer than the rest, so beyond this many usual lengths all share the last bar.
    private const double MaxUsualLengths = 3;

    // A usual length counts as at least this many samples, so that a limit of zero still has an axis.
    private const double MinUsualSamples = 2;

    private readonly SvgBuilder _svg = new();
    private readonly TimingRow _row;
    private readonly double _sample;
    private readonly List<Bin> _bins;
    private readonly List<double> _limits;
    private readonly double _lengthPerBar;
    private readonly int _barCount;

    public HistogramChart(TimingRow row)
    {
        _row = row;
        _sample = row.Meter.Time.SampleNanoseconds;
        _bins = [.. row.Meter.Histogram!.Bins.Select(bin => new Bin(bin.Samples * _sample, bin.Count))];
        _limits = [.. new[] { row.MinNanoseconds, row.MaxNanoseconds }.OfType<double>()];

        var reach = AxisReach();
        var samplesPerBar = Math.Max(1, Math.Ceiling(reach / WantedBars / _sample));
        _lengthPerBar = samplesPerBar * _sample;

        // One more for the bar at zero, and one for all that is beyond the reach.
        _barCount = (int)(reach / _lengthPerBar) + 2;
    }

    private int LastBar => _barCount - 1;

    public string Draw()
    {
        _svg.Add($"<svg class=\"histogram\" viewBox=\"0 0 {ViewWidth} {ViewHeight}\"");
        _svg.Add($" role=\"img\" aria-label=\"Histogram of {_row.Key}\">");
        DrawBars();
        foreach (var limit in _limits)
            DrawLimit(limit);
        DrawAxis();
        _svg.Add($"</svg>");
        return _svg.ToString();
    }

    private double AxisReach()
    {
        var highestLimit = _limits.Max();
        var shortest = _bins[0].Length;
        var longest = _bins[^1].Length;
        var usual = Math.Max(Math.Max(highestLimit, shortest), MinUsualSamples * _sample);
        var reachForInstances = Math.Min(longest * ReachPastLongest, MaxUsualLengths * usual);
        return Math.Max(highestLimit * ReachPastLimit, reachForInstances);
    }

    private int BarOf(Bin bin) => (int)Math.Min(LastBar, Math.Round(bin.Length / _lengthPerBar));

    // A bar is centred on its length, so zero is half a slot from the left.
    private double X(double length) => Left + (((length / _lengthPerBar) + 0.5) * PlotWidth / _barCount);

    private void DrawBars()
    {
        var counts = _bins.AggregateBy(BarOf, 0L, (total, bin) => total + bin.Count).ToList();
        var highestCount = counts.Max(bar => bar.Value);
        foreach (var (bar, count) in counts)
        {
            var height = TallestBar * Math.Log(1 + count) / Math.Log(1 + highestCount);
            DrawBar(bar, count, Math.Max(LowestBar, height));
        }
    }

    private void DrawBar(int bar, long count, double height)
    {
        var length = bar * _lengthPerBar;
        var width = BarShareOfSlot * PlotWidth / _barCount;
        var left = X(length) - (width / 2);
        var orMore = bar == LastBar ? " or more" : "";
        _svg.Add($"<rect class=\"{VerdictOn(length).Id()}\" x=\"{left:F1}\" y=\"{AxisY - height:F1}\"");
        _svg.Add($" width=\"{width:F1}\" height=\"{height:F1}\">");
        _svg.Add($"<title>{Units.Duration(length)}{orMore}: {count}</title></rect>");
    }

    private TimingVerdict VerdictOn(double length)
    {
        // The true length is within a sample of the reading.
        var least = length - _sample;
        var most = length + _sample;
        if (most <= _row.MinNanoseconds || least >= _row.MaxNanoseconds)
            return TimingVerdict.Fail;
        if (least < _row.MinNanoseconds || most > _row.MaxNanoseconds)
            return TimingVerdict.Inconclusive;
        return TimingVerdict.Pass;
    }

    private void DrawLimit(double limit)
    {
        var x = X(limit);
        var labelX = Math.Clamp(x, LimitLabelInset, ViewWidth - LimitLabelInset);
        _svg.Add($"<path class=\"limit\" d=\"M{x:F1} {LimitLineTop}V{AxisY}\"/>");
        _svg.Add($"<text x=\"{labelX:F1}\" y=\"{LimitLabelY}\" text-anchor=\"middle\">");
        _svg.Add($"limit {Units.Duration(limit)}</text>");
    }

    private void DrawAxis()
    {
        var lastLength = Units.Duration(LastBar * _lengthPerBar);
        _svg.Add($"<path class=\"axis\" d=\"M{Left} {AxisY}h{PlotWidth}\"/>");
        _svg.Add($"<text x=\"{Left}\" y=\"{AxisLabelY}\">0</text>");
        _svg.Add($"<text x=\"{ViewWidth / 2}\" y=\"{AxisLabelY}\" text-anchor=\"middle\">counts on a log scale</text>");
        _svg.Add($"<text x=\"{Left + PlotWidth}\" y=\"{AxisLabelY}\" text-anchor=\"end\">{lastLength}+</text>");
    }

    private sealed record Bin(double Length, long Count);
}
