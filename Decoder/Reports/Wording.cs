using OledTrace.Buses;

namespace OledTrace.Reports;

/// <summary>
/// The phrases for verdicts, timing rows and findings that reports share, so that each is worded once.
/// </summary>
internal static class Wording
{
    public static string Id(this TimingVerdict verdict) =>
        verdict switch
        {
            TimingVerdict.Pass => "pass",
            TimingVerdict.Fail => "fail",
            TimingVerdict.Inconclusive => "inconclusive",
            _ => "not-measured",
        };

    public static string Id(this Verdict verdict) =>
        verdict switch
        {
            Verdict.Pass => "pass",
            Verdict.Fail => "fail",
            _ => "inconclusive",
        };

    public static string Id(this VerdictSide side) => side == VerdictSide.Firmware ? "firmware" : "timing";

    public static string Id(this Severity severity) =>
        severity switch
        {
            Severity.Error => "error",
            Severity.Warning => "warning",
            _ => "note",
        };

    public static Emphasis ToEmphasis(this Verdict verdict) =>
        verdict switch
        {
            Verdict.Pass => Emphasis.Good,
            Verdict.Inconclusive => Emphasis.Doubtful,
            _ => Emphasis.Bad,
        };

    public static string Emphasized(this TimingVerdict verdict, TextPage page)
    {
        var emphasis = verdict switch
        {
            TimingVerdict.Fail => Emphasis.Bad,
            TimingVerdict.Inconclusive => Emphasis.Doubtful,
            TimingVerdict.Pass => Emphasis.Good,
            _ => Emphasis.Minor,
        };
        return page.Emphasize(verdict.Id(), emphasis);
    }

    /// <summary>The severity and the id.</summary>
    public static string Emphasized(this Finding finding, TextPage page)
    {
        var emphasis = finding.Severity switch
        {
            Severity.Error => Emphasis.Bad,
            Severity.Warning => Emphasis.Doubtful,
            _ => Emphasis.Minor,
        };
        return page.Emphasize($"{finding.Severity.Id()} {finding.Id}", emphasis);
    }

    public static string Emphasized(this Verdict verdict, TextPage page) =>
        page.Emphasize(verdict.Id(), verdict.ToEmphasis());

    public static string BothVerdicts(this Analysis analysis) =>
        $"firmware {analysis.FirmwareVerdict.Id()}, timing {analysis.TimingVerdict.Id()}";

    public static string WaivedMark(bool isWaived) => isWaived ? " (waived)" : "";

    public static bool NeedsAttention(this TimingRow row) =>
        row.Verdict is TimingVerdict.Fail or TimingVerdict.Inconclusive;

    public static bool NeedsAttention(this Finding finding) => finding.Severity != Severity.Note;

    public static string Limit(this TimingRow row) =>
        (row.MinNanoseconds, row.MaxNanoseconds) switch
        {
            ({ } min, { } max) => $"{Units.Number(min)} to {Units.Number(max)} ns",
            ({ } min, _) => $">= {Units.Duration(min)}",
            (_, var max) => $"<= {Units.Duration(max!.Value)}",
        };

    public static string WorstValue(this TimingRow row) =>
        row.WorstNanoseconds is { } worst
            ? $"{Units.Duration(worst)} ±{Units.Duration(row.UncertaintyNanoseconds!.Value)}"
            : "";

    public static string Margin(this TimingRow row) => row.MarginNanoseconds is { } margin ? Signed(margin) : "";

    public static string Signed(double margin) => (margin > 0 ? "+" : "") + Units.Duration(margin);

    public static string Counts(this TimingRow row) =>
        row switch
        {
            { Verdict: TimingVerdict.NotMeasured } => "",
            { Failures: > 0 } => $"{row.Failures} fail / {row.Count}",
            { Undecided: > 0 } => $"{row.Undecided} unsure / {row.Count}",
            _ => $"{row.Count}",
        };

    /// <summary>When and where the worst case occurred, and the row's note.</summary>
    public static string Remarks(this TimingRow row)
    {
        List<string> remarks = [];
        if (row.Display is { } place)
            remarks.Add($"the display {place}");
        if (row.TimeNanoseconds is { } time)
            remarks.Add($"at {Units.Moment(time)}, {row.Location}".TrimEnd(',', ' '));
        if (row.Note is { } note)
            remarks.Add(note);
        return string.Join("; ", remarks);
    }

    public static string RemarksAndFix(this TimingRow row) =>
        row.Fix is null ? row.Remarks() : $"{row.Remarks()}. Fix: {row.Fix}";

    public static string Failure(this TimingRow row) =>
        $"{row.Key} ({row.Description}) is {row.WorstValue()}, needs {row.Limit()}, {row.Remarks()}";

    public static string When(this Finding finding)
    {
        var repeats = finding.Count > 1 ? $", {Units.Count(finding.Count, "time")}" : "";
        var place = finding.Line is { } line ? $"line {line}" : Units.Moment(finding.TimeNanoseconds);
        return $"at {place}{repeats}";
    }

    public static string Table(this Analysis analysis)
    {
        var table = analysis.Table;
        var speed = table.HighestClock is { } clock ? $", up to {Units.Frequency(clock)}" : "";
        return $"{SafeText.Printable(table.Source)}, {table.Bus.Title()}{speed}";
    }

    public static string TableWithNotes(this Analysis analysis) =>
        string.Join(' ', analysis.TableNotes.Select(SafeText.Printable).Prepend(analysis.Table() + "."));
}
