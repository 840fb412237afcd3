using System.Net;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Timing;

namespace OledTrace.Reports.Html;

/// <summary>Draws the bus lines around a row's worst case, with the measured interval shaded.</summary>
internal sealed class WaveformChart(TimingRow row, Instance worst, TickRange shown, Wiring wiring, TimeBase time)
{
    // The layout, in SVG units.
    private const int ViewWidth = 560;
    private const double Left = 52;
    private const double PlotWidth = 500;
    private const int NameX = 4;
    private const int LabelY = 10;
    private const int ShadeTop = 14;
    private const int HeaderHeight = 16;
    private const int FooterHeight = 14;
    private const int FirstTraceTop = 20;
    private const int TracePitch = 26;
    private const int TraceHeight = 16;
    private const int NameBelowTraceTop = 12;
    private const int TimesBelowPlot = 10;

    // The cross that marks a change of D0 to D7.
    private const int CrossWidth = 4;

    // The shade overhangs on both sides, so that an interval of no length still shows.
    private const int ShadeOverhang = 1;

    // The label is centred on the interval as far as its text stays inside the plot.
    private const double LeftmostLabel = 140;
    private const double RightmostLabel = 460;

    private readonly SvgBuilder _svg = new();
    private readonly List<Edge> _edges = worst.Waveform!;

    public string Draw()
    {
        var traces = ChooseTraces();
        var plotHeight = traces.Count * TracePitch;
        var bottom = HeaderHeight + plotHeight;
        _svg.Add($"<svg class=\"waveform\" viewBox=\"0 0 {ViewWidth} {bottom + FooterHeight}\"");
        _svg.Add($" role=\"img\" aria-label=\"Waveform around the worst {row.Key}\">");
        DrawInterval(plotHeight);
        foreach (var (index, trace) in traces.Index())
            DrawTrace(trace, top: FirstTraceTop + (index * TracePitch));
        DrawTimes(y: bottom + TimesBelowPlot);
        _svg.Add($"</svg>");
        return _svg.ToString();
    }

    private List<Trace> ChooseTraces()
    {
        var traces = wiring
            .Pins.Where(pin => HasOwnTrace(pin.Role))
            .Select(pin => new Trace(pin.Role.Title(), wiring.Mask(pin.Role), IsDataBus: false))
            .ToList();
        if (wiring.DataChannels != 0)
            traces.Add(new Trace("D0-D7", wiring.DataChannels, IsDataBus: true));
        return traces;
    }

    private bool HasOwnTrace(PinRole role)
    {
        if (role == PinRole.Res)
            return row.Meter.Limit.Symbol == Symbol.tRES;
        return !role.IsSideLine() && !role.IsDataBit();
    }

    private double X(long moment)
    {
        var inView = Math.Clamp(moment, shown.From, Math.Max(shown.From, shown.To));
        return Left + (PlotWidth * (inView - shown.From) / Math.Max(1, shown.Length));
    }

    private void DrawInterval(int height)
    {
        var left = X(worst.FirstEdge);
        var right = X(worst.LastEdge);
        var width = right - left + (2 * ShadeOverhang);
        _svg.Add($"<rect class=\"interval {row.Verdict.Id()}\" x=\"{left - ShadeOverhang:F1}\" y=\"{ShadeTop}\"");
        _svg.Add($" width=\"{width:F1}\" height=\"{height}\"/>");

        var labelX = Math.Clamp((left + right) / 2, LeftmostLabel, RightmostLabel);
        var subject = worst.IsRun ? $"{worst.Cycles} cycles, mean" : row.Key;
        _svg.Add($"<text x=\"{labelX:F1}\" y=\"{LabelY}\" text-anchor=\"middle\">{subject} {row.WorstValue()}</text>");
    }

    private void DrawTrace(Trace trace, int top)
    {
        _svg.Add($"<text x=\"{NameX}\" y=\"{top + NameBelowTraceTop}\">{WebUtility.HtmlEncode(trace.Name)}</text>");
        _svg.Add($"<path class=\"trace\" d=\"");
        if (trace.IsDataBus)
            DrawDataBus(trace.Lanes, top);
        else
            DrawLine(trace.Lanes, top);
        _svg.Add($"\"/>");
    }

    /// <summary>Two rails, with a cross wherever any bit changes.</summary>
    private void DrawDataBus(ulong lanes, int top)
    {
        _svg.Add($"M{Left} {top}h{PlotWidth}");
        _svg.Add($"M{Left} {top + TraceHeight}h{PlotWidth}");
        foreach (var edge in ChangesOf(lanes))
        {
            _svg.Add($"M{X(edge.Time) - (CrossWidth / 2):F1} {top}l{CrossWidth} {TraceHeight}");
            _svg.Add($"m0 -{TraceHeight}l-{CrossWidth} {TraceHeight}");
        }
    }

    private void DrawLine(ulong lane, int top)
    {
        int Y(Edge edge) => (edge.Levels & lane) != 0 ? top : top + TraceHeight;

        _svg.Add($"M{Left} {Y(_edges[0])}");
        foreach (var edge in ChangesOf(lane))
            _svg.Add($"H{X(edge.Time):F1}V{Y(edge)}");
        _svg.Add($"H{Left + PlotWidth}");
    }

    private IEnumerable<Edge> ChangesOf(ulong lanes)
    {
        for (var at = 1; at < _edges.Count; at++)
        {
            var changed = _edges[at].Levels ^ _edges[at - 1].Levels;
            if ((changed & lanes) != 0)
                yield return _edges[at];
        }
    }

    private void DrawTimes(int y)
    {
        _svg.Add($"<text x=\"{Left}\" y=\"{y}\">{time.Moment(shown.From)}</text>");
        _svg.Add($"<text x=\"{Left + PlotWidth}\" y=\"{y}\" text-anchor=\"end\">+{time.Duration(shown.Length)}</text>");
    }

    private sealed record Trace(string Name, ulong Lanes, bool IsDataBus);
}
