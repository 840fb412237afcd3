namespace OledTrace.Controllers.Windowed;

/// <summary>
/// Tells whether the pixels of each address are in the wrong order. Reversing them leaves the steps between them as
/// they are, so only the seams between addresses can tell, and in a true picture those join neighbours.
/// </summary>
internal static class NibbleOrder
{
    // Were both orders alike, the seams would differ by this many standard deviations once in 30,000 pictures.
    private const double Deviations = 4;

    // A wrong order makes the seams of text and of smooth shades twice as rough and more. Tiles reach 1.6 by chance.
    private const double TimesRougher = 1.7;

    // Dithering is as rough within an address as between two, and thin bars come to 1.5.
    private const double TimesRougherThanWithin = 1.6;

    // Two characters to either side tell one place in a text from another.
    private const int Reach = 12;

    public static WrongPixelOrder? Check(WindowedChip chip, Registers registers, PixelPlane plane)
    {
        var (asShown, reversed, within, variance) = SeamRoughness(chip, plane);
        var mayBeChance = asShown - reversed <= Deviations * Math.Sqrt(variance);
        if (mayBeChance || asShown < TimesRougher * reversed || asShown < TimesRougherThanWithin * within)
            return null;

        var other = new Setting(Register.NibbleRemap, 1 - registers[Register.NibbleRemap]);
        var saving = Units.Number(100.0 * (asShown - reversed) / asShown, "0");
        return new WrongPixelOrder(
            WrongPixelOrderKind.NibbleOrder,
            $"With the {chip.PixelsPerColumn} pixels of each address in reverse order, the steps between addresses "
                + $"would be {saving}% smaller. Text and slanted edges look ragged.",
            $"Send {chip.Commands.HexOfChange(registers, other)}, or pack the pixels in the other order."
        );
    }

    private static (long AsShown, long Reversed, long Within, long Variance) SeamRoughness(
        WindowedChip chip,
        PixelPlane plane
    )
    {
        var group = chip.PixelsPerColumn;
        HashSet<long> seen = [];
        var sums = (AsShown: 0L, Reversed: 0L, Within: 0L, Variance: 0L);
        for (var row = 1; row < chip.Rows; row++)
        {
            for (var seam = group; seam < chip.Columns; seam += group)
            {
                if (
                    !IsEvidence(plane, row, seam - group, seam + group - 1)
                    || !seen.Add(Surroundings(chip, plane, row, seam))
                )
                {
                    continue;
                }

                var asShown = Step(plane[row, seam - 1], plane[row, seam]);
                var reversed = Step(plane[row, seam - group], plane[row, seam + group - 1]);
                sums.AsShown += asShown;
                sums.Reversed += reversed;
                sums.Variance += (asShown - reversed) * (asShown - reversed);
                sums.Within += Step(plane[row, seam], plane[row, seam + 1]);
            }
        }

        return sums;
    }

    // An upright edge is one chance event, however many rows repeat it.
    private static bool IsEvidence(PixelPlane plane, int row, int first, int last)
    {
        if (plane[row, first] == PixelPlane.Unwritten || plane[row, last] == PixelPlane.Unwritten)
            return false;
        for (var segment = first; segment <= last; segment++)
        {
            if (plane[row, segment] != plane[row - 1, segment])
                return true;
        }

        return false;
    }

    // So is a tile, however often it is laid.
    private static long Surroundings(Chip chip, PixelPlane plane, int row, int seam)
    {
        long hash = 0;
        for (var segment = Math.Max(0, seam - Reach); segment < Math.Min(chip.Columns, seam + Reach); segment++)
            hash = unchecked((((hash * 31) + plane[row - 1, segment]) * 31) + plane[row, segment]);
        return hash;
    }

    private static int Step(int a, int b) => Math.Abs(PixelValues.GreyLevel(a) - PixelValues.GreyLevel(b));
}
