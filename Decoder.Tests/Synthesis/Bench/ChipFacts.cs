namespace OledTrace.Synthesis.Bench;

/// <summary>What the datasheets allow. It shares no table with the product.</summary>
internal static class ChipFacts
{
    public static bool Has(Chip chip, BusKind bus) =>
        bus switch
        {
            BusKind.I2c => chip.Id is not ("ssd1322" or "ssd1325" or "ssd1331" or "ssd1351"),
            BusKind.Spi3 => chip.Id is not ("ssd1305" or "ssd1325" or "ssd1331"),
            _ => true,
        };

    public static CellFormat FormatOf(Chip chip) => Library.All.First(library => library.Chips.Contains(chip)).Format;

    /// <summary>Whether it allows 10 MHz on SPI, and sets no longest hold time on I2C.</summary>
    public static bool IsFast(Chip chip) => chip.Id is "ssd1306" or "ssd1315" or "ssd1309" or "ssd1322";

    /// <summary>Whether SPI data may come 20 ns before the clock, and I2C data as late as the host likes.</summary>
    public static bool TakesLateData(Chip chip) => IsFast(chip) || chip.Id is "ssd1327" or "ssd1351";

    public static bool HasStatus(Chip chip) => FormatOf(chip) == CellFormat.Page || chip.Id == "ssd1325";

    /// <summary>Whether bit 7 of its status says that it is busy.</summary>
    public static bool HasBusyFlag(Chip chip) => chip.Id is "sh1106" or "ch1116" or "sh1107";

    /// <summary>The status byte of a chip that is not busy.</summary>
    public static byte Status(Chip chip, bool isOn)
    {
        const int DisplayOff = 0x40;
        var identity = chip.Id switch
        {
            "ssd1306" => 0x06,
            "sh1106" => 0x08,
            "sh1107" => 0x07,
            "ch1116" => 0x16,
            _ => 0,
        };
        return (byte)(identity | (isOn ? 0 : DisplayOff));
    }

    /// <summary>Usual periods of the clock in nanoseconds, the shortest legal one first.</summary>
    public static double[] LegalPeriods(Chip chip, BusKind bus)
    {
        if (bus == BusKind.I2c)
            return [2500, 2500, 2632, 2857, 4000, 10_000, 10_870];
        if (BenchKind.Parallel.Contains(bus))
            return [333, 500, 750, 1000, 2380, 6000];
        double[] slow = [250, 381, 500, 1000, 2000, 8000];
        return chip.Id switch
        {
            _ when IsFast(chip) => [100, 125, 190.5, 250, 500, 1000, 2000, 8000],
            "ssd1327" => [160, .. slow],
            "ssd1331" => [150, .. slow],
            "ssd1351" => [220, .. slow],
            _ => slow,
        };
    }
}
