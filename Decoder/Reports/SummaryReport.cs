namespace OledTrace.Reports;

/// <summary>A capture on one screen.</summary>
internal sealed class SummaryReport(TextPage page, Analysis analysis)
{
    // More would push the picture off the screen.
    private const int MaxFindings = 3;
    private const int MaxRows = 3;

    public void Write()
    {
        foreach (var (label, text) in CaptureWording.Overview(analysis.Facts))
            page.WriteField(label, text);
        if (analysis.Picture is { } picture)
        {
            page.DrawPicture(picture);
            foreach (var (label, text) in CaptureWording.Glass(analysis))
                page.WriteField(label, text);
            page.WriteField("Traffic", CaptureWording.Traffic(analysis.Traffic));
            if (CaptureWording.Clocks(analysis.Clocks) is { } clocks)
                page.WriteField("Clocks", clocks);
            WriteTiming();
        }

        WriteFindings();
        var verdict = page.Emphasize(analysis.Verdict.Id(), analysis.Verdict.ToEmphasis());
        var warnings = analysis.Findings.Count(finding => finding.Severity == Severity.Warning);
        page.WriteField("Verdict", warnings > 0 ? $"{verdict}, with {Units.Count(warnings, "warning")}" : verdict);
    }

    private void WriteTiming()
    {
        var worst = analysis.WorstTimingVerdict();
        page.WriteField("Timing", $"{worst.Emphasized(page)}: {analysis.TimingTally()} ({analysis.Table()})");
        foreach (var row in analysis.Timing.Where(row => row.Verdict == TimingVerdict.Fail).Take(MaxRows))
        {
            page.WriteField("", row.Failure());
            page.WriteField("", $"Fix: {row.Fix}");
        }

        if (worst == TimingVerdict.Inconclusive)
            WriteOpenRows();
    }

    private void WriteOpenRows()
    {
        var inconclusive = analysis.Timing.Where(row => row.Verdict == TimingVerdict.Inconclusive).ToList();
        foreach (var row in inconclusive.Where(row => row.SettlingRate is null).Take(MaxRows))
            page.WriteField("", $"{row.Key}: {row.Note}.");

        var open = inconclusive.FindAll(row => row.SettlingRate is not null);
        if (open.Count == 0)
            return;

        var symbols = string.Join(", ", open.Select(row => row.Symbol).Distinct());
        var rate = Units.Frequency(open.Max(row => row.SettlingRate!.Value));
        var them = open.Count == 1 ? "it" : "them";
        page.WriteField("", $"{symbols}: within one sample of the limit. Sample at {rate} or more to settle {them}.");
    }

    private void WriteFindings()
    {
        var grave = analysis.Findings.Where(finding => finding.NeedsAttention()).Take(MaxFindings).ToList();
        foreach (var (index, finding) in grave.Index())
        {
            var label = index == 0 ? "Findings" : "";
            page.WriteField(label, $"{finding.Emphasized(page)} {finding.When()}: {finding.Message}");
            page.WriteField("", $"Fix: {finding.Fix}");
        }

        var others = analysis.Findings.Except(grave).Select(finding => $"{finding.Id} ({finding.Severity.Id()})");
        var rest = string.Join(", ", others);
        if (analysis.Findings.Count == 0)
            page.WriteField("Findings", "none");
        else if (grave.Count == 0)
            page.WriteField("Findings", $"no errors or warnings; {rest}");
        else if (rest.Length > 0)
            page.WriteField("", $"also {rest}");
    }
}
