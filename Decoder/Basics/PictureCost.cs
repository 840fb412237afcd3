namespace OledTrace.Basics;

/// <summary>
/// The bits that it takes to describe a one-bit picture, pixel by pixel from its neighbours. Hatching and dithering
/// are rough, but cheap too, which a count of edges would miss.
/// </summary>
internal static class PictureCost
{
    // As far as the pattern of an ordered dither repeats.
    private const int Reach = 4;
    private const int Neighbours = 8;

    public static double Bits(int width, int height, Func<int, int, int> pixelAt)
    {
        var stride = width + (2 * Reach);
        var pixels = new byte[stride * (height + Reach)];
        int[] neighbours = [1, 2, Reach, stride - 1, stride, stride + 1, 2 * stride, Reach * stride];
        var counts = new int[2 << Neighbours];
        for (var y = 0; y < height; y++)
        {
            for (var x = 0; x < width; x++)
            {
                var at = ((y + Reach) * stride) + x + Reach;
                var context = 0;
                foreach (var distance in neighbours)
                    context = (context << 1) | pixels[at - distance];
                pixels[at] = (byte)pixelAt(x, y);
                counts[(context << 1) | pixels[at]]++;
            }
        }

        var bits = 0.0;
        for (var pair = 0; pair < counts.Length; pair += 2)
            bits += BitsOf(dark: counts[pair], lit: counts[pair + 1]);
        return bits;
    }

    // The entropy, and the price of learning the odds.
    private static double BitsOf(int dark, int lit)
    {
        double all = dark + lit;
        double Part(int count) => count == 0 ? 0 : count * Math.Log2(all / count);
        return all == 0 ? 0 : Part(dark) + Part(lit) + (Math.Log2(all) / 2) + 1;
    }
}
