using OledTrace.Basics;

namespace OledTrace.Controllers.Paged;

/// <summary>A one-bit chip with 64 rows, whose RAM is pages of bytes that each hold eight pixels of a column.</summary>
internal abstract class PagedChip(string name) : Chip(name)
{
    public const int Pages = 8;

    /// <summary>The width of full-size glass, and of the RAM on the narrower chips.</summary>
    public const int FullWidth = 128;

    /// <summary>The width of the RAM on the wider chips.</summary>
    public const int WideRam = 132;

    private const int StatusDisplayOff = 0x40;

    private static readonly PanelSize[] Sizes =
    [
        new(128, 64),
        new(128, 32),
        new(96, 16),
        new(72, 40),
        new(64, 48),
        new(64, 32),
    ];

    internal override ChipFamily Family => PagedFamily.Instance;

    internal override IReadOnlyList<PanelSize> Panels => Sizes;

    internal override int Rows => Pages * Gddram.RowsPerPage;

    internal override int ColumnMask => IsWide ? 0xFF : 0x7F;

    internal bool IsWide => Columns > FullWidth;

    /// <summary>Frames per scroll step, by interval code.</summary>
    internal virtual int[] ScrollFrames => [];

    internal override IEnumerable<Setting> FixedSettings =>
        [
            new(Register.Mode, (int)AddressingMode.Page),
            new(Register.ColumnEnd, Columns - 1),
            new(Register.RowEnd, Pages - 1),
            new(Register.ScrollLastColumn, Columns - 1),
            new(Register.ScrollStep, 1),
        ];

    /// <summary>
    /// The points that it has before any traffic is seen: 0 for the commonest chip, and less for rarer ones.
    /// </summary>
    internal virtual int PriorPoints => -1;

    /// <summary>Whether its drivers often keep the full mux ratio on shorter glass.</summary>
    internal virtual bool OftenDrivesUnusedRows => false;

    /// <summary>What speaks for or against this chip in the traffic, apart from where the pixels go.</summary>
    internal virtual IEnumerable<ChipClue> CluesIn(TrafficProfile traffic) => [];

    /// <summary>A generic panel, where the traffic can tell between its usual wirings.</summary>
    internal virtual Glass? PanelDrivenBy(PanelSize size, TrafficProfile traffic) => GenericPanel(size);

    internal override Glass? GenericPanel(PanelSize size)
    {
        if (!Panels.Contains(size))
            return null;
        var highestSegment = Columns - 1 - FirstColumnOf(size);
        var topLine = FirstLineOf(size) + size.Height - 1;
        var isSequential = !IsWide && size is (128, 32) or (96, 16);
        return new Glass(size.Width, size.Height, highestSegment, topLine, Alternating: !isSequential);
    }

    // Format 1 of the module files has fixed this.
    internal override int GenericLine(PanelSize size) => 0;

    internal override DisplayRam CreateRam(Registers registers, StartingState start, TimeBase time) =>
        new PagedRam(this, registers, start, time);

    internal override string DescribeStatus(byte status) =>
        (status & StatusDisplayOff) != 0 ? "display off" : "display on";

    protected static double FramesPerSecond(Registers registers, double kilohertz, int divider, int clocksPerRow) =>
        kilohertz * 1000 / (divider * clocksPerRow * registers.Rows);

    protected static int PreChargeClocks(Registers registers) =>
        registers[Register.Phase1] + registers[Register.Phase2];

    /// <summary>Narrow glass is centred, with two exceptions.</summary>
    protected virtual int FirstColumnOf(PanelSize size) =>
        size switch
        {
            (FullWidth, _) => UsualFirstColumn,
            (96, 16) when !IsWide => 0,
            (64, 32) => 32,
            _ => (Columns - size.Width) / 2,
        };

    protected virtual int FirstLineOf(PanelSize size) => 0;
}
