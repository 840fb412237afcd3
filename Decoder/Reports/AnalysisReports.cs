using OledTrace.Reports;

namespace OledTrace;

/// <summary>
/// The reports for people that are written from a finished analysis. See also <see cref="CheckReport"/>.
/// </summary>
public static class AnalysisReports
{
    /// <summary>
    /// Writes one screen: what was detected, the picture, the timing, the top findings and the verdict.
    /// </summary>
    public static void WriteSummary(this Analysis analysis, TextPage page)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        ArgumentNullException.ThrowIfNull(page);
        new SummaryReport(page, analysis).Write();
    }

    /// <summary>Writes how two captures differ in registers, picture, timing and findings.</summary>
    /// <returns>Whether they differ.</returns>
    /// <exception cref="CaptureException">One of them has no display.</exception>
    public static bool WriteDifferences(this Analysis first, Analysis second, TextPage page)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        ArgumentNullException.ThrowIfNull(page);
        CaptureException.ThrowUnless(first.Detected.IsDisplay, first.Detected.NoDisplayReason);
        CaptureException.ThrowUnless(second.Detected.IsDisplay, second.Detected.NoDisplayReason);
        return new DiffReport(page, first, second).Write();
    }
}
