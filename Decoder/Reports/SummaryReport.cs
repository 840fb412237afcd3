namespace OledTrace.Reports;

/// <summary>A capture on one screen: the answer first, then the picture and the details.</summary>
internal sealed class SummaryReport(TextPage page, Analysis analysis)
{
    // More would push the picture off the screen.
    private const int MaxFindings = 3;
    private const int MaxRows = 3;

    public static void WriteVerdicts(TextPage page, Analysis analysis)
    {
        page.WriteField("Firmware", $"{analysis.FirmwareVerdict.Emphasized(page)}: {analysis.FirmwareInWords()}");
        page.WriteField("Timing", $"{analysis.TimingVerdict.Emphasized(page)}: {analysis.TimingInWords()}");
        foreach (var (place, other) in analysis.OtherDisplays)
            page.WriteField("", $"Of that, the {other.Detected.Chip.Name} (guess) {place}: {other.BothVerdicts()}.");
        foreach (var term in analysis.Criteria.Terms())
            page.WriteField("Criteria", term);
    }

    public void Write()
    {
        var answer = analysis.Answer();
        page.WriteParagraph("", $"{page.Emphasize(answer.Lead, answer.Verdict.ToEmphasis())} {answer.Reason}");
        if (answer.Fix is { } fix)
            page.WriteParagraph(page.Emphasize("Fix:", Emphasis.Heading) + " ", fix);
        if (analysis.Picture is { } picture)
            WritePicture(picture);
        WriteVerdicts(page, analysis);
        WriteFailingRows(answer);
        WriteFindings(answer);
        foreach (var (label, text) in CaptureWording.Overview(analysis.Facts).Where(line => line.Text != answer.Reason))
            page.WriteField(label, text);
        if (analysis.Picture is null)
            return;

        foreach (var (label, text) in CaptureWording.Glass(analysis).Where(line => line.Text != answer.Reason))
            page.WriteField(label, text);
        page.WriteField("Traffic", CaptureWording.Traffic(analysis.Traffic));
        if (CaptureWording.Clocks(analysis.Clocks) is { } clocks)
            page.WriteField("Clocks", clocks);
        page.WriteField("Table", analysis.Table());
    }

    private void WritePicture(Picture picture)
    {
        if (analysis.Remark?.DarkLabel is { } label)
            page.DrawDarkPicture(picture, label);
        else
            page.DrawPicture(picture);
    }

    private void WriteFailingRows(Answer answer)
    {
        foreach (var row in analysis.Timing.Where(row => row.Verdict == TimingVerdict.Fail).Take(MaxRows))
        {
            page.WriteField("", row.Failure());
            if (row.Fix != answer.Fix)
                page.WriteField("", $"Fix: {row.Fix}");
        }
    }

    private void WriteFindings(Answer answer)
    {
        var grave = analysis.Findings.Where(finding => finding.NeedsAttention()).Take(MaxFindings).ToList();
        foreach (var (index, finding) in grave.Index())
        {
            var isAnswer = finding.Message == answer.Reason;
            var text = isAnswer ? "see above" : finding.Message;
            page.WriteField(index == 0 ? "Findings" : "", $"{finding.Emphasized(page)} {finding.When()}: {text}");
            if (!isAnswer)
                page.WriteField("", $"Fix: {finding.Fix}");
        }

        var others = analysis.Findings.Except(grave).Select(finding => $"{finding.Id} ({finding.Severity.Id()})");
        var rest = string.Join(", ", others.Distinct());
        if (rest.Length > 0)
            page.WriteField(grave.Count == 0 ? "Findings" : "", grave.Count == 0 ? rest : $"also {rest}");
    }
}
