using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Paged.CommonCommands;
using static OledTrace.Controllers.Paged.SolomonCommands;

namespace OledTrace.Controllers.Paged;

/// <summary>SSD1309 datasheet Rev 1.1.</summary>
internal sealed class Ssd1309Chip() : SolomonChip("SSD1309")
{
    private const int OscillatorAtReset = 7;

    internal override int[] ScrollFrames { get; } = [5, 64, 128, 256, 2, 3, 4, 1];

    protected override double HighestVdd => 3.3;

    private static CommandSpec CommandLock =>
        One(
            0xFD,
            "Set Command Lock",
            new Field("command lock", 1, 2, 1, Register.Locked, 0) { Labels = OffOn },
            Filler(1, 2, 3, 5),
            Filler(1, 2, 0, 2) with
            {
                Listed = null,
            }
        ) with
        {
            Effect = Effect.Lock,
        };

    internal override double FrameRate(Registers registers)
    {
        var kilohertz =
            450.0 * OscillatorKilohertz[registers[Register.Oscillator]] / OscillatorKilohertz[OscillatorAtReset];
        return FramesPerSecond(registers, kilohertz, registers[Register.Divider] + 1, PreChargeClocks(registers) + 65);
    }

    internal override IEnumerable<ChipClue> CluesIn(TrafficProfile traffic)
    {
        var usesItsValues = traffic.Sends(0xFD) || traffic.ArgumentOf(0xDB) is 0x34 or 0x3C;
        if (usesItsValues && !traffic.SendsChargePump)
            yield return new ChipClue(ChipClue.Hint, "the set-up starts no charge pump and uses its FD or DB values");
    }

    protected override TimingLimit[] LimitsOf(BusKind bus) =>
        bus switch
        {
            BusKind.I2c => SolomonI2c,
            BusKind.Parallel6800 => [.. Parallel(bus, addressSetup: 20, dataHold: 20), Min(Symbol.tDW, 80)],
            BusKind.Parallel8080 => [.. Parallel(bus, addressSetup: 20, dataHold: 15), Min(Symbol.tDW, 70)],
            _ =>
            [
                .. Spi(bus, cycle: 100, dc: new(15, 15), select: new(20, 50), data: new(15, 15), clockPhase: 50),
                .. Slopes(40),
                Min(Symbol.tDW, 55),
            ],
        };

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. Shared(lastColumn: 127, contrast: 0x7F, OscillatorAtReset),
            Horizontal(
                7,
                [OneColumn, Filler(1, 0), .. ScrollPages(2, ScrollFrames), Filler(5, 0), .. ScrollColumns(6, 127)]
            ),
            Diagonal(7, [OneColumn with { Implied = null }, .. ScrollPages(2, ScrollFrames), .. ScrollColumns(6, 127)]),
            ContentScroll(7),
            Deselect(shift: 2, bits: 4, reset: 13, (0, "0.64"), (13, "0.78"), (15, "0.84")),
            One(
                0xDC,
                "Set GPIO",
                new Field("GPIO", 1, 0, 2, Register.Gpio, 2) { Labels = ["floating", "input", "low", "high"] }
            ),
            CommandLock,
        ];
}
