using System.Runtime.CompilerServices;
using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

/// <summary>
/// 6800 and 8080. An access lasts while CS# and the strobe are both active, so either may be the latch.
/// A line that is not probed counts as active, except RD# and R/W#, without which every access is a write.
/// The datasheets call D/C# and R/W# the address.
/// </summary>
internal sealed partial class ParallelDecoder : BusDecoder
{
    // Ringing gives fewer short accesses in a row.
    private const int AccessesOfFasterClock = 4;

    private readonly DataBus _data;
    private readonly bool _dataLeadsLatch;
    private readonly ulong _dc;
    private readonly ulong _cs;
    private readonly ulong _rd;
    private readonly ulong _rw;

    // WR# on 8080. On 6800 it is E, which strobes the reads too.
    private readonly ulong _writeStrobe;
    private readonly ulong _strobes;
    private readonly ulong _activeLow;
    private readonly long _glitchBelow;
    private readonly PinRole _glitchLine;

    private readonly AccessMeters _writeMeters;
    private readonly AccessMeters _readMeters;
    private readonly IntervalMeter _addressSetup;
    private readonly IntervalMeter _addressHold;
    private readonly IntervalMeter _dataWidth;
    private readonly IntervalMeter _busRelease;
    private readonly bool _timesDataWidth;

    // The access that is open, or else the latest.
    private bool _inAccess;
    private int _shortAccesses;
    private long _start = Never;

    // The latest access that has ended. What follows it is timed by its meters.
    private AccessMeters _lastMeters;
    private long _lastStart = Never;
    private long _lastEnd = Never;

    private long _dataChange = Never;
    private long _addressChange = Never;

    public ParallelDecoder(Wiring wiring, MeterBank meters)
        : base(wiring, meters)
    {
        _data = new DataBus(wiring);
        _dataLeadsLatch = wiring.DataLeadsLatch;
        _dc = wiring.Mask(PinRole.Dc);
        _cs = wiring.Mask(PinRole.Cs);
        _rd = wiring.Mask(PinRole.Rd);
        _rw = wiring.Mask(PinRole.Rw);
        _writeStrobe = wiring.Mask(PinRole.Wr) | wiring.Mask(PinRole.E);
        _strobes = _writeStrobe | _rd;
        _activeLow = _cs | _rd | wiring.Mask(PinRole.Wr);
        _glitchBelow = Math.Min(wiring.GlitchBelow.Low, wiring.GlitchBelow.High);
        _glitchLine = PacingLine(wiring);

        _writeMeters = new AccessMeters(meters, wiring.Bus, Access.Write);
        _readMeters = new AccessMeters(meters, wiring.Bus, Access.Read);
        _lastMeters = _writeMeters;
        _addressSetup = meters[Symbol.tAS];
        _addressHold = meters[Symbol.tAH];
        _dataWidth = meters[Symbol.tDW];
        _busRelease = meters[Symbol.tOH];
        _timesDataWidth = meters.Has(Symbol.tDW);
        _steady = new SteadyStrobe(_writeMeters, _data, wiring.Channels | wiring.GapLine, _glitchBelow);
    }

    protected override void Begin(long time)
    {
        _inAccess = IsAccess(Levels ^ _activeLow);
        _cutStart = IsTriggered ? time : Never;
    }

    protected override void Restart(long time, bool followsGap)
    {
        Begin(time);
        _start = Never;
        _lastStart = Never;
        _lastEnd = Never;
        _awaitedRelease = 0;
        _awaitedAssertion = 0;
    }

    protected override int Run(ReadOnlySpan<Edge> edges)
    {
        var levels = Levels;
        var controlLines = _cs | _strobes;
        var dataLines = _data.Mask;
        var addressLines = _dc | _rw;
        var sideLines = SideLines;
        var at = 0;
        while (at < edges.Length)
        {
            var edge = edges[at];
            var changed = edge.Levels ^ levels;
            if ((changed & sideLines) != 0)
                break;

            at++;
            var active = edge.Levels ^ _activeLow;
            var changedControls = changed & controlLines;
            var released = changedControls & ~active;
            var asserted = changedControls & active;

            // Lines that move in the same sample as the latch are taken to move after it, unless they are known to
            // lead.
            var changedData = changed & dataLines;
            if (_dataLeadsLatch && changedData != 0)
            {
                DataChanged(edge.Time, changedData);
                levels ^= changedData;
                changedData = 0;
            }

            if (released != 0)
                Released(edge.Time, levels, released, active);
            if (changedData != 0)
                DataChanged(edge.Time, changedData);
            if ((changed & addressLines) != 0)
                AddressChanged(edge.Time);
            if (changedControls != 0 && (!_inAccess || asserted != 0))
                Asserted(edge.Time, asserted, active);

            if (_lastEnd == edge.Time && CanTakeShortCut(changed))
                at = TakeSteadyWrites(edges, at, latch: changed);
            levels = edges[at - 1].Levels;
        }

        Levels = levels;
        return at;
    }

