using System.Runtime.CompilerServices;
using OledTrace.Basics;

namespace OledTrace.Buses;

// Flaws of the capture that hide or fake a START or a STOP. Each is repaired only if the rest of its transfer then has
// whole bytes. Every repair counts the clocks differently, so no two of them, nor the plain reading, can both fit.
internal sealed partial class I2cDecoder
{
    // What a repair returns in place of a number of edges.
    private const int NotRepaired = -1;
    private const int MustWait = -2;

    // The clock cycle of the open transfer, known from the shortest address, as an interrupt may stretch any.
    private long _cycleTicks;
    private bool _isRepaired;

    /// <summary>A quick test, for an edge that comes while SCL is high.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayBeFlaw(ulong changed) =>
        (changed & _scl) != 0 ? _sclFall == Never || IsAfterWholeBytes : (changed & _sda) != 0 && _sclFall != Never;

    /// <summary>Whether the latest clock pulse could carry a STOP or a repeated START.</summary>
    private bool IsAfterWholeBytes => _slot == 1 && _phase is Phase.Own or Phase.Foreign;

    /// <summary>Returns the number of edges that the repair has used up.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Repair(ReadOnlySpan<Edge> edges, ulong levels)
    {
        var ahead = new I2cLookahead(_scl, _sda, SideLines);
        int taken;
        if ((edges[0].Levels & _scl) != 0)
            taken = RepairSpike(ref ahead, edges, levels);
        else if (IsAfterWholeBytes && (levels & _sda) == 0)
            taken = RepairStop(ref ahead, edges);
        else
            taken = RepairStart(ref ahead, edges, levels);
        return taken == NotRepaired && ahead.NeedsMoreEdges && MayWait ? MustWait : taken;
    }

    /// <summary>
    /// SCL falls where a START is due. SDA may fall in the same sample, or SCL may only dip while SDA falls.
    /// </summary>
    private int RepairStart(ref I2cLookahead ahead, ReadOnlySpan<Edge> edges, ulong levels)
    {
        var time = edges[0].Time;
        var isVisible = _phase == Phase.Address;
        var followsTransfer = IsAfterWholeBytes;
        var mayStart = isVisible || ((levels & _sda) != 0 && (!followsTransfer || time - _sclRise >= _cycleTicks));
        var cycle = mayStart ? ahead.MeasureCycle(edges, levels) : 0;

        // A capture may begin in a high phase of some transfer, which is shorter than a clock cycle.
        var isBusFree = _phase != Phase.Idle || _stop != Never || time - _recordedSince > cycle;
        if (cycle == 0 || !isBusFree)
            return NotRepaired;

        var dipEnd = ahead.EndOfPulse(edges, _scl, I2cLookahead.LongestShortPulse(cycle));
        var isDip = dipEnd > 0 && (edges[dipEnd].Levels & _sda) == 0;
        var isMerged = !isVisible && (edges[0].Levels & _sda) == 0;
        if (isDip && FitsAfterStart(ref ahead, edges, levels, cycle, clocksBefore: -1))
        {
            DistrustUntil(ahead.End);
            TakeRepairedStart(isVisible ? _start : time, isVisible);
            Clocks.Ignored++;
            return dipEnd + 1;
        }

        if (ahead.NeedsMoreEdges && MayWait)
            return NotRepaired;
        if (!isMerged || !FitsAfterStart(ref ahead, edges, levels, cycle, clocksBefore: 0))
            return NotRepaired;

        // The edge itself goes on to be decoded, which measures a hold time of zero.
        TakeRepairedStart(time, isVisible: false);
        return 0;
    }

