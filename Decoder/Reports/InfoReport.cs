using System.Text.Json;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Detection;
using OledTrace.Sessions;
using OledTrace.Signals;

namespace OledTrace.Reports;

/// <summary>What a capture holds and what was detected in it.</summary>
internal abstract class InfoReport(Pipeline pipeline) : ISessionReport
{
    protected Pipeline Pipeline => pipeline;

    protected DetectionResult Detected => pipeline.Detected;

    protected Capture Capture => pipeline.Capture;

    public virtual void Begin() => pipeline.CountEdges();

    public abstract void Finish(Analysis? analysis);

    protected long EdgesOf(Channel channel) =>
        channel.CountEdges?.Invoke()
        ?? (pipeline.EdgeCounter!.Counts[channel.Lane] - (channel.HasFalseEdge?.Invoke() == true ? 1 : 0));

    protected string? RoleOf(Channel channel) =>
        Detected.Wiring?.Pins.Where(pin => pin.Channel == channel.Lane).Select(pin => pin.Role.Id()).FirstOrDefault();
}

internal sealed class InfoText(Pipeline pipeline, TextPage page) : InfoReport(pipeline)
{
    private static readonly string[] Headings = ["Index", "Channel", "Edges", "Role"];
    private static readonly int[] NumberColumns = [0, 2];

    public override void Begin()
    {
        base.Begin();
        Pipeline.SplitUpdates();
    }

    public override void Finish(Analysis? analysis)
    {
        foreach (var (label, text) in CaptureWording.Overview(new CaptureFacts(Pipeline)))
            page.WriteField(label, text);
        if (Detected.Wiring is null)
            page.WriteField("Bus", $"none found. {Detected.NoDisplayReason.Split('\n')[^1]}");
        else if (!Detected.IsDisplay)
            page.WriteField("Display", $"none. {Detected.NoDisplayReason}");
        else
            page.WriteField("Traffic", CaptureWording.Traffic(TrafficFigures.Of(Pipeline)));
        foreach (var (label, text) in CaptureWording.Evidence(new CaptureFacts(Pipeline)))
            page.WriteField(label, text);
        if (Detected.Wiring is not null)
            page.WriteField("Options", Detected.AsOptions(Capture.Channels));
        if (Capture.Channels.Count == 0)
            return;

        page.WriteLine();
        page.WriteTable([Headings, .. Capture.Channels.Select(CellsOf)], NumberColumns);
    }

    private string[] CellsOf(Channel channel, int index)
    {
        var name = SafeText.Printable(channel.Name) + (channel.IsAnalog ? " (analog)" : "");
        return [$"{index}", name, Units.Number(EdgesOf(channel), "#,0"), RoleOf(channel) ?? ""];
    }
}

internal sealed class InfoJson(Pipeline pipeline, Stream output) : InfoReport(pipeline)
{
    public static void WriteDetected(Utf8JsonWriter json, CaptureFacts facts)
    {
        var detected = facts.Detected;
        List<string> guessed = [];
        if (detected.IsDisplay && !detected.ChipIsGiven)
            guessed.Add("controller");
        if (detected.IsDisplay && !detected.GlassIsGiven)
            guessed.Add("panel");

        json.WriteString("bus", detected.Wiring?.Bus.Id());
        json.WriteString("address", detected.Address);
        json.WriteString("module", detected.Module?.Name);
        json.WriteString("controller", detected.IsDisplay ? detected.Chip.Id : null);
        json.WriteStrings("controller_alternatives", detected.LookAlikes.Select(chip => chip.Id));
        json.WriteString("panel", detected.IsDisplay ? detected.Glass.Size.ToString() : null);
        json.WriteStrings("guessed", guessed);
        json.WriteNumberOrNull("branch", detected.Wiring?.Branch?.Number);
        json.WriteStrings("channels_without_role", facts.ChannelsWithoutRole);
        json.WriteString("uncertainty", facts.Uncertainty);
    }

    public override void Finish(Analysis? analysis) => JsonOutput.Write(output, Write);

    private void Write(Utf8JsonWriter json)
    {
        var time = Capture.Time;
        json.WriteStartObject();
        json.WriteString("file", Pipeline.Source.Name);
        json.WriteString("format", Capture.Format);
        json.WriteNumberOrNull("samplerate_hz", Capture.RateOrigin == RateOrigin.None ? null : time.SampleRate);
        json.WriteBoolean("samplerate_inferred", Capture.RateOrigin == RateOrigin.Inferred);
        json.WriteNumberOrNull("start_ns", time.KnownNanoseconds(Pipeline.Start));
        json.WriteNumberOrNull("end_ns", time.KnownNanoseconds(Pipeline.Last.Time));
        json.WriteNumberOrNull(
            "vdd",
            Capture.Channels.Exists(channel => channel.IsAnalog) ? Pipeline.Analog.Vdd : null
        );
        WriteDetected(json, new CaptureFacts(Pipeline));
        json.WriteStrings("displays", Detected.I2cAddresses.Select(address => $"0x{address:X2}"));
        var evidence = CaptureWording.EvidenceSentences(new CaptureFacts(Pipeline));
        json.WriteStrings("evidence", Detected.IsDisplay ? evidence : evidence.Append(Detected.NoDisplayReason));
        json.WriteString("options", Detected.AsOptions(Capture.Channels));
        json.WriteObjects("channels", Capture.Channels, channel =>
        {
            json.WriteString("name", channel.Name);
            json.WriteNumber("edges", EdgesOf(channel));
            json.WriteString("role", RoleOf(channel));
            json.WriteBoolean("analog", channel.IsAnalog);
        });
        json.WriteStrings("warnings", Capture.Warnings);
        json.WriteEndObject();
    }
}
