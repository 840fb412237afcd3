using System.Numerics;

namespace OledTrace.Controllers.Paged;

/// <summary>
/// Infers the addressing mode and the frame length from the pixels. Neighbouring pixels of a picture are mostly alike,
/// so the right order is the one in which fewest differ (the least roughness).
/// </summary>
internal sealed class PixelStatistics
{
    // Two pages are the least that show a direction.
    private const int ShortestBurst = 2 * PagedChip.FullWidth;

    // Pixels are this much smoother down the columns than along the rows only if they were sent that way.
    private const double ClearlyVertical = 1.5;

    // Added to both sides, so that a few pixels on a dark screen decide nothing.
    private const int RoughnessFloor = 16;

    // Successive frames differ this many times less than different parts of one picture do.
    private const int ClearlyRepeated = 4;

    private const int HalfScreenBytes = PagedChip.FullWidth * PagedChip.Pages / 2;

    private long _roughnessAsRows = RoughnessFloor;
    private long _roughnessAsColumns = RoughnessFloor;

    public bool IsVertical => _roughnessAsRows > ClearlyVertical * _roughnessAsColumns;

    /// <summary>Whether pixels that are never addressed repeat after half of the RAM.</summary>
    public bool RepeatsAtHalfScreen { get; private set; }

    public void Add(ReadOnlySpan<Word> burst, RamArea? window, bool isAddressed)
    {
        if (!isAddressed && burst.Length >= 2 * HalfScreenBytes)
            RepeatsAtHalfScreen = RepeatsAt(burst, HalfScreenBytes);
        if (window is not { Pages: > 1, Width: > 0 } area || burst.Length < ShortestBurst)
            return;

        // Dithering is rough from one column to the next, but smooth across two and from page to page.
        _roughnessAsRows += Smoothest(burst, 1, 2, area.Width);
        _roughnessAsColumns += Smoothest(burst, area.Pages, 2 * area.Pages);
    }

    private static bool RepeatsAt(ReadOnlySpan<Word> burst, int period)
    {
        var pageOff = Smoothest(burst, period - PagedChip.FullWidth, period + PagedChip.FullWidth);
        return ClearlyRepeated * (Roughness(burst, period) + RoughnessFloor) < pageOff;
    }

    private static long Smoothest(ReadOnlySpan<Word> burst, params ReadOnlySpan<int> strides)
    {
        var least = long.MaxValue;
        foreach (var stride in strides)
            least = Math.Min(least, Roughness(burst, stride));
        return least;
    }

    /// <summary>The pixels that differ from those a stride before, scaled up to the whole burst.</summary>
    private static long Roughness(ReadOnlySpan<Word> burst, int stride)
    {
        var changes = 0L;
        for (var at = stride; at < burst.Length; at++)
            changes += BitOperations.PopCount((uint)(burst[at].Value ^ burst[at - stride].Value));
        return changes * burst.Length / (burst.Length - stride);
    }
}
