using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Register;
using static OledTrace.Controllers.Windowed.WindowedCommands;

namespace OledTrace.Controllers.Windowed;

/// <summary>SSD1325 datasheet Rev 2.3.</summary>
internal sealed class Ssd1325Chip() : PixelPairChip("SSD1325")
{
    private const int Rectangle = 0x24;
    private const int Copy = 0x25;

    private static readonly int[] ScrollFrames = [12, 64, 128, 256];

    internal override int Rows => 80;

    internal override Glass[] Glasses => [new(128, 64, 127, 75, Alternating: true) { SegmentsRise = true }];

    internal override string UsualSettings =>
        "B391 B3F1 A83F A24C A100 AD02 A052 A050 A056 A041 B251 B246 B155 B402 B403 B028 BC10 BC01 BE1C BF0F BF0D 2301";

    internal override Requirement[] Requirements => [ExternalVccRequirement("AD 02")];

    internal override ChipTiming[] Timing => [new(2.4, 3.5, ResetPulse: 3000, LimitsOf)];

    internal override int LinesReversed(int driven) => Rows;

    internal override double FrameRate(Registers registers) =>
        FramesPerSecond(registers, 630, registers[Divider] + 1, registers[RowClocks]);

    // The datasheet gives no direction.
    internal override Scroll ScrollOf(Registers registers) =>
        new(ScrollFrames[registers[ScrollInterval]], 0, registers[ScrollRowCount] - 1)
        {
            Pixels = -registers[ScrollStep] * PixelsPerColumn * registers[WrapsAround],
        };

    internal override void Draw(ReadOnlySpan<byte> command, PixelPlane plane, Registers registers)
    {
        var box = Box.Of(command, this);
        if (command[0] == Copy)
        {
            var target = Box.Corner(command[5..], this);
            plane.Copy(box, target, inverts: registers[CopyInverted] == 1, wraps: registers[WrapsAround] == 1);
            return;
        }

        foreach (var address in box.Addresses)
        {
            if (registers[Fill] == 1 || box.IsOnEdge(address))
                plane.SetGreys(address, command[5]);
        }
    }

    internal override bool DrawsLitPixels(ReadOnlySpan<byte> command) => command[0] == Rectangle && command[5] != 0;

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. Essentials(this),
            .. DisplayModes(normal: 0xA4, allOff: 0xA6),
            .. ScrollSwitch(0x2E, 0x2F),
            .. NoOperations(0xE3),
            One(
                0x23,
                "Graphic Acceleration Options",
                Switch("fill", 1, 0, Fill, reset: 1),
                Switch("wrap around", 1, 1, WrapsAround),
                Switch("inverted copy", 1, 4, CopyInverted)
            ),
            Drawing(this, Rectangle, "Draw Rectangle", new Field("pattern", 5) { Format = value => $"{value:X2}" }),
            Drawing(this, Copy, "Copy", Corner(this, "target", 5)),
            Many(
                0x26,
                "Horizontal Scroll Setup",
                3,
                Address("columns a step", 1, ColumnAddresses, ScrollStep, 0),
                new Field("scroll rows", 2, 0, 7, ScrollRowCount, Rows) { Range = (2, Rows) },
                Interval(3, 2, ScrollFrames)
            ) with
            {
                Effect = Effect.ScrollSetup,
            },
            SingleContrast(0x81, 0x40, bits: 7),
            new(
                0x84,
                0x86,
                "Set Current Range",
                0,
                new Field("current range", 0, 0, 2, MasterCurrent, 0) { Labels = ["quarter", "half", "full"] }
            ),
            RemapOfPairs,
            MultiplexRatio(0xA8, Rows),
            One(0xAD, "Set Master Configuration", VccSource, Filler(1, 1, 1, 7)),
            One(
                0xB0,
                "Set Pre-charge Compensation",
                new Field("compensation", 1, 5, 1) { Labels = OffOn },
                Filler(1, 8, 0, 5)
            ),
            Phases(0x53),
            One(0xB2, "Set Row Period", new Field("row period", 1, 0, 8, RowClocks, 0x25) { Range = (2, 158) }),
            Clock(0x41),
            One(0xB4, "Set Pre-charge Compensation Level", new Field("compensation level", 1, 0, 3)),
            Many(0xB8, "Set Grey Scale Table", 8, [.. Enumerable.Range(1, 15).Select(GreyStep)]),
            PreChargeVoltage(
                0xBC,
                Level(5, reset: 0x18, 0.51, 0.84, "VREF", (0x18, 0.75))
                    .OrAbove(bits: 7, "VREF")
                    .OrAbove(bits: 8, "VCOMH")
            ),
            ComVoltage(Level(5, reset: 0x11, 0.51, 0.84, "VREF", (0x11, 0.68))),
            One(
                0xBF,
                "Set Segment Low Voltage",
                new Field("VSL", 1, 0, 4) { Listed = [0x02, 0x0E], Format = DescribeVsl }
            ),
        ];

    // The first byte has one level, and each of the others two.
    private static Field GreyStep(int level) =>
        new($"step to level {level}", 1 + (level / 2), level > 1 && level % 2 == 1 ? 4 : 0, 3);

    private static string DescribeVsl(int value) =>
        value switch
        {
            0x02 => "pin open",
            0x0E => "capacitor",
            _ => $"{value}",
        };

    private static TimingLimit[]? LimitsOf(BusKind bus) =>
        bus switch
        {
            BusKind.Spi4 =>
            [
                .. Spi(bus, cycle: 250, dc: new(150, 150), select: new(120, 60), data: new(100, 100), clockPhase: 100),
                .. Slopes(ParallelFigures.Slope),
            ],
            BusKind.Parallel8080 => new ParallelFigures(Address: new(10, 0), Data: new(40, 15))
            {
                ReadWidth = 120,
            }.Limits(bus),
            BusKind.Parallel6800 => new ParallelFigures(Address: new(0, 0), Data: new(40, 15)).Limits(bus),
            _ => null,
        };
}
