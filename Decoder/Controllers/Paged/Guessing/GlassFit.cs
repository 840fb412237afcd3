namespace OledTrace.Controllers.Paged;

/// <summary>Weighs a glass against what is drawn, in the same points as a chip's <see cref="ChipClue"/>.</summary>
internal sealed class GlassFit(TrafficProfile traffic, bool startsFromReset)
{
    // Rows exactly as wide as the glass, and in its place.
    private const int RowsMatch = 6;

    // A pass over exactly the glass. A third says no more than the second, as a partial update can repeat too.
    private const int PassMatches = 4;
    private const int MaxPasses = 2;

    // Nobody draws what cannot be seen.
    private const int DrawnOutside = -10;

    // Still less what would wrap round and spoil the other edge.
    private const int LitPastRam = -4;

    // After a set-up the RAM holds noise, so firmware covers the whole glass.
    private const int LeftUndrawn = -4;

    // Hidden drawing or a short repeat speak for half-height glass more than any passes do against it.
    private const int UsesHalfOfRam = 12;

    // Wiring that no known module has cancels the rows that suggest it.
    private const int UnusualColumnsOrLines = -RowsMatch;
    private const int UnusualComPins = -RowsMatch;

    // Half-height glass is common, so one pass is evidence enough.
    private const int HalfHeightGlass = 1 - PassMatches;

    // Narrow glass looks like a partial update, so it takes its rows and two passes.
    private const int NarrowGlass = -(RowsMatch + PassMatches + 1);

    // A size that is not sold is the last resort for a mux ratio.
    private const int UnknownSize = NarrowGlass - 3;

    private readonly HashSet<DrawnRow> _rows = [.. traffic.Drawn.Rows];
    private readonly List<RamArea> _passes = traffic.Drawn.Passes();
    private readonly bool _isDoubleBuffered = traffic.Drawn.IsDoubleBuffered;

    public int PassesOver(RamArea shown) => _passes.Count(pass => pass == shown);

    /// <summary>Null for a glass that nothing speaks for.</summary>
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