    private static PinRole PacingLine(Wiring wiring)
    {
        if (wiring.Has(PinRole.E))
            return PinRole.E;
        return wiring.Has(PinRole.Wr) ? PinRole.Wr : PinRole.Cs;
    }

    private bool IsAccess(ulong active) => (active & _cs) == _cs && (_writeStrobe == 0 || (active & _strobes) != 0);

    /// <summary>R/W# is high, or RD# is low while WR# is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsRead(ulong levels)
    {
        if ((levels & _rw) != 0)
            return true;
        return (~levels & _rd) != 0 && (levels & _writeStrobe) == _writeStrobe;
    }

    private BusTraits DcTrait(ulong levels) => (levels & _dc) != 0 ? BusTraits.Data : BusTraits.None;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DataChanged(long time, ulong changedLines)
    {
        // Only the first change after an access ends its hold time.
        if (_lastEnd != Never && _dataChange < _lastEnd)
        {
            _lastMeters.DataHold.Add(_lastEnd, time);

            // A pulse this short around the latching edge may have flipped a bit.
            if (
                _dataChange > _start
                && time - _dataChange < _glitchBelow
                && _lastMeters == _writeMeters
                && _shortAccesses == 0
            )
            {
                EmitGlitch(_data.LowestRoleIn(changedLines), _dataChange, time);
            }

            if (_lastMeters == _readMeters)
                _busRelease.Add(_lastEnd, time);
            else if (_timesDataWidth && _dataChange != Never)
                _dataWidth.Add(_dataChange, time);
        }

        _dataChange = time;
    }

    private void AddressChanged(long time)
    {
        if (_lastEnd != Never && _addressChange < _lastEnd)
            _addressHold.Add(_lastEnd, time);
        _addressChange = time;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Asserted(long time, ulong asserted, ulong active)
    {
        TimeAssertion(time, asserted);
        if (!_inAccess && IsAccess(active))
            StartAccess(time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Released(long time, ulong levelsBefore, ulong released, ulong active)
    {
        if (_inAccess && !IsAccess(active))
        {
            _inAccess = false;
            if (_start != Never)
                EndAccess(time, levelsBefore, released);
            else
                EndCutAccess(time, levelsBefore);
        }
        else if ((released & _strobes & ~_awaitedRelease) != 0)
        {
            BookStrobeWithoutAccess(time);
        }

        if ((released & _awaitedRelease) != 0)
            TimeSelectHold(time);
    }

    private void BookStrobeWithoutAccess(long time)
    {
        // WR# and RD# were low together, which no chip defines.
        if (_inAccess)
            BookUndecoded(time, time, 1);
        else if (!_csLatches)
            Clocks.Other++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StartAccess(long time)
    {
        _inAccess = true;
        _start = time;
        _awaitedRelease = 0;
        if (_lastEnd == Never)
            return;

        _lastMeters.Gap.Add(_lastEnd, time);
        if (_lastStart != Never)
            _lastMeters.Cycle.AddCycle(_lastStart, time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndAccess(long time, ulong levels, ulong released)
    {
        var isRead = IsRead(levels);
        var meters = isRead ? _readMeters : _writeMeters;
        meters.Width.Add(_start, time);
        WatchForGlitch(time);

        if (isRead)
            TimeReadAccess();
        else
            TimeWriteSetup(time);
        TimeAddress(time);
        if (_cs != 0 && _strobes != 0)
            TimeSelectSetup(meters, released);

        _lastMeters = meters;
        _lastStart = _start;
        _lastEnd = time;
        BookDisplay(_start, 1);
        var direction = isRead ? BusTraits.Read : BusTraits.None;
        Emit(BusEventKind.Byte, _start, time, _data.Read(levels), direction | DcTrait(levels));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WatchForGlitch(long end)
    {
        var isShort = end - _start < _glitchBelow;
        _shortAccesses = isShort ? Math.Min(_shortAccesses + 1, AccessesOfFasterClock) : 0;
        if (isShort)
            HoldShortPulse(_glitchLine, _start, end);
        if (HeldShortPulses > 0 && _shortAccesses is 0 or AccessesOfFasterClock)
            ReleaseShortPulses(areGlitches: !isShort);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TimeReadAccess()
    {
        if (_dataChange >= _start)
            _readMeters.DataValid.Add(_start, _dataChange);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TimeWriteSetup(long end)
    {
        if (IsSinceLastAccess(_dataChange))
            _writeMeters.DataValid.Add(_dataChange, end);
    }

    /// <summary>D/C# or R/W# that moves inside the access is late or early, whichever is nearer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TimeAddress(long end)
    {
        if (!IsSinceLastAccess(_addressChange))
            return;

        var isNearerStart = _addressChange - _start <= end - _addressChange;
        if (isNearerStart)
            _addressSetup.Add(_addressChange, _start);
        else
            _addressHold.Add(end, _addressChange);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSinceLastAccess(long time) => time >= _lastEnd && time != Never;
}
