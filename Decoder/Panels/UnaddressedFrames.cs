using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Panels;

/// <summary>
/// Finds the way into a stream of pixels that has no command in it and that the capture joins anywhere. Only its
/// gaps show where bytes and frames begin.
/// </summary>
internal static class UnaddressedFrames
{
    private const int ByteBits = 8;

    // The gap between frames must be this many times as long as any that recurs inside them.
    private const int ClearlyLonger = 2;

    /// <summary>
    /// The SPI clocks that finish a byte from before the capture, where neither CS# nor D/C# moves to show them.
    /// Null if one does, or if the clock never rests.
    /// </summary>
    public static int? SkippedBits(IReadOnlyList<EdgeBlock> blocks, Wiring wiring)
    {
        if (wiring.Bus != BusKind.Spi4 || !wiring.IsComplete)
            return null;
        var clock = wiring.Mask(PinRole.Sclk);
        var framing = wiring.Mask(PinRole.Cs) | wiring.Mask(PinRole.Dc);
        var waitsByBit = new long[ByteBits];
        var levels = blocks[0].Edges[0].Levels;
        var lastRise = TimeBase.Never;
        var rises = 0L;
        foreach (var block in blocks)
        {
            foreach (var edge in block.Edges)
            {
                var changed = edge.Levels ^ levels;
                levels = edge.Levels;
                if ((changed & framing) != 0)
                    return null;
                if ((changed & levels & clock) == 0)
                    continue;
                if (lastRise != TimeBase.Never)
                    waitsByBit[rises % ByteBits] += edge.Time - lastRise;
                lastRise = edge.Time;
                rises++;
            }
        }

        // Sampling alone can lengthen one cycle of each byte by a tick, and the ends add or drop a cycle.
        var longest = waitsByBit.Max();
        var runnerUp = waitsByBit.OrderDescending().ElementAt(1);
        var bytes = Math.Max(1, rises / ByteBits);
        var isClear = longest - runnerUp > bytes + (runnerUp / bytes);
        return isClear ? Array.IndexOf(waitsByBit, longest) : null;
    }

    /// <summary>When the first whole frame begins, or null if the gaps do not show it.</summary>
    /// <param name="starts">When each pixel byte begins.</param>
    /// <param name="captureStart">When the capture begins.</param>
    /// <param name="frameBytes">The bytes of one frame.</param>
    public static long? FirstFrame(List<long> starts, long captureStart, int frameBytes)
    {
        if (starts.Count < 2)
            return null;

        // The shortest gap at each place of a frame, as an interrupt does not come back to the same byte.
        var gaps = new long[Math.Min(frameBytes, starts.Count)];
        gaps[0] = starts[0] - captureStart;
        for (var index = 1; index < starts.Count; index++)
        {
            var gap = starts[index] - starts[index - 1];
            var place = index % frameBytes;
            gaps[place] = index <= frameBytes ? gap : Math.Min(gaps[place], gap);
        }

        var longest = gaps.Max();
        var runnerUp = gaps.OrderDescending().ElementAt(1);
        return longest > ClearlyLonger * runnerUp ? starts[Array.IndexOf(gaps, longest)] : null;
    }
}
