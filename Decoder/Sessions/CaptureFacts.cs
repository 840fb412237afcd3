using OledTrace.Basics;
using OledTrace.Detection;
using OledTrace.Signals;

namespace OledTrace.Sessions;

/// <summary>What reports say about a capture after its run. It keeps no stage alive.</summary>
internal sealed class CaptureFacts(Pipeline pipeline)
{
    public string Name { get; } = pipeline.Source.Name;

    public string Format { get; } = pipeline.Capture.Format;

    public List<Channel> Channels { get; } = pipeline.Capture.Channels;

    public TimeBase Time { get; } = pipeline.Time;

    public RateOrigin RateOrigin { get; } = pipeline.Capture.RateOrigin;

    public long LengthTicks { get; } = pipeline.Last.Time - pipeline.Start;

    /// <summary>The supply that the display's analog channels show, unless the user gave it.</summary>
    public double? EstimatedVdd { get; } = pipeline.Options.Vdd is null ? pipeline.Analog.Vdd : null;

    public DetectionResult Detected { get; } = pipeline.Detected;

    public string? Uncertainty { get; } = pipeline.Uncertainty;

    /// <summary>The names of the channels that move and are no line of the bus.</summary>
    public List<string> ChannelsWithoutRole { get; } = FindChannelsWithoutRole(pipeline);

    /// <summary>The clock's period in most of the display's bytes.</summary>
    public double? UsualCycleTicks { get; } = pipeline.Transactions.UsualCycleTicks;

    /// <summary>How many degrees the last picture is turned.</summary>
    public int Degrees { get; } = pipeline.Screen.Rotation;

    private static List<string> FindChannelsWithoutRole(Pipeline pipeline)
    {
        var spare = pipeline.ActiveChannels & ~(pipeline.Detected.Wiring?.Channels ?? 0);
        var channels = pipeline.Capture.Channels.FindAll(channel => channel is { Lane: >= 0, TwinOf: null });
        return [.. channels.FindAll(channel => spare.Has(channel.Lane)).ConvertAll(channel => channel.Name)];
    }
}
