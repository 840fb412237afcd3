using OledTrace.Basics;

namespace OledTrace.Buses;

// A capture that begins while the clock is high for the first bit of a word still holds that bit on SDIN.
internal sealed partial class SpiDecoder
{
    // Enough to see when the host moves SDIN.
    private const int OpeningClocks = 32;

    protected override Opening Examine(ReadOnlySpan<Edge> edges, bool isAll)
    {
        var levels = edges[0].Levels;
        var lacksOneClock = _bitCount == 1 - _wordBits;
        if (!lacksOneClock || (levels & (_sclk | _cs)) != _sclk)
            return Opening.Plain;

        // A host that moves SDIN while the clock is high may have done so already, unless the whole pulse is there.
        var rise = edges[0].Time;
        var shortestHigh = long.MaxValue;
        long? firstHigh = null;
        var movesWhileHigh = false;
        var clocks = 0;
        foreach (var edge in edges)
        {
            var changed = edge.Levels ^ levels;
            levels = edge.Levels;
            var isHigh = (levels & _sclk) != 0;
            if ((changed & _sclk) == 0)
                movesWhileHigh |= isHigh && (changed & _sdin) != 0;
            else if (isHigh)
                rise = edge.Time;
            else if (firstHigh is null)
                firstHigh = edge.Time - rise;
            else
                shortestHigh = Math.Min(shortestHigh, edge.Time - rise);
            if ((changed & levels & _sclk) != 0)
                clocks++;
            if (clocks == OpeningClocks)
                break;
        }

        if (clocks < OpeningClocks && !isAll)
            return Opening.Undecided;
        return !movesWhileHigh || firstHigh >= shortestHigh ? Opening.Triggered : Opening.Plain;
    }

    private void TakeFirstBit(long time)
    {
        _shift = (int)(Levels >> _sdinChannel) & 1;
        _bitCount = 1;
        _wordStart = time;

        // This bit is booked with its word, but its edge is not in the capture.
        BookDisplay(time, -1);
    }
}
