namespace OledTrace.Synthesis.Bench;

/// <summary>What one address of a chip's RAM holds.</summary>
/// <param name="Width">Pixels across.</param>
/// <param name="Height">Pixels down.</param>
/// <param name="Bytes">How many bytes fill it. The first is the highest of its value.</param>
internal sealed record CellFormat(int Width, int Height, int Bytes)
{
    public const int Black = 0;
    public const int White = 0xFFFFFF;

    private const int GreyBits = 4;
    private const int TopGrey = 15;

    /// <summary>One bit a pixel, with the top one in bit 0.</summary>
    public static CellFormat Page { get; } = new(1, 8, 1);

    /// <summary>The left pixel is the high nibble.</summary>
    public static CellFormat TwoGreys { get; } = new(2, 1, 1);

    public static CellFormat FourGreys { get; } = new(4, 1, 2);

    public static CellFormat Rgb565 { get; } = new(1, 1, 2);

    public int PixelBits => 8 * Bytes / (Width * Height);

    /// <summary>The colour, as 0xRRGGBB, of one pixel of a cell.</summary>
    public int Colour(int value, int x, int y)
    {
        if (this == Page)
            return ((value >> y) & 1) * White;
        if (this == Rgb565)
            return (Widen(value >> 11, 5) << 16) | (Widen((value >> 5) & 0x3F, 6) << 8) | Widen(value & 0x1F, 5);
        var level = (value >> (GreyBits * (Width - 1 - x))) & TopGrey;
        return level * (White / TopGrey);
    }

    /// <summary>A field's top bits are repeated below it, so that its highest value is 255.</summary>
    private static int Widen(int field, int bits) => (field << (8 - bits)) | (field >> ((2 * bits) - 8));
}
