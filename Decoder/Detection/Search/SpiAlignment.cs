using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Finds the byte boundaries on SPI where no fall of CS# marks them: the capture starts inside a transfer, or CS# is
/// not probed. Each possible offset is read, and the one that gives the best commands wins.
/// </summary>
internal static class SpiAlignment
{
    // How far an unlikely offset is read. That takes in the addresses of two frames.
    private const int WordsOfBlindTry = 2304;

    // The likeliest offsets are read to the end: one for the display, and one for a boot loader or an earlier boot.
    private const int PhasesWorthReadingWhole = 2;

    // Within this many clocks of the start, even a short init sequence marks the beginning of the traffic.
    private const int ClocksOfChatter = 512;

    // A gap of this many clock cycles may be a restart of the host.
    private const int ClocksOfRestart = 8;

    // A gap of this many cycles surely is one. No interrupt takes so long.
    private const int ClocksOfBoot = 1000;

    /// <summary>The framings that a wiring can have, the likeliest first.</summary>
    public static IEnumerable<SpiFraming> Framings(Latches latches, Wiring wiring)
    {
        SpiFraming Skipping(int bits, int maxWords = int.MaxValue) =>
            new(latches, wiring with { SkippedBits = bits }, maxWords);
        var wordBits = SpiFraming.WordBits(wiring.Bus);
        var select = wiring.Mask(PinRole.Cs);
        var beginsInTransfer = latches.Count > 0 && ((latches.Levels[0] | latches.Moved[0]) & select) == 0;
        if (!beginsInTransfer)
            return [Skipping(0)];

        // The first transfer is cut, but it ends on a word boundary, so count back from its end.
        var end = select == 0 ? -1 : Array.FindIndex(latches.Moved, 0, latches.Count, moved => (moved & select) != 0);
        if (end >= 0)
            return ((int[])[end % wordBits, 0]).Distinct().Select(bits => Skipping(bits));
        var votes = PhaseVotes(latches, wordBits);
        int WordsToRead(int phase, int rank) =>
            rank < PhasesWorthReadingWhole && votes[phase] > 0 ? int.MaxValue : WordsOfBlindTry;
        var phases = Enumerable.Range(0, wordBits).OrderByDescending(phase => votes[phase]);
        return phases.Select((phase, rank) => Skipping(phase, WordsToRead(phase, rank)));
    }

    /// <summary>The same wiring, with the bits to skip that make it read best.</summary>
    public static Wiring Align(DetectionContext context, Wiring wiring)
    {
        if ((context.Window.First.Levels & wiring.Mask(PinRole.Cs)) != 0)
            return wiring with { SkippedBits = 0 };
        using var latches = new Latches(context.Window, wiring[PinRole.Sclk]!.Value, rising: true);
        var words = new Word[latches.Count / 8];
        var best = wiring with { SkippedBits = 0 };
        var bestScore = 0;
        foreach (var framing in Framings(latches, wiring))
        {
            framing.Assemble(wiring[PinRole.Sdin]!.Value, words, new Pauses(context.Time));
            if (wiring.Bus == BusKind.Spi4)
                framing.SortBy(wiring[PinRole.Dc], words);

            // With no positive score at any offset, this is no display, and the offset stays 0.
            var bits = CommandStreamScore.Of(words.AsSpan(0, framing.Words)).Score;
            if (bits > bestScore)
            {
                best = framing.Wiring;
                bestScore = bits;
            }
        }

        return best;
    }

    /// <summary>
    /// Without CS#, stray clocks before an init sequence would shift all that follows. The chip is reset or deselected
    /// then, on a line that is not probed. Returns the stretches that hold such clocks.
    /// </summary>
    public static List<TickRange> StrayClocks(DetectionContext context, Wiring wiring, ChipFamily family)
    {
        using var latches = new Latches(context.Window, wiring[PinRole.Sclk]!.Value, rising: true);
        var wordBits = SpiFraming.WordBits(wiring.Bus);
        var wordBegins = wiring.SkippedBits;
        List<TickRange> strays = [];
        for (var at = 1; at + wordBits < latches.Count; at++)
        {
            if (latches.GapBefore(at) / ClocksOfRestart <= latches.GapBefore(at + 1))
                continue;
            var leftOver = (at + wordBits - wordBegins) % wordBits;
            if (leftOver == 0)
                continue;
            var followsBoot = latches.GapBefore(at) / ClocksOfBoot > latches.GapBefore(at + 1);
            var isLikelyStart = at < ClocksOfChatter || followsBoot;
            var neededScore = isLikelyStart ? Scores.ShortInitSequence : Scores.InitSequence;
            var words = CollectionsMarshal.AsSpan(WordsFrom(at, latches, wiring));
            if (!CommandStreamScore.BeginsInitSequence(words, family, neededScore))
                continue;

            var from = latches.Times[Math.Max(0, at - leftOver)] - 1;
            strays.Add(new TickRange(from, latches.Times[at] - (2 * latches.GapBefore(at + 1))));
            wordBegins = at;
        }

        return strays;
    }

    private static List<Word> WordsFrom(int first, Latches latches, Wiring wiring)
    {
        var wordBits = SpiFraming.WordBits(wiring.Bus);
        var bits = latches.BitsOf(wiring[PinRole.Sdin]!.Value);
        List<Word> words = [];
        var end = Math.Min(latches.Count, first + (CommandStreamScore.InitSequenceWords * wordBits));
        for (var at = first; at + wordBits <= end; at += wordBits)
        {
            var value = Latches.Word(bits, at, wordBits);
            var dcIsHigh = (latches.Levels[at + wordBits - 1] & wiring.Mask(PinRole.Dc)) != 0;
            words.Add(new Word((byte)value, dcIsHigh || value > byte.MaxValue));
        }

        return words;
    }

    /// <summary>
    /// Counts the pauses of the clock at each bit position. Hosts pause between words, not within them.
    /// </summary>
    private static int[] PhaseVotes(Latches latches, int wordBits)
    {
        var votes = new int[wordBits];
        for (var at = 0; at < latches.Count; at++)
            votes[at % wordBits] += latches.FollowsPause(at) ? 1 : 0;
        return votes;
    }
}
