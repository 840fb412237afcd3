namespace OledTrace.Controllers.Paged;

/// <summary>
/// Follows the upright edges of a picture from one page into the next. Where the pages are as the firmware means
/// them, about as many go on there as between any other two rows.
/// </summary>
/// <param name="bytes">A screen, page by page.</param>
/// <param name="width">The bytes in a page.</param>
internal sealed class PageBoundaries(byte[] bytes, int width)
{
    private const int TopRow = 0;
    private const int BottomRow = Gddram.RowsPerPage - 1;

    // Some characters that straddle pages. Fewer line up by chance.
    private const int MinEdges = 24;

    // In a true picture, about as many edges end at a page boundary as between other rows. If the pages are unrelated,
    // this many times more do.
    private const double TimesAsManyBreaks = 1.8;

    // Between unrelated rows of a busy picture, a quarter of the edges go on by chance.
    private const double MinContinuingShare = 0.4;
    private const double TimesAsManyContinue = 2.5;

    // Characters on a grid line up this well a whole character further on.
    private const double ShareOfSecondBest = 0.7;

    private const int NarrowestBuffer = 32;

    // A slanted line moves this far from one row to the next.
    private const int Slant = 2;

    private RowMatch? _asDrawn;

    public RowMatch AsDrawn => _asDrawn ??= Compare(BottomRow, TopRow, width);

    /// <summary>How the pages line up with the bits of each byte reversed, if that is far better.</summary>
    public RowMatch? Reversed()
    {
        var reversed = Compare(TopRow, BottomRow, width);
        var matchesBetter =
            reversed.Continuing >= MinEdges && AsDrawn.Breaks >= (TimesAsManyBreaks * reversed.Breaks) + (MinEdges / 2);
        return matchesBetter && CutPicture(TimesAsManyBreaks) && !RepeatsDownwards(reversed) ? reversed : null;
    }

    /// <summary>The one other length of a page with which the pages line up far better, if there is one.</summary>
    public RowMatch? AtOtherStride()
    {
        if (AsDrawn.Edges < MinEdges || AsDrawn.Share >= MinContinuingShare || !CutPicture(TimesAsManyBreaks))
            return null;
        var longest = Math.Min(2 * width, bytes.Length / 2);
        var strides = Enumerable.Range(NarrowestBuffer, Math.Max(0, longest - NarrowestBuffer + 1));
        var matches = strides
            .Select(stride => Compare(BottomRow, TopRow, stride))
            .OrderByDescending(match => match.Continuing)
            .ToList();
        if (
            matches is not [var best, ..]
            || best.Share < MinContinuingShare
            || best.Continuing < Math.Max(MinEdges, TimesAsManyContinue * AsDrawn.Aligned)
        )
        {
            return null;
        }

        // A pattern that repeats, such as a chessboard, meets at several.
        var second = matches.Find(match => Math.Abs(match.Stride - best.Stride) > Slant);
        return second.Continuing < ShareOfSecondBest * best.Continuing ? best : null;
    }

    // The two rows are fifteen apart as drawn, and lines of the same text may be too.
    private bool RepeatsDownwards(RowMatch reversed) =>
        Enumerable
            .Range(1, BottomRow)
            .Any(row => Compare(row, row - 1, 2 * width).Share >= ShareOfSecondBest * reversed.Share);

    /// <summary>Whether so many times as many edges end at a page boundary as between two rows of a page.</summary>
    public bool CutPicture(double times)
    {
        var withinPages = Enumerable.Range(TopRow, BottomRow).Average(row => Compare(row, row + 1, stride: 0).Breaks);
        var boundariesPerPage = 1 - (width / (double)bytes.Length);
        return AsDrawn.Breaks >= times * withinPages * boundariesPerPage;
    }

    private RowMatch Compare(int upperRow, int lowerRow, int stride)
    {
        var upperEdges = 0;
        var lowerEdges = 0;
        var aligned = 0;
        var continuing = 0;
        for (var at = 1; at + stride < bytes.Length; at++)
        {
            var upper = Step(at, upperRow);
            var lower = Step(at + stride, lowerRow);
            upperEdges += upper * upper;
            lowerEdges += lower * lower;
            aligned += upper * upper * lower * lower;
            continuing += upper * lower > 0 ? 1 : 0;
        }

        return new RowMatch(stride, (upperEdges + lowerEdges) / 2, aligned, continuing);
    }

    private int Step(int at, int row) => ((bytes[at] >> row) & 1) - ((bytes[at - 1] >> row) & 1);
}

/// <summary>How two rows of pixels line up.</summary>
/// <param name="Stride">The bytes from one to the other.</param>
/// <param name="Edges">The changes between dark and lit along a row, as the mean of the two.</param>
/// <param name="Aligned">Those that the other row has at the same place.</param>
/// <param name="Continuing">Those that it has in the same direction too.</param>
internal readonly record struct RowMatch(int Stride, int Edges, int Aligned, int Continuing)
{
    public int Breaks => Edges - Continuing;

    public double Share => Continuing / (double)Math.Max(1, Edges);
}
