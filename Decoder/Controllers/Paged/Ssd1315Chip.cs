using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Paged.CommonCommands;
using static OledTrace.Controllers.Paged.SolomonCommands;

namespace OledTrace.Controllers.Paged;

/// <summary>SSD1315 datasheet Rev 1.1.</summary>
internal sealed class Ssd1315Chip() : SolomonChip("SSD1315")
{
    private const int OscillatorAtReset = 8;

    internal override ChargePump Pump => ChargePump.OffAfterReset;

    internal override int[] ScrollFrames { get; } = [6, 32, 64, 128, 3, 4, 5, 2];

    protected override double HighestVdd => 3.5;

    internal override double FrameRate(Registers registers)
    {
        var kilohertz =
            688.0 * OscillatorKilohertz[registers[Register.Oscillator]] / OscillatorKilohertz[OscillatorAtReset];
        return FramesPerSecond(registers, kilohertz, registers[Register.Divider] + 1, PreChargeClocks(registers) + 99);
    }

    internal override IEnumerable<ChipClue> CluesIn(TrafficProfile traffic)
    {
        if (traffic.ArgumentOf(0x8D) is 0x94 or 0x95)
            yield return new ChipClue(ChipClue.Hint, "the set-up picks a pump voltage with 8D");
    }

    protected override TimingLimit[] LimitsOf(BusKind bus) =>
        bus switch
        {
            BusKind.I2c => SolomonI2c,
            BusKind.Parallel6800 => Parallel(bus, addressSetup: 5, dataHold: 20, access: 180, readWidth: 180),
            BusKind.Parallel8080 => Parallel(bus, addressSetup: 10, dataHold: 20, access: 180, readWidth: 180),
            _ =>
            [
                .. Spi(bus, cycle: 100, dc: new(15, 15), select: new(20, 20), data: new(15, 25), clockPhase: 30),
                .. Slopes(40),
            ],
        };

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. Shared(lastColumn: 127, contrast: 0x7F, OscillatorAtReset),
            .. FadeAndZoom,
            Iref,
            Horizontal(6, [OneColumn, Filler(1, 0), .. ScrollPages(2, ScrollFrames), .. ScrollColumns(5, 127)]),
            Diagonal(7, [OneColumn with { Implied = null }, .. ScrollPages(2, ScrollFrames), .. ScrollColumns(6, 127)]),
            ContentScroll(6),
            One(
                0x8D,
                "Set Charge Pump",
                new Field("charge pump", 1, 2, 1, Register.Pump, 0) { Labels = OffOn },
                new Field("pump range", 1, 7, 1, Register.PumpHigh, 0) { Labels = ["7.5 V", "8.5 V"] },
                new Field("pump step", 1, 0, 1, Register.PumpVoltage, 0) { Labels = ["+0 V", "+0.5 V"] },
                Filler(1, 2, 3, 3)
            ),
            Deselect(shift: 4, bits: 3, reset: 2, (0, "0.65"), (1, "0.71"), (2, "0.77"), (3, "0.83")),
        ];
}
