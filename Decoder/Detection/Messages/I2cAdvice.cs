namespace OledTrace.Detection;

/// <summary>What to say when no display answers on I2C.</summary>
internal static class I2cAdvice
{
    // What 0x3C and 0x3D become when a driver shifts them once too often, or not at all.
    private const int ShiftedTwice = 0x78;
    private const int OtherShiftedTwice = 0x7A;
    private const int NotShifted = 0x1E;

    // A scan tries over a hundred.
    private const int MaxListed = 8;

    public static int[] MisshiftedAddresses => [ShiftedTwice, OtherShiftedTwice, NotShifted];

    public static string List(IEnumerable<int> addresses)
    {
        List<int> sorted = [.. addresses.Order()];
        if (sorted.Count > MaxListed)
            return $"{sorted.Count} addresses from 0x{sorted[0]:X2} to 0x{sorted[^1]:X2}";
        return string.Join(", ", sorted.Select(address => $"0x{address:X2}"));
    }

    /// <summary>The likeliest cause comes first.</summary>
    public static string Checklist(int tried) =>
        $"Check in this order. 1: {Address(tried)} 2: SDA and SCL may be crossed at the module. "
        + "3: RES# must be high. 4: The supply and the ground.";

    private static string Address(int tried) =>
        tried switch
        {
            ShiftedTwice or OtherShiftedTwice =>
                $"The address is shifted twice. Give the I2C driver 0x{tried >> 1:X2}.",
            NotShifted => "The address is not shifted. This I2C driver wants the 8-bit form: 0x78, or 0x7A.",
            _ when HypothesisBuilder.DisplayAddresses.Contains(tried) =>
                $"Try 0x{tried ^ 1:X2}, which is 0x{(tried ^ 1) << 1:X2} in the 8-bit form; SA0, the D/C# "
                    + "pin, picks it.",
            _ => "The address is 0x3C or 0x3D, which are 0x78 and 0x7A in the 8-bit form.",
        };
}
