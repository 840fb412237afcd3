using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>What the rest of a capture may still change about a result.</summary>
/// <param name="Examined">The stretch that the result rests on.</param>
/// <param name="Traffic">The display's bytes in it.</param>
/// <param name="HasLittleTraffic">Whether those are too few to settle the chip and the glass.</param>
internal sealed record OpenQuestions(TickRange Examined, TrafficSample Traffic, bool HasLittleTraffic)
{
    public bool WiringMayChange { get; init; } = true;

    /// <summary>Whether the examined stretch is not the start of the capture.</summary>
    public bool HasSkippedStart { get; init; }

    /// <summary>The channels that have no role, or only a guessed one.</summary>
    public ulong UnprovenChannels { get; init; }

    /// <summary>The channel that is guessed to be RES#, as a set. Any of its pulses may refute that.</summary>
    public ulong GuessedReset { get; init; }
}

/// <summary>
/// Everything that the pipeline needs to know about a capture, whether given or detected. It holds no bus (no wiring),
/// another device's bus (a wiring, but no display), or a display.
/// </summary>
internal sealed record DetectionResult
{
    /// <summary>Null if no bus was found.</summary>
    public Wiring? Wiring { get; init; }

    public bool IsDisplay { get; init; }

    /// <summary>Whether it counts as a display only because the user has named a chip.</summary>
    public bool IsUnconfirmed { get; init; }

    /// <summary>
    /// Whether it is a display by the evidence of its traffic, and not only because the user has named a chip.
    /// </summary>
    public bool IsConfirmedDisplay => IsDisplay && !IsUnconfirmed;

    /// <summary>Whether the traffic bears the signature of a display that is not supported.</summary>
    public bool IsForeignDisplay { get; init; }

    /// <summary>Why the traffic is not taken for a display's, and what to do about it.</summary>
    public string NoDisplayReason { get; init; } = "";

    /// <summary>What the capture leaves open that a verdict would rest on, and the option that settles it.</summary>
    public string? Uncertainty { get; init; }

    /// <summary>The displays in the capture besides the selected one.</summary>
    public IReadOnlyList<Wiring> OtherDisplays { get; init; } = [];

    /// <summary>The addresses of all displays on I2C, the shown one included.</summary>
    public IEnumerable<int> I2cAddresses =>
        (IsDisplay ? OtherDisplays.Append(Wiring!) : OtherDisplays)
            .Where(display => display.Bus == BusKind.I2c)
            .Select(display => display.Address)
            .Distinct()
            .Order();

    /// <summary>Null if no bus was found.</summary>
    public WiringEvidence? Evidence { get; init; }

    public IReadOnlyList<WiringFault> Faults { get; init; } = [];

    /// <summary>The firmware fault that had to be assumed to decode the bytes, such as the wrong SPI mode.</summary>
    public HostFault? HostFault => Faults.OfType<HostFault>().FirstOrDefault();

    public Chip Chip { get; init; } = Chips.Commonest;

    public bool ChipIsGiven { get; init; }

    /// <summary>The other chips that the traffic fits as well.</summary>
    public IReadOnlyList<Chip> LookAlikes { get; init; } = [];

    public DisplayModule? Module { get; init; }

    public Glass Glass { get; init; } = Chips.Commonest.UsualGlass;

    public bool GlassIsGiven { get; init; }

    public StartingState Start { get; init; } = new();

    public ClockShape Clock { get; init; } = new();

    /// <summary>The pulses that are removed before decoding, because the bytes make no sense with them.</summary>
    public Spikes? Spikes { get; init; }

    public bool DisplayAcks { get; init; }

    /// <summary>Whether there is enough traffic that a larger window would not change the choices.</summary>
    public bool IsSettled { get; init; }

    /// <summary>Null if the choice rests on the whole capture.</summary>
    public OpenQuestions? OpenQuestions { get; init; }

    /// <summary>How many pixel bytes the chip's family needs to be sure of the glass.</summary>
    public int DataBytesToSettle { get; init; }

    /// <summary>How many channels move and have no role.</summary>
    public int SpareChannels { get; init; }

    public long FirstByteTime { get; init; }

    /// <summary>Another device's timing is checked only if the user has named a chip.</summary>
    public bool ShouldCheckTiming => IsDisplay || ChipIsGiven;

    public string? Address => Wiring?.Bus == BusKind.I2c && IsDisplay ? $"0x{Wiring.Address:X2}" : null;

    /// <summary>What was guessed about the display, and why. Null if none was identified.</summary>
    public DisplayReading? Display { get; init; }

    /// <summary>The same with the chip, the glass and the starting state that some traffic implies.</summary>
    public DetectionResult Identified(ChipFamily family, TrafficSample traffic, DecodeOptions options)
    {
        var hints = new DisplayHints(options.GivenChip, options.Module?.Glass, options.Panel)
        {
            Bus = Wiring?.Bus,
            SpareChannels = SpareChannels,
        };
        var display = family.Identify(traffic, hints);
        if (options.Module is null && options.Panel is { } panel && display.Glass.Size != panel)
            throw DecodeOptions.PanelOfOtherChip(panel, display.Chip, isGuess: true);
        return this with
        {
            IsDisplay = display.Refusal is null,
            NoDisplayReason = display.Refusal ?? "",
            Chip = display.Chip,
            LookAlikes = display.LookAlikes,
            Glass = display.Glass,
            GlassIsGiven = hints.Glass is not null || hints.Panel is not null,
            Start = display.Start,
            DataBytesToSettle = display.DataBytesToSettle,
            Display = display,
        };
    }

    /// <summary>Whether another result gives the same bytes, timing rows and wiring faults.</summary>
    public bool DecodesLike(DetectionResult other) =>
        Wiring!.DecodesLike(other.Wiring!) && Spikes == other.Spikes && Faults.SequenceEqual(other.Faults);

    /// <summary>The same with the other displays and the doubts that a wider search has found.</summary>
    public DetectionResult WithDoubtsAndOtherDisplaysOf(DetectionResult wider) =>
        this with
        {
            OtherDisplays = wider.OtherDisplays,
            Uncertainty = wider.Uncertainty,
            Evidence = wider.Evidence,
        };

    /// <summary>The options that make the same choices.</summary>
    public string AsOptions(List<Channel> channels)
    {
        if (Wiring is null)
            return "";
        List<string> options = [OptionText.Of(Wiring, channels, IsDisplay)];
        if (IsDisplay && Module is null)
            options.Add(Terms.WithValue(Terms.Controller, Chip.Id));
        if (IsDisplay && Module is null && Glass == Chip.GenericPanel(Glass.Size))
            options.Add(Terms.WithValue(Terms.Panel, Glass.Size));
        return string.Join(' ', options);
    }
}
