namespace OledTrace.Synthesis.Bench;

/// <summary>Drivers of the grey and colour chips.</summary>
internal static class ShadedLibraries
{
    public static Library[] All =>
        [
            new(
                "u8g2 for SSD1322",
                [Chips.Ssd1322],
                [new(256, 64)],
                "FD 12,AE,B3 91,CA MUX,A2 00,A1 00,A0 REMAP,AB 01,B4 A0 FD,C1 9F,C7 0F,B9,B1 E2,D1 A2 20,BB 1F,B6 08,"
                    + "BE 07,A6,A9"
            )
            {
                Format = CellFormat.FourGreys,
                Remap = ("14 11", "06 11"),
                Address = "75 TOP BOTTOM,15 LEFT RIGHT",
                Grouping = Grouping.ByByte,
                ArgumentsAreData = true,
            },
            new(
                "vendor's SSD1325",
                [Chips.Ssd1325],
                [new(128, 64)],
                "AE,B3 91,A8 MUX,A1 00,AD 02,A0 REMAP,86,81 70,B2 51,B1 55,B4 02,B0 28,BE 1C,BF 0E,A4"
            )
            {
                Format = CellFormat.TwoGreys,
                Remap = ("52,A2 4C", "41,A2 44"),
                Address = Window,
                Grouping = Grouping.ByByte,
            },
            new(
                "vendor's SSD1327",
                [Chips.Ssd1327],
                [new(128, 128), new(96, 96), new(128, 96)],
                "FD 12,AE,A8 MUX,A1 00,A2 OFFSET,A0 REMAP,AB 01,81 53,B1 51,B3 01,B9,BC 08,BE 07,B6 01,D5 62,A4"
            )
            {
                Format = CellFormat.TwoGreys,
                Remap = ("51", "42"),
                Address = Window,
            },
            new(
                "vendor's SSD1331",
                [Chips.Ssd1331],
                [new(96, 64)],
                "AE,A0 REMAP,A1 00,A2 00,A4,A8 MUX,AD 8E,B0 0B,B1 74,B3 D0,BB 3A,BE 3E,87 06,81 91,82 50,83 7D,AF"
            )
            {
                Format = CellFormat.Rgb565,
                Remap = ("72", "60"),
                Address = Window,
                Grouping = Grouping.ByCommand,
            },
            new(
                "Adafruit for SSD1351",
                [Chips.Ssd1351],
                [new(128, 128)],
                "FD 12,FD B1,AE,B3 F1,CA MUX,A2 00,B5 00,AB 01,B1 32,BE 05,A6,C1 C8 80 C8,C7 0F,B4 A0 B5 55,B6 01,AF,"
                    + "A0 REMAP,A1 00"
            )
            {
                Format = CellFormat.Rgb565,
                Remap = ("74", "66"),
                Address = Window,
                Grouping = Grouping.ByCommand,
                ArgumentsAreData = true,
            },
        ];

    private static string Window => "15 LEFT RIGHT,75 TOP BOTTOM";
}
