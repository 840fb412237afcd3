using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Register;
using static OledTrace.Controllers.Windowed.WindowedCommands;

namespace OledTrace.Controllers.Windowed;

/// <summary>SSD1322 datasheet Rev 1.2.</summary>
internal sealed class Ssd1322Chip() : WindowedChip("SSD1322")
{
    private const int LongestPulse = 180;

    internal override int Columns => 480;

    internal override int Rows => 128;

    internal override int PixelsPerColumn => 4;

    internal override ArgumentLevel ArgumentLevel => ArgumentLevel.Data;

    internal override bool NeedsWriteCommand => true;

    internal override Glass[] Glasses => [new(256, 64, 367, 63, Alternating: false) { SegmentsRise = true }];

    internal override string UsualSettings =>
        "FD12 B391 B3F2 CA3F A200 A100 A014 A006 AB01 B4A0 C19F C70F B1E2 B1F0 D1A2 D182 BB1F BB0D B608 BE07 B500";

    internal override Requirement[] Requirements =>
        [
            new(
                new Setting(GreyTablePending, 0),
                IsKeptByAllDrivers: false,
                "The grey table of B8 is never enabled, so the earlier one may stay in force.",
                "Send the command 00 after B8 and its values."
            ),
        ];

    internal override ChipTiming[] Timing => [new(1.65, 3.5, ResetPulse: 3000, LimitsOf)];

    internal override Setting[] PixelOrder(bool remapped) => [.. base.PixelOrder(remapped), new(NibbleRemap, 1)];

    internal override double FrameRate(Registers registers)
    {
        var clocks = (2 * registers[Phase1]) + 1 + registers[Phase2] + 10 + registers[DrivePulse];
        return FramesPerSecond(registers, 1940, 1 << registers[Divider], clocks);
    }

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. Essentials(this),
            .. RamAccess,
            .. DisplayModes(normal: 0xA6, allOff: 0xA4),
            .. GreyCommands(),
            Many(
                0xA0,
                "Set Remap",
                2,
                [
                    .. RemapFields,
                    Switch("column remap", 1, 1, SegmentRemap),
                    Switch("nibble remap", 1, 2, NibbleRemap),
                    Split(5),
                    Switch("dual COM", 2, 4, DualCom),
                    Filler(2, 1, 0, 4),
                ]
            ),
            Many(
                0xA8,
                "Enable Partial Display",
                2,
                PartialState(1),
                Address("first shown row", 1, Rows, PartialFirstRow, 0),
                Address("last shown row", 2, Rows, PartialLastRow, Rows - 1)
            ),
            Many(0xA9, "Exit Partial Display", 0, PartialState(0)),
            One(0xAB, "Function Selection", InternalVdd),
            LongPhases(0x74),
            ClockInPowersOfTwo(0x50),
            Many(
                0xB4,
                "Display Enhancement A",
                2,
                new Field("VSL", 1, 1, 1) { Labels = ["external", "internal"] },
                new Field("low greys", 2, 3, 1) { Labels = ["normal", "enhanced"] }
            ),
            One(0xB5, "Set GPIO", Pin("GPIO0", 0, Gpio), Pin("GPIO1", 2)),
            SecondPreChargePeriod(8),
            PreChargeVoltage(0xBB, Level(5, reset: 0x17, 0.20, 0.60)),
            ComVoltage(Level(3, reset: 4, 0.72, 0.86)),
            SingleContrast(0xC1, 0x7F),
            Master(0xC7),
            MultiplexRatio(0xCA, Rows),
            Many(
                0xD1,
                "Display Enhancement B",
                2,
                new Field("enhancement", 1, 5, 1) { Labels = ["on", "off"] },
                Filler(2, 0x20)
            ),
            CommandLock,
        ];

    private static CommandSpec[] GreyCommands()
    {
        var commands = GreyTable(15, builtInTop: 112);
        var pitfall = new Pitfall(
            IsInvalidGreyTable,
            $"The values of B8 must rise, and stay within {LongestPulse}. Otherwise the greys are out of "
                + "order or undefined.",
            $"Send 15 rising values of at most {LongestPulse:X2}, or B9 for the built-in table."
        )
        {
            IsInvalid = true,
        };
        return
        [
            commands[0] with
            {
                Fields = [.. commands[0].Fields, TableState(1)],
                Pitfall = pitfall,
            },
            commands[1] with
            {
                Fields = [.. commands[1].Fields, TableState(0)],
            },
            Many(0x00, "Enable Grey Scale Table", 0, TableState(0)),
        ];
    }

    // Drivers repeat a value where they want fewer greys, so only a fall counts.
    private static bool IsInvalidGreyTable(ReadOnlySpan<byte> command)
    {
        var widths = command[1..].ToArray();
        return widths[^1] > LongestPulse || !widths.SequenceEqual(widths.Order());
    }

    private static Field TableState(int state) =>
        new("grey table", 0, Register: GreyTablePending, Reset: 0)
        {
            Implied = state,
            Labels = ["in force", "waiting for 00"],
        };

    private static Field PartialState(int state) => Switch("partial display", 0, 0, Partial) with { Implied = state };

    private static TimingLimit[]? LimitsOf(BusKind bus) =>
        bus switch
        {
            BusKind.I2c => null,
            BusKind.Spi4 or BusKind.Spi3 =>
            [
                .. Spi(bus, cycle: 100, dc: new(15, 15), select: new(20, 10), data: new(15, 15), clockPhase: 20),
                .. Slopes(ParallelFigures.Slope),
            ],
            _ => new ParallelFigures(Address: new(10, 0), Data: new(40, 7)).Limits(bus),
        };
}
