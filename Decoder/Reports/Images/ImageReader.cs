using OledTrace.Basics;

namespace OledTrace.Reports.Images;

/// <summary>Reads an image file of a bounded size, in the format that its content shows.</summary>
internal static class ImageReader
{
    // The largest RAM, of 480 by 128 pixels, at the largest scale and either way up.
    private const int LongestSide = 480 * ImageFiles.LargestScale;
    private const int MaxPixels = LongestSide * 128 * ImageFiles.LargestScale;

    // Holds any image that we write, and ends the reading of an endless device.
    private const int LargestFile = 1 << 26;
    private const int ChunkBytes = 1 << 16;

    public static Picture Read(Stream input)
    {
        var bytes = ReadBounded(input);
        if (PngPictureReader.Recognises(bytes))
            return PngPictureReader.Read(bytes);
        return NetpbmReader.TryRead(bytes)
            ?? throw new CaptureException(
                $"The image is neither PBM nor PNG, nor PGM or PPM. Make it with {Terms.SavePicture}."
            );
    }

    public static void RequireSize(int width, int height)
    {
        if (width is < 1 or > LongestSide || height is < 1 or > LongestSide)
        {
            throw new CaptureException(
                $"The image is not 1 to {LongestSide} pixels a side. Make it with {Terms.SavePicture}."
            );
        }

        if (width * height > MaxPixels)
        {
            throw new CaptureException(
                $"The image is {width}x{height}, larger than any display at any scale. "
                    + $"Make it with {Terms.SavePicture}."
            );
        }
    }

    private static byte[] ReadBounded(Stream input)
    {
        using var content = new MemoryStream();
        var chunk = new byte[ChunkBytes];
        while (content.Length <= LargestFile)
        {
            var count = input.Read(chunk);
            if (count == 0)
                break;
            content.Write(chunk, 0, count);
        }

        return content.ToArray();
    }
}
