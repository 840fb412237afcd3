using System.Runtime.InteropServices;
using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>Counts the parallel accesses whose length does not fit the access before them.</summary>
internal sealed class WordPace
{
    // A write that is so many times as long as the last is overlong.
    private const int OverlongFactor = 8;

    // Software that makes the strobe varies its width by up to this factor.
    private const int JitterOfBitBanging = 2;

    // Interrupts stretch far fewer than one read in four.
    private const int MinReadsPerUnevenRead = 4;

    public WordPace(List<BusEvent> events, TimeBase time)
    {
        // Reads may be slower than writes, so each is compared with its own kind.
        long lastWrite = 0;
        long lastRead = 0;
        foreach (ref readonly var next in CollectionsMarshal.AsSpan(events))
        {
            if (next.Kind != BusEventKind.Byte || next.Is(BusTraits.Chatter))
                continue;

            var length = Math.Max(time.Resolution, next.End - next.Time);
            if (next.Is(BusTraits.Read))
            {
                var longestEven = (Math.Min(length, lastRead) * JitterOfBitBanging) + time.Resolution;
                Reads++;
                UnevenReads += Math.Max(length, lastRead) > longestEven ? 1 : 0;
                lastRead = length;
            }
            else
            {
                OverlongWrites += lastWrite > 0 && length / OverlongFactor > lastWrite ? 1 : 0;
                lastWrite = length;
            }
        }
    }

    public int Reads { get; }

    public int UnevenReads { get; }

    public int OverlongWrites { get; }

    /// <summary>Whether there are reads, and of like lengths, as a host makes them and floating lines do not.</summary>
    public bool HasEvenReads => Reads > 0 && (UnevenReads <= 1 || UnevenReads * MinReadsPerUnevenRead <= Reads);
}
