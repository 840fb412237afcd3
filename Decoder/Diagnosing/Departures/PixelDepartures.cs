using static OledTrace.Symptom;

namespace OledTrace.Diagnosing;

/// <summary>The firmware keeps its pixels in another order than the chip does.</summary>
internal static class PixelDepartures
{
    private const int ByteBits = 8;

    public static IEnumerable<Departure> Of(Replay bench)
    {
        if (bench.Ram.BytesPerColumn == 2)
            yield return ExchangedBytes(bench);
        if (bench.Picture.Has(Pixel.Unknown))
        {
            yield return new Departure(
                "ram-never-cleared",
                [Noise],
                bench.Picture.Has(Pixel.Lit) ? Odds.Fair : Odds.Suspect,
                "The glass shows RAM that this capture never writes, and a reset does not clear it.",
                "Write 00 to the whole RAM once, after the set-up.",
                "The noise differs after each power-up, and stays the same after a reset."
            );
        }

        if (bench.Picture.HasShades)
            yield break;

        yield return new Departure(
            "reversed-pixel-bits",
            [Garbled, Mirrored],
            Odds.Fair,
            "The bitmap may have the first pixel of each byte in bit 7. The chip has it in bit 0.",
            "Reverse the bits of each pixel byte.",
            "Each strip of eight rows is upside down, but the strips are in order."
        )
        {
            Rewrite = tape => tape.WithPixels(bytes => Array.ConvertAll(bytes, Reversed)),
        };
        foreach (var topBitFirst in (bool[])[true, false])
        {
            yield return new Departure(
                "row-major-pixels",
                [Garbled, Noise],
                Odds.Fair,
                "The bitmap may have eight pixels of a row in each byte, the first in bit "
                    + $"{(topBitFirst ? 7 : 0)}. The chip takes a byte for eight pixels of a column.",
                "Convert the bitmap to pages: a byte for each column of eight rows, with the top pixel in bit 0.",
                "The glass shows fine stripes that change with the picture, and a full or an empty screen looks right."
            )
            {
                Rewrite = tape => InPages(tape, bench.Glass.Width, bench.Glass.Height, topBitFirst),
            };
        }
    }

    private static Departure ExchangedBytes(Replay bench) =>
        new(
            "wrong-byte-order",
            bench.Chip.HasColour ? [Colours, Garbled] : [Garbled],
            Odds.Common,
            "The two bytes of each 16-bit word may be exchanged, as when they go out from a little-endian buffer.",
            "Send the high byte of each word first.",
            bench.Chip.HasColour
                ? "Black and white are right, but red shows blue, green red and blue green."
                : "Text is ragged in steps of two pixels."
        )
        {
            Rewrite = tape =>
                tape.WithPixels(bytes =>
                    [.. bytes.Select((value, at) => (at ^ 1) < bytes.Length ? bytes[at ^ 1] : value)]
                ),
        };

    private static byte Reversed(byte value)
    {
        var reversed = 0;
        for (var bit = 0; bit < ByteBits; bit++)
            reversed = (reversed << 1) | ((value >> bit) & 1);
        return (byte)reversed;
    }

    /// <summary>Converts each whole screen, counted back from the last pixel byte.</summary>
    private static Tape InPages(Tape tape, int width, int height, bool topBitFirst)
    {
        var sent = tape.Steps.Where(step => step.Kind == StepKind.Pixels).SelectMany(step => step.Bytes).ToArray();
        var converted = new byte[sent.Length];
        var screen = width * (height / ByteBits);
        for (var start = sent.Length - screen; start >= 0 && screen > 0; start -= screen)
        {
            for (var pixel = 0; pixel < screen * ByteBits; pixel++)
            {
                var (y, x) = Math.DivRem(pixel, width);
                var bit =
                    (sent[start + (pixel / ByteBits)] >> ((pixel % ByteBits) ^ (topBitFirst ? ByteBits - 1 : 0))) & 1;
                converted[start + (y / ByteBits * width) + x] |= (byte)(bit << (y % ByteBits));
            }
        }

        var taken = 0;
        return tape.WithPixels(bytes => converted[taken..(taken += bytes.Length)]);
    }
}
