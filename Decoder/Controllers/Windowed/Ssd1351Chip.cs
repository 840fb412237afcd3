using OledTrace.Buses;
using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Register;
using static OledTrace.Controllers.Windowed.WindowedCommands;

namespace OledTrace.Controllers.Windowed;

/// <summary>SSD1351 datasheet Rev 1.5.</summary>
internal sealed class Ssd1351Chip() : WindowedChip("SSD1351")
{
    private const int ShortGlassRows = 96;

    // The first scroll direction toward SEG0.
    private const int TowardFirstSegment = 0x40;

    // The datasheet names the speeds but gives no figures, so these are assumed.
    private static readonly int[] ScrollFrames = [1, 6, 32, 128];

    internal override int Columns => 128;

    internal override int Rows => 128;

    internal override bool HasColour => true;

    internal override ArgumentLevel ArgumentLevel => ArgumentLevel.Data;

    internal override bool NeedsWriteCommand => true;

    internal override bool ForbidsWritesWhileScrolling => false;

    internal override Glass[] Glasses =>
        [GlassOf(Rows, 127), GlassOf(ShortGlassRows, 95), GlassOf(ShortGlassRows, 127)];

    internal override PixelLayout[] Layouts =>
        [PixelLayout.Colour565, PixelLayout.Colour565, PixelLayout.Colour666, PixelLayout.Colour666];

    internal override string UsualSettings =>
        "FD12 FDB1 B3F1 CA7F A200 A100 A180 A160 A074 A070 A0B4 A066 B500 AB01 B132 BE05 C1C8 "
        + "C1FF C70F B4A0 B601 B2A4 BB17";

    internal override ChipTiming[] Timing =>
        [
            new(1.65, 3.5, ResetPulse: 2000, LimitsOf)
            {
                Revision = "Rev 1.5",
                OtherRevision = new(1.65, 3.5, ResetPulse: 2000, EarlyLimitsOf) { Revision = "Rev 0.10" },
            },
        ];

    // Modules with an external VDD switch the regulator off, as Rev 0.10 allows.
    internal override Requirement[] Requirements =>
        [
            new(
                new Setting(Regulator, 1),
                IsKeptByAllDrivers: false,
                "The VDD regulator is off while the display is on. Datasheet Rev 1.5 allows AB 00 only during sleep.",
                "Unless the module supplies VDD itself, send AB 01 before AF."
            ),
        ];

    private static CommandSpec BarSwitch =>
        One(
            0xFD,
            "Set Command Lock",
            new Field("protected commands", 1, 0, 1, Unbarred, 0) { Labels = ["barred", "allowed"] },
            Filler(1, 0x58, 1, 7)
        ) with
        {
            Effect = Effect.Lock,
        };

    internal override double FrameRate(Registers registers)
    {
        var clocks = (2 * registers[Phase1]) + 1 + registers[Phase2] + 10 + registers[DrivePulse];
        return FramesPerSecond(registers, 2800, 1 << registers[Divider], clocks);
    }

    internal override (Glass Glass, string Reason) GlassFor(ChipFit traffic)
    {
        var shortGlass = traffic.BestWiring(Glasses[1].Size);
        if (traffic.LastRow == ShortGlassRows - 1)
            return (shortGlass, $"no row beyond {traffic.LastRow} is drawn");
        return traffic.Fills(shortGlass) ? (shortGlass, "exactly its rows are drawn") : base.GlassFor(traffic);
    }

    internal override int? WiderBus(ChipFit traffic, int spareChannels)
    {
        var width = traffic.Settings.GetValueOrDefault(BusWidth);
        if (width != 0)
            return width == 1 ? 16 : 18;
        if (spareChannels < ChipFit.MinChannelsOfSecondByte || !traffic.HasFewerWordsThanBytes)
            return null;
        return traffic.WordsPerAddress == 1 && traffic.Format > 1 ? 18 : 16;
    }

