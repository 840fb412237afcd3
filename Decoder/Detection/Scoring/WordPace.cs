using System.Runtime.InteropServices;
using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>Counts the words whose lengths no host would give them.</summary>
internal sealed class WordPace
{
    // One interrupt changes the pace twice: into the long word, and out of it.
    private const int ChangesOfRaggedRun = 3;

    private const int UsualWordsPerOverlongWord = 8;

    // Interrupts stretch far fewer.
    private const int ReadsPerRaggedRead = 4;

    // Software that makes the strobe varies its width by up to this factor.
    private const int JitterOfBitBanging = 2;

    private readonly long _resolution;
    private int _changesInRow;

    public WordPace(List<BusEvent> events, TimeBase time)
    {
        _resolution = time.Resolution;

        // Reads may be slower than writes, so each is compared with its own kind.
        long lastWrite = 0;
        long lastRead = 0;
        foreach (ref readonly var next in CollectionsMarshal.AsSpan(events))
        {
            if (next.Kind != BusEventKind.Byte || next.Is(BusTraits.Chatter))
                continue;
            var length = Math.Max(_resolution, next.End - next.Time);
            if (next.Is(BusTraits.Read))
            {
                AddRead(length, lastRead);
                lastRead = length;
            }
            else
            {
                Add(length, lastWrite);
                lastWrite = length;
            }
        }
    }

    /// <summary>The words in runs where each differs from the one before, as those of chatter do.</summary>
    public int RaggedWords { get; private set; }

    public int Reads { get; private set; }

    /// <summary>The reads that differ from the read before.</summary>
    public int RaggedReads { get; private set; }

    /// <summary>Whether there are reads, and of like lengths as a host makes them.</summary>
    public bool HasEvenReads => Reads > 0 && (RaggedReads <= 1 || RaggedReads * ReadsPerRaggedRead <= Reads);

    /// <summary>The words that are many times as long as the one before.</summary>
    public int OverlongWords { get; private set; }

    private bool Differ(long a, long b) => Math.Abs(a - b) > (Math.Min(a, b) / 2) + _resolution;

    private void AddRead(long length, long before)
    {
        Reads++;
        RaggedReads += Math.Max(length, before) > (Math.Min(length, before) * JitterOfBitBanging) + _resolution ? 1 : 0;
    }

    private void Add(long length, long before)
    {
        _changesInRow = Differ(length, before) ? _changesInRow + 1 : 0;
        RaggedWords += _changesInRow >= ChangesOfRaggedRun ? 1 : 0;
        OverlongWords += before > 0 && length / UsualWordsPerOverlongWord > before ? 1 : 0;
    }
}
