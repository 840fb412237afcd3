using System.Collections.ObjectModel;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Captures;
using OledTrace.Detection;

namespace OledTrace;

/// <summary>What is known about a capture beforehand. Whatever is left out is detected.</summary>
public sealed record DecodeOptions
{
    // No 7-bit address of a device is this high, so from here on an address is in its 8-bit form.
    private const int LowestShiftedAddress = 0x78;

    // A filter wider than this was given in seconds by mistake.
    private const double WidestDeglitchNanoseconds = 100e6;

    // Wide enough for any logic family behind a level shifter.
    private const double LowestVdd = 0.5;
    private const double HighestVolts = 30;

    // Even an uncalibrated RC oscillator is within 10%.
    private const double LargestTimebaseErrorPpm = 100_000;

    /// <summary>The display's interface.</summary>
    public BusKind? Bus { get; init; }

    /// <summary>
    /// The channel of each line, by name or index from 0. If it names the clock and the data, a bus line left out is
    /// taken as not probed. Otherwise it fixes its own roles, and the rest is detected.
    /// </summary>
    public IReadOnlyDictionary<PinRole, string> Pins { get; init; } = ReadOnlyDictionary<PinRole, string>.Empty;

    /// <summary>The module, which sets the chip, the glass and the timing tables.</summary>
    public DisplayModule? Module { get; init; }

    /// <summary>The controller, one of <see cref="Chips.All"/>.</summary>
    public Chip? Controller { get; init; }

    /// <summary>A generic panel, one of <see cref="Chips.Panels"/>, wired as is usual for the chip.</summary>
    public PanelSize? Panel { get; init; }

    /// <summary>How to turn the picture. Null turns it upright if the firmware draws it upside down.</summary>
    public Rotation? Rotation { get; init; }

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

    /// <summary>Whether any device's bus will do, so that a long capture is not searched on for a display.</summary>
    public bool AcceptsAnyDevice { get; init; }

    internal Chip? GivenChip => Module?.Chip ?? Controller;

    internal int? SevenBitAddress => Address >= LowestShiftedAddress ? Address >> 1 : Address;

    /// <summary>Whether the pins name the clock and the data, so that a line left out is not probed.</summary>
    internal bool HasWholePins => GivenPins.AreWhole(this);

    internal ReadOptions ForReading() =>
        new()
        {
            SampleRate = SampleRate,
            SampleBytes = SampleBytes,
            DeglitchNanoseconds = DeglitchNanoseconds,
            Threshold = Threshold,
            Vdd = Vdd,
            RequiredChannels = [.. Pins.Values],
            IsLikelyWanted = name => PinNames.RoleOf(name) is not null,
        };

    internal static CaptureException Unknown(string what, string value, string choices) =>
        new($"The {what} {SafeText.Quote(value)} is unknown. Use one of {choices}.");

    internal static CaptureException UnknownPanel(string panel) =>
        Unknown("panel", panel, string.Join(", ", Chips.Panels) + ", or describe yours in a module file");

    internal static CaptureException PanelOfOtherChip(PanelSize panel, Chip chip, bool isGuess)
    {
        var subject = isGuess ? $"The traffic reads as an {chip.Name}'s, which" : $"The {chip.Name}";
        return new CaptureException(
            $"{subject} has no generic {panel} panel. Use {string.Join(" or ", chip.Panels)}, "
                + $"name another chip with {Terms.Controller}, or describe the glass in a module file."
        );
    }

    /// <summary>Refuses values that are out of range or contradict each other.</summary>
    internal void Validate()
    {
        if (Bus is { } bus && !Enum.IsDefined(bus))
            throw Unknown("bus", bus.ToString(), string.Join(", ", BusNames.Buses));
        foreach (var role in Pins.Keys)
        {
            if (!Enum.IsDefined(role))
                throw Unknown("pin role", role.ToString(), string.Join(", ", BusNames.Roles));
        }

        GivenPins.RequireOneBus(this);
        if (Panel is { } panel && !Chips.Panels.Contains(panel))
            throw UnknownPanel(panel.ToString());
        if (Module is null && Panel is { } size && Controller is { } chip && !chip.Panels.Contains(size))
            throw PanelOfOtherChip(size, chip, isGuess: false);
        if (Module is not null)
            RequireAgreementWith(Module);
        CaptureException.ThrowUnless(
            Address is null or (>= 0 and <= byte.MaxValue),
            "The address is out of range. Give it as 0x3C or 0x78."
        );
        CaptureException.ThrowUnless(
            Branch is null or (>= 0 and < I2cSwitch.Branches),
            $"{Terms.Branch} must be from 0 to 7."
        );
        CaptureException.ThrowUnless(
            (int?)Rotation is null or 0 or 90 or 180 or 270,
            "The rotation must be auto, 0, 90, 180 or 270."
        );
        CaptureException.ThrowUnless(
            SampleRate is null or (>= 1 and <= TimeBase.PicosecondsPerSecond),
            "The sample rate must be from 1 Hz to 1000 GHz."
        );
        CaptureException.ThrowUnless(
            SampleBytes is >= 1 and <= Limits.Lanes / 8,
            "A raw sample must have 1 to 8 bytes."
        );
        CaptureException.ThrowUnless(
            DeglitchNanoseconds is null or (>= 0 and <= WidestDeglitchNanoseconds),
            $"{Terms.Deglitch} must be from 0 to 100 ms. Give it a unit, as in 120ns."
        );
        CaptureException.ThrowUnless(
            TimebaseErrorPpm is null or (>= 0 and <= LargestTimebaseErrorPpm),
            $"{Terms.TimebaseError} must be from 0 to 100000 ppm, which is 10%."
        );
        CaptureException.ThrowUnless(
            Vdd is null or (>= LowestVdd and <= HighestVolts),
            $"{Terms.Vdd} must be from 0.5 V to 30 V."
        );
        CaptureException.ThrowUnless(
            Threshold is null or (> 0 and <= HighestVolts),
            $"{Terms.Threshold} must be above 0 V and at most 30 V."
        );
    }

    private void RequireAgreementWith(DisplayModule module)
    {
        var hasOtherChip = Controller is not null && Controller != module.Chip;
        var hasOtherPanel = Panel is not null && Panel != module.Size;
        if (hasOtherChip || hasOtherPanel)
        {
            throw new CaptureException(
                $"{SafeText.Printable(module.Name)} is a {module.Size} module with the {module.Chip.Name}. "
                    + $"Leave out {Terms.Controller} and {Terms.Panel}, or {Terms.Module}."
            );
        }
    }
}
