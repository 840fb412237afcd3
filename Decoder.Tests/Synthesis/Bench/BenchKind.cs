namespace OledTrace.Synthesis.Bench;

/// <summary>What a kind may rely on, and another may take away. Two such kinds cannot share a capture.</summary>
[Flags]
internal enum Assets
{
    None = 0,

    /// <summary>The capture holds the boot.</summary>
    Start = 1,

    /// <summary>The capture holds the last update.</summary>
    End = 2,

    /// <summary>There is a supported display.</summary>
    Display = 4,

    /// <summary>Its select is driven and probed.</summary>
    Select = 8,

    /// <summary>The clock and the sample rate are free to choose.</summary>
    Speed = 16,

    /// <summary>The instrument has channels to spare.</summary>
    Channels = 32,

    /// <summary>The capture may be long.</summary>
    Length = 64,

    /// <summary>Updates are whole and addressed in the library's way.</summary>
    Addressing = 128,

    /// <summary>The wires are in order.</summary>
    Wiring = 256,

    /// <summary>There is no I2C switch before the display.</summary>
    Switch = 512,

    /// <summary>Pixels go in transfers as long as the library likes.</summary>
    Transfers = 1024,

    /// <summary>The set-up and the frames have one speed.</summary>
    OneSpeed = 2048,
}

/// <summary>One thing that a real bench adds to a capture.</summary>
/// <param name="Name">Its name in reports and on the command line.</param>
/// <param name="Apply">Adds it to a bench.</param>
/// <param name="Needs">What it relies on.</param>
/// <param name="Takes">What it leaves to no other kind.</param>
internal sealed record BenchKind(string Name, Action<Scene> Apply, Assets Needs = default, Assets Takes = default)
{
    /// <summary>The weight of kinds that are slow to make, or that leave little for other kinds to act on.</summary>
    public const double Rare = 0.15;

    public static readonly BusKind[] I2c = [BusKind.I2c];
    public static readonly BusKind[] Spi = [BusKind.Spi4, BusKind.Spi3];
    public static readonly BusKind[] Parallel = [BusKind.Parallel6800, BusKind.Parallel8080];
    public static readonly BusKind[] Selected = [.. Spi, .. Parallel];
    public static readonly BusKind[] AnyBus = [.. I2c, .. Selected];

    /// <summary>The display's traffic alone.</summary>
    public static BenchKind Plain { get; } = new("plain", _ => { }) { Weight = 0 };

    public static IReadOnlyList<BenchKind> All { get; } =
    [
        Plain,
        .. Triggers.Kinds,
        .. PowerUp.Kinds,
        .. OpenProbes.Kinds,
        .. Neighbours.Kinds,
        .. SharedSpi.Kinds,
        .. SharedI2c.Kinds,
        .. SharedSetUp.Kinds,
        .. LookAlikes.Kinds,
        .. Refusals.Kinds,
        .. FirmwareHabits.Kinds,
        .. UnusualGlass.Kinds,
        .. BusSpeeds.Kinds,
        .. Sampling.Kinds,
        .. SignalQuality.Kinds,
        .. WiringFaults.Kinds,
    ];

    /// <summary>Where it can occur.</summary>
    public BusKind[] Buses { get; init; } = AnyBus;

    /// <summary>How often it is drawn, against the other kinds.</summary>
    public double Weight { get; init; } = 1;

    public static BenchKind? Find(string name) => All.FirstOrDefault(kind => kind.Name == name);

    public bool GoesWith(BenchKind other) =>
        other != this && (Takes & (other.Needs | other.Takes)) == 0 && (Needs & other.Takes) == 0;
}
