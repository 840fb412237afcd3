using OledTrace.Timing;

namespace OledTrace.Controllers;

/// <summary>A chip's AC tables for one supply range.</summary>
/// <param name="LowestVdd">Where the range begins, in volts.</param>
/// <param name="HighestVdd">Where it ends.</param>
/// <param name="ResetPulse">The shortest pulse on RES#, in nanoseconds.</param>
/// <param name="LimitsOf">The table of a bus, or null if the chip lacks that bus.</param>
internal sealed record ChipTiming(
    double LowestVdd,
    double HighestVdd,
    double ResetPulse,
    Func<BusKind, TimingLimit[]?> LimitsOf
)
{
    /// <summary>The datasheet's revision, where revisions differ.</summary>
    public string? Revision { get; init; }

    /// <summary>Another revision's tables, which a failing capture is also held against.</summary>
    public ChipTiming? OtherRevision { get; init; }
}
