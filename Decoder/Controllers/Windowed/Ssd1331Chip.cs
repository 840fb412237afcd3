using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Register;
using static OledTrace.Controllers.Windowed.WindowedCommands;

namespace OledTrace.Controllers.Windowed;

/// <summary>SSD1331 datasheet Rev 1.2.</summary>
internal sealed class Ssd1331Chip() : WindowedChip("SSD1331")
{
    private const int FormatInThreeBytes = 2;

    private static readonly int[] ScrollFrames = [6, 10, 100, 200];

    internal override int Columns => 96;

    internal override int Rows => 64;

    internal override bool HasColour => true;

    internal override bool ForbidsWritesWhileScrolling => false;

    internal override Glass[] Glasses => [new(96, 64, 95, 63, Alternating: true)];

    internal override PixelLayout[] Layouts =>
        [PixelLayout.Colour332, PixelLayout.Colour565, PixelLayout.Colour565InThreeBytes];

    internal override string UsualSettings =>
        "A072 A0B2 A032 A060 A076 A100 A200 A83F AD8E B00B B131 B174 B3F0 B3D0 8A64 8B78 8C64 BB3A BB3E BE3E "
        + "8706 870F 8191 8250 837D 2601";

    internal override Requirement[] Requirements => [ExternalVccRequirement("AD 8E")];

    internal override ChipTiming[] Timing => [new(2.4, 3.5, ResetPulse: 3000, LimitsOf)];

    internal override double FrameRate(Registers registers)
    {
        var clocks = registers[Phase1] + registers[Phase2] + registers[DrivePulse];
        return FramesPerSecond(registers, 890, registers[Divider] + 1, clocks);
    }

    internal override int? WiderBus(ChipFit traffic, int spareChannels)
    {
        if (spareChannels == 0 || !traffic.HasFewerWordsThanBytes)
            return null;
        if (traffic.Format == FormatInThreeBytes && traffic.WordsPerAddress == 2)
            return 9;
        return spareChannels >= ChipFit.MinChannelsOfSecondByte ? 16 : null;
    }

    internal override Scroll ScrollOf(Registers registers)
    {
        var first = registers[ScrollFirstRow];
        return new Scroll(ScrollFrames[registers[ScrollInterval]], first, first + registers[ScrollRowCount] - 1)
        {
            Pixels = -registers[ScrollStep],
            RowsUp = registers[ScrollRows],
        };
    }

    internal override void Draw(ReadOnlySpan<byte> command, PixelPlane plane, Registers registers) =>
        ColourDrawing.Draw(command, this, plane, registers);

    internal override bool DrawsLitPixels(ReadOnlySpan<byte> command) =>
        command[0] is ColourDrawing.Line or ColourDrawing.Rectangle && command[5..].ContainsAnyExcept((byte)0);

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. Essentials(this),
            .. DisplayModes(normal: 0xA4, allOff: 0xA6),
            .. GreyTable(32, builtInTop: 125, bits: 7, levelStep: 2),
            .. ScrollSwitch(0x2E, 0x2F),
            .. NoOperations(0xBC, 0xBD, 0xE3),
            Drawing(this, ColourDrawing.Line, "Draw Line", Colour("colour", 5)),
            Drawing(this, ColourDrawing.Rectangle, "Draw Rectangle", [.. Colour("outline", 5), .. Colour("fill", 8)]),
            Drawing(this, ColourDrawing.Copy, "Copy", Corner(this, "target", 5)),
            Drawing(this, ColourDrawing.Dim, "Dim Window"),
            Drawing(this, ColourDrawing.Clear, "Clear Window"),
            One(0x26, "Set Fill Options", Switch("fill", 1, 0, Fill), Switch("inverted copy", 1, 4, CopyInverted)),
            Many(
                0x27,
                "Scroll Setup",
                5,
                Address("columns a step", 1, Columns, ScrollStep, 0),
                Address("first scroll row", 2, Rows, ScrollFirstRow, 0),
                new Field("scroll rows", 3, 0, 7, ScrollRowCount, 0) { Range = (0, Rows) },
                Address("rows a step", 4, Rows, ScrollRows, 0),
                Interval(5, 2, ScrollFrames)
            ) with
            {
                Effect = Effect.ScrollSetup,
            },
            One(0x81, "Set Contrast A", new Field("contrast A", 1, 0, 8, Contrast, 0x80)),
            One(0x82, "Set Contrast B", new Field("contrast B", 1, 0, 8, ContrastB, 0x80)),
            One(0x83, "Set Contrast C", new Field("contrast C", 1, 0, 8, ContrastC, 0x80)),
            Master(0x87),
            One(0x8A, "Set Second Pre-charge Speed A", new Field("speed", 1)),
            One(0x8B, "Set Second Pre-charge Speed B", new Field("speed", 1)),
            One(0x8C, "Set Second Pre-charge Speed C", new Field("speed", 1)),
            One(
                0xA0,
                "Set Remap and Colour Depth",
                [
                    .. RemapFields,
                    Switch("column remap", 1, 1, SegmentRemap),
                    Switch("colour swap", 1, 2, ColourSwap),
                    Switch("COM banks swapped", 1, 3, ComSwap),
                    Split(5),
                    new Field("colours", 1, 6, 2, PixelFormat, 1) { Labels = ["256", "65k", "65k format 2"] },
                ]
            ),
            MultiplexRatio(0xA8, Rows),
            Many(
                0xAB,
                "Dim Mode Setting",
                5,
                new Field("dim contrast A", 2, 0, 8, DimContrast, 0),
                new Field("dim contrast B", 3),
                new Field("dim contrast C", 4),
                new Field("dim pre-charge", 5, 0, 5)
            ),
            Many(0xAC, "Display On, Dimmed", 0, PowerState(Registers.Dimmed)),
            One(0xAD, "Set Master Configuration", VccSource, Filler(1, 0x47, 1, 7)),
            One(0xB0, "Power Save Mode", new Field("power saving", 1, 4, 1, LowPower, 1) { Labels = OffOn }),
            Phases(0x74),
            Clock(0xD0),
            PreChargeVoltage(0xBB, Level(5, reset: 31, 0.10, 0.50) with { Shift = 1 }),
            ComVoltage(Level(5, reset: 31, 0.44, 0.83, "VCC", (8, 0.52), (16, 0.61), (24, 0.71)) with { Shift = 1 }),
            CommandLock,
        ];

    private static Field[] Colour(string name, int index) =>
        [new($"{name} C", index, 1, 5), new($"{name} B", index + 1, 0, 6), new($"{name} A", index + 2, 1, 5)];

    // Its datasheet calls the access of a 6800 bus PWCSH and the gap PWCSL. Here they are named as on the other chips.
    private static TimingLimit[]? LimitsOf(BusKind bus) =>
        bus switch
        {
            BusKind.Spi4 =>
            [
                .. Spi(bus, cycle: 150, dc: new(40, 40), select: new(75, 60), data: new(40, 40), clockPhase: 75),
                .. Slopes(ParallelFigures.Slope),
            ],
            BusKind.Parallel8080 => new ParallelFigures(Address: new(10, 0), Data: new(40, 10))
            {
                WriteCycle = 130,
                ReadCycle = 130,
            }.Limits(bus),
            BusKind.Parallel6800 => new ParallelFigures(Address: new(0, 10), Data: new(40, 10))
            {
                WriteCycle = 130,
                ReadCycle = 200,
                ReadHold = null,
                ReadWidth = 100,
                ReadGap = 100,
            }.Limits(bus),
            _ => null,
        };
}
