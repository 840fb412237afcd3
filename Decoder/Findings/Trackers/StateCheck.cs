using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>A rule about the chip's state, for <see cref="StateWatch"/> to apply whenever that has settled.</summary>
/// <param name="Settings">The settings that it looks at.</param>
/// <param name="Judge">Logs what is wrong now, and returns whether anything is.</param>
internal sealed record StateCheck(Register[] Settings, Func<Origin, bool> Judge)
{
    // A few refreshes of the panel, so that the eye sees it. The commands of one change come sooner than that.
    public const double VisibleNanoseconds = 50e6;

    // Drivers wait up to 100 ms for the panel's supply, and some double that.
    public const double SupplyWaitNanoseconds = 250e6;

    /// <summary>
    /// How long a picture may be shown with these settings before they count. Null for no limit, so that they count
    /// only if the display goes off or the capture ends with them.
    /// </summary>
    public double? GraceNanoseconds { get; init; } = VisibleNanoseconds;

    /// <summary>How many screens of pixels may be drawn with them before they count. Null for any number.</summary>
    public int? ScreensAllowed { get; init; } = 0;

    /// <summary>Whether it looks at the RAM too, and so must be applied again after drawing.</summary>
    public bool RechecksAfterDrawing { get; init; }

    /// <summary>Whether drivers change these settings on their way to switching the display off.</summary>
    public bool MayPrecedeSleep { get; init; }

    /// <summary>A check of the charge pump, which drivers stop, and wait for, before they switch off.</summary>
    public static StateCheck OfPump(Func<Origin, bool> builder) =>
        new([Register.Pump], builder) { GraceNanoseconds = SupplyWaitNanoseconds, MayPrecedeSleep = true };
}
