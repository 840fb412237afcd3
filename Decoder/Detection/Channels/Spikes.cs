using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>Pulses on a clock or data line that are far shorter than its real ones.</summary>
/// <param name="Channel">The channel that has most.</param>
/// <param name="First">When the first comes.</param>
/// <param name="Count">How many the window holds.</param>
/// <param name="Widest">The ticks of the widest.</param>
internal sealed record Spikes(int Channel, long First, int Count, long Widest)
{
    // Ringing and slow edges that cross the threshold twice are over by then.
    private const double WidestNanoseconds = 200;

    // Real pulses are at least this many times as long as a spike.
    private const int RealPerSpike = 3;

    // A clock is among the busiest channels, and its data line too.
    private const int ChannelsLookedAt = 4;

    // So many short pulses in a row are a byte at a faster clock, and no spikes.
    private const int PulsesOfFasterClock = 7;

    private const int PulsesLookedAt = 1 << 14;

    public static Spikes? Find(DetectionContext context) =>
        context.Active.Take(ChannelsLookedAt).Select(channel => On(context, channel)).MaxBy(spikes => spikes?.Count);

    /// <summary>The window without them.</summary>
    public ActivityWindow RemoveFrom(DetectionContext context)
    {
        var filtered = new ActivityWindow();
        using var capture = Filter(new WindowCapture(context.Capture, context.Window));
        filtered.Grow(new BlockFeed(capture, usesTwoCores: false, CancellationToken.None), int.MaxValue);
        return filtered;
    }

    public Capture Filter(Capture capture) => new DeglitchedCapture(capture, capture.Time.Nanoseconds(Widest));

    private static List<long> WidthsOf(DetectionContext context, int channel)
    {
        var times = context.Window.EdgesOf(channel).Take(PulsesLookedAt).Select(edge => edge.Time).ToList();
        return [.. times.Zip(times.Skip(1), (from, to) => to - from)];
    }

    /// <summary>
    /// Whether every high pulse, or every low one, is short for a while. A filter must not take those away.
    /// </summary>
    private static bool HasFasterClock(List<long> widths, long limit)
    {
        Span<int> inRowByLevel = [0, 0];
        for (var at = 0; at < widths.Count; at++)
        {
            ref var inRow = ref inRowByLevel[at % 2];
            inRow = widths[at] <= limit ? inRow + 1 : 0;
            if (inRow == PulsesOfFasterClock)
                return true;
        }

        return false;
    }

    private static long LimitBeside(long realWidth, TimeBase time) =>
        Math.Min(realWidth / RealPerSpike, time.Ticks(WidestNanoseconds) + time.Resolution);

    public static Spikes? On(DetectionContext context, int channel)
    {
        var widths = WidthsOf(context, channel);
        if (widths.Count < 2)
            return null;

        // The 75th percentile of the widths is a real pulse, even where every edge rings.
        long RealOf(int parity) =>
            widths.Where((_, index) => index % 2 == parity).Order().ElementAt(widths.Count / 2 * 3 / 4);
        var real = Math.Min(RealOf(0), RealOf(1));
        var limit = LimitBeside(real, context.Time);
        var spikes = widths.FindAll(width => width <= limit);

        var hasFasterClock =
            HasFasterClock(widths, limit) || HasFasterClock(WidthsOf(context, context.Active[0]), limit);
        if (spikes.Count == 0 || hasFasterClock)
            return null;

        // A spike cuts a real pulse in two, and one piece can be short as well. So go by the median, not the widest.
        spikes.Sort();
        var widest = Math.Min(limit, (2 * spikes[(spikes.Count - 1) / 2]) + context.Time.Resolution);
        return new Spikes(
            channel,
            context.Window.EdgesOf(channel).ElementAt(widths.FindIndex(width => width <= widest)).Time,
            spikes.Count,
            spikes.FindLast(width => width <= widest)
        );
    }
}
