using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Paged.CommonCommands;
using static OledTrace.Controllers.Paged.SolomonCommands;

namespace OledTrace.Controllers.Paged;

/// <summary>SSD1306 datasheet Rev 1.5.</summary>
internal sealed class Ssd1306Chip() : SolomonChip("SSD1306")
{
    internal override ChargePump Pump => ChargePump.OffAfterReset;

    internal override int[] ScrollFrames { get; } = [5, 64, 128, 256, 3, 4, 25, 2];

    internal override int PriorPoints => 0;

    protected override double HighestVdd => 3.3;

    internal override double FrameRate(Registers registers)
    {
        var kilohertz = OscillatorKilohertz[registers[Register.Oscillator]];
        return FramesPerSecond(registers, kilohertz, registers[Register.Divider] + 1, PreChargeClocks(registers) + 50);
    }

    internal override IEnumerable<ChipClue> CluesIn(TrafficProfile traffic)
    {
        // It counts for little, as drivers for other chips send it too.
        if (traffic.SendsChargePump)
            yield return new ChipClue(Points: 1, "the set-up uses the charge pump command 8D");
    }

    protected override TimingLimit[] LimitsOf(BusKind bus) =>
        bus switch
        {
            BusKind.I2c => SolomonI2c,
            BusKind.Parallel6800 => Parallel(bus, addressSetup: 5, dataHold: 7),
            BusKind.Parallel8080 => Parallel(bus, addressSetup: 10, dataHold: 7),
            _ =>
            [
                .. Spi(bus, cycle: 100, dc: new(15, 15), select: new(20, 10), data: new(15, 15), clockPhase: 20),
                .. Slopes(40),
            ],
        };

    // 2C, 2D and AD are in no SSD1306 datasheet, but the SSD1306B, sold as the same part, obeys them.
    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. Shared(lastColumn: 127, contrast: 0x7F, oscillator: 8),
            .. FadeAndZoom,
            Iref,
            Horizontal(6, [OneColumn, Filler(1, 0), .. ScrollPages(2, ScrollFrames), Filler(5, 0), Filler(6, 0xFF)]),
            Diagonal(5, [OneColumn, Filler(1, 0), .. ScrollPages(2, ScrollFrames)]),
            ContentScroll(6),
            One(
                0x8D,
                "Set Charge Pump",
                new Field("charge pump", 1, 2, 1, Register.Pump, 0) { Labels = OffOn },
                Filler(1, 2, 3, 3)
            ),
            Deselect(shift: 4, bits: 3, reset: 2, (0, "0.65"), (2, "0.77"), (3, "0.83")),
        ];
}
