using OledTrace.Timing;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Paged.CommonCommands;
using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Paged;

/// <summary>
/// What the SH1106 and its relatives share: page addressing only, and data past the last column dropped.
/// </summary>
internal abstract class SinoWealthChip(string name) : PagedChip(name)
{
    private const int StatusBusy = 0x80;

    internal override int Columns => WideRam;

    internal override int UsualFirstColumn => 2;

    internal override bool HasWindows => false;

    internal override bool DropsPastLastColumn => true;

    internal override ChargePump Pump => ChargePump.OnAfterReset;

    internal override Chip MistakenFor => Chips.Ssd1306;

    internal override string DriverName => Chips.Sh1106.Name;

    /// <summary>Under Solomon's symbols. Below 2.4 V every figure but those for I2C doubles.</summary>
    internal override ChipTiming[] Timing => [SupplyRange(2.4, scale: 1), SupplyRange(1.65, scale: 2)];

    // Pixels that fit its glass and overrun a narrower RAM make up for this. Matching rows alone do not.
    internal override int PriorPoints => -7;

    internal override IEnumerable<ChipClue> CluesIn(TrafficProfile traffic)
    {
        if (!traffic.Drawn.IsPageByPage)
        {
            yield return new ChipClue(-ChipClue.Exclusive, "it cannot fill a window");
            yield break;
        }

        var supply = traffic.ArgumentOf(0xAD);
        if (supply is 0x8A or 0x8B && !traffic.SendsChargePump)
            yield return new ChipClue(ChipClue.Strong, $"the set-up switches the converter with AD {supply:X2}");
        var mode = (AddressingMode)traffic.Settings.GetValueOrDefault(Mode, (int)AddressingMode.Page);
        if (traffic.Drawn.FirstColumnOfRows(WideRam) == 0 && mode == AddressingMode.Page)
            yield return new ChipClue(ChipClue.Strong, "pages are 132 bytes long");
    }

    internal override string DescribeStatus(byte status) =>
        base.DescribeStatus(status) + ((status & StatusBusy) != 0 ? ", busy" : "");

    protected static CommandSpec[] SharedCommands() =>
        [
            .. All(contrast: 0x80),
            .. ReadModifyWrite,
            MultiplexRatio(least: 0),
            ComScanDirection(0xC0, 0xCF),
            new(0xB0, 0xBF, "Set Page Address", 0, new Field("page", 0, 0, 4) { Range = (0, 7) })
            {
                Effect = Effect.Row,
            },
            One(
                0xAD,
                "Set DC-DC Converter",
                new Field("converter", 1, 0, 1, Register.Pump, 1) { Labels = OffOn },
                Filler(1, 0x45, 1, 7)
            ),
            One(0xDA, "Set Common Pads Configuration", ComLayout, Filler(1, 2, 0, 4)),
            One(0xDB, "Set VCOM Deselect Level", new Field("VCOM", 1, 0, 8, Vcomh, 0x35) { Format = DescribeVcom }),
        ];

    protected static CommandSpec PumpVoltages(int reset, params string[] volts) =>
        new(
            0x30,
            0x33,
            "Set Pump Voltage",
            0,
            new Field("pump voltage", 0, 0, 2, PumpVoltage, reset) { Labels = volts }
        );

    /// <summary>These two panels are centred on the COM lines.</summary>
    protected override int FirstLineOf(PanelSize size) => size is (128, 32) or (72, 40) ? (Rows - size.Height) / 2 : 0;

    protected abstract TimingLimit[] SpiLimits(BusKind bus);

    protected abstract TimingLimit[] ParallelLimits(BusKind bus);

    private static string DescribeVcom(int value) =>
        Units.Number(value < 0x40 ? 0.430 + (0.006415 * value) : 1) + " x VREF";

    private ChipTiming SupplyRange(double lowestVdd, double scale) =>
        new(lowestVdd, HighestVdd: 3.5, ResetPulse: 5000 * scale, bus => bus switch
            {
                BusKind.I2c => AcRows.SinoWealthI2c,
                BusKind.Spi4 or BusKind.Spi3 => AcRows.Scaled(scale, SpiLimits(bus)),
                _ => AcRows.Scaled(scale, ParallelLimits(bus)),
            });
}
