using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Says what each channel does when no bus is found.</summary>
internal static class ChannelSurvey
{
    // A screenful.
    private const int MaxListed = 32;
    private const int EdgesLookedAt = 4096;
    private const int PulsesWorthDescribing = 8;

    // A crystal's period wanders by far less than this share.
    private const double JitterOfSteadyClock = 0.125;

    public static string Explain(DetectionContext context)
    {
        var channels = context.Capture.Channels.Index().Where(entry => entry.Item.Lane >= 0).ToList();
        var busiest = channels
            .Where(entry => context.EdgesOn(entry.Item.Lane) > 0)
            .OrderByDescending(entry => context.EdgesOn(entry.Item.Lane))
            .Select(entry => entry.Index)
            .ToList();
        List<string> lines = [$"No {context.Options.Bus?.Title() ?? "display"} bus was found. The channels:"];
        foreach (var (index, channel) in channels.Take(MaxListed))
            lines.Add($"  {index, 2}  {SafeText.Printable(channel.Name), -12} {Describe(context, channel.Lane)}");
        lines.Add(UnprobedData(context) ?? Advice(busiest, context.Options));
        return string.Join('\n', lines);
    }

    private static string? UnprobedData(DetectionContext context) =>
        IdleDataSearch.Find(context) is { } bus
            ? $"{context.NameOf(bus.Clock!.Value)} and {context.NameOf(bus[PinRole.Cs]!.Value)} look like "
                + "SCLK and CS#, "
                + "but no channel carries their data. Probe SDIN too."
            : null;

    private static string Advice(List<int> busiest, DecodeOptions options)
    {
        if (busiest.Count < 2 && options.DeglitchNanoseconds > 0)
            return $"{Terms.Deglitch} may have removed the traffic. Give a width below the shortest real pulse.";
        if (busiest.Count == 0)
        {
            return "Nothing moves. Check the probes and the ground lead, "
                + "and start the capture before the firmware draws.";
        }

        if (busiest.Count == 1)
            return "Only one channel moves, and every bus needs a clock and data. Check the probes.";
        string[] roles = busiest.Count == 2 ? ["scl", "sda"] : ["sclk", "sdin", "dc", "cs"];
        var pins = string.Join(',', roles.Zip(busiest, (role, index) => $"{role}={index}"));
        var bus = Terms.WithValue(Terms.Bus, busiest.Count == 2 ? "i2c" : "spi4");
        return $"If you know the wiring, try {bus} {Terms.WithValue(Terms.Pins, pins)}";
    }

    private static string Describe(DetectionContext context, int channel)
    {
        if (context.EdgesOn(channel) == 0)
            return context.StaysHigh(channel) ? "stays high" : "stays low";
        var time = context.Time;
        var edges = Units.Count(context.EdgesOn(channel), "edge");
        var times = context.Window.EdgesOf(channel).Select(edge => edge.Time).Take(EdgesLookedAt).ToList();
        var widths = times.Zip(times.Skip(1), (from, to) => to - from).Order().ToList();
        if (widths.Count < PulsesWorthDescribing)
            return $"{edges}, the first at {time.Moment(times[0])}";
        if (widths[widths.Count / 4] <= time.Resolution)
            return $"{edges}, with pulses of one sample: sample faster";
        var periods = times.Zip(times.Skip(2), (from, to) => to - from).Order().ToList();
        var typical = periods[periods.Count / 2];
        if (periods[^1] - periods[0] <= (typical * JitterOfSteadyClock) + (2 * time.Resolution))
            return $"{edges}, a steady clock of {Units.Frequency(1e9 / time.Nanoseconds(typical))}";
        return $"{edges}, irregular, with pulses from {time.Duration(widths[0])}";
    }
}
