using OledTrace.Timing;
using static OledTrace.Controllers.AcRows;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Paged.CommonCommands;
using static OledTrace.Controllers.Paged.SolomonCommands;
using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Paged;

/// <summary>SSD1305 datasheet Rev 1.9.</summary>
internal sealed class Ssd1305Chip() : SolomonChip("SSD1305")
{
    private const int AreaColourMode = 3;
    private const int LongestDrivePulse = 64;

    private static readonly int[] Kilohertz =
    [
        275,
        285,
        295,
        305,
        320,
        330,
        345,
        360,
        375,
        395,
        415,
        435,
        460,
        485,
        515,
        550,
    ];

    internal override int Columns => WideRam;

    internal override int UsualFirstColumn => 4;

    internal override int[] ScrollFrames { get; } = [6, 32, 64, 128, 3, 4, 2];

    // It is rare, so bytes past column 127 are not enough: it takes whole rows in the place of its glass.
    internal override int PriorPoints => -11;

    internal override bool OftenDrivesUnusedRows => true;

    protected override double LowestVdd => 2.4;

    protected override double HighestVdd => 3.5;

    private static Field ColumnsPerStep => new("columns per step", 1, 0, 3, ScrollStep, 1) { Range = (0, 4) };

    internal override double FrameRate(Registers registers)
    {
        var drive = registers[AreaColour] == AreaColourMode ? LongestDrivePulse : registers[DrivePulse] + 1;
        return FramesPerSecond(
            registers,
            Kilohertz[registers[Oscillator]],
            registers[Divider] + 1,
            PreChargeClocks(registers) + drive
        );
    }

    internal override IEnumerable<ChipClue> CluesIn(TrafficProfile traffic)
    {
        if (traffic.Sends(0xD8) || traffic.Sends(0x91) || traffic.ArgumentOf(0xAD) == 0x8E)
            yield return new ChipClue(ChipClue.Exclusive, "the set-up uses D8, 91 or AD 8E, which only it has");
    }

    /// <summary>Its 128x64 glass is wired from column 2 or from column 4.</summary>
    internal override Glass? PanelDrivenBy(PanelSize size, TrafficProfile traffic)
    {
        var glass = GenericPanel(size);
        var isOffCentre = size is (128, 64) && traffic.Drawn.FirstColumnOfRows(FullWidth) is 0 or 4;
        return isOffCentre ? glass?.StartingAt(UsualFirstColumn, this, remapped: true) : glass;
    }

    protected override int FirstColumnOf(PanelSize size) => size is (128, 64) ? 2 : base.FirstColumnOf(size);

    protected override TimingLimit[]? LimitsOf(BusKind bus) =>
        bus switch
        {
            BusKind.I2c => SolomonI2c,
            BusKind.Parallel6800 => Parallel(bus, addressSetup: 0, dataHold: 7),
            BusKind.Parallel8080 => Parallel(bus, addressSetup: 10, dataHold: 7),
            BusKind.Spi4 =>
            [
                .. Spi(bus, cycle: 250, dc: new(150, 150), select: new(120, 60), data: new(50, 15), clockPhase: 100),
                .. Slopes(40),
            ],
            _ => null,
        };

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            .. Shared(lastColumn: 131, contrast: 0x80, oscillator: 7),
            .. ReadModifyWrite,
            Horizontal(4, [ColumnsPerStep, .. ScrollPages(2, ScrollFrames)]),
            Diagonal(5, [ColumnsPerStep, .. ScrollPages(2, ScrollFrames)]),
            One(0x82, "Set Area Colour Brightness", new Field("bank brightness", 1, 0, 8, Brightness, 0x80)),
            new(
                0x91,
                0x91,
                "Set Look-up Table",
                4,
                Pulse("BANK0 pulse", 1) with
                {
                    Register = DrivePulse,
                    Reset = 0x31,
                },
                Pulse("colour A", 2),
                Pulse("colour B", 3),
                Pulse("colour C", 4)
            ),
            BankColours(0x92, firstBank: 1),
            BankColours(0x93, firstBank: 17),
            new(0xAA, 0xAA, "Reserved", 0),
            new(
                0xAB,
                0xAB,
                "Set Dim Mode",
                3,
                Filler(1, 0),
                new Field("dim contrast", 2, 0, 8, DimContrast),
                new Field("dim brightness", 3)
            ),
            new(0xAC, 0xAC, "Display On, Dimmed", 0, PowerState(Registers.Dimmed)),
            One(
                0xAD,
                "Set Master Configuration",
                new Field("supply", 1)
                {
                    Listed = [0x8E],
                    Format = value => value == 0x8E ? "external VCC" : "reserved",
                }
            ),
            One(
                0xD8,
                "Set Area Colour and Low Power",
                new Field("colour mode", 1, 4, 2, AreaColour, 0) { Labels = ["monochrome", null, null, "area colour"] },
                new Field("power mode", 1, 0, 3, LowPower, 0)
                {
                    Listed = [0, 5],
                    Format = value => value == 5 ? "low" : "normal",
                }
            ),
            Deselect(shift: 2, bits: 4, reset: 13, (0, "0.43"), (13, "0.77"), (15, "0.83")),
        ];

    private static Field Pulse(string name, int index) =>
        new(name, index, 0, 6) { Range = (31, 63), Format = value => $"{value + 1} clocks" };

    /// <summary>Sixteen banks, at two bits each.</summary>
    private static CommandSpec BankColours(int opcode, int firstBank)
    {
        var banks = new Field[16];
        for (var bank = 0; bank < banks.Length; bank++)
        {
            banks[bank] = new Field($"bank {firstBank + bank}", 1 + (bank / 4), 2 * (bank % 4), 2)
            {
                Labels = ["A", "B", "C", "D"],
            };
        }

        return new(opcode, opcode, $"Set Bank Colours {firstBank}-{firstBank + 15}", 4, banks);
    }
}
