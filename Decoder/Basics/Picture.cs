using System.Runtime.InteropServices;
using OledTrace.Basics;

namespace OledTrace;

/// <summary>What the glass shows at one moment.</summary>
public sealed partial class Picture
{
    internal Picture(int width, int height, bool tracksCells = false)
    {
        Width = width;
        Height = height;
        Pixels = new Pixel[width * height];
        if (!tracksCells)
            return;
        Cells = new int[Pixels.Length];
        Array.Fill(Cells, -1);
    }

    /// <summary>Pixels across.</summary>
    public int Width { get; }

    /// <summary>Pixels down.</summary>
    public int Height { get; }

    /// <summary>Whether it holds grey levels or colours, and not only lit and dark.</summary>
    public bool HasShades => Colours is not null;

    /// <summary>
    /// Whether clocks that gave no bytes came so shortly before it that it may differ from the real glass.
    /// </summary>
    public bool MayBeWrong { get; internal set; }

    internal Pixel[] Pixels { get; private init; }

    /// <summary>
    /// Each pixel as 0xRRGGBB, from chips with grey levels or colour. A pixel is lit unless it is black.
    /// </summary>
    internal int[]? Colours { get; init; }

    internal PictureOrigin Origin { get; init; }

    /// <summary>The contrast, after fading, from 0 to 255.</summary>
    internal int Brightness { get; set; } = byte.MaxValue;

    /// <summary>The RAM cell behind each pixel, or -1, where that was asked for.</summary>
    internal int[]? Cells { get; private init; }

    /// <summary>The pixel at a column and row, counted from the top left.</summary>
    public Pixel this[int x, int y] => Pixels[IndexOf(x, y)];

    /// <summary>
    /// The colour at a column and row as 0xRRGGBB, whatever the contrast. A grey has its level in all three channels.
    /// Without <see cref="HasShades"/>, a lit pixel is white. Dark and never-written pixels are black.
    /// </summary>
    public int GetColour(int x, int y) => ColourAt(IndexOf(x, y));

    /// <summary>A picture of these colours, row by row, which is lit wherever it is not black.</summary>
    internal static Picture OfColours(int width, int[] colours, PictureOrigin origin = PictureOrigin.Chip)
    {
        var picture = new Picture(width, colours.Length / width) { Colours = colours, Origin = origin };
        for (var i = 0; i < colours.Length; i++)
            picture.Pixels[i] = colours[i] == Rgb.Black ? Pixel.Dark : Pixel.Lit;
        return picture;
    }

    /// <summary>An image file's shades as a one-bit display would have them: lit where they are bright.</summary>
    internal Picture Thresholded()
    {
        var picture = new Picture(Width, Height);
        for (var i = 0; i < Pixels.Length; i++)
            picture.Pixels[i] = Rgb.IsBright(ColourAt(i)) ? Pixel.Lit : Pixel.Dark;
        return picture;
    }

    internal int ColourAt(int index)
    {
        if (Colours is not null)
            return Colours[index];
        return Pixels[index] == Pixel.Lit ? Rgb.White : Rgb.Black;
    }

    /// <summary>The colour for people to look at, which tells never-written pixels from dark ones.</summary>
    internal int ShownColourAt(int index) => Pixels[index] == Pixel.Unknown ? Rgb.NeverWritten : ColourAt(index);

    internal bool ShowsSameAs(Picture other) =>
        Width == other.Width
        && Pixels.AsSpan().SequenceEqual(other.Pixels)
        && Colours.AsSpan().SequenceEqual(other.Colours);

    internal bool IsLit(int x, int y) => Pixels[(y * Width) + x] == Pixel.Lit;

    internal bool Has(Pixel pixel) => MemoryMarshal.AsBytes(Pixels.AsSpan()).Contains((byte)pixel);

    internal int Count(Pixel pixel) => MemoryMarshal.AsBytes(Pixels.AsSpan()).Count((byte)pixel);

    /// <summary>The picture turned clockwise by 0, 90, 180 or 270 degrees.</summary>
    internal Picture Turned(int degrees)
    {
        if (degrees == 0)
            return this;
        var liesOnSide = degrees != 180;
        return new Picture(liesOnSide ? Height : Width, liesOnSide ? Width : Height)
        {
            Pixels = Turn(Pixels, degrees),
            Colours = Colours is null ? null : Turn(Colours, degrees),
            Cells = Cells is null ? null : Turn(Cells, degrees),
            Brightness = Brightness,
            Origin = Origin,
        };
    }

    /// <summary>
    /// The picture shrunk to a width, if it is enlarged from that by a whole factor. Otherwise itself.
    /// </summary>
    internal Picture ShrunkToWidth(int width)
    {
        var scale = Width / width;
        if (scale <= 1 || Width != scale * width || Height % scale != 0)
            return this;

        var height = Height / scale;
        var shrunk = new Picture(width, height)
        {
            Colours = HasShades ? new int[width * height] : null,
            Origin = Origin,
        };
        var middle = scale / 2;
        for (var i = 0; i < shrunk.Pixels.Length; i++)
        {
            var x = (i % width * scale) + middle;
            var y = (i / width * scale) + middle;
            shrunk.Pixels[i] = this[x, y];
            shrunk.Colours?[i] = GetColour(x, y);
        }

        return shrunk;
    }

    private int IndexOf(int x, int y)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)x, (uint)Width, nameof(x));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Height, nameof(y));
        return (y * Width) + x;
    }

    private T[] Turn<T>(T[] values, int degrees)
    {
        var turned = new T[values.Length];
        for (var y = 0; y < Height; y++)
        {
            var (first, stride) = degrees switch
            {
                90 => (Height - 1 - y, Height),
                180 => (((Height - y) * Width) - 1, -1),
                _ => (((Width - 1) * Height) + y, -Height),
            };
            for (var x = 0; x < Width; x++)
                turned[first + (x * stride)] = values[(y * Width) + x];
        }

        return turned;
    }
}
