using OledTrace.Basics;

namespace OledTrace.Controllers.Windowed;

/// <summary>Tells whether the RAM holds a more regular picture with the pixels of each address reversed.</summary>
internal static class NibbleOrder
{
    // Text, shapes and dithered photographs in the right order gain 0.08 at most.
    private const double LeastGain = 0.12;

    public static WrongPixelOrder? Check(WindowedChip chip, Registers registers, PixelPlane plane)
    {
        var asSent = PictureOf(chip, plane, flip: 0);
        var gain = OfWritten(PictureOf(chip, plane, flip: chip.PixelsPerColumn - 1)).GainOver(OfWritten(asSent));
        if (gain < LeastGain || Coherence.IsPattern(asSent))
            return null;

        var other = new Setting(Register.NibbleRemap, 1 - registers[Register.NibbleRemap]);
        return new WrongPixelOrder(
            WrongPixelOrderKind.NibbleOrder,
            $"With the {chip.PixelsPerColumn} pixels of each address in reverse order, the picture would be "
                + $"{Units.Number(100 * gain, "0")}% more regular. Text and slanted edges look ragged.",
            $"Send {chip.Commands.HexOfChange(registers, other)}, or pack the pixels in the other order."
        );
    }

    // The glass covers only a part of the RAM.
    private static Coherence OfWritten(Picture picture) => Coherence.Of(picture) with { Unwritten = 0 };

    private static Picture PictureOf(Chip chip, PixelPlane plane, int flip)
    {
        var picture = new Picture(chip.Columns, chip.Rows) { Colours = new int[chip.Rows * chip.Columns] };
        for (var at = 0; at < picture.Pixels.Length; at++)
        {
            var pixel = plane[at / chip.Columns, (at % chip.Columns) ^ flip];
            picture.Pixels[at] = pixel switch
            {
                PixelPlane.Unwritten => Pixel.Unknown,
                Rgb.Black => Pixel.Dark,
                _ => Pixel.Lit,
            };
            picture.Colours[at] = pixel == PixelPlane.Unwritten ? Rgb.Black : pixel;
        }

        return picture;
    }
}
