using System.Reflection;
using static OledTrace.Reports.Html.WebPage;

namespace OledTrace.Reports.Html.Lots;

/// <summary>What a signature rests on: the verdict, its basis, and the exceptions.</summary>
internal static class LotSummary
{
    // Enough to start from. The list of captures marks every one.
    private const int MaxNamed = 5;

    private static string Version =>
        typeof(LotSummary).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static string Header(Lot lot, BatchCheck? batch)
    {
        var verdict = lot.VerdictId;
        var tallies =
            from id in Lot.WorstFirst
            let count = lot.Captures.Count(capture => capture.VerdictId == id)
            select $"<li class=\"{(count > 0 ? id : "note")}\"><b>{Units.Number(count, "#,0")}</b> {id}</li>";
        var size = Units.Count(lot.Captures.Count, "capture");
        var notices = Notices(lot, batch).Select(notice => $"<p class=\"notice\">{Text(notice)}</p>");
        return $"""
            <header><h1><span id="verdict" class="badge {verdict}">{verdict}</span> Lot of {size}</h1>
            <ul id="tally">{string.Concat(tallies)}</ul>{string.Concat(notices)}
            <nav><a href="#deviations">Deviations</a> <a href="#waivers">Waivers</a> <a href="#outliers">Outliers</a>
            <a href="#margins">Margins</a> <a href="#captures">Captures</a></nav></header>

            """;
    }

    public static string Basis(Lot lot)
    {
        var criteria = lot.Criteria.Select(entry => $"<dt>Criteria<dd>{entry.Key}{Share(entry.Value, lot)}");
        return $"""
            <section id="basis"><h2>Basis</h2><dl><dt>Version<dd>oledtrace {Text(Version)}
            {string.Concat(criteria)}{string.Concat(lot.Tables.Select(Table))}
            <dt>Scope<dd>The lot passes only if every capture does. A pass covers the limits that were measured.</dl>
            <p id="signature"><span>Lot</span><span>Signed</span><span>Date</span></p></section>

            """;
    }

    public static string Deviations(Lot lot)
    {
        var causes =
            from capture in lot.Captures
            from deviation in capture.Deviations
            where !deviation.IsWaived
            group capture by (deviation.Name, deviation.Grade) into cause
            let captures = cause.Distinct().ToList()
            orderby captures.Count descending
            select $"<dt>{cause.Key.Name} {Badge(cause.Key.Grade, isWaived: false)}<dd>{Named(captures)}";
        return Section("deviations", "Deviations", List(causes, "None that is not waived."));
    }

    public static string Waivers(Lot lot)
    {
        var waivers = lot.Waivers.Select(waiver =>
            $"<dt>{Text(waiver.Key)}<dd>{(waiver.Value.Count > 0 ? Named(waiver.Value) : "Covers no deviation.")}"
        );
        return Section("waivers", "Waivers", List(waivers, "None."));
    }

    public static string Outliers(Lot lot)
    {
        var outliers = lot.Plots.Where(series => series.Readings.Exists(reading => reading.IsOutlier)).Select(Outliers);
        var untested = lot.Plots.Count(series => series.Readings.Count < OutlierRule.FewestReadings);
        var list = List(outliers, untested < lot.Plots.Count() ? "None." : "Not tested.");
        if (untested > 0)
            list += $"<p>There are too few captures to test in {Units.Count(untested, "plot")}.</p>";
        return Section("outliers", "Outliers", $"{list}<p class=\"faint\">{Text(OutlierRule.Statement)}</p>");
    }

    private static IEnumerable<string> Notices(Lot lot, BatchCheck? batch)
    {
        string Tally(Func<LotCapture, string?> side) =>
            string.Join(
                ", ",
                lot.Captures.Select(side)
                    .OfType<string>()
                    .Order()
                    .CountBy(id => id)
                    .Select(entry => $"{entry.Value} {entry.Key}")
            );
        if (lot.Captures.Exists(capture => capture.FirmwareId is not null))
        {
            yield return $"Firmware: {Tally(capture => capture.FirmwareId)}. Timing: "
                + $"{Tally(capture => capture.TimingId)}.";
        }

        var waived = lot.Captures.Count(capture => capture.HasWaiver);
        if (waived > 0)
            yield return $"Deviations are waived in {Units.Count(waived, "capture")}.";
        var warned = lot.Captures.Count(capture => capture.PassesWithWarning);
        if (warned > 0)
            yield return $"Warnings stand in {Units.Count(warned, "passing capture")}.";
        if (batch is { SkippedFiles: > 0 })
            yield return $"Skipped {Units.Count(batch.SkippedFiles, "file")} of no known capture format.";
        foreach (var warning in batch?.Warnings ?? [])
            yield return warning;
    }

    private static string Share(int captures, Lot lot) =>
        lot.Criteria.Count > 1 ? $" ({Units.Count(captures, "capture")})" : "";

    private static string Table(LotTable table)
    {
        var guesses = table.Guesses > 0 ? $", <b>chosen by a guess at the chip in {table.Guesses}</b>" : "";
        var notes = table.Notes.Select(note => $" {Text(note.Key)} ({Units.Count(note.Value, "capture")})");
        var use = $"Used for {Units.Count(table.Captures, "capture")}{guesses}.";
        return $"<dt>Table {table.Number}<dd>{Text(table.Title)}. {use}{string.Concat(notes)}";
    }

    private static string Outliers(MarginSeries series)
    {
        var outliers = series
            .Readings.Where(reading => reading.IsOutlier)
            .OrderBy(reading => reading.Margin)
            .Select(reading => $"{reading.Capture.Link} ({reading.MarginText})");
        return $"<dt><a href=\"#{series.Id}\">{series.Key}</a>, table {series.Table.Number}"
            + $"<dd>Median {Wording.Signed(series.Median)}. {Named([.. outliers])}";
    }

    private static string Named(List<LotCapture> captures) => Named(captures.ConvertAll(capture => capture.Link));

    private static string Named(List<string> links)
    {
        var more = links.Count > MaxNamed ? $" and {links.Count - MaxNamed} more" : "";
        return $"{Units.Count(links.Count, "capture")}: {string.Join(", ", links.Take(MaxNamed))}{more}";
    }

    private static string List(IEnumerable<string> entries, string ifEmpty)
    {
        var markup = string.Concat(entries);
        return markup.Length > 0 ? $"<dl>{markup}</dl>" : $"<p>{ifEmpty}</p>";
    }

    private static string Section(string id, string heading, string markup) =>
        $"<section id=\"{id}\"><h2>{heading}</h2>{markup}</section>\n";
}
