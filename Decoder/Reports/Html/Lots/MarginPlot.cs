namespace OledTrace.Reports.Html.Lots;

/// <summary>One parameter's margin by capture: a dot on its uncertainty bar, over a line at the limit.</summary>
internal sealed class MarginPlot
{
    // In CSS pixels at the usual size. The labels are to the left of and below the frame.
    private const int Width = 380;
    private const int Height = 160;
    private const int Left = 84;
    private const int Right = Width - 4;
    private const int Top = 4;
    private const int Bottom = Height - 20;
    private const int LabelEnd = Left - 5;
    private const int AxisBaseline = Height - 5;
    private const int LabelHeight = 13;
    private const int RingRadius = 6;

    // Keeps a ring at either extreme inside the frame.
    private const int Inset = RingRadius + 3;

    // More dots than this would touch at their full size.
    private const int MaxLargeDots = 60;

    // What fails is drawn last, so that no passing dot hides it.
    private static readonly TimingVerdict[] DrawingOrder =
    [
        TimingVerdict.Pass,
        TimingVerdict.Inconclusive,
        TimingVerdict.Fail,
    ];

    private readonly SvgBuilder _svg = new();
    private readonly MarginSeries _series;
    private readonly int _captures;
    private readonly double _lowest;
    private readonly double _highest;

    private MarginPlot(MarginSeries series, int captures)
    {
        _series = series;
        _captures = captures;
        _lowest = Math.Min(0, series.Readings.Min(reading => reading.Lowest));
        _highest = Math.Max(0, series.Readings.Max(reading => reading.Highest));
    }

    /// <summary>Draws a series that has readings, on an axis of all the lot's captures.</summary>
    public static string Draw(MarginSeries series, int captures) => new MarginPlot(series, captures).Draw();

    private string Draw()
    {
        var density = _captures > MaxLargeDots ? " dense" : "";
        _svg.Add($"<svg class=\"plot{density}\" viewBox=\"0 0 {Width} {Height}\" role=\"group\" ");
        _svg.Add($"aria-label=\"Margin of {_series.Key} by capture\">");
        DrawAxes();
        foreach (var verdict in DrawingOrder)
            DrawReadings(verdict);
        _svg.Add($"<path class=\"limit\" d=\"M{Left} {Y(0):0.#}H{Right}\"/>");
        foreach (var outlier in _series.Readings.Where(reading => reading.IsOutlier))
            DrawRing(outlier);
        _svg.Add($"</svg>");
        return _svg.ToString();
    }

    private double X(Reading reading)
    {
        var share = (reading.Capture.Number - 0.5) / _captures;
        return Left + Inset + (share * (Right - Left - (2 * Inset)));
    }

    private double Y(double margin)
    {
        var span = _highest - _lowest;
        var share = span > 0 ? (margin - _lowest) / span : 0;
        return Bottom - Inset - (share * (Bottom - Top - (2 * Inset)));
    }

    private void DrawAxes()
    {
        const int Across = Right - Left;
        var limit = Y(0);
        _svg.Add($"<rect class=\"frame\" x=\"{Left}\" y=\"{Top}\" width=\"{Across}\" height=\"{Bottom - Top}\"/>");
        _svg.Add($"<path class=\"beyond\" d=\"M{Left} {limit:0.#}H{Right}V{Bottom}H{Left}z\"/>");
        _svg.Add($"<path class=\"median\" d=\"M{Left} {Y(_series.Median):0.#}H{Right}\"/>");
        DrawLabel(limit, "limit");
        foreach (var end in new[] { _lowest, _highest }.Where(end => Math.Abs(Y(end) - limit) >= LabelHeight))
            DrawLabel(Y(end), Wording.Signed(end));
        _svg.Add($"<text x=\"{Left}\" y=\"{AxisBaseline}\">capture 1</text>");
        _svg.Add($"<text x=\"{Right}\" y=\"{AxisBaseline}\" text-anchor=\"end\">{_captures:#,0}</text>");
    }

    private void DrawLabel(double y, string text) =>
        _svg.Add($"<text class=\"level\" x=\"{LabelEnd}\" y=\"{y:0.#}\">{text}</text>");

    // Two paths hold any number of readings, which keeps a large lot quick to open.
    private void DrawReadings(TimingVerdict verdict)
    {
        var readings = _series.Readings.FindAll(reading => reading.Verdict == verdict);
        if (readings.Count == 0)
            return;

        _svg.Add($"<path class=\"bars {verdict.Id()}\" d=\"");
        foreach (var reading in readings)
            _svg.Add($"M{X(reading):0.#} {Y(reading.Lowest):0.#}V{Y(reading.Highest):0.#}");
        _svg.Add($"\"/><path class=\"dots {verdict.Id()}\" d=\"");
        foreach (var reading in readings)
            _svg.Add($"M{X(reading):0.#} {Y(reading.Margin):0.#}h0");
        _svg.Add($"\"/>");
    }

    private void DrawRing(Reading outlier)
    {
        var capture = outlier.Capture;
        _svg.Add($"<a href=\"#c{capture.Number}\"><title>{WebPage.Text(capture.Name)}: {outlier.MarginText}</title>");
        _svg.Add($"<circle cx=\"{X(outlier):0.#}\" cy=\"{Y(outlier.Margin):0.#}\" r=\"{RingRadius}\"/></a>");
    }
}
