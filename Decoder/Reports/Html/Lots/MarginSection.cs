using static OledTrace.Reports.Html.WebPage;

namespace OledTrace.Reports.Html.Lots;

/// <summary>The plots of a lot, table by table.</summary>
internal static class MarginSection
{
    private const string Legend =
        "Each dot is the worst case of one capture, and its bar the sampling uncertainty. Below the solid line, the "
        + "limit is broken. The dashed line is the median, and a ring marks an outlier.";

    public static void Write(TextWriter page, Lot lot)
    {
        var legend = lot.Plots.Any() ? Legend : "No margin was measured.";
        page.Write($"<section id=\"margins\"><h2>Margins</h2><p class=\"faint\">{legend}</p>\n");
        foreach (var table in lot.Tables)
            Write(page, table, lot.Captures.Count);
        page.Write("</section>\n");
    }

    private static void Write(TextWriter page, LotTable table, int captures)
    {
        page.Write($"<h3>Table {table.Number}: {Text(table.Title)}</h3>");
        if (table.Unplotted > 0)
        {
            page.Write($"<p class=\"notice\">Not plotted: {Units.Count(table.Unplotted, "capture")} ");
            page.Write("with unsure wiring or without display traffic.</p>");
        }

        page.Write("<div class=\"plots\">\n");
        foreach (var series in table.Series.Where(series => series.Readings.Count > 0))
            page.Write(Figure(series, captures));
        page.Write("</div>\n");

        var unmeasured = table.Series.Where(series => series.Readings.Count == 0).Select(Unmeasured).ToList();
        if (unmeasured.Count > 0)
            page.Write($"<p class=\"unmeasured\"><b>Measured in no capture:</b> {string.Join(", ", unmeasured)}.</p>");
    }

    private static string Unmeasured(MarginSeries series) =>
        series.WhyUnmeasured is { } why ? $"{series.Key} ({Text(why)})" : series.Key;

    private static string Figure(MarginSeries series, int captures)
    {
        var least = series.Readings.MinBy(reading => reading.Margin)!;
        var tallies = series
            .Readings.CountBy(reading => Badge(reading.Verdict.Id(), reading.IsWaived))
            .Select(tally => $"{tally.Value} {tally.Key}");
        var measured = $"{series.Readings.Count} of {series.Table.Captures}";
        return $"""
            <figure id="{series.Id}"><figcaption><b>{series.Key}</b> {series.Description},
            {Text(series.LimitText)}</figcaption>{MarginPlot.Draw(series, captures)}
            <p>Plotted for {measured}: {string.Join(", ", tallies)}</p>
            <p>Median {Wording.Signed(series.Median)}. Least {least.MarginText} in {least.Capture.Link}</p></figure>

            """;
    }
}
