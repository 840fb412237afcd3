namespace OledTrace.Basics;

/// <summary>Colours as 0xRRGGBB.</summary>
internal static class Rgb
{
    public const int Black = 0;
    public const int White = 0xFFFFFF;
    public const int Channels = 3;

    /// <summary>
    /// The violet that shows a pixel as never written. No chip can make it: no field of 4 to 6 bits gives its red.
    /// </summary>
    public const int NeverWritten = 0x3E2858;

    // The dimmest lit pixel in the PNG of a one-bit picture reaches this; a never-written one does not.
    private const int MinBright = 120;

    // The weights of ITU-R BT.601, in thousandths.
    private const int RedWeight = 299;
    private const int GreenWeight = 587;
    private const int BlueWeight = 114;
    private const int WholeWeight = RedWeight + GreenWeight + BlueWeight;

    public static int Of(int red, int green, int blue) => (red << 16) | (green << 8) | blue;

    public static int Grey(int level) => Of(level, level, level);

    public static byte Red(int colour) => (byte)(colour >> 16);

    public static byte Green(int colour) => (byte)(colour >> 8);

    public static byte Blue(int colour) => (byte)colour;

    /// <summary>How bright a colour looks. That of a grey is its level.</summary>
    public static byte Luma(int colour)
    {
        var weighted = (RedWeight * Red(colour)) + (GreenWeight * Green(colour)) + (BlueWeight * Blue(colour));
        return (byte)((weighted + (WholeWeight / 2)) / WholeWeight);
    }

    public static bool IsBright(int colour) =>
        Math.Max(Red(colour), Math.Max(Green(colour), Blue(colour))) >= MinBright;

    public static void Write(int colour, Span<byte> target)
    {
        target[0] = Red(colour);
        target[1] = Green(colour);
        target[2] = Blue(colour);
    }
}
