using System.Buffers;
using System.Buffers.Binary;
using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>
/// The levels of all channels at each latching edge of one clock. The searches read bytes for any wiring from this
/// table, which is far quicker than decoding the edges again.
/// </summary>
internal sealed class Latches : IDisposable
{
    private readonly byte[]?[] _bitsOfChannel = new byte[Limits.Lanes][];

    /// <param name="window">The edges.</param>
    /// <param name="clock">The channel that latches.</param>
    /// <param name="rising">On which of its edges.</param>
    /// <param name="seesEarlierLevels">
    /// Whether a line that moves in the same sample is taken to move afterwards.
    /// </param>
    public Latches(ActivityWindow window, int clock, bool rising, bool seesEarlierLevels = false)
    {
        Clock = clock;
        IsRising = rising;
        GapLine = window.FirstGap is null ? 0 : Edge.GapLine;
        var most = (int)(window.EdgeCounts[clock] / 2) + 1;
        var times = Times = ArrayPool<long>.Shared.Rent(most);
        var seen = Levels = ArrayPool<ulong>.Shared.Rent(most);
        var moves = Moved = ArrayPool<ulong>.Shared.Rent(most);
        var mask = 1UL << clock;
        var latchingLevel = rising ? mask : 0;
        var levels = window.First.Levels;
        var moved = 0UL;
        var count = 0;
        foreach (var block in window.Blocks)
        {
            foreach (var edge in block.Edges)
            {
                var changed = edge.Levels ^ levels;
                moved |= changed;
                if ((changed & mask) != 0 && (edge.Levels & mask) == latchingLevel)
                {
                    times[count] = edge.Time;
                    seen[count] = seesEarlierLevels ? levels : edge.Levels;
                    moves[count++] = moved;
                    moved = 0;
                    SimultaneousEdges += changed == mask ? 0 : 1;
                }

                levels = edge.Levels;
            }
        }

        Count = count;
    }

    public int Clock { get; }

    public bool IsRising { get; }

    public int Count { get; }

    /// <summary>The mark in <see cref="Moved"/> of a stretch that the window leaves out, if it does.</summary>
    public ulong GapLine { get; }

    /// <summary>The latches in whose sample another channel moves.</summary>
    public int SimultaneousEdges { get; }

    public long[] Times { get; }

    public ulong[] Levels { get; }

    /// <summary>The channels that have moved since the latch before.</summary>
    public ulong[] Moved { get; }

    public long GapBefore(int latch) => Times[latch] - Times[latch - 1];

    /// <summary>Whether the cycle before a latch is over one and a half times as long as the one before that.</summary>
    public bool FollowsPause(int latch) => latch >= 2 && GapBefore(latch) > (GapBefore(latch - 1) * 3 / 2) + 1;

    /// <summary>A channel's level at every latch, packed with the earliest in the top bit of a byte.</summary>
    public byte[] BitsOf(int channel) => _bitsOfChannel[channel] ??= Pack(channel);

    /// <summary>Up to nine of those bits from a latch on.</summary>
    public static int Word(byte[] bits, int first, int count)
    {
        var pair = BinaryPrimitives.ReadUInt16BigEndian(bits.AsSpan(first >> 3));
        return (pair >> (16 - count - (first & 7))) & ((1 << count) - 1);
    }

    public void Dispose()
    {
        ArrayPool<long>.Shared.Return(Times);
        ArrayPool<ulong>.Shared.Return(Levels);
        ArrayPool<ulong>.Shared.Return(Moved);
    }

    private byte[] Pack(int channel)
    {
        var bits = new byte[(Count / 8) + 2];
        var levels = Levels;
        var value = 0;
        for (var at = 0; at < Count; at++)
        {
            value = (value << 1) | (int)((levels[at] >> channel) & 1);
            bits[at >> 3] = (byte)(value << (7 - (at & 7)));
        }

        return bits;
    }
}
