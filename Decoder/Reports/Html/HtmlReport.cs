using System.Globalization;
using OledTrace.Basics;
using OledTrace.Sessions;
using static OledTrace.Reports.Html.WebPage;

namespace OledTrace.Reports.Html;

/// <summary>
/// One self-contained page. All but the player and the waveform is plain markup, so it reads without scripts too.
/// </summary>
internal sealed class HtmlReport : ISessionReport, IDisposable
{
    private static readonly string[] Headings = ["Symbol", "Parameter", "Verdict", "Limit", "Worst", "Margin", "Count"];

    private readonly Pipeline _pipeline;
    private readonly Stream _output;
    private readonly HtmlOptions _options;
    private TimingCharts? _charts;
    private Recorder? _recorder;

    public HtmlReport(Pipeline pipeline, Stream output, HtmlOptions options)
    {
        pipeline.RequireBus();
        CaptureException.ThrowUnless(
            !(options.FromNanoseconds >= options.ToNanoseconds),
            $"The stretch of {Terms.ReportFrom} and {Terms.ReportTo} ends before it "
                + "begins. Give the earlier time first."
        );
        if (options.FromNanoseconds is not null || options.ToNanoseconds is not null)
            pipeline.Time.RequireTimes($"{Terms.ReportFrom} and {Terms.ReportTo}");
        _options = options;
        _pipeline = pipeline;
        _output = output;
    }

    public bool NeedsAnalysis => true;

    public void Begin()
    {
        _pipeline.MeasureTiming(keepsHistograms: true);
        _charts = new TimingCharts(_pipeline);
        _recorder = new Recorder(_pipeline, _options);
    }

