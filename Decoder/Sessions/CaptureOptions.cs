using OledTrace.Buses;

namespace OledTrace;

/// <summary><see cref="DecodeOptions"/> with its names as text, as in a command line or a settings file.</summary>
public sealed record CaptureOptions
{
    private const int WidestBus = 18;

    /// <summary><c>i2c</c>, <c>spi4</c>, <c>spi3</c>, <c>6800</c> or <c>8080</c>.</summary>
    public string? Bus { get; init; }

    /// <summary>
    /// The channel, by name or index from 0, of each role such as <c>scl</c>.
    /// <see cref="DecodeOptions.Pins"/> says what leaving one out means.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Pins { get; init; }

    /// <summary>A built-in part number or the path of a module file.</summary>
    public string? Module { get; init; }

    /// <summary>The <see cref="Chip.Id"/> of one of <see cref="Chips.All"/>.</summary>
    public string? Controller { get; init; }

    /// <summary>A generic panel, such as <c>128x32</c>.</summary>
    public string? Panel { get; init; }

    /// <summary>0, 90, 180 or 270 degrees clockwise. Null turns a picture that is drawn upside down upright.</summary>
    public int? Rotation { get; init; }

    /// <summary>The display's I2C address, in its 7-bit or 8-bit form.</summary>
    public int? Address { get; init; }

    /// <summary>The display's branch, from 0 to 7, where displays sit behind an I2C switch.</summary>
    public int? Branch { get; init; }

    /// <summary>The sample rate in hertz, for a file that states none or a wrong one.</summary>
    public long? SampleRate { get; init; }

    /// <summary>The bytes per sample of raw binary data, from 1 to 8.</summary>
    public int SampleBytes { get; init; } = 1;

    /// <summary>Pulses no longer than this are removed.</summary>
    public double? DeglitchNanoseconds { get; init; }

    /// <summary>The logic threshold of analog channels, in volts.</summary>
    public double? Threshold { get; init; }

    /// <summary>The logic supply in volts. It picks the timing table and sets the levels of analog channels.</summary>
    public double? Vdd { get; init; }

    /// <summary>
    /// How far the analyzer's clock may be off, in parts per million. Null is 100, or 0 for a simulator.
    /// </summary>
    public double? TimebaseErrorPpm { get; init; }

    /// <summary>The name of a bus, as <see cref="Bus"/>, module files and reports have it.</summary>
    public static string NameOf(BusKind bus) =>
        Enum.IsDefined(bus) ? bus.Id() : throw new ArgumentOutOfRangeException(nameof(bus));

    /// <summary>Resolves the names, and reads the module file if one is named.</summary>
    /// <exception cref="CaptureException">A name is unknown, or a value is out of range.</exception>
    public DecodeOptions Parse()
    {
        var options = new DecodeOptions
        {
            Bus = Bus is null ? null : ParseBus(Bus),
            Pins = ParsePins(),
            Controller = Controller is null ? null : ParseChip(Controller),
            Panel = Panel is null ? null : ParsePanel(Panel.ToLowerInvariant()),
            Module = Module is null ? null : DisplayModule.Load(Module),
            Rotation = (Rotation?)Rotation,
            Address = Address,
            Branch = Branch,
            SampleRate = SampleRate,
            SampleBytes = SampleBytes,
            DeglitchNanoseconds = DeglitchNanoseconds,
            Threshold = Threshold,
            Vdd = Vdd,
            TimebaseErrorPpm = TimebaseErrorPpm,
        };
        options.Validate();
        return options;
    }

    private static BusKind ParseBus(string name) =>
        BusNames.ParseBus(name) ?? throw DecodeOptions.Unknown("bus", name, string.Join(", ", BusNames.Buses));

    private static Chip ParseChip(string id) =>
        Chips.Find(id) ?? throw DecodeOptions.Unknown("controller", id, Chips.Ids);

    private static PanelSize ParsePanel(string name)
    {
        foreach (var panel in Chips.Panels)
        {
            if (panel.ToString() == name)
                return panel;
        }

        throw DecodeOptions.UnknownPanel(name);
    }

    private Dictionary<PinRole, string> ParsePins()
    {
        var pins = new Dictionary<PinRole, string>();
        if (Pins is null)
            return pins;
        foreach (var (name, channel) in Pins)
        {
            CaptureException.ThrowUnless(
                !IsHighDataLine(name),
                $"{SafeText.Quote(name)} is a line of a 9-, 16- or 18-bit parallel bus, which is not supported. "
                    + "Strap the display for an 8-bit or a serial bus."
            );
            var role = BusNames.ParseRole(name)
                ?? throw DecodeOptions.Unknown("pin role", name, string.Join(", ", BusNames.Roles));
            pins[role] = channel;
        }

        return pins;
    }

    private static bool IsHighDataLine(string name) =>
        name is ['d' or 'D', .. var digits] && int.TryParse(digits, out var bit) && bit is >= 8 and < WidestBus;
}
