using System.Runtime.CompilerServices;
using OledTrace.Basics;

namespace OledTrace.Buses;

// The ledger. A decoder books each latching edge once, as soon as it knows what the edge belongs to.
internal abstract partial class BusDecoder
{
    /// <summary>The edges booked so far. After <see cref="Finish"/>, that is all of them.</summary>
    public ClockCounts Clocks { get; } = new();

    /// <summary>Books edges of a display transfer, the first of which came at <paramref name="from"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void BookDisplay(long from, long count)
    {
        if (IsJudgedSince(from))
            Clocks.Display += count;
        else
            Clocks.Ignored += count;
    }

    /// <summary>Books edges that give no bytes, and marks them unless the chip was not listening.</summary>
    protected void BookUndecoded(long from, long to, long count)
    {
        if (count == 0 || !IsJudgedSince(from))
        {
            Clocks.Ignored += count;
            return;
        }

        Clocks.Unexplained += count;
        var clocks = (int)Math.Min(count, int.MaxValue);
        Events.Add(new BusEvent(BusEventKind.Undecoded, from, to, Traits: BusTraits.Unexplained, Clocks: clocks));
    }

    /// <summary>Books and marks the bits of a byte that was broken off.</summary>
    /// <param name="from">Its first clock edge.</param>
    /// <param name="to">When its transfer ended.</param>
    /// <param name="bits">Its clock edges.</param>
    /// <param name="isCut">Whether the capture has missed the beginning of its transfer.</param>
    /// <param name="isHarmless">Whether it cannot have been meant for the display.</param>
    protected void BookPartialByte(long from, long to, int bits, bool isCut = false, bool isHarmless = false)
    {
        isCut |= !IsJudgedSince(from);
        if (isCut || isHarmless)
        {
            Clocks.Ignored += bits;
            Emit(BusEventKind.PartialByte, from, to, bits, isCut ? BusTraits.Cut : BusTraits.None);
            return;
        }

        Clocks.Unexplained += bits;
        Emit(BusEventKind.PartialByte, from, to, bits, BusTraits.Unexplained);
    }
}
