using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Finds a clock and a select that frame whole words while no lane carries any.</summary>
internal static class IdleDataSearch
{
    // An unrelated lane frames so many selections by chance once in 500 times.
    private const int MinTransfers = 3;
    private const int WholePerBroken = 4;

    // A select is among the quietest lanes.
    private const int MaxSelects = 6;

    // A set-up.
    private const int MinWords = 16;

    // The smallest glass takes this many, and commands far fewer.
    private const int WordsOfShortestFrame = 192;

    // A slow neighbour moves in a word now and then.
    private const int MinWordsPerUnrelatedEdge = 64;

    /// <summary>The wiring, with the likeliest of the resting lanes as SDIN if there is one.</summary>
    public static Wiring? Find(DetectionContext context)
    {
        if (context.Aperiodic is not [var clock, _, ..])
            return null;
        using var latches = new Latches(context.Window, clock, rising: true);
        var others = context.Aperiodic[1..];
        var framings =
            from bus in (BusKind[])[BusKind.Spi4, BusKind.Spi3]
            where context.Allows(bus)
            from channel in others.TakeLast(MaxSelects)
            select new SpiFraming(latches, new Wiring(bus).With(PinRole.Sclk, clock).With(PinRole.Cs, channel));
        var best = framings.Where(FramesWords).MaxBy(framing => framing.WholeTransfers);
        if (
            best is null
            || others.Exists(channel => best.WordsMovedIn(channel) * MinWordsPerUnrelatedEdge > best.Words)
        )
            return null;

        // Black frames that are never addressed move no data line either.
        return best.ShortestTransfer >= WordsOfShortestFrame
            ? null
            : best.Wiring.With(PinRole.Sdin, RestingChannel(context));
    }

    private static bool FramesWords(SpiFraming framing) =>
        framing is { Words: >= MinWords, WholeTransfers: >= MinTransfers }
        && framing.BrokenTransfers * WholePerBroken <= framing.WholeTransfers;

    private static int? RestingChannel(DetectionContext context)
    {
        var resting = context.Channels.FindAll(channel => context.EdgesOn(channel) == 0);
        return resting
            .OrderByDescending(channel => context.IsNamed(PinRole.Sdin, channel))
            .Cast<int?>()
            .FirstOrDefault();
    }
}
