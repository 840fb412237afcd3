namespace OledTrace.Basics;

/// <summary>How much a picture looks like something that a person has designed.</summary>
/// <param name="Bits">What it takes to describe. Text in the right order takes less than in any other.</param>
/// <param name="Ink">The pixels that differ from the background.</param>
/// <param name="Unwritten">The pixels that show RAM which was never written, and so noise.</param>
internal readonly record struct Coherence(double Bits, int Ink, int Unwritten)
{
    // An empty picture is the simplest of all, so ink that is lost must cost more than it took to describe.
    private const double PriceOfLostInk = 1.4;

    private const double ShareOfPlainBackground = 0.3;
    private const double BitsOfUnwrittenPixel = 0.25;

    // About one character. It keeps a few dots from deciding anything.
    private const double BitsOfNothing = 60;

    // Neighbours in a gradient differ by less than this, in the sum of the three channels.
    private const double SmoothStep = 48;

    // Test patterns repeat within this many pixels, and then differ from themselves far less than at shorter distances.
    private const int LongestPeriod = 48;
    private const double ShareOfChangesAtPeriod = 0.2;

    /// <summary>
    /// Whether it repeats along its rows. Any order of a tile's pixels may be the simplest by chance.
    /// </summary>
    public static bool IsPattern(Picture picture)
    {
        int ChangesAt(int period) =>
            Enumerable
                .Range(0, picture.Pixels.Length)
                .Count(at =>
                    at % picture.Width >= period
                    && picture.Pixels[at] != Pixel.Unknown
                    && picture.Pixels[at - period] != Pixel.Unknown
                    && picture.ColourAt(at) != picture.ColourAt(at - period)
                );
        var most = 0;
        foreach (var changes in Enumerable.Range(1, LongestPeriod).Select(ChangesAt))
        {
            if (changes < ShareOfChangesAtPeriod * most)
                return true;
            most = Math.Max(most, changes);
        }

        return false;
    }

    public static Coherence Of(Picture picture)
    {
        var unwritten = picture.Count(Pixel.Unknown);
        if (picture.Colours is not { } colours)
        {
            var lit = picture.Count(Pixel.Lit);
            var bits = PictureCost.Bits(picture.Width, picture.Height, (x, y) => picture.IsLit(x, y) ? 1 : 0);
            return new Coherence(bits, Math.Min(lit, picture.Pixels.Length - unwritten - lit), unwritten);
        }

        var (background, plain) = colours.CountBy(colour => colour).MaxBy(entry => entry.Value);
        var middle = (colours.Min(Rgb.Luma) + colours.Max(Rgb.Luma)) / 2;

        // Against a plain background the shapes are the same in any colours, so no change of colours can hide them.
        var isPlain = plain >= colours.Length * ShareOfPlainBackground;
        bool IsInk(int colour) => isPlain ? colour != background : Rgb.Luma(colour) > middle;
        var shapes = PictureCost.Bits(picture.Width, picture.Height, (x, y) =>
            IsInk(colours[(y * picture.Width) + x]) ? 1 : 0
        );
        var ink = colours.Length - plain - (background == Rgb.Black ? 0 : unwritten);
        return new Coherence(shapes + Roughness(colours, picture.Width), ink, unwritten);
    }

    /// <summary>
    /// The share of the description that this picture saves against another. Negative if it is worse.
    /// </summary>
    public double GainOver(Coherence other)
    {
        var bitsOfInk = Ink > other.Ink ? Bits / Ink : other.Bits / Math.Max(1, other.Ink);
        var saved = other.Cost - Cost + (PriceOfLostInk * bitsOfInk * (Ink - other.Ink));
        return saved / (Math.Max(Cost, other.Cost) + BitsOfNothing);
    }

    private double Cost => Bits + (BitsOfUnwrittenPixel * Unwritten);

    // A pixel that is like neither its left nor its upper neighbour costs up to a bit.
    private static double Roughness(int[] colours, int width)
    {
        var sum = 0.0;
        for (var at = width; at < colours.Length; at++)
        {
            var step = Math.Min(Distance(colours[at], colours[at - 1]), Distance(colours[at], colours[at - width]));
            sum += step / (step + SmoothStep);
        }

        return sum;
    }

    private static int Distance(int a, int b) =>
        Math.Abs(Rgb.Red(a) - Rgb.Red(b)) + Math.Abs(Rgb.Green(a) - Rgb.Green(b)) + Math.Abs(Rgb.Blue(a) - Rgb.Blue(b));
}
