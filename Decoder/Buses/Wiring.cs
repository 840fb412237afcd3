using OledTrace.Basics;

namespace OledTrace.Buses;

/// <summary>A bus and the channel of each of its probed lines.</summary>
internal sealed record Wiring(BusKind Bus)
{
    /// <summary>The data lines of a parallel bus, indexed by their bit.</summary>
    public static readonly PinRole[] DataRoles =
    [
        PinRole.D0,
        PinRole.D1,
        PinRole.D2,
        PinRole.D3,
        PinRole.D4,
        PinRole.D5,
        PinRole.D6,
        PinRole.D7,
    ];

    /// <summary>The lines that belong to no bus.</summary>
    public static readonly PinRole[] SideRoles = [PinRole.Res, PinRole.Vdd, PinRole.Vcc];

    // What a display answers to with its address pin, SA0, low.
    private const int UsualAddress = 0x3C;

    private static readonly BusLines I2cLines = new([PinRole.Scl, PinRole.Sda], []);
    private static readonly BusLines Spi4Lines = new([PinRole.Sclk, PinRole.Sdin], [PinRole.Dc, PinRole.Cs]);
    private static readonly BusLines Spi3Lines = new([PinRole.Sclk, PinRole.Sdin], [PinRole.Cs]);
    private static readonly BusLines Lines6800 = new(DataRoles, [PinRole.E, PinRole.Rw, PinRole.Dc, PinRole.Cs]);
    private static readonly BusLines Lines8080 = new(DataRoles, [PinRole.Wr, PinRole.Rd, PinRole.Dc, PinRole.Cs]);

    // Indexed by role, and null where a line is not probed. Copies of the record share it, so it never changes.
    private int?[] _channels = new int?[BusNames.Roles.Length];

    /// <summary>Clocks at the start of an SPI capture that finish a byte begun before it.</summary>
    public int SkippedBits { get; init; }

    /// <summary>Whether parallel data that changes in the sample of the latch does so just before it.</summary>
    public bool DataLeadsLatch { get; init; }

    /// <summary>The 7-bit I2C address whose transfers are timed.</summary>
    public int Address { get; init; } = UsualAddress;

    /// <summary>Where the display is behind an I2C switch, if another one shares its address.</summary>
    public I2cBranch? Branch { get; init; }

    /// <summary>Clock pulses shorter than these many ticks are glitches.</summary>
    public GlitchLimits GlitchBelow { get; init; }

    /// <summary>
    /// The stretches of irregular pulses before an init sequence, in order. Their edges are not judged and their bytes
    /// only reach the bus log. Decoding starts afresh at the end of each.
    /// </summary>
    public IReadOnlyList<TickRange> Chatter { get; init; } = [];

    /// <summary>The lines that only a guess ties to the display. A timing row that rests on one cannot fail.</summary>
    public IReadOnlySet<PinRole> Guessed { get; init; } = new HashSet<PinRole>();

    /// <summary><see cref="Edge.GapLine"/> if the capture can have gaps, and otherwise 0.</summary>
    public ulong GapLine { get; init; }

    /// <summary>The line whose pulses pace the bus.</summary>
    public int? Clock =>
        this[PinRole.Scl] ?? this[PinRole.Sclk] ?? this[PinRole.Wr] ?? this[PinRole.E] ?? this[PinRole.Cs];

    /// <summary>The probed lines.</summary>
    public IEnumerable<(PinRole Role, int Channel)> Pins =>
        _channels.Index().Where(pin => pin.Item is not null).Select(pin => ((PinRole)pin.Index, pin.Item!.Value));

    /// <summary>A bit for the channel of each probed line.</summary>
    public ulong Channels => Pins.Aggregate(0UL, (mask, pin) => mask | (1UL << pin.Channel));

    /// <summary>The same for D0 to D7 alone.</summary>
    public ulong DataChannels => DataRoles.Aggregate(0UL, (mask, role) => mask | Mask(role));

    /// <summary>The same for RES# and the supplies alone.</summary>
    public ulong SideChannels => SideRoles.Aggregate(0UL, (mask, role) => mask | Mask(role));

    /// <summary>The channels of the bus itself, without RES# and the supplies.</summary>
    public ulong BusChannels => Channels & ~SideChannels;

    /// <summary>Whether D0 to D7 are on neighbouring channels, in rising or falling order.</summary>
    public bool HasAdjacentData =>
        DataRoles.Zip(DataRoles.Skip(1), (lower, higher) => this[higher] - this[lower]).Distinct().ToList()
            is [1 or -1];

    /// <summary>The bus lines that must be probed, and those that may be.</summary>
    public BusLines Lines =>
        Bus switch
        {
            BusKind.I2c => I2cLines,
            BusKind.Spi4 => Spi4Lines,
            BusKind.Spi3 => Spi3Lines,
            BusKind.Parallel6800 => Lines6800,
            _ => Lines8080,
        };

    /// <summary>Whether enough lines are probed to decode bytes.</summary>
    public bool IsComplete => Lines.Required.All(Has) && Clock is not null;

    /// <summary>Whether the bus has a D/C# line that is not probed.</summary>
    public bool LacksDc => Lines.Optional.Contains(PinRole.Dc) && !Has(PinRole.Dc);

    public int? this[PinRole role] => _channels[(int)role];

    public bool Has(PinRole role) => this[role] is not null;

    /// <summary>Whether an I2C address opens a transfer with the display.</summary>
    public bool IsAddressedBy(in BusEvent address) =>
        address.Value == Address && !address.Is(BusTraits.HighSpeed | BusTraits.Chatter);

    public bool Uses(int channel) => _channels.Contains(channel);

    /// <summary>The bit of a line's channel, or 0 if it is not probed: such a line reads low and never moves.</summary>
    public ulong Mask(PinRole role) => this[role] is { } channel ? 1UL << channel : 0;

    public ulong ChannelsExcept(PinRole clock, PinRole data) => (Channels | GapLine) & ~(Mask(clock) | Mask(data));

    public bool ReachesSameDeviceAs(Wiring other) =>
        (Clock, this[PinRole.Cs], Address) == (other.Clock, other[PinRole.Cs], other.Address);

    /// <summary>Whether another wiring gives the same bytes and timing rows.</summary>
    public bool DecodesLike(Wiring other) =>
        (Bus, SkippedBits, DataLeadsLatch, Address, Branch)
            == (other.Bus, other.SkippedBits, other.DataLeadsLatch, other.Address, other.Branch)
        && _channels.SequenceEqual(other._channels)
        && Chatter.SequenceEqual(other.Chatter)
        && Guessed.SetEquals(other.Guessed);

    /// <summary>A copy with one line on another channel, or on none.</summary>
    public Wiring With(PinRole role, int? channel)
    {
        var channels = (int?[])_channels.Clone();
        channels[(int)role] = channel;
        return this with { _channels = channels };
    }
}
