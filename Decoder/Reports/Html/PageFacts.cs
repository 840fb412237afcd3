using System.Text;
using System.Text.Json;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Reports.Html.Tracks;
using OledTrace.Sessions;
using OledTrace.Signals;
using OledTrace.Transactions;

namespace OledTrace.Reports.Html;

/// <summary>What the page's script needs to know beside the tracks. Scripts/facts.js describes the fields.</summary>
internal sealed class PageFacts(Pipeline pipeline, TickRange shown, List<Mark> marks, FrameTrack? frames)
{
    private TimeBase Time => pipeline.Time;

    private Wiring Wiring => pipeline.Detected.Wiring!;

    /// <summary>The writer escapes angle brackets, so no name can end the element.</summary>
    public string ToJson()
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
            Write(json);
        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    private void Write(Utf8JsonWriter json)
    {
        var isTable = pipeline.Capture.RateOrigin == RateOrigin.None;
        json.WriteStartObject();
        json.WriteString("bus", Wiring.Bus.Id());
        json.WriteBoolean("hasTimes", Time.HasTimes);
        json.WriteNumber("start", Time.Nanoseconds(shown.From));
        json.WriteNumber("end", Time.Nanoseconds(shown.To));
        json.WriteNumber("tick", Time.Nanoseconds(1));
        json.WriteNumber("sample", Time.SampleNanoseconds);
        json.WriteNumber("clockPeriod", Time.Nanoseconds(pipeline.Detected.Clock.Period));
        json.WriteNumber("clockError", pipeline.Timing.ClockError);
        json.WriteNumber("vdd", pipeline.Analog.Vdd ?? 0);
        json.WriteStrings("busKinds", Enum.GetNames<BusEventKind>());
        json.WriteStrings("roleKinds", Enum.GetNames<TransactionKind>());
        json.WriteStrings("logKinds", Enum.GetNames<Logs.LogLineKind>());
        json.WriteObjects("lines", isTable ? [] : OrderedChannels(), channel => WriteLine(json, channel));
        json.WriteObjects("marks", marks.OrderBy(mark => mark.Stretch.From), mark => WriteMark(json, mark));
        if (frames is not null)
            WriteDisplay(json, frames);
        json.WriteEndObject();
    }

    private PinRole? RoleOf(Channel channel)
    {
        var analog = pipeline.Analog.Pins.Where(pin => pin.Channel == channel.Lane).Select(pin => pin.Role);
        var logic = Wiring.Pins.Where(pin => pin.Channel == channel.Lane).Select(pin => pin.Role);
        return logic.Concat(analog).Cast<PinRole?>().FirstOrDefault();
    }

    private IEnumerable<Channel> OrderedChannels() =>
        pipeline
            .Capture.Channels.Where(channel =>
                EdgeTrack.ShowsEdges(channel) || (channel.IsAnalog && VoltTrack.CanRead(pipeline))
            )
            .OrderBy(channel => (int?)RoleOf(channel) ?? int.MaxValue);

    private void WriteLine(Utf8JsonWriter json, Channel channel)
    {
        var role = RoleOf(channel);
        var levels = channel.History?.At(Time.Nanoseconds(shown.To)).Levels;
        json.WriteString("name", SafeText.Printable(channel.Name));
        json.WriteString("role", role?.Title() ?? "");
        json.WriteNumber("lane", EdgeTrack.ShowsEdges(channel) ? channel.Lane : -1);
        json.WriteBoolean("isClock", channel.Lane == Wiring.Clock);
        json.WriteBoolean("isSerialData", role is PinRole.Sda or PinRole.Sdin && EdgeTrack.ShowsEdges(channel));
        json.WriteNumber("edgeError", levels is null ? 0 : Finite(levels.Noise * levels.NanosecondsPerVolt));
        json.WriteNumber("threshold", Finite(levels?.Threshold ?? 0));
        var analog = VoltTrack.CanRead(pipeline) ? pipeline.Capture.Channels.FindAll(other => other.IsAnalog) : [];
        json.WriteNumber("column", analog.IndexOf(channel));
    }

    private static double Finite(double value) => double.IsFinite(value) ? value : 0;

    private void WriteMark(Utf8JsonWriter json, Mark mark)
    {
        json.WriteNumber("from", Time.Nanoseconds(mark.Stretch.From));
        json.WriteNumber("to", Time.Nanoseconds(mark.Stretch.To));
        json.WriteString("tone", mark.Tone);
        json.WriteString("label", mark.Label);
    }

    private void WriteDisplay(Utf8JsonWriter json, FrameTrack track)
    {
        var picture = pipeline.Screen.Draw(pipeline.Last.Time);
        json.WriteStartObject("display");
        json.WriteNumber("width", picture.Width);
        json.WriteNumber("height", picture.Height);
        json.WriteNumber("frames", track.Count);
        json.WriteBoolean("hasShades", picture.HasShades);
        json.WriteStrings("settings", pipeline.Detected.Chip.Settings.Select(setting => setting.Name));
        json.WriteStartArray("maps");
        foreach (var map in track.Maps.Packed)
        {
            json.WriteStartArray();
            Array.ForEach(map, json.WriteNumberValue);
            json.WriteEndArray();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
