using OledTrace.Basics;

namespace OledTrace.Buses;

/// <summary>
/// Counts the clocks from a flaw to the end of its I2C transfer. A transfer has nine clocks for each byte and one for
/// its STOP, so the count says which reading of the flaw is the true one.
/// </summary>
internal struct I2cLookahead(ulong scl, ulong sda, ulong sideLines)
{
    public const int ClocksPerByte = 9;

    // A real phase of SCL takes about half of a cycle, so a pulse of a quarter or less is no clock.
    private const int ShortPulsesPerCycle = 4;

    // A frame of the largest chip that has I2C, in one transfer.
    private const int MaxEdges = 1 << 18;

    // The levels of SDA at the first clocks, the earliest in the lowest bit.
    private int _firstBits;

    // A bit for each place in the nine clocks at which SDA has been high.
    private int _highSlots;

    /// <summary>The rising edges of SCL, including the one that carries the STOP.</summary>
    public int Clocks { get; private set; }

    /// <summary>When the transfer ends.</summary>
    public long End { get; private set; }

    /// <summary>Whether the edges ran out before the answer was known.</summary>
    public bool NeedsMoreEdges { get; private set; }

    /// <summary>The ticks up to which a pulse is too short to be a phase of the clock.</summary>
    public static long LongestShortPulse(long cycle) => cycle / ShortPulsesPerCycle;

    /// <summary>The median of the next byte's clock cycles, or 0 if the edges hold no whole byte.</summary>
    public long MeasureCycle(ReadOnlySpan<Edge> edges, ulong levels)
    {
        Span<long> cycles = stackalloc long[ClocksPerByte - 1];
        var rises = 0;
        var lastRise = 0L;
        foreach (var edge in edges[..Math.Min(edges.Length, MaxEdges)])
        {
            if ((edge.Levels & ~levels & scl) != 0)
            {
                if (rises > 0)
                    cycles[rises - 1] = edge.Time - lastRise;
                lastRise = edge.Time;
                if (++rises == ClocksPerByte)
                {
                    cycles.Sort();
                    return cycles[cycles.Length / 2];
                }
            }

            levels = edge.Levels;
        }

        NeedsMoreEdges = edges.Length < MaxEdges;
        return 0;
    }

    /// <summary>Follows the transfer, and returns whether its end was found.</summary>
    /// <param name="edges">The edges from the flaw on.</param>
    /// <param name="levels">The levels before them.</param>
    /// <param name="cycle">The ticks of one clock cycle.</param>
    /// <param name="clocksBefore">The clocks of the open byte so far. -1 leaves the first pulse out, as a dip.</param>
    public bool Follow(ReadOnlySpan<Edge> edges, ulong levels, long cycle, int clocksBefore)
    {
        Clocks = clocksBefore;
        _firstBits = 0;
        _highSlots = 0;
        var rise = TimeBase.Never;
        for (var at = 0; at < Math.Min(edges.Length, MaxEdges); at++)
        {
            var (time, next) = edges[at];
            var changed = next ^ levels;
            End = time;
            if ((changed & sideLines) != 0)
                return false;

            // The STOP and the next START may be hidden too. The rest with both lines high gives them away.
            var hasRested = rise != TimeBase.Never && time - rise >= cycle && (~levels & (scl | sda)) == 0;
            if (hasRested && HasWholeBytes)
                return true;
            if ((changed & next & scl) != 0)
            {
                TakeClock(isHigh: (next & sda) != 0);
                rise = time;
            }
            else if ((changed & sda) != 0 && (next & scl) != 0)
            {
                var spike = EndOfPulse(edges[at..], sda, LongestShortPulse(cycle));
                if (spike == 0)
                    return !NeedsMoreEdges;
                at += spike;
            }

            levels = edges[at].Levels;
        }

        NeedsMoreEdges = edges.Length < MaxEdges;
        return false;
    }

    public readonly bool HasWholeBytes => Clocks > 0 && Clocks % ClocksPerByte == 1;

    /// <summary>Whether SDA was low in every ninth clock.</summary>
    public readonly bool IsAcknowledged => (_highSlots >> (ClocksPerByte - 1)) == 0;

    /// <summary>The 7-bit address that the first clocks spell.</summary>
    public readonly int Address => Bits.Reversed((byte)_firstBits) >> 1;

    /// <summary>
    /// The index of the edge that ends the pulse which the first edge begins. 0 if the pulse is longer than
    /// <paramref name="longest"/>, or if SCL or a side line moves within it.
    /// </summary>
    public int EndOfPulse(ReadOnlySpan<Edge> edges, ulong line, long longest)
    {
        for (var at = 1; at < edges.Length; at++)
        {
            var changed = edges[at].Levels ^ edges[0].Levels;
            if (edges[at].Time - edges[0].Time > longest || (changed & ~line & (scl | sideLines)) != 0)
                return 0;
            if ((changed & line) != 0)
                return at;
        }

        NeedsMoreEdges = true;
        return 0;
    }

    private void TakeClock(bool isHigh)
    {
        if (isHigh && Clocks >= 0)
        {
            _firstBits |= Clocks < ClocksPerByte ? 1 << Clocks : 0;
            _highSlots |= 1 << (Clocks % ClocksPerByte);
        }

        Clocks++;
    }
}
