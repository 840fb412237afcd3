using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Paged.CommonCommands;
using static OledTrace.Controllers.Register;
using static OledTrace.Timing.Symbol;

namespace OledTrace.Controllers.Paged;

/// <summary>CH1116 datasheet V0.2. It is known by the commands that it adds to the SH1106's.</summary>
internal sealed class Ch1116Chip() : SinoWealthChip("CH1116")
{
    private static readonly int[] Dividers = [8, 4, 3, 16];
    private static readonly int[] OscillatorPercent =
    [
        -22,
        -18,
        -14,
        -10,
        -5,
        0,
        5,
        10,
        14,
        18,
        22,
        27,
        31,
        35,
        39,
        43,
    ];

    internal override bool ScrollMovesRam => false;

    internal override int[] ScrollFrames { get; } = [6, 32, 64, 128, 3, 4, 5, 2];

    internal override double FrameRate(Registers registers)
    {
        var kilohertz = 100 * (100 + OscillatorPercent[registers[Oscillator]]);
        return FramesPerSecond(
            registers,
            kilohertz,
            Dividers[registers[Divider]],
            (3 * PreChargeClocks(registers)) + 150
        );
    }

    protected override TimingLimit[] SpiLimits(BusKind bus) =>
        [.. Spi(bus, cycle: 50, dc: new(30, 30), select: new(45, 12), data: new(20, 20), clockPhase: 20), .. Slopes(3)];

    protected override TimingLimit[] ParallelLimits(BusKind bus) =>
        [
            Min(tcycle, 300),
            Min(tAS, 0),
            Min(tAH, 0),
            Min(tDSW, 40),
            Min(tDHW, 10),
            Min(tDHR, 10),
            Max(tOH, 70),
            Max(tACC, 140),
            .. Strobes(bus, read: 150, write: 150, gap: 150),
            Min(tCS, 0),
            Min(tCSH, 20),
            Min(tCSF, 20),
            .. Slopes(15),
        ];

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. SharedCommands(),
            .. ScrollSwitch(0x2E, 0x2F),
            PumpVoltages(reset: 1, "6.4 V", "7.4 V", "9.0 V", "10.0 V"),
            PreCharge(minPhase1: 0),
            One(
                0xD5,
                "Set Display Clock",
                new Field("clock divider", 1, 0, 2, Divider, 0) { Format = value => $"{Dividers[value]}" },
                new Field("oscillator step", 1, 4, 4, Oscillator, 5)
            ),
            One(
                0x23,
                "Set Breathing Effect",
                new Field("breathing", 1, 7, 1, Fade, 0) { Labels = OffOn },
                new Field("peak", 1, 3, 2, Brightness, 0) { Labels = ["256", "128", "64", "32"] },
                new Field("breathing step", 1, 0, 3, FadeInterval, 1) { Format = value => $"{value + 1} frames" }
            ),
            new(0x24, 0x24, "Set Scroll Columns", 2, ScrollColumns(1, 131)) { Effect = Effect.ScrollSetup },
            new(0x26, 0x27, "Horizontal Scroll Setup", 3, [Leftwards(0), .. ScrollPages(1, ScrollFrames, 7)])
            {
                Effect = Effect.ScrollSetup,
            },
            new(
                0x2C,
                0x2D,
                "Set Scroll Mode",
                0,
                new Field("scroll mode", 0, 0, 1, ScrollOnce, 0) { Labels = ["endless", "one screen"] }
            )
            {
                Effect = Effect.ScrollSetup,
            },
            One(
                0x82,
                "Set IREF Resistor",
                new Field("IREF", 1, 2, 1, InternalIref, 0) { Labels = ["external", "internal"] },
                new Field("IREF resistor", 1, 0, 2, IrefLevel, 0)
                {
                    Labels = ["510 kOhm", "310 kOhm", "220 kOhm", "180 kOhm"],
                }
            ),
            new(
                0xD6,
                0xD7,
                "Set Adaptive Power Save",
                0,
                new Field("power save", 0, 0, 1, LowPower, 0) { Labels = OffOn }
            ),
            One(
                0xDC,
                "Set Row Non-overlap",
                new Field("row gap", 1, 0, 5, RowGap, 0) { Format = value => $"{3 * value} clocks" },
                new Field("SEG float", 1, 5, 3) { Labels = ["0/0", "0/1", "0/2", "1/0", "1/1", "1/2", "2/0", "2/1"] }
            ),
        ];
}
