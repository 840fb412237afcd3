using OledTrace.Basics;

namespace OledTrace.Reports.Causes;

/// <summary>
/// Lays the pictures of causes out, so that the user can pick the one that looks like the real glass.
/// </summary>
internal static class CauseSheet
{
    public const int Scale = 3;

    private const int Gap = 6;
    private const int LineHeight = TinyFont.Height + 3;

    // Wide enough for the labels.
    private const int LeastWidth = 112;

    // Unlike both dark and lit pixels, so that the edges of the glass show.
    private const int Paper = 0x3A5578;
    private const int Ink = 0xFFFFFF;

    /// <summary>The two pictures of a cause, parted by a line.</summary>
    public static Picture SideBySide(Cause cause)
    {
        var (left, right) = (cause.OnBench!, cause.AfterFix!);
        var width = left.Width + 3 + right.Width;
        var both = new Picture(width, left.Height) { Colours = left.HasShades ? new int[width * left.Height] : null };
        for (var at = 0; at < both.Pixels.Length; at++)
        {
            var (y, x) = Math.DivRem(at, width);
            var (side, column) = x < left.Width ? (left, x) : (right, x - left.Width - 3);
            var isRule = column == -2;
            both.Pixels[at] =
                column >= 0 ? side[column, y]
                : isRule ? Pixel.Lit
                : Pixel.Dark;
            both.Colours?[at] =
                column >= 0 ? side.GetColour(column, y)
                : isRule ? Rgb.White
                : Rgb.Black;
        }

        return both;
    }

    public static Picture Of(IReadOnlyList<Cause> causes)
    {
        var rows = causes.Index().Where(row => row.Item.AfterFix is not null).ToList();
        var column = rows.Select(row => row.Item.AfterFix!.Width).Append(LeastWidth).Max() + Gap;
        var width = Gap + (2 * column);
        var colours = new int[
            width * (Gap + LineHeight + Gap + rows.Sum(row => LineHeight + row.Item.AfterFix!.Height + Gap))
        ];
        Array.Fill(colours, Paper);
        void Label(int left, int top, string text)
        {
            foreach (var (x, y) in TinyFont.Dots(text).Where(dot => left + dot.X < width))
                colours[((top + y) * width) + left + x] = Ink;
        }

        void Paste(int left, int top, Picture picture)
        {
            for (var at = 0; at < picture.Pixels.Length; at++)
                colours[((top + (at / picture.Width)) * width) + left + (at % picture.Width)] = AsOnGlass(picture, at);
        }

        Label(Gap, Gap, rows.Count == 0 ? "no fix was replayed" : "as on your bench");
        Label(Gap + column, Gap, rows.Count == 0 ? "" : "after the fix");
        var next = Gap + LineHeight + Gap;
        foreach (var (index, cause) in rows)
        {
            Label(Gap, next, $"{index + 1} {cause.Id} - {cause.Controller} {cause.Panel}");
            Paste(Gap, next + LineHeight, cause.OnBench!);
            Paste(Gap + column, next + LineHeight, cause.AfterFix!);
            next += LineHeight + cause.AfterFix!.Height + Gap;
        }

        return Picture.OfColours(width, colours);
    }

    // RAM that was never written is drawn as the noise that the user sees there.
    private static int AsOnGlass(Picture picture, int at)
    {
        if (picture.Pixels[at] != Pixel.Unknown)
            return picture.ColourAt(at);
        return System.Numerics.BitOperations.Crc32C(0, (uint)(at * at) * 0x9E3779B1u) % 2 == 0
            ? Rgb.Grey(160)
            : Rgb.Black;
    }
}
