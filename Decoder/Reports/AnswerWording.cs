using OledTrace.Sessions;

namespace OledTrace.Reports;

/// <summary>The answer to "is my display all right?": a few words, the reason, and the fix if there is one.</summary>
internal sealed record Answer(Verdict Verdict, string Lead, string Reason, string? Fix = null);

/// <summary>Puts the verdicts of a capture into words, for every report that people read.</summary>
internal static class AnswerWording
{
    public static Answer Answer(this Analysis analysis)
    {
        if (!analysis.Detected.IsDisplay && analysis.Findings is [] or [{ Id: "no-display-traffic" }, ..])
            return new(Verdict.Fail, "No display was found.", analysis.Detected.NoDisplayReason);
        if (analysis.Uncertainty is { } uncertainty)
            return new(Verdict.Inconclusive, "Cannot tell.", uncertainty);

        var cause = analysis.MainFinding();
        if (analysis.FirmwareVerdict == Verdict.Fail)
            return new(Verdict.Fail, "The display is not all right.", cause!.Message, cause.Fix);
        if (
            analysis.Timing.FirstOrDefault(row => row is { Verdict: TimingVerdict.Fail, IsWaived: false }) is
            { } failure
        )
        {
            var reason =
                $"{failure.Key} ({failure.Description}) is {failure.WorstValue()}, and needs {failure.Limit()}.";
            return new(Verdict.Fail, "The timing is out of specification.", reason, failure.Fix);
        }

        if (cause is not null)
        {
            var lead =
                cause.Kind.IsFlawOfCapture ? "Cannot tell."
                : Verdicts.PutsPictureInDoubt(cause) ? "The picture may be wrong."
                : "The picture is all right, but there is a warning.";
            return new(Verdict.Inconclusive, lead, cause.Message, cause.Fix);
        }

        if (analysis.HasUnjudgedDisplays)
        {
            return new(
                Verdict.Inconclusive,
                "Cannot tell.",
                "The first display is all right, but the others are not judged."
            );
        }

        if (analysis.Remark is { DarkLabel: not null } remark)
            return new(Verdict.Pass, "No fault was found.", remark.Text);
        return new(Verdict.Pass, "The display is all right.", $"The firmware is sound, and {TimingClause(analysis)}.");
    }

    /// <summary>The finding that the answer gives as the cause, if any.</summary>
    public static Finding? MainFinding(this Analysis analysis) =>
        analysis
            .Findings.Where(finding =>
                !finding.IsWaived && (finding.NeedsAttention() || Verdicts.PutsPictureInDoubt(finding))
            )
            .OrderByDescending(finding => (finding.Severity == Severity.Error, Verdicts.PutsPictureInDoubt(finding)))
            .FirstOrDefault();

    /// <summary>The warnings and errors of the firmware, counted.</summary>
    public static string FirmwareInWords(this Analysis analysis)
    {
        var tallies = analysis
            .Findings.Where(finding => finding.NeedsAttention() && finding.Kind.Side == VerdictSide.Firmware)
            .CountBy(finding => (finding.Severity, finding.IsWaived))
            .Select(entry =>
                Units.Count(entry.Value, entry.Key.Severity.Id()) + Wording.WaivedMark(entry.Key.IsWaived)
            );
        return string.Join(", ", tallies.DefaultIfEmpty("no errors or warnings"));
    }

    /// <summary>What the capture shows of the timing, and what this analyzer could prove.</summary>
    public static string TimingInWords(this Analysis analysis)
    {
        var rows = analysis.Timing;
        var time = analysis.Facts.Time;
        string Keys(IEnumerable<TimingRow> some) =>
            string.Join(", ", some.Select(row => row.Symbol + Wording.WaivedMark(row.IsWaived)).Distinct());
        if (analysis.TimingVerdict == TimingVerdict.NotMeasured)
            return $"{rows.FirstOrDefault(row => row.Note is not null)?.Note ?? "there is no table for this bus"}.";
        var failing = rows.Where(row => row.Verdict == TimingVerdict.Fail).ToList();
        if (failing.Count > 0)
            return $"Out of specification: {Keys(failing)}.";
        var open = rows.Where(row => row.Verdict == TimingVerdict.Inconclusive).ToList();
        if (open.Count == 0)
            return $"All {rows.Count(row => row.Verdict == TimingVerdict.Pass)} limits that were measured are met.";

        var others = string.Concat(
            open.Where(row => row.SettlingRate is null).Select(row => $" {row.Key}: {row.Note}.")
        );
        var close = open.FindAll(row => row.SettlingRate is not null);
        if (close.Count == 0)
            return $"No violation is proven.{others}";
        return $"No violation seen; {Units.Frequency(time.SampleRate)} resolves "
            + $"±{Units.Duration(Units.RoundToTwoDigits(time.SampleNanoseconds))}. "
            + $"Too close to tell: {Keys(close)}. {WayToSettle(analysis, close)}{others}";
    }

    /// <summary>What besides the datasheet decides the verdict, in sentences. Empty if nothing does.</summary>
    public static IEnumerable<string> Terms(this Criteria criteria)
    {
        if (criteria.Only is { } side)
            yield return $"Only the {side.Id()} verdict counts.";
        if (criteria.Tolerance > 0)
            yield return $"Every AC limit is widened by a tolerance of {Units.Percent(criteria.Tolerance)}.";
    }

    private static string TimingClause(Analysis analysis) =>
        analysis.TimingVerdict switch
        {
            _ when analysis.Timing.Any(row => row is { Verdict: TimingVerdict.Fail, IsWaived: true }) =>
                "the only timing violations are waived",
            TimingVerdict.Pass when !analysis.Timing.Any(row => row.IsWaived) => "the timing meets the datasheet",
            TimingVerdict.NotMeasured => "the timing cannot be measured in this capture",
            _ => "no timing violation was seen",
        };

    private static string WayToSettle(Analysis analysis, List<TimingRow> close)
    {
        var rate = Units.Frequency(close.Max(row => row.SettlingRate!.Value));
        if (analysis.Table.HighestProvableClock(analysis.Facts.Time.SampleNanoseconds) is not { } clock)
            return $"Sample at {rate} to settle that.";

        // Rounded down, so that the figure itself can pass.
        var step = Math.Pow(10, Math.Floor(Math.Log10(clock)) - 1);
        return $"This rate can prove a bus of up to {Units.Frequency(Math.Floor(clock / step) * step)}; "
            + $"this one takes {rate}.";
    }
}