    public void Finish(Analysis? analysis)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        _recorder!.Finish(analysis);
        var hasDisplay = _pipeline.Detected.IsDisplay;
        var name = Path.GetFileName(analysis.Facts.Name.TrimEnd('/', '\\'));
        using var page = new StreamWriter(_output, leaveOpen: true);
        page.Write(
            $"""
            {Head($"{name}: {analysis.Verdict.Id()}", "report.css", "waveform.css")}
            <body>
            {Header(analysis, Text(name))}
            <main>
            <section id="findings"><h2>Findings</h2>{Findings(analysis)}</section>
            {(hasDisplay ? Player(analysis) : "")}
            {Resource("waveform.html")}
            {LeftOutNotice()}
            {(hasDisplay ? Resource("registers.html") : "")}
            {TimingSection(analysis)}
            <section id="capture"><h2>Capture</h2><dl>{Facts(analysis)}</dl></section>
            </main>

            """
        );
        _recorder.Write(page);
        page.Write($"<script>{PageScript.Of("report")}</script>\n</body>\n</html>\n");
    }

    public void Dispose() => _recorder?.Dispose();

    private static string Player(Analysis analysis)
    {
        const string Glass = "<div id=\"glass\">";
        var player = Resource("player.html");
        if (analysis.Remark?.DarkLabel is not { } label)
            return player;

        // The player also shows earlier frames, so those are dimmed only where the last one is drawn lit.
        var isDrawnLit = analysis.Picture!.Has(Pixel.Lit);
        var caption = $"<span class=\"dark-label\">{Text(isDrawnLit ? label : $"At the end, {label}")}</span>";
        return player.Replace(
            Glass,
            (isDrawnLit ? "<div id=\"glass\" class=\"dark\">" : Glass) + caption,
            StringComparison.Ordinal
        );
    }

    private static string Span(string html) => $"<span>{html}</span>";

    private static string FixOf(TimingRow row) => row.Fix is null ? "" : $" <b>Fix:</b> {Text(row.Fix)}";

    private string Header(Analysis analysis, string name)
    {
        var verdict = analysis.Verdict.Id();
        var answer = analysis.Answer();
        var fix = answer.Fix is null ? "" : $" <b>Fix:</b> {Text(answer.Fix)}";
        var others = analysis.OtherDisplays.Select(other =>
            $"The display {other.Place}: {other.Analysis.BothVerdicts()}."
        );
        var terms = others.Concat(analysis.Criteria.Terms()).Select(term => $"<p class=\"notice\">{Text(term)}</p>");
        var failures = analysis
            .Timing.Where(row => row is { Verdict: TimingVerdict.Fail, IsWaived: false })
            .Select(row =>
                $"<p class=\"finding fail\">{Text(row.Failure())}.{FixOf(row)} {WorstCase(row, "Show it")}</p>"
            );
        return $"""
            <header>
            <h1><span id="verdict" class="badge {verdict}">{verdict}</span> {name}</h1>
            <p id="answer"><b>{answer.Lead}</b> {Text(answer.Reason)}{fix}</p>
            <p>If the real glass looks otherwise, <code>oledtrace why</code> searches for the cause.</p>
            <p><a href="#findings">Firmware</a> {Badge(analysis.FirmwareVerdict.Id(), isWaived: false)}
            {analysis.FirmwareInWords()}</p>
            <p><a href="#timing">Timing</a> {Badge(analysis.TimingVerdict.Id(), isWaived: false)}
            {Text(analysis.TimingInWords())}</p>{string.Concat(terms)}
            {string.Concat(failures)}
            </header>
            """;
    }

    private static string Facts(Analysis analysis)
    {
        LabelledText[] facts =
        [
            .. CaptureWording.Overview(analysis.Facts),
            .. CaptureWording.Glass(analysis),
            new("Traffic", CaptureWording.Traffic(analysis.Traffic)),
            .. analysis.Warnings.Select(warning => new LabelledText("Warning", warning)),
            .. CaptureWording.Evidence(analysis.Facts),
        ];
        return string.Concat(facts.Select(fact => $"<dt>{fact.Label}</dt><dd>{Text(fact.Text)}</dd>"));
    }

    /// <summary>A label that brings some edges into view.</summary>
    private string Jump(TickRange stretch, string label)
    {
        var from = _pipeline.Time.Nanoseconds(stretch.From).ToString(CultureInfo.InvariantCulture);
        var to = _pipeline.Time.Nanoseconds(stretch.To).ToString(CultureInfo.InvariantCulture);
        return $"<button class=\"link\" data-from=\"{from}\" data-to=\"{to}\">{Text(label)}</button>";
    }

    private string WorstCase(TimingRow row, string label) =>
        row.Worst is { } worst ? Jump(new TickRange(worst.FirstEdge, worst.LastEdge), label) : Text(label);

    private string Findings(Analysis analysis) =>
        analysis.Findings.Count == 0 ? "<p>None.</p>" : string.Concat(analysis.Findings.Select(Article));

    private string Article(Finding finding)
    {
        var severity = finding.Severity.Id();
        var when = Jump(new TickRange(finding.Ticks[0], finding.Ticks[0]), finding.When());
        return $"""
            <article class="finding {severity}"><h3>{Badge(severity, finding.IsWaived)} {finding.Id} {when}</h3>
            <p>{Text(finding.Message)} <b>Fix:</b> {Text(finding.Fix)}</p></article>
            """;
    }

    private string LeftOutNotice() =>
        _recorder!.LeftOut is { } leftOut ? $"<p id=\"left-out\" class=\"notice\">{Text(leftOut)}</p>" : "";

    private string TimingSection(Analysis analysis)
    {
        var table = Text(analysis.TableWithNotes());
        return $"""
            <section id="timing"><h2>Timing</h2>
            <p>{table} A reading may be off by one sample either way; a limit within that is inconclusive.</p>
            <div class="rows">
            <div class="head" aria-hidden="true">{string.Concat(Headings.Select(Span))}</div>
            {string.Join('\n', analysis.Timing.Select(Row))}
            </div></section>
            """;
    }

    private string Row(TimingRow row)
    {
        var cells =
            $"<span class=\"symbol\">{row.Key}</span>"
            + Span(row.Description)
            + Span(Badge(row.Verdict.Id(), row.IsWaived))
            + Span(Text(row.Limit()));
        if (row.Verdict == TimingVerdict.NotMeasured)
            return $"<div class=\"unmeasured\">{cells}<span class=\"why\">{Text(row.Note ?? "")}</span></div>";

        cells += Span(Text(row.WorstValue())) + Span(row.Margin()) + Span(row.Counts());
        var open = row.NeedsAttention() ? " open" : "";
        var charts = row.Display is null ? TimingCharts.Histogram(row) + _charts!.Waveform(row) : "";
        return $"""
            <details{open}><summary>{cells}</summary>
            <p>Worst case {WorstCase(row, row.Remarks())}.{FixOf(row)}</p><div class="charts">{charts}</div></details>
            """;
    }
}