    private bool FitsAfterStart(
        ref I2cLookahead ahead,
        ReadOnlySpan<Edge> edges,
        ulong levels,
        long cycle,
        int clocksBefore
    )
    {
        var isWhole = ahead.Follow(edges, levels, cycle, clocksBefore) && ahead.HasWholeBytes && ahead.Clocks > 1;
        var isForDisplay = ahead.Clocks >= SlotsPerByte && ahead.Address == _displayAddress && ahead.IsAcknowledged;

        // Inside a transfer, a slow host rests too. On a free bus, a restart or the capture's end may cut the transfer.
        return _phase switch
        {
            Phase.Idle => isWhole || (isForDisplay && !(ahead.NeedsMoreEdges && MayWait)),
            Phase.Address => isWhole,
            _ => isWhole && isForDisplay,
        };
    }

    private void TakeRepairedStart(long time, bool isVisible)
    {
        if (isVisible)
        {
            Emit(BusEventKind.Glitch, time, time, (int)PinRole.Scl, BusTraits.Repaired);
        }
        else
        {
            BookEndOfTransfer(time);
            Start(time, BusTraits.Repaired);
        }

        CountRepair();
    }

    /// <summary>SCL dips while SDA rises for the STOP, and the bus then stays free.</summary>
    private int RepairStop(ref I2cLookahead ahead, ReadOnlySpan<Edge> edges)
    {
        var dipEnd = ahead.EndOfPulse(edges, _scl, I2cLookahead.LongestShortPulse(_cycleTicks));
        if (dipEnd == 0 || (edges[dipEnd].Levels & _sda) == 0)
            return NotRepaired;

        var time = edges[dipEnd].Time;
        if (!StaysFree(edges[dipEnd..], out var isKnown))
            return NotRepaired;
        if (!isKnown && MayWait)
            return MustWait;

        DistrustUntil(time);
        CountRepair();
        Clocks.Ignored++;
        BookEndOfTransfer(time);
        Stop(time, BusTraits.Repaired);
        return dipEnd + 1;
    }

    /// <summary>Whether SCL stays high until SDA falls for a START, or for longer than a clock cycle.</summary>
    private bool StaysFree(ReadOnlySpan<Edge> edges, out bool isKnown)
    {
        isKnown = true;
        foreach (var edge in edges)
        {
            if (edge.Time - edges[0].Time >= _cycleTicks || (edge.Levels & _sda) == 0)
                return true;
            if ((edge.Levels & _scl) == 0)
                return false;
        }

        isKnown = false;
        return true;
    }

    /// <summary>
    /// A spike on SDA while SCL is high reads as a STOP and a START. A chip that had seen those would stop
    /// acknowledging, so the acknowledges that follow prove that it has not.
    /// </summary>
    private int RepairSpike(ref I2cLookahead ahead, ReadOnlySpan<Edge> edges, ulong levels)
    {
        if (_phase == Phase.Idle || _isRead)
            return NotRepaired;
        var cycle = _phase == Phase.Address ? ahead.MeasureCycle(edges, levels) : _cycleTicks;
        var spikeEnd = ahead.EndOfPulse(edges, _sda, I2cLookahead.LongestShortPulse(cycle));
        if (spikeEnd == 0 || !ahead.Follow(edges[(spikeEnd + 1)..], edges[spikeEnd].Levels, cycle, _slot))
            return NotRepaired;

        // In the clock pulse of a STOP, a ringing edge is followed by the STOP itself.
        if (!ahead.HasWholeBytes || !ahead.IsAcknowledged)
            return NotRepaired;

        DistrustUntil(ahead.End);
        CountRepair();
        if (_phase != Phase.Foreign && IsJudgedSince(edges[0].Time))
            Emit(BusEventKind.Glitch, edges[0].Time, edges[spikeEnd].Time, (int)PinRole.Sda, BusTraits.Repaired);
        return spikeEnd + 1;
    }

    private void CountRepair()
    {
        Clocks.Repaired += _isRepaired ? 0 : 1;
        _isRepaired = true;
    }

    private void DistrustUntil(long time)
    {
        foreach (var meter in BusMeters)
            meter.DistrustBefore(time + 1);
    }
}
