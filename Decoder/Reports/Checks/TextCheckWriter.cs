using OledTrace.Buses;

namespace OledTrace.Reports.Checks;

/// <summary>Each capture in full, or only what needs attention; then, of a batch, the worst margins.</summary>
internal sealed class TextCheckWriter(TextPage page, bool inFull) : ICheckWriter
{
    private const string Indent = "  ";

    // Fits "INCONCLUSIVE", so that the names of a batch line up.
    private const int VerdictWidth = 12;

    private static readonly string[] Headings =
    [
        "Symbol",
        "Parameter",
        "Verdict",
        "Limit",
        "Worst",
        "Margin",
        "Count",
        "Worst case",
    ];
    private static readonly int[] NumberColumnsOfRow = [3, 4, 5, 6];
    private static readonly int[] NumberColumnsOfMargin = [3, 4, 5];

    private readonly SortedSet<string> _terms = new(StringComparer.Ordinal);

    public void Add(CheckResult result)
    {
        var verdict = result.VerdictId.ToUpperInvariant().PadRight(inFull ? 0 : VerdictWidth);
        var sides = inFull || result.Analysis is null ? "" : $"  ({result.Analysis.BothVerdicts()})";
        var emphasis = result.Analysis?.Verdict.ToEmphasis() ?? Emphasis.Bad;
        page.WriteLine($"{page.Emphasize(verdict, emphasis)}  {SafeText.Printable(result.Name)}{sides}");
        if (result.Analysis is not { } analysis)
            return;
        _terms.UnionWith(inFull ? [] : analysis.Criteria.Terms());
        if (inFull)
            WriteInFull(analysis);
        else
            WriteBriefly(analysis);
    }

    public void Finish(BatchSummary summary)
    {
        foreach (var term in _terms)
            page.WriteLine(term);
        if (summary.Count <= 1)
            return;

        page.WriteLine();
        var margins = summary.Worst.Select(CellsOf).ToList();
        if (margins.Count > 0)
        {
            page.WriteLine(page.Emphasize("Worst margin of each parameter", Emphasis.Heading));
            page.WriteIndentedTable(Indent, margins, NumberColumnsOfMargin);
            page.WriteLine();
        }

        var totals = string.Join(", ", summary.Verdicts.Select(entry => $"{entry.Value} {entry.Key}"));
        page.WriteLine($"{Units.Count(summary.Count, "capture")}: {totals}");
    }

    private void WriteInFull(Analysis analysis)
    {
        SummaryReport.WriteVerdicts(page, analysis);
        if (analysis.Detected.IsDisplay)
            page.WriteField("Display", CaptureWording.Display(analysis.Facts));
        foreach (var (label, text) in CaptureWording.LooseEnds(analysis.Facts))
            page.WriteField(label, text);
        if (CaptureWording.Clocks(analysis.Clocks) is { } clocks)
            page.WriteField("Clocks", clocks);
        page.WriteField("Table", analysis.TableWithNotes());
        page.WriteLine();
        page.WriteIndentedTable(Indent, [Headings, .. analysis.Timing.Select(CellsOf)], NumberColumnsOfRow);
        if (analysis.Timing.Any(row => row.Fix is not null))
            page.WriteLine();
        WriteFixes(analysis);
        foreach (var finding in analysis.Findings)
        {
            page.WriteLine();
            Write(finding);
        }

        if (analysis.Comparison is { IsEqual: false, HasSameSize: true } comparison)
            page.DrawDifference(comparison.Expected, comparison.Actual);
        page.WriteLine();
    }

    private void WriteBriefly(Analysis analysis)
    {
        foreach (var (label, text) in CaptureWording.LooseEnds(analysis.Facts))
            page.WriteParagraph($"{Indent}{label}: ", text);
        var rows = analysis.Timing.Where(row => row.NeedsAttention());
        page.WriteIndentedTable(Indent, [.. rows.Select(CellsOf)], NumberColumnsOfRow);
        WriteFixes(analysis);
        foreach (var finding in analysis.Findings.Where(finding => finding.NeedsAttention()))
            Write(finding);
    }

    private void WriteFixes(Analysis analysis)
    {
        foreach (var row in analysis.Timing)
        {
            if (row.Fix is { } fix)
                page.WriteParagraph($"{Indent}Fix {row.Key}: ", fix);
        }
    }

    private void Write(Finding finding)
    {
        page.WriteLine($"{Indent}{finding.Emphasized(page)}{Wording.WaivedMark(finding.IsWaived)} {finding.When()}");
        page.WriteParagraph(Indent + Indent, finding.Message);
        page.WriteParagraph(Indent + Indent + "Fix: ", finding.Fix);
    }

    private string[] CellsOf(TimingRow row) =>
        [
            row.Key,
            row.Description,
            VerdictOf(row),
            row.Limit(),
            row.WorstValue(),
            row.Margin(),
            row.Counts(),
            row.Remarks(),
        ];

    private string[] CellsOf(WorstMargin worst)
    {
        var row = worst.Row;
        var file = SafeText.Printable(worst.File);
        return [worst.Bus.Id(), row.Key, VerdictOf(row), row.Limit(), row.WorstValue(), row.Margin(), file];
    }

    private string VerdictOf(TimingRow row) => row.Verdict.Emphasized(page) + Wording.WaivedMark(row.IsWaived);
}
