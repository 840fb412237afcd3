namespace OledTrace.Controllers.Paged;

/// <summary>
/// Follows the upright edges of a picture from one page into the next. Where the pages are as the firmware means
/// them, about as many go on there as between any other two rows.
/// </summary>
/// <param name="bytes">A screen, page by page.</param>
/// <param name="width">The bytes in a page.</param>
internal sealed class Seams(byte[] bytes, int width)
{
    private const int TopRow = 0;
    private const int BottomRow = Gddram.RowsPerPage - 1;

    // Some characters that straddle pages. Fewer meet by chance.
    private const int MinEdges = 24;

    // Two rows of a picture differ about as much at a seam as within a page. Unrelated ones differ this much more.
    private const double TimesAsManyBreaks = 1.8;

    // Between unrelated rows of a busy picture, a quarter of the edges go on by chance.
    private const double ShareThatGoesOn = 0.4;
    private const double TimesAsManyGoOn = 2.5;

    // Characters on a grid meet this well a whole character further on.
    private const double ShareOfSecondBest = 0.7;

    private const int NarrowestBuffer = 32;

    // A slanted line moves this far from one row to the next.
    private const int Slant = 2;

    private Meeting? _asDrawn;

    public Meeting AsDrawn => _asDrawn ??= Meet(BottomRow, TopRow, width);

    /// <summary>How the pages meet with the bits of each byte reversed, if that is far better.</summary>
    public Meeting? Reversed()
    {
        var reversed = Meet(TopRow, BottomRow, width);
        var meetsBetter =
            reversed.GoOn >= MinEdges && AsDrawn.Breaks >= (TimesAsManyBreaks * reversed.Breaks) + (MinEdges / 2);
        return meetsBetter && BreakPicture(TimesAsManyBreaks) && !RepeatsDownwards(reversed) ? reversed : null;
    }

    /// <summary>The one other length of a page with which the pages meet far better, if there is one.</summary>
    public Meeting? AtOtherStride()
    {
        if (AsDrawn.Edges < MinEdges || AsDrawn.Share >= ShareThatGoesOn || !BreakPicture(TimesAsManyBreaks))
            return null;
        var longest = Math.Min(2 * width, bytes.Length / 2);
        var strides = Enumerable.Range(NarrowestBuffer, Math.Max(0, longest - NarrowestBuffer + 1));
        var meetings = strides
            .Select(stride => Meet(BottomRow, TopRow, stride))
            .OrderByDescending(meeting => meeting.GoOn)
            .ToList();
        if (
            meetings is not [var best, ..]
            || best.Share < ShareThatGoesOn
            || best.GoOn < Math.Max(MinEdges, TimesAsManyGoOn * AsDrawn.Meet)
        )
        {
            return null;
        }

        // A pattern that repeats, such as a chessboard, meets at several.
        var second = meetings.Find(meeting => Math.Abs(meeting.Stride - best.Stride) > Slant);
        return second.GoOn < ShareOfSecondBest * best.GoOn ? best : null;
    }

    // The two rows are fifteen apart as drawn, and lines of the same text may be too.
    private bool RepeatsDownwards(Meeting reversed) =>
        Enumerable
            .Range(1, BottomRow)
            .Any(row => Meet(row, row - 1, 2 * width).Share >= ShareOfSecondBest * reversed.Share);

    /// <summary>Whether so many times as many edges end at a seam as between two rows of a page.</summary>
    public bool BreakPicture(double times)
    {
        var withinPages = Enumerable.Range(TopRow, BottomRow).Average(row => Meet(row, row + 1, stride: 0).Breaks);
        var seamsPerPage = 1 - (width / (double)bytes.Length);
        return AsDrawn.Breaks >= times * withinPages * seamsPerPage;
    }

    private Meeting Meet(int upperRow, int lowerRow, int stride)
    {
        var upperEdges = 0;
        var lowerEdges = 0;
        var meet = 0;
        var goOn = 0;
        for (var at = 1; at + stride < bytes.Length; at++)
        {
            var upper = Step(at, upperRow);
            var lower = Step(at + stride, lowerRow);
            upperEdges += upper * upper;
            lowerEdges += lower * lower;
            meet += upper * upper * lower * lower;
            goOn += upper * lower > 0 ? 1 : 0;
        }

        return new Meeting(stride, (upperEdges + lowerEdges) / 2, meet, goOn);
    }

    private int Step(int at, int row) => ((bytes[at] >> row) & 1) - ((bytes[at - 1] >> row) & 1);
}

/// <summary>How two rows of pixels meet.</summary>
/// <param name="Stride">The bytes from one to the other.</param>
/// <param name="Edges">The changes between dark and lit along a row, as the mean of the two.</param>
/// <param name="Meet">Those that the other row has at the same place.</param>
/// <param name="GoOn">Those that it has in the same direction too.</param>
internal readonly record struct Meeting(int Stride, int Edges, int Meet, int GoOn)
{
    public int Breaks => Edges - GoOn;

    public double Share => GoOn / (double)Math.Max(1, Edges);
}
