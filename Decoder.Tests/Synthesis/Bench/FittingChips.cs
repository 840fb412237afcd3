namespace OledTrace.Synthesis.Bench;

/// <summary>The chips that the traffic in a capture fits.</summary>
internal static class FittingChips
{
    private const int UsualColumns = 128;

    // The columns and rows of the SSD1322's only usual glass.
    private const int Ssd1322Left = 28;
    private const int Ssd1322Right = 91;
    private const int Ssd1322Rows = 64;

    private static readonly Chip[] Pumped = [Chips.Ssd1306, Chips.Ssd1315];
    private static readonly Chip[] Solomon = [.. Pumped, Chips.Ssd1309, Chips.Ssd1305];
    private static readonly Chip[] SinoWealth = [Chips.Sh1106, Chips.Ch1116];

    private static readonly Chip[] Paged =
    [
        Chips.Ssd1306,
        Chips.Sh1106,
        Chips.Ssd1315,
        Chips.Ssd1309,
        Chips.Ssd1305,
        Chips.Ch1116,
        Chips.Sh1107,
    ];

    /// <summary>Those with 132 columns.</summary>
    public static Chip[] WideRam { get; } = [.. SinoWealth, Chips.Ssd1305];

    public static List<Chip> Of(Display display, BusKind bus, List<byte[]> commands, List<SentPixels> placed)
    {
        var fitting = display.HasShades ? Shaded(display, commands, placed) : OneBit(display, commands, placed);
        return fitting.FindAll(chip => ChipFacts.Has(chip, bus));
    }

    private static List<Chip> OneBit(Display display, List<byte[]> commands, List<SentPixels> placed)
    {
        // The SH1107 is too rare to be a fair guess for the others.
        List<Chip> fitting = [.. Paged.Where(chip => chip != Chips.Sh1107 || chip == display.Chip)];

        // A command that the chip itself lacks is a habit of its driver, and rules nothing out.
        foreach (var knowing in commands.Select(ChipsWith).Where(knowing => knowing.Contains(display.Chip)))
            fitting.RemoveAll(chip => !knowing.Contains(chip));
        if (placed.Any(pixels => pixels.Column >= UsualColumns))
            fitting.RemoveAll(chip => !WideRam.Contains(chip));
        return fitting;
    }

    /// <summary>The chips whose datasheets have a command, where not all do.</summary>
    private static Chip[] ChipsWith(byte[] command) =>
        command switch
        {
            [0x8D, 0x95] => [Chips.Ssd1315],
            [0x8D, _] or [0xAD, 0x30] => Pumped,
            [0xFD, _] => [Chips.Ssd1309],
            [0xAD, 0x8E] or [0xD8 or 0x91, ..] => [Chips.Ssd1305],
            [0xAD, 0x8B] or [0x32] => SinoWealth,
            [0x20] or [0xDC, _] or [0xA8, > 0x3F] or [>= 0xB8 and <= 0xBF] => [Chips.Sh1107],
            [0x20 or 0x21 or 0x22, ..] => Solomon,
            _ => Paged,
        };

    /// <summary>Any part of a set-up tells these chips apart. Windows alone leave pairs that send them alike.</summary>
    private static List<Chip> Shaded(Display display, List<byte[]> commands, List<SentPixels> placed)
    {
        const int Ssd1325Rows = 80;
        var chip = display.Chip;
        if (commands.Exists(command => command[0] is not (0x15 or 0x75 or 0x5C or Driver.DisplayOn)))
            return [chip];
        if (display.Format == CellFormat.TwoGreys && placed.TrueForAll(pixels => pixels.Row < Ssd1325Rows))
            return [Chips.Ssd1327, Chips.Ssd1325];
        if (chip == Chips.Ssd1351 && placed.TrueForAll(IsOnSsd1322Glass))
            return [chip, Chips.Ssd1322];
        return [chip];
    }

    private static bool IsOnSsd1322Glass(SentPixels pixels) =>
        pixels is { Column: >= Ssd1322Left and <= Ssd1322Right, Row: < Ssd1322Rows };
}
