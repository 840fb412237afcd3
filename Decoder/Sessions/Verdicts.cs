using OledTrace.Timing;

namespace OledTrace.Sessions;

/// <summary>Decides the verdicts of a capture. docs/findings.md states the rules for users.</summary>
internal sealed class Verdicts(Analysis analysis)
{
    private readonly List<Finding> _findings = [.. analysis.Findings.Where(finding => !finding.IsWaived)];
    private readonly List<TimingRow> _rows = [.. analysis.Timing.Where(row => !row.IsWaived)];

    private Criteria Criteria => analysis.Criteria;

    /// <summary>Whether a finding leaves it open if the picture is right.</summary>
    public static bool PutsPictureInDoubt(Finding finding) =>
        finding.WorstConsequence == Severity.Error
        || (
            finding.Severity == Severity.Warning
            && finding.Kind is { Side: VerdictSide.Firmware, LeavesPictureWhole: false }
        );

    public Verdict Firmware()
    {
        if (analysis.Uncertainty is not null)
            return Verdict.Inconclusive;
        if (!analysis.Detected.IsDisplay || _findings.Exists(finding => finding.Severity == Severity.Error))
            return Verdict.Fail;
        return _findings.Exists(PutsPictureInDoubt) || analysis.HasUnjudgedDisplays
            ? Verdict.Inconclusive
            : Verdict.Pass;
    }

    public TimingVerdict Timing()
    {
        var fails = _rows.Exists(row => row.Verdict == TimingVerdict.Fail);

        // The reset pulse alone says nothing about the bus.
        var isMeasured = analysis.Timing.Any(row =>
            row.Verdict != TimingVerdict.NotMeasured && row.Meter.Limit.Symbol != Symbol.tRES
        );
        if (!isMeasured && !fails)
            return TimingVerdict.NotMeasured;
        if (analysis.Uncertainty is not null)
            return TimingVerdict.Inconclusive;
        if (fails)
            return TimingVerdict.Fail;

        // Where the capture has lost edges, the intervals around them are unknown too.
        var hasLostEdges = _findings.Exists(finding =>
            finding is { Severity: Severity.Warning, Kind: { MayMisreadBytes: true, IsFlawOfCapture: true } }
        );
        var isOpen =
            hasLostEdges
            || analysis.HasUnjudgedDisplays
            || _rows.Exists(row => row.Verdict == TimingVerdict.Inconclusive);
        return isOpen ? TimingVerdict.Inconclusive : TimingVerdict.Pass;
    }

    /// <summary>
    /// The worse of the sides that count, with warnings and open questions failing if the criteria are strict.
    /// </summary>
    public Verdict Overall()
    {
        var firmware =
            Criteria.Counts(VerdictSide.Firmware) || !analysis.Detected.IsDisplay ? Firmware() : Verdict.Pass;
        if (firmware == Verdict.Inconclusive && Criteria.Only is null && !HasDoubtfulBytes())
            firmware = Verdict.Pass;
        var timing = Criteria.Counts(VerdictSide.Timing) ? Timing() : TimingVerdict.Pass;
        if (firmware == Verdict.Fail || timing == TimingVerdict.Fail)
            return Verdict.Fail;

        var isOpen = firmware != Verdict.Pass || timing != TimingVerdict.Pass;
        var hasWarning = _findings.Exists(finding =>
            Criteria.Counts(finding.Kind.Side)
            && (finding.Severity, finding.WorstConsequence) != (Severity.Note, Severity.Note)
        );
        if (Criteria.IsStrict && (isOpen || hasWarning))
            return Verdict.Fail;
        return isOpen ? Verdict.Inconclusive : Verdict.Pass;
    }

    // Jobs that gate on the overall verdict rely on it that a mere judgement of the picture does not stop them.
    private bool HasDoubtfulBytes() =>
        analysis.Uncertainty is not null
        || analysis.HasUnjudgedDisplays
        || _findings.Exists(finding =>
            finding.WorstConsequence == Severity.Error
            || finding is { Severity: Severity.Warning, Kind.MayMisreadBytes: true }
        );
}
