using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Register;
using static OledTrace.Controllers.Windowed.WindowedCommands;

namespace OledTrace.Controllers.Windowed;

/// <summary>SSD1327 datasheet Rev 1.8.</summary>
internal sealed class Ssd1327Chip() : PixelPairChip("SSD1327")
{
    private const int ShortGlassRows = 96;

    private static readonly int[] ScrollFrames = [6, 32, 64, 256, 3, 4, 5, 2];

    internal override int Rows => 128;

    internal override Glass[] Glasses =>
        [
            new(128, 128, 127, 127, Alternating: true),
            new(96, ShortGlassRows, 111, 127, Alternating: true),
            new(128, ShortGlassRows, 127, 127, Alternating: true),
        ];

    internal override string UsualSettings =>
        "FD12 A87F A85F A100 A200 A220 A051 A053 A042 AB01 B151 B111 B1F1 B300 B301 BC08 BE07 BE0F B601 B604 D562";

    internal override ChipTiming[] Timing =>
        [new(2.1, 3.5, ResetPulse: 2000, HighSupplyLimits), new(1.65, 2.1, ResetPulse: 2000, LowSupplyLimits)];

    internal override double FrameRate(Registers registers)
    {
        var clocks = registers[Phase1] + registers[Phase2] + 2 + registers[DrivePulse];
        return FramesPerSecond(registers, 595, registers[Divider] + 1, clocks);
    }

    internal override (Glass Glass, string Reason) GlassFor(ChipFit traffic)
    {
        var knowsRows = traffic.Settings.TryGetValue(Multiplex, out var multiplex);
        var rows = 1 + (knowsRows ? multiplex : traffic.LastRow);
        var reason = knowsRows ? $"the mux ratio is {rows}" : "it fits the rows that are drawn";
        var narrow = Glasses[1];
        if (rows > ShortGlassRows && traffic.Fills(narrow))
            return (narrow, "exactly its columns and rows are drawn");
        if (knowsRows ? rows == ShortGlassRows && traffic.StaysWithin(narrow) : traffic.Spans(narrow))
            return (narrow, $"{reason}, and only its columns are drawn");
        return (rows == ShortGlassRows ? Glasses[2] : Glasses[0], reason);
    }

    internal override Scroll ScrollOf(Registers registers) =>
        new(ScrollFrames[registers[ScrollInterval]], registers[ScrollFirstRow], registers[ScrollLastRow])
        {
            Pixels = registers[ScrollLeft] == 1 ? -1 : 1,
            Columns = (registers[ScrollFirstColumn], registers[ScrollLastColumn]),
        };

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. Essentials(this),
            .. DisplayModes(normal: 0xA4, allOff: 0xA6),
            .. GreyTable(15, builtInTop: 28, bits: 6),
            .. ScrollSwitch(0x2E, 0x2F),
            .. NoOperations(0x84, 0x85, 0x86, 0xB2, 0xBB),
            new(
                0x26,
                0x27,
                "Horizontal Scroll Setup",
                7,
                new Field("scroll direction", 0, 0, 1, ScrollLeft, 0) { Labels = ["right", "left"] },
                Filler(1, 0),
                Address("first scroll row", 2, Rows, ScrollFirstRow, 0),
                Interval(3, 3, ScrollFrames),
                Address("last scroll row", 4, Rows, ScrollLastRow, Rows - 1),
                Address("first scroll column", 5, ColumnAddresses, ScrollFirstColumn, 0),
                Address("last scroll column", 6, ColumnAddresses, ScrollLastColumn, ColumnAddresses - 1)
            )
            {
                Effect = Effect.ScrollSetup,
            },
            SingleContrast(0x81, 0x7F),
            RemapOfPairs,
            MultiplexRatio(0xA8, Rows),
            One(0xAB, "Function Selection A", InternalVdd),
            Phases(0x74),
            Clock(0x00),
            One(0xB5, "Set GPIO", Pin("GPIO", 0, Gpio)),
            SecondPreChargePeriod(4),
            PreChargeVoltage(0xBC, Level(3, reset: 5, 0.20, 0.613).OrAbove(bits: 4, "VCOMH")),
            ComVoltage(Level(3, reset: 5, 0.72, 0.86)),
            One(
                0xD5,
                "Function Selection B",
                new Field("VSL", 1, 0, 1) { Labels = ["internal", "external"] },
                new Field("second pre-charge", 1, 1, 1) { Labels = OffOn },
                Filler(1, 0x18, 2, 6)
            ),
            CommandLock,
        ];

    private static TimingLimit[] HighSupplyLimits(BusKind bus) =>
        bus switch
        {
            BusKind.I2c => SolomonI2c,
            BusKind.Spi4 => Serial(bus, cycle: 160, selectHold: 10, dataHold: 15, low: 20, high: 20),
            BusKind.Spi3 => Serial(bus, cycle: 100, selectHold: 19, dataHold: 15, low: 20, high: 20),
            BusKind.Parallel8080 => new ParallelFigures(Address: new(18, 0), Data: new(14, 20)).Limits(bus),
            _ => new ParallelFigures(Address: new(10, 0), Data: new(40, 20)).Limits(bus),
        };

    private static TimingLimit[] LowSupplyLimits(BusKind bus) =>
        bus switch
        {
            BusKind.I2c => SolomonI2c,
            BusKind.Spi4 => Serial(bus, cycle: 220, selectHold: 10, dataHold: 30, low: 25, high: 20),
            BusKind.Spi3 => Serial(bus, cycle: 100, selectHold: 30, dataHold: 30, low: 25, high: 35),
            BusKind.Parallel8080 => new ParallelFigures(Address: new(30, 0), Data: new(20, 42)).Limits(bus),
            _ => new ParallelFigures(Address: new(10, 0), Data: new(40, 44)) { AccessTime = 250 }.Limits(bus),
        };

    private static TimingLimit[] Serial(
        BusKind bus,
        double cycle,
        double selectHold,
        double dataHold,
        double low,
        double high
    ) =>
        [
            .. Spi(bus, cycle, dc: new(15, 15), select: new(20, selectHold), data: new(15, dataHold), low, high),
            .. Slopes(ParallelFigures.Slope),
        ];
}
