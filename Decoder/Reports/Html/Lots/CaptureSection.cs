using static OledTrace.Reports.Html.WebPage;

namespace OledTrace.Reports.Html.Lots;

/// <summary>Every capture of a lot with its verdict, picture and reasons, the worst first.</summary>
internal static class CaptureSection
{
    private const string Headings = "<tr><th>Symbol<th>Verdict<th>Limit<th>Worst<th>Margin";

    public static void Write(TextWriter page, Lot lot)
    {
        page.Write($"<section id=\"captures\"><h2>Captures</h2>{Controls(lot)}<div id=\"list\">\n");
        foreach (var capture in lot.Captures.OrderBy(RankOf))
            page.Write(Article(capture));
        page.Write("</div></section>\n");
    }

    private static int RankOf(LotCapture capture) => Array.IndexOf(Lot.WorstFirst, capture.VerdictId);

    // They are hidden until a script is there to serve them.
    private static string Controls(Lot lot)
    {
        var verdicts = Lot.WorstFirst.Select(id => $"<option>{id}</option>");
        var margins = lot.Plots.Select(series =>
            $"<option value=\"{series.Id}\">margin of {series.Key}, table {series.Table.Number}</option>"
        );
        return $"""
            <div id="controls" hidden>
            <label>Find <input id="search" type="search" placeholder="name, symbol or finding"></label>
            <label>Show <select id="show"><option value="all">all</option>
            <option value="not-passed">all but pass</option>{string.Concat(verdicts)}
            <option value="outlier">with outliers</option><option value="waived">with waivers</option></select></label>
            <label>Sort by <select id="sort"><option value="verdict">verdict</option>
            <option value="number">number</option><option value="name">name</option>
            <option value="picture">rarest picture</option>{string.Concat(margins)}</select></label>
            <label><input id="reverse" type="checkbox"> Reverse</label>
            </div><p id="shown" role="status"></p>
            """;
    }

    private static string Article(LotCapture capture)
    {
        var outliers = capture.Readings.Where(reading => reading.IsOutlier).ToList();
        List<string> tags = [capture.VerdictId];
        if (capture.VerdictId != Verdict.Pass.Id())
            tags.Add("not-passed");
        if (outliers.Count > 0)
            tags.Add("outlier");
        if (capture.HasWaiver)
            tags.Add("waived");

        var waived = capture.HasWaiver ? " <span class=\"badge warning\">with waiver</span>" : "";
        string[] lines =
        [
            capture.FirmwareId is { } firmware
                ? $"<p class=\"faint\">Firmware: {firmware}. Timing: {capture.TimingId}.</p>"
                : "",
            capture.Display is { } display ? $"<p class=\"faint\">{Text(display)}</p>" : "",
            .. capture.Deviations.Select(Line),
            .. outliers.Select(OutlierLine),
            .. capture.Warnings.Select(warning => $"<p>{Badge("warning", isWaived: false)} {Text(warning)}</p>"),
        ];
        return $"""
            <article id="c{capture.Number}" data-number="{capture.Number}" data-rank="{RankOf(capture)}"
            data-tags="{string.Join(' ', tags)}">{Figure(capture)}<div>
            <div class="summary"><h3><span class="faint">{capture.Number}</span>
            {Badge(capture.VerdictId, isWaived: false)}{waived} <bdi>{Text(capture.Name)}</bdi></h3>
            {string.Concat(lines)}</div>{Details(capture)}</div></article>

            """;
    }

    private static string Line(Deviation deviation) =>
        $"<p>{Badge(deviation.Grade, deviation.IsWaived)} <b>{deviation.Name}</b>: {Text(deviation.Text)}</p>";

    private static string OutlierLine(Reading reading) =>
        $"<p><span class=\"badge outlier\">outlier</span> <a href=\"#{reading.Series!.Id}\">{reading.Limit.Key}</a>: "
        + $"margin {reading.MarginText}</p>";

    private static string Figure(LotCapture capture)
    {
        if (capture.Picture is not { } picture)
            return "<figure><figcaption>No picture</figcaption></figure>";

        var dark = capture.DarkLabel is { } label
            ? $" class=\"dark\"><span class=\"dark-label\">{Text(label)}</span"
            : "";
        var reduced = picture.IsReduced ? ", reduced" : "";
        return $"""
            <figure data-picture="{picture.Number}" data-copies="{picture.Captures}"{dark}>
            <svg width="{picture.Width}" viewBox="0 0 {picture.Width} {picture.Height}" role="img"
            aria-label="The last picture"><use href="#p{picture.Number}"/></svg>
            <figcaption>Picture {picture.Number}{reduced}, in {Units.Count(picture.Captures, "capture")}</figcaption>
            </figure>
            """;
    }

    private static string Details(LotCapture capture)
    {
        if (capture.Facts.Count == 0)
            return "";

        var facts = string.Concat(capture.Facts.Select(fact => $"<dt>{fact.Label}<dd>{Text(fact.Text)}"));
        var rows = string.Concat(capture.Readings.Select(Row));
        return $"""
            <details><summary>Readings and set-up</summary><dl>{facts}</dl>
            <div class="wide"><table>{Headings}{rows}</table></div></details>
            """;
    }

    // End tags are optional in a table, and would be a quarter of its size.
    private static string Row(Reading reading)
    {
        var sortKeys = reading.Series is { } series
            ? $" data-plot=\"{series.Id}\" data-margin=\"{Units.Number(reading.Margin)}\""
            : "";
        var figures = reading.IsMeasured
            ? $"<td>{reading.WorstText}<td>{reading.MarginText}"
            : $"<td colspan=\"2\">{Text(reading.Note ?? "")}";
        var verdict = reading.Verdict.Id() + Wording.WaivedMark(reading.IsWaived);
        return $"<tr{sortKeys}><td>{reading.Limit.Key}<td>{verdict}<td>{Text(reading.LimitText)}{figures}";
    }
}
