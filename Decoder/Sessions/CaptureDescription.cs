using OledTrace.Sessions;
using OledTrace.Signals;

namespace OledTrace;

/// <summary>One probed line of a capture.</summary>
public sealed class CaptureChannel
{
    internal CaptureChannel(Channel channel, PinRole? role)
    {
        Name = channel.Name;
        IsAnalog = channel.IsAnalog;
        Role = role;
    }

    /// <summary>Its name, exactly as the file has it.</summary>
    public string Name { get; }

    /// <summary>Whether it was sampled as a voltage.</summary>
    public bool IsAnalog { get; }

    /// <summary>The line of the display that it is on, if any.</summary>
    public PinRole? Role { get; }
}

/// <summary>What a capture holds, and the display in it, as given or detected.</summary>
public sealed partial class CaptureDescription
{
    private readonly CaptureFacts _facts;

    internal CaptureDescription(Pipeline pipeline)
    {
        var capture = pipeline.Capture;
        var detected = pipeline.Detected;
        Format = capture.Format;
        SampleRate = capture.RateOrigin == RateOrigin.None ? null : capture.Time.SampleRate;
        Channels = capture.Channels.ConvertAll(channel => new CaptureChannel(channel, RoleOf(channel))).AsReadOnly();
        Bus = detected.Wiring?.Bus;
        _facts = new CaptureFacts(pipeline);
        if (!detected.IsDisplay)
        {
            NoDisplayReason = detected.NoDisplayReason;
            return;
        }

        Address = Bus == BusKind.I2c ? detected.Wiring!.Address : null;
        Controller = detected.Chip;
        ControllerIsGuess = !detected.ChipIsGiven;
        LookAlikes = [.. detected.LookAlikes];
        Panel = detected.Glass.Size;
        PanelIsGuess = !detected.GlassIsGiven;

        PinRole? RoleOf(Channel channel)
        {
            foreach (var pin in detected.Wiring?.Pins ?? [])
            {
                if (pin.Channel == channel.Lane)
                    return pin.Role;
            }

            return null;
        }
    }

    /// <summary>The file format, for people to read.</summary>
    public string Format { get; }

    /// <summary>Samples per second. Null for an analyzer's table, which has bytes and no edges.</summary>
    public double? SampleRate { get; }

    /// <summary>The channels in the analyzer's order, each with the display's line that it is on.</summary>
    public IReadOnlyList<CaptureChannel> Channels { get; }

    /// <summary>The bus, which may be another device's. Null if none was found.</summary>
    public BusKind? Bus { get; }

    /// <summary>The display's 7-bit address. Null unless there is a display on I2C.</summary>
    public int? Address { get; }

    /// <summary>The display's controller. Null if there is no display.</summary>
    public Chip? Controller { get; }

    /// <summary>Whether <see cref="Controller"/> was inferred from the traffic.</summary>
    public bool ControllerIsGuess { get; }

    /// <summary>The other controllers that the traffic fits as well.</summary>
    public IReadOnlyList<Chip> LookAlikes { get; } = [];

    /// <summary>The size of the glass. Null if there is no display.</summary>
    public PanelSize? Panel { get; }

    /// <summary>Whether <see cref="Panel"/> was inferred from the traffic.</summary>
    public bool PanelIsGuess { get; }

    /// <summary>Why no display was found, and what to do about it. Null if there is one.</summary>
    public string? NoDisplayReason { get; }
}
