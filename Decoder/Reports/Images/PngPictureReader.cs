using System.Buffers.Binary;
using OledTrace.Basics;
using Sdcb.SimdCodecs.Png;

namespace OledTrace.Reports.Images;

/// <summary>Reads PNG as a picture: of one bit if the file is, and otherwise with its greys or colours.</summary>
internal static class PngPictureReader
{
    // The signature and IHDR's length and name come before these.
    private const int WidthOffset = 16;
    private const int HeightOffset = 20;
    private const int BitDepthOffset = 24;
    private const int ColourTypeOffset = 25;

    // The name of the chunk after IHDR.
    private const int SecondChunkOffset = 37;

    // The bit of the colour type that greys lack.
    private const int UsesColour = 2;

    // A pixel more than half transparent counts as dark.
    private const int MinOpacity = 128;
    private const int RgbaBytes = 4;

    public static bool Recognises(byte[] bytes) => bytes is [0x89, (byte)'P', (byte)'N', (byte)'G', ..];

    public static Picture Read(byte[] bytes)
    {
        if (bytes.Length <= SecondChunkOffset)
            throw new CaptureException(Damaged());
        var width = BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(WidthOffset));
        var height = BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(HeightOffset));
        ImageReader.RequireSize(width, height);

        var isGrey = (bytes[ColourTypeOffset] & UsesColour) == 0;
        var origin = isGrey ? PictureOrigin.GreyFile : PictureOrigin.ColourFile;
        var picture = Picture.OfColours(width, Decode(bytes, width * height), origin);
        var isOneBit = (isGrey && bytes[BitDepthOffset] == 1) || HasOneBitPalette(bytes);
        return isOneBit ? picture.Thresholded() : picture;
    }

    private static string Damaged() => $"The PNG is damaged. Make it again with {Terms.SavePicture}.";

    // The greys in our PNG of a one-bit picture show its contrast, and are no shades.
    private static bool HasOneBitPalette(byte[] bytes)
    {
        byte[] chunk = [.. "PLTE"u8, .. IndexedImage.Palette];
        return bytes.AsSpan(SecondChunkOffset).StartsWith(chunk);
    }

    private static int[] Decode(byte[] bytes, int pixels)
    {
        try
        {
            var rgba = PngReader.Decode(bytes).ToRgba8();
            var colours = new int[pixels];
            for (var i = 0; i < pixels; i++)
                colours[i] = ColourOf(rgba.AsSpan(RgbaBytes * i, RgbaBytes));
            return colours;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new CaptureException(Damaged(), error);
        }
    }

    private static int ColourOf(ReadOnlySpan<byte> rgba)
    {
        if (rgba is not [var red, var green, var blue, >= MinOpacity])
            return Rgb.Black;
        var colour = Rgb.Of(red, green, blue);
        return colour == Rgb.NeverWritten ? Rgb.Black : colour;
    }
}
