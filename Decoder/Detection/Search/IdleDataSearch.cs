using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>
/// Finds an SPI bus whose data line is dead: a clock and a CS# that frame whole words, while no other channel moves
/// within them.
/// </summary>
internal static class IdleDataSearch
{
    // An unrelated channel frames three transfers of whole words by chance once in 500 times.
    private const int MinTransfers = 3;
    private const int WholePerBroken = 4;

    // CS# is one of the quietest channels, so only those are tried.
    private const int MaxSelects = 6;

    // An init sequence has at least this many words.
    private const int MinWords = 16;

    // The bytes of a frame on the smallest glass. Transfers of commands are far shorter.
    private const int WordsOfShortestFrame = 192;

    // An unrelated slow signal may move inside one word in this many.
    private const int MinWordsPerUnrelatedEdge = 64;

    /// <summary>The wiring, with the likeliest of the resting channels as SDIN if there is one.</summary>
    public static Wiring? Find(DetectionContext context)
    {
        if (context.NonPeriodic is not [var clock, _, ..])
            return null;
        using var latches = new Latches(context.Window, clock, rising: true);
        var others = context.NonPeriodic[1..];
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
        {
            return null;
        }

        // If every transfer is as long as a frame, they may be black frames, which move no data line either.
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
