namespace OledTrace.Controllers.Paged;

/// <summary>
/// Scores how well a glass explains what is drawn. A row is the bytes sent to one page, and a pass is a rectangle drawn
/// page after page: see <see cref="DrawnRows"/>.
/// </summary>
internal sealed class GlassFit(TrafficProfile traffic, bool startsFromReset)
{
    // Rows exactly as wide as the glass, and in its place.
    private const int RowsMatch = 6;

    // For each pass that covers exactly the glass. Only two count, since a partial update can repeat too.
    private const int PassMatches = 4;
    private const int MaxPasses = 2;

    // Nobody draws what cannot be seen.
    private const int DrawnOutside = -10;

    // Added if lit pixels go past the last column, where they would wrap round and spoil the left edge.
    private const int LitPastRam = -4;

    // After an init sequence the RAM holds noise, so firmware covers the whole glass.
    private const int LeftUndrawn = -4;

    // Double buffering, or frames of half the RAM, show half-height glass. This outweighs any passes.
    private const int UsesHalfOfRam = 12;

    // Wiring that no known module has costs as much as matching rows gain.
    private const int UnusualColumnsOrLines = -RowsMatch;
    private const int UnusualComPins = -RowsMatch;

    // The price of half-height glass. It is common, so one matching pass makes up for it.
    private const int HalfHeightGlass = 1 - PassMatches;

    // The price of narrow glass. It looks like a partial update, so it needs matching rows and two passes.
    private const int NarrowGlass = -(RowsMatch + PassMatches + 1);

    // A size that is not sold is chosen only if no known size has the mux ratio.
    private const int UnknownSize = NarrowGlass - 3;

    private readonly HashSet<DrawnRow> _rows = [.. traffic.Drawn.Rows];
    private readonly List<RamArea> _passes = traffic.Drawn.Passes();
    private readonly bool _isDoubleBuffered = traffic.Drawn.IsDoubleBuffered;

    public int PassesOver(RamArea shown) => _passes.Count(pass => pass == shown);

    /// <summary>Null if the glass is shorter than the mux ratio and no pass covers exactly that glass.</summary>
    public int? Points(PagedChip chip, GlassCandidate candidate, bool heightIsKnown)
    {
        var shown = candidate.Shown;
        var passes = Math.Min(MaxPasses, PassesOver(shown));
        if (candidate.IsOverdriven && passes == 0)
            return null;

        var points = PriorPoints(chip, candidate) + (passes * PassMatches);
        if (_rows.Any(row => row.First == shown.Left && row.Last == shown.Right))
            points += RowsMatch;
        else if (startsFromReset && !_rows.Any(row => row.First <= shown.Left && row.Last >= shown.Right))
            points += LeftUndrawn;

        var usesHalf = _isDoubleBuffered || (traffic.Pixels.RepeatsAtHalfScreen && !traffic.Drawn.PlacesColumn);
        var isHalf = !candidate.IsOverdriven && 2 * candidate.Glass.Height == chip.Rows;
        if (usesHalf && isHalf)
            points += UsesHalfOfRam;

        // Where the mux ratio gives the height, the other pages are spare and may be cleared or drawn ahead.
        var hasSpareRam = (heightIsKnown && !candidate.IsOverdriven) || (usesHalf && isHalf);
        if (_rows.Any(row => IsOutside(row, chip, shown, hasSpareRam)))
            points += DrawnOutside;
        if (_rows.Any(row => row.LastLit >= chip.Columns))
            points += LitPastRam;
        return points;
    }

    private static int PriorPoints(PagedChip chip, GlassCandidate candidate)
    {
        var glass = candidate.Glass;
        if (chip.GenericPanel(glass.Size) is not { } generic)
            return UnknownSize + (candidate.IsUsual ? 0 : UnusualColumnsOrLines);
        var points = 0;
        if (glass.Width < PagedChip.FullWidth)
            points += NarrowGlass;
        else if (glass.Height < chip.Rows)
            points += HalfHeightGlass;
        if (!candidate.IsUsual)
            points += UnusualColumnsOrLines;
        if (glass.Alternating != generic.Alternating)
            points += UnusualComPins;
        return points;
    }

    private static bool IsOutside(DrawnRow row, PagedChip chip, RamArea shown, bool hasSpareRam)
    {
        if (!hasSpareRam && row.Page is { } page && !shown.HasPage(page))
            return true;

        // Some drivers send every column of the RAM, and leave those beside the glass dark.
        var spansRam = row.First == 0 && row.Width >= chip.Columns;
        var mayBePadded = spansRam && (hasSpareRam || shown.Width == PagedChip.FullWidth);
        return mayBePadded ? !shown.HasColumns(row.FirstLit, row.LastLit) : !shown.HasColumns(row.First, row.Last);
    }
}
