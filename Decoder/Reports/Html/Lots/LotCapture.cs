using OledTrace.Timing;

namespace OledTrace.Reports.Html.Lots;

/// <summary>Something that keeps a capture from passing, or would without a waiver.</summary>
/// <param name="Name">The key of a timing row, or the id of a finding.</param>
/// <param name="Grade">The id of its verdict or severity.</param>
/// <param name="IsWaived">Whether a waiver keeps it out of the verdict.</param>
/// <param name="Text">What was seen.</param>
internal sealed record Deviation(string Name, string Grade, bool IsWaived, string Text);

/// <summary>One timing row, without the meter behind it. Times are nanoseconds.</summary>
internal sealed class Reading(LotCapture capture, TimingRow row)
{
    public LotCapture Capture { get; } = capture;

    public TimingLimit Limit { get; } = row.Meter.Limit;

    public string LimitText { get; } = row.Limit();

    public TimingVerdict Verdict { get; } = row.Verdict;

    public bool IsWaived { get; } = row.IsWaived;

    public bool IsMeasured { get; } = row.MarginNanoseconds is not null;

    public double Margin { get; } = row.MarginNanoseconds ?? 0;

    public double Uncertainty { get; } = row.UncertaintyNanoseconds ?? 0;

    public string WorstText { get; } = row.WorstValue();

    public string? Note { get; } = row.Note;

    public double Lowest => Margin - Uncertainty;

    public double Highest => Margin + Uncertainty;

    public string MarginText => $"{Wording.Signed(Margin)} ±{Units.Duration(Uncertainty)}";

    /// <summary>The plot that it is in, if any.</summary>
    public MarginSeries? Series { get; set; }

    public bool IsOutlier { get; set; }
}

/// <summary>What the page keeps of one capture until the end: a few kilobytes, however long the capture is.</summary>
internal sealed class LotCapture
{
    public LotCapture(int number, CheckResult result, LotPicture? picture)
    {
        Number = number;
        Name = result.Name;
        VerdictId = result.VerdictId;
        Picture = picture;
        if (result.Analysis is not { } analysis)
        {
            Deviations = [new Deviation("not analysed", CheckResult.ErrorId, IsWaived: false, result.Error!)];
            return;
        }

        Display = analysis.Detected.IsDisplay ? CaptureWording.Display(analysis.Facts, analysis.Facts.Degrees) : null;
        Warnings = [.. analysis.Warnings];
        FirmwareId = analysis.FirmwareVerdict.Id();
        TimingId = analysis.TimingVerdict.Id();
        DarkLabel = analysis.Remark?.DarkLabel;
        Readings = [.. analysis.OwnTiming.Select(row => new Reading(this, row))];
        Deviations = DeviationsOf(analysis);
        Facts = [.. FactsOf(analysis)];
    }

    /// <summary>Its place in the batch, from 1.</summary>
    public int Number { get; }

    public string Name { get; }

    public string VerdictId { get; }

    public string? FirmwareId { get; }

    public string? TimingId { get; }

    public string? DarkLabel { get; }

    public LotPicture? Picture { get; }

    public string? Display { get; }

    public IReadOnlyList<string> Warnings { get; } = [];

    public IReadOnlyList<Reading> Readings { get; } = [];

    public IReadOnlyList<Deviation> Deviations { get; }

    public IReadOnlyList<LabelledText> Facts { get; } = [];

    public bool HasWaiver => Deviations.Any(deviation => deviation.IsWaived);

    public bool PassesWithWarning =>
        VerdictId == Verdict.Pass.Id() && (Warnings.Count > 0 || Deviations.Any(deviation => !deviation.IsWaived));

    public string Link => $"<a href=\"#c{Number}\">{WebPage.Text(Name)}</a>";

    private static List<Deviation> DeviationsOf(Analysis analysis)
    {
        var undecided = Verdict.Inconclusive.Id();
        List<Deviation> deviations = [];
        if (analysis.Uncertainty is { } uncertainty)
            deviations.Add(new Deviation("wiring", undecided, IsWaived: false, uncertainty));
        foreach (var row in analysis.Timing.Where(row => row.NeedsAttention()))
        {
            var text = $"{row.Description} is {row.WorstValue()}, needs {row.Limit()}, {row.Remarks()}";
            deviations.Add(new Deviation(row.Key, row.Verdict.Id(), row.IsWaived, text));
        }

        foreach (var finding in analysis.Findings.Where(Deviates))
            deviations.Add(new Deviation(finding.Id, finding.Severity.Id(), finding.IsWaived, finding.Message));

        var isUnexplained = analysis.Verdict != Verdict.Pass && deviations.TrueForAll(found => found.IsWaived);
        if (isUnexplained)
        {
            const string Reason = "No limit of the bus could be measured, or a flaw of the capture may hide a fault.";
            deviations.Add(new Deviation("unproven", undecided, IsWaived: false, Reason));
        }

        return deviations;
    }

    private static bool Deviates(Finding finding) =>
        finding.NeedsAttention() || finding.IsWaived || finding.WorstConsequence != Severity.Note;

    private static IEnumerable<LabelledText> FactsOf(Analysis analysis)
    {
        foreach (var fact in CaptureWording.Overview(analysis.Facts))
            yield return fact;
        if (analysis.Remark is { } remark)
            yield return new LabelledText("Picture", remark.Text);
        if (analysis.Detected.ShouldCheckTiming)
            yield return new LabelledText("Table", analysis.TableWithNotes());
        foreach (var note in analysis.Findings.Where(finding => !Deviates(finding)))
            yield return new LabelledText("Note", $"{note.Id}: {note.Message}");
    }
}
