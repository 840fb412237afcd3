namespace OledTrace.Synthesis.Bench;

/// <summary>How a driver divides its commands into transfers.</summary>
internal enum Grouping
{
    AllTogether,
    ByCommand,
    ByByte,
}

/// <summary>The habits of a driver in common use.</summary>
/// <param name="Name">Whose habits they are.</param>
/// <param name="Chips">The chips that it is run on.</param>
/// <param name="Panels">The glass that it drives, the commonest first.</param>
/// <param name="SetUp">Commands between commas. Words such as MUX and SCAN depend on the glass.</param>
internal sealed record Library(string Name, Chip[] Chips, PanelSize[] Panels, string SetUp)
{
    private const string U8g2SetUp =
        "AE,D5 80,A8 MUX,D3 00,START,8D 14,20 00,SEG,SCAN,DA COM,81 CF,D9 F1,DB 40,2E,A4,A6";

    private static readonly Chip[] Pumped = [OledTrace.Chips.Ssd1306, OledTrace.Chips.Ssd1315];
    private static readonly Chip[] SinoWealth = [OledTrace.Chips.Sh1106, OledTrace.Chips.Ch1116];
    private static readonly PanelSize[] Large = [new(128, 64)];
    private static readonly PanelSize[] Wide = [.. Large, new(128, 32)];
    private static readonly PanelSize[] Tall = [new(128, 128), new(64, 128), new(80, 128)];
    private static readonly PanelSize[] Any = [.. Wide, new(96, 16), new(72, 40), new(64, 48), new(64, 32)];

    public static IReadOnlyList<Library> All { get; } =
    [
        new(
            "Adafruit",
            Pumped,
            [.. Wide, new(96, 16)],
            "AE,D5 80,A8 MUX,D3 00,START,8D 14,20 00,SEG,SCAN,DA COM,81 CF,D9 F1,DB 40,A4,A6,2E,AF"
        )
        {
            Address = "22 TOP FF,21 LEFT RIGHT",
            I2cPiece = 31,
        },
        new("u8g2", Pumped, Any, U8g2SetUp) { Address = "HIGH,LOW,PAGE", I2cPiece = 24 },
        new("u8g2 for SH1106", SinoWealth, Large, U8g2SetUp) { Address = "HIGH,LOW,PAGE", I2cPiece = 24 },
        new("luma", Pumped, Any, "AE,D5 80,A8 MUX,D3 00,START,8D 14,20 00,SEG,SCAN,DA COM,D9 F1,DB 40,A4,A6,81 CF")
        {
            Address = "21 LEFT RIGHT,22 TOP BOTTOM",
        },
        new(
            "MicroPython",
            Pumped,
            Any,
            "AE,20 00,START,SEG,A8 MUX,SCAN,D3 00,DA COM,D5 80,D9 F1,DB 30,81 FF,A4,A6,AD 30,8D 14,AF"
        )
        {
            Address = "21 LEFT RIGHT,22 TOP BOTTOM",
            Grouping = Grouping.ByByte,
        },
        new(
            "vendor's SSD1306",
            Pumped,
            Wide,
            "AE,00,10,START,81 CF,SEG,SCAN,A6,A8 MUX,D3 00,D5 80,D9 F1,DA COM,DB 40,20 02,8D 14,A4,A6,AF"
        )
        {
            Grouping = Grouping.ByByte,
        },
        new("minimal", Pumped, Large, "8D 14,SEG,SCAN,20 00,AF") { Address = "21 LEFT RIGHT,22 TOP BOTTOM" },
        new(
            "vendor's SSD1315",
            [OledTrace.Chips.Ssd1315],
            Large,
            "AE,D5 90,A8 MUX,D3 00,START,SEG,SCAN,DA COM,81 B0,D9 22,DB 30,A4,A6,8D 95"
        )
        {
            Grouping = Grouping.ByCommand,
        },
        new(
            "vendor's SH1106",
            SinoWealth,
            Large,
            "AE,02,10,START,B0,81 80,SEG,A6,A8 MUX,AD 8B,32,SCAN,D3 00,D5 80,D9 1F,DA COM,DB 40,AF"
        )
        {
            Grouping = Grouping.ByByte,
        },
        new(
            "vendor's SSD1309",
            [OledTrace.Chips.Ssd1309],
            Large,
            "FD 12,AE,D5 A0,A8 MUX,D3 00,START,SEG,SCAN,DA COM,81 DF,D9 82,DB 34,A4,A6"
        )
        {
            Grouping = Grouping.ByCommand,
        },
        new(
            "vendor's SSD1305",
            [OledTrace.Chips.Ssd1305],
            [new(128, 32), .. Large],
            "AE,D5 10,A8 MUX,D3 00,START,AD 8E,D8 05,SEG,SCAN,DA COM,91 3F 3F 3F 3F,81 BF,D9 D2,DB 34,A4,A6,AF"
        ),
        new(
            "u8g2 for SH1107",
            [OledTrace.Chips.Sh1107],
            Tall,
            "AE,DC 00,81 2F,20,SEG,SCAN,A8 MUX,D3 OFFSET,D5 51,D9 22,DB 35,B0,DA 12,A4,A6"
        )
        {
            Address = "HIGH,LOW,PAGE",
            I2cPiece = 24,
        },
        new(
            "vendor's SH1107",
            [OledTrace.Chips.Sh1107],
            Tall,
            "AE,00,10,B0,DC 00,81 6F,20,SEG,SCAN,A4,A6,A8 MUX,D3 OFFSET,D5 41,D9 22,DB 35,AD 8A,AF"
        )
        {
            Grouping = Grouping.ByByte,
        },
        .. ShadedLibraries.All,
    ];

    /// <summary>The commands before pixels: for a window, or by PAGE, LOW and HIGH for a page.</summary>
    public string Address { get; init; } = "PAGE,LOW,HIGH";

    public Grouping Grouping { get; init; }

    public CellFormat Format { get; init; } = CellFormat.Page;

    /// <summary>What REMAP stands for, with the picture upright and turned by 180 degrees.</summary>
    public (string Upright, string Turned) Remap { get; init; } = ("", "");

    /// <summary>Whether arguments go with D/C# high. Such a chip takes pixels only after 5C.</summary>
    public bool ArgumentsAreData { get; init; }

    /// <summary>The most pixel bytes that fit its I2C buffer.</summary>
    public int I2cPiece { get; init; } = int.MaxValue;

    public bool UsesWindow => !Address.Contains("PAGE", StringComparison.Ordinal);
}
