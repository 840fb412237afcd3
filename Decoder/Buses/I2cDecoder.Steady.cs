using System.Runtime.CompilerServices;
using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

// The short cut through the display's own transfers. SteadyClock says when it applies.
internal sealed partial class I2cDecoder
{
    private readonly SteadyClock _steady = new(
        clockLine: wiring.Mask(PinRole.Scl),
        dataLine: wiring.Mask(PinRole.Sda),
        otherLines: wiring.ChannelsExcept(PinRole.Scl, PinRole.Sda),
        meters[Symbol.tcycle],
        meters[Symbol.tLOW],
        meters[Symbol.tHIGH],
        wiring.GlitchBelow,
        SpikeLimit(wiring, meters)
    );

    /// <summary>Takes cycles for as long as they are steady, and returns the index of the next edge.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int TakeSteadyBytes(ReadOnlySpan<Edge> edges, int at, ulong levels)
    {
        var clock = _steady;

        // A dip and a long rest may hide a STOP or a START, so those are left to the plain path.
        clock.Begin(at, levels, _sclRise, _sclFall);
        clock.StopAt(lowUpTo: I2cLookahead.LongestShortPulse(_cycleTicks), highFrom: _cycleTicks);
        do
        {
            TakeRepeatedBits(clock, edges);
        } while (TakeChangedBit(clock, edges));

        clock.End();
        _sclRise = clock.Rise;
        _sclFall = clock.Fall;
        return clock.At;
    }

    /// <summary>Takes the cycles in which SDA stays as it is, at most a byte at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeRepeatedBits(SteadyClock clock, ReadOnlySpan<Edge> edges)
    {
        do
        {
            var firstRiseAt = clock.At + 1;
            var count = clock.TakePlain(edges, most: SlotsPerByte - _slot);
            if (count == 0)
                return;

            if (_slot == 0)
                _byteStart = edges[firstRiseAt].Time;
            ShiftIn(clock, count);
        } while (_slot == 0);
    }

    /// <summary>Takes one cycle in which SDA moves, if that is what comes next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TakeChangedBit(SteadyClock clock, ReadOnlySpan<Edge> edges)
    {
        var bitBefore = clock.Bit;
        if (!clock.TakeChange(edges))
            return false;

        _lastSdaEdge = clock.LastChange;
        if (HoldMeter(_slot, rose: bitBefore == 0) is { } hold)
            AddHold(hold, clock.Fall, clock.FirstChange, clock.Rise);
        if (HostDrives(_slot))
            _dataSetup.Add(clock.LastChange, clock.Rise);

        if (_slot == 0)
            _byteStart = clock.Rise;
        ShiftIn(clock, count: 1);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ShiftIn(SteadyClock clock, int count)
    {
        _shift = Branchless.ShiftIn(_shift, clock.Bit, count);
        _slot += count;
        if (_slot >= SlotsPerByte)
            EndByte(clock.Rise);
    }
}
