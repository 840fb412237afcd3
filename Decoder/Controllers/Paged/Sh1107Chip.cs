using OledTrace.Basics;
using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Paged.CommonCommands;
using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Paged;

/// <summary>
/// SH1107 datasheet V2.1. A column address selects a COM line, and the bits of its sixteen pages the SEG lines, so the
/// glass is turned against that of its relatives.
/// </summary>
internal sealed class Sh1107Chip() : Chip("SH1107")
{
    public const int Pages = 16;

    private const int Size = 128;

    internal override ChipFamily Family => PagedFamily.Instance;

    internal override int Columns => Size;

    internal override int Rows => Size;

    internal override int ColumnMask => Size - 1;

    internal override bool HasWindows => false;

    internal override Chip MistakenFor => Chips.Ssd1306;

    internal override IReadOnlyList<PanelSize> Panels { get; } = [new(128, Size), new(64, Size), new(80, Size)];

    /// <summary>Under Solomon's symbols.</summary>
    internal override ChipTiming[] Timing =>
        [
            new(2.4, 3.5, ResetPulse: 10_000, bus => LimitsOf(bus, scale: 1)),
            new(1.65, 2.4, ResetPulse: 10_000, bus => LimitsOf(bus, scale: 2)),
        ];

    internal override double FrameRate(Registers registers)
    {
        var hertz = 720_000 * (0.75 + (0.05 * registers[Oscillator]));
        var clocksPerRow = registers[Phase1] + registers[Phase2] + 50;
        return hertz / ((registers[Divider] + 1) * clocksPerRow * registers.Rows);
    }

    /// <summary>Narrow glass is centred on the COM lines.</summary>
    internal override Glass? GenericPanel(PanelSize size) =>
        Panels.Contains(size)
            ? new Glass(size.Width, size.Height, Size - 1, ((Size + size.Width) / 2) - 1, Alternating: false)
            {
                IsTurned = true,
            }
            : null;

    internal override DisplayRam CreateRam(Registers registers, StartingState start, TimeBase time) =>
        new Sh1107Ram(this, registers, start);

    internal override string DescribeStatus(byte status) => Chips.Sh1106.DescribeStatus(status);

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. All(contrast: 0x80).Where(spec => !spec.Has(StartLine) && spec.Effect != Effect.ColumnHigh),
            .. ReadModifyWrite,
            new(0x10, 0x17, "Set Higher Column Address", 0, new Field("high bits", 0, 0, 3))
            {
                Effect = Effect.ColumnHigh,
            },
            ModeSwitch(0x20, "Page", AddressingMode.Page),
            ModeSwitch(0x21, "Vertical", AddressingMode.Vertical),
            One(
                0xA8,
                "Set Multiplex Ratio",
                new Field("mux ratio", 1, 0, 7, Multiplex, Size - 1) { Format = value => $"{value + 1}" }
            ),
            One(
                0xAD,
                "Set DC-DC Converter",
                Switch("converter", 1, 0, Register.Pump, reset: 1),
                new Field("converter rate", 1, 1, 3) { Format = value => $"{300 + (50 * value)} kHz" },
                Filler(1, 8, 4, 4)
            ),
            new(0xB0, 0xBF, "Set Page Address", 0, new Field("page", 0, 0, 4)) { Effect = Effect.Row },
            ComScanDirection(0xC0, 0xCF),
            One(0xD3, "Set Display Offset", new Field("display offset", 1, 0, 7, Offset, 0)),
            Clock(oscillator: 5),
            PreCharge(minPhase1: 0),
            Chips.Sh1106.Commands[0xDB],
            One(0xDC, "Set Display Start Line", new Field("start line", 1, 0, 7, StartLine, 0)),
        ];

    private static CommandSpec ModeSwitch(int opcode, string name, AddressingMode mode) =>
        new(
            opcode,
            opcode,
            $"Set {name} Addressing Mode",
            0,
            new Field("addressing mode", 0, Register: Mode, Reset: (int)AddressingMode.Page)
            {
                Implied = (int)mode,
                Labels = [null, "vertical", "page"],
            }
        );

    // Below 2.4 V every figure of SPI doubles, but only two of the parallel buses.
    private static TimingLimit[] LimitsOf(BusKind bus, double scale) =>
        bus switch
        {
            BusKind.I2c => SinoWealthI2c,
            BusKind.Spi4 or BusKind.Spi3 => Scaled(
                scale,
                [
                    .. Spi(
                        bus,
                        cycle: 250,
                        dc: new(150, 150),
                        select: new(120, 60),
                        data: new(100, 100),
                        clockPhase: 100
                    ),
                    .. Slopes(15),
                ]
            ),
            _ =>
            [
                Min(Symbol.tcycle, 300),
                Min(Symbol.tAS, 0),
                Min(Symbol.tAH, 0),
                Min(Symbol.tDSW, 40),
                Min(Symbol.tDHW, 15 * scale),
                Between(Symbol.tOH, 10, 70),
                Max(Symbol.tACC, 140 * scale),
                .. Strobes(bus, read: 120, write: 100, gap: 100),
                .. Slopes(15),
            ],
        };
}