    internal override Scroll ScrollOf(Registers registers)
    {
        var direction = registers[ScrollStep];
        var first = registers[ScrollFirstRow];
        var segments = direction < TowardFirstSegment ? Math.Sign(direction) : -1;
        return new Scroll(ScrollFrames[registers[ScrollInterval]], first, first + registers[ScrollRowCount] - 1)
        {
            Pixels = registers.IsRemapped ? -segments : segments,
        };
    }

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. Essentials(this),
            .. RamAccess,
            .. DisplayModes(normal: 0xA6, allOff: 0xA4),
            .. GreyTable(63, builtInTop: 124),
            .. ScrollSwitch(0x9E, 0x9F),
            .. NoOperations(0xAD, 0xB0, 0xD1, 0xE3),
            .. Protected().Select(spec => spec with { CanBeBarred = true }),
            Many(
                0x96,
                "Horizontal Scroll Setup",
                5,
                new Field("scroll direction", 1, 0, 8, ScrollStep, 0) { Format = DescribeDirection },
                Address("first scroll row", 2, Rows, ScrollFirstRow, 0),
                new Field("scroll rows", 3, 0, 8, ScrollRowCount, 0) { Range = (0, Rows) },
                new Field("scroll speed", 5, 0, 2, ScrollInterval, 0) { Labels = ["test", "normal", "slow", "slowest"] }
            ) with
            {
                Effect = Effect.ScrollSetup,
            },
            One(
                0xA0,
                "Set Remap and Colour Depth",
                [
                    .. RemapFields,
                    Switch("column remap", 1, 1, SegmentRemap),
                    Switch("colour swap", 1, 2, ColourSwap),
                    Split(5, reset: 1),
                    new Field("colours", 1, 6, 2, PixelFormat, 1) { Labels = ["65k", "65k", "262k", "262k format 2"] },
                ]
            ),
            One(
                0xAB,
                "Function Selection",
                InternalVdd,
                new Field("parallel bus", 1, 6, 2, BusWidth, 0) { Labels = ["8 bits", "16 bits", null, "18 bits"] }
            ),
            Many(
                0xB2,
                "Display Enhancement",
                3,
                new Field("enhancement", 1, 7, 1) { Labels = OffOn },
                Filler(2, 0),
                Filler(3, 0)
            ),
            Many(
                0xB4,
                "Set Segment Low Voltage",
                3,
                new Field("VSL", 1, 1, 1) { Labels = ["external", "internal"] },
                Filler(2, 0xB5),
                Filler(3, 0x55)
            ) with
            {
                Pitfall = new(
                    bytes => (bytes[1] & 3) == 2,
                    "B4 selects the internal VSL. Datasheet Rev 0.10 allows that, but Rev 1.5 does not.",
                    "If the picture is uneven, send B4 A0 B5 55."
                ),
            },
            One(0xB5, "Set GPIO", Pin("GPIO0", 0, Gpio), Pin("GPIO1", 2)),
            SecondPreChargePeriod(8) with
            {
                Pitfall = new(
                    bytes => (bytes[1] & 0x0F) == 0,
                    "B6 00 is invalid: the second pre-charge lasts 1 to 15 clocks.",
                    "Send B6 01 or more."
                )
                {
                    IsInvalid = true,
                },
            },
            Master(0xC7),
            MultiplexRatio(0xCA, Rows),
            CommandLock with
            {
                Variant = new Variant([0xB0, 0xB1], BarSwitch),
            },
        ];

    private static Glass GlassOf(int rows, int topLine) =>
        new(128, rows, 127, topLine, Alternating: true) { SegmentsRise = true, NeedsColourSwap = true };

    private static string DescribeDirection(int value) =>
        value switch
        {
            0 => "none",
            < TowardFirstSegment => "toward SEG127",
            _ => "toward SEG0",
        };

    private static TimingLimit[]? LimitsOf(BusKind bus) =>
        bus switch
        {
            BusKind.I2c => null,
            BusKind.Spi4 or BusKind.Spi3 => Serial(
                bus,
                cycle: 220,
                dcHold: 42,
                selectHold: bus == BusKind.Spi3 ? 44 : 10,
                dataHold: 20
            ),
            BusKind.Parallel8080 => new ParallelFigures(Address: new(10, 0), Data: new(40, 7)) { Release = 46 }.Limits(
                bus
            ),
            _ => new ParallelFigures(Address: new(24, 0), Data: new(40, 7)) { ReadCycle = 320 }.Limits(bus),
        };

    private static TimingLimit[]? EarlyLimitsOf(BusKind bus) =>
        bus.IsParallel()
            ? new ParallelFigures(Address: new(10, 0), Data: new(40, 7)).Limits(bus)
            : Serial(bus, cycle: 50, dcHold: 15, selectHold: 10, dataHold: 15);

    private static TimingLimit[] Serial(BusKind bus, double cycle, double dcHold, double selectHold, double dataHold) =>
        [
            .. Spi(
                bus,
                cycle,
                dc: new(15, dcHold),
                select: new(20, selectHold),
                data: new(15, dataHold),
                clockPhase: 20
            ),
            .. Slopes(ParallelFigures.Slope),
        ];

    private CommandSpec[] Protected() =>
        [
            DisplayOffset(this, reset: 0x60),
            LongPhases(0x82),
            ClockInPowersOfTwo(0xD1),
            PreChargeVoltage(0xBB, Level(5, reset: 0x17, 0.20, 0.60)),
            ComVoltage(Level(3, reset: 5, 0.72, 0.86)),
            Many(
                0xC1,
                "Set Contrast",
                3,
                new Field("contrast A", 1, 0, 8, Contrast, 0x8A),
                new Field("contrast B", 2, 0, 8, ContrastB, 0x51),
                new Field("contrast C", 3, 0, 8, ContrastC, 0x8A)
            ),
        ];
}
