using OledTrace.Basics;

namespace OledTrace.Findings;

/// <summary>
/// Where two pictures differ, in what both can tell: colour, luma, or only lit and dark.
/// As in PBM, a pixel that was never written counts as dark.
/// </summary>
internal sealed class PictureComparison
{
    public static readonly FindingKind Differs = new("picture-differs", Symptoms.Picture);

    private readonly int _tolerance;
    private int _left = int.MaxValue;
    private int _top = int.MaxValue;
    private int _right;
    private int _bottom;
    private int _firstX;

    /// <param name="expected">One picture.</param>
    /// <param name="actual">The other.</param>
    /// <param name="tolerance">By how much a channel of a colour may differ and still count as equal.</param>
    public PictureComparison(Picture expected, Picture actual, int tolerance = 0)
    {
        _tolerance = tolerance;
        Expected = Beside(expected, actual);
        Actual = Beside(actual, expected);
        if (!HasSameSize)
            return;
        for (var y = 0; y < actual.Height; y++)
        {
            for (var x = 0; x < actual.Width; x++)
            {
                if (DiffersAt(x, y))
                    AddDifference(x, y);
            }
        }
    }

    public Picture Expected { get; }

    public Picture Actual { get; }

    public bool HasSameSize => Expected.Width == Actual.Width && Expected.Height == Actual.Height;

    public bool ComparesShades => Expected.HasShades && Actual.HasShades;

    public int Count { get; private set; }

    public bool IsEqual => HasSameSize && Count == 0;

    public string Summary
    {
        get
        {
            if (!HasSameSize)
                return $"The picture is {Actual.Width}x{Actual.Height}, not {Expected.Width}x{Expected.Height}.";
            if (Count == 0)
                return "The pictures are the same.";
            var verb = Count == 1 ? "differs" : "differ";
            var extent = $"{Units.Count(Count, "pixel")} {verb}, within x {_left} to {_right}, y {_top} to {_bottom}.";
            if (!ComparesShades)
                return extent;
            return $"{extent} At x {_firstX}, y {_top} it is {FirstShadeIn(Actual)}, not {FirstShadeIn(Expected)}.";
        }
    }

    public bool DiffersAt(int x, int y)
    {
        if (!ComparesShades)
            return Expected.IsLit(x, y) != Actual.IsLit(x, y);
        var (a, b) = (Expected.GetColour(x, y), Actual.GetColour(x, y));
        return a != b
            && (
                Exceeds(Rgb.Red(a), Rgb.Red(b))
                || Exceeds(Rgb.Green(a), Rgb.Green(b))
                || Exceeds(Rgb.Blue(a), Rgb.Blue(b))
            );
    }

    /// <summary>The picture without what the other one cannot tell.</summary>
    private static Picture Beside(Picture picture, Picture other)
    {
        // An image of a one-bit display may have any dark background, so there "not black" would not do.
        if (picture.Origin != PictureOrigin.Chip && !other.HasShades)
            return picture.Thresholded();
        if (picture.Colours is { } colours && other.Origin == PictureOrigin.GreyFile)
            return Picture.OfColours(picture.Width, Array.ConvertAll(colours, colour => Rgb.Grey(Rgb.Luma(colour))));
        return picture;
    }

    private bool Exceeds(int a, int b) => Math.Abs(a - b) > _tolerance;

    private string FirstShadeIn(Picture picture)
    {
        var colour = picture.GetColour(_firstX, _top);
        var luma = Rgb.Luma(colour);
        if (colour == Rgb.Black)
            return "black";
        return colour == Rgb.Grey(luma) ? $"grey {luma}" : $"#{colour:X6}";
    }

    private void AddDifference(int x, int y)
    {
        if (Count == 0)
            _firstX = x;
        Count++;
        _left = Math.Min(_left, x);
        _right = Math.Max(_right, x);
        _top = Math.Min(_top, y);
        _bottom = y;
    }
}
