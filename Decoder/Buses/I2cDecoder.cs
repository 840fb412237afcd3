using System.Runtime.CompilerServices;
using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

/// <summary>I2C. A data edge in the same sample as a clock edge belongs to the clock's low phase.</summary>
internal sealed partial class I2cDecoder(Wiring wiring, MeterBank meters) : BusDecoder(wiring, meters)
{
    // A byte takes nine clocks: slots 0 to 7 carry its bits, and slot 8 its acknowledge.
    private const int AckSlot = 8;
    private const int SlotsPerByte = 9;

    // A first byte of 00001xxx is a master code.
    private const int MasterCode = 0x08;
    private const int MasterCodeMask = 0xF8;

    // A master code is sent at 400 kHz at most, and high speed begins at 1.7 MHz.
    private const int MinHighSpeedFactor = 4;

    private readonly ulong _scl = wiring.Mask(PinRole.Scl);
    private readonly ulong _sda = wiring.Mask(PinRole.Sda);
    private readonly int _sdaChannel = wiring[PinRole.Sda] ?? 0;
    private readonly int _displayAddress = wiring.Address;

    private I2cSwitch _switch = new(wiring.Branch);
    private Phase _phase;
    private bool _isRead;

    // From a master code until the STOP, all traffic is for high-speed devices.
    private bool _isHighSpeed;

    private bool _followsMasterCode;
    private long _addressCycle;

    // The clock cycle of the latest master code, or 0.
    private long _masterCodeCycle;

    // The shortest, as an interrupt may stretch any.
    private long _ownAddressLength;

    // The slot that the next rise of SCL samples, and the bits sampled so far.
    private int _slot;
    private int _shift;

    // The latest time of each. A START or a STOP forgets the fall, and a fall forgets the change of SDA.
    private long _byteStart;
    private long _sclRise = Never;
    private long _sclFall = Never;
    private long _sdaChange = Never;
    private long _start = Never;
    private long _stop = Never;

    private enum Phase
    {
        Idle,

        /// <summary>After a START, until the address shows whose transfer it is.</summary>
        Address,

        /// <summary>In a transfer with the display.</summary>
        Own,

        /// <summary>In a transfer with another device.</summary>
        Foreign,
    }

    /// <summary>Just after an acknowledge slot, whether SDA was left high in it.</summary>
    private bool WasNack => (_shift & 1) == 1;

    protected override Opening Examine(ReadOnlySpan<Edge> edges, bool isAll) =>
        new I2cOpening(_scl, _sda, _displayAddress).Examine(edges, isAll);

    protected override void Begin(long time)
    {
        _recordedSince = time;
        if (!IsTriggered)
            return;
        _phase = Phase.Address;
        Emit(BusEventKind.Start, time, time);
    }

    protected override void CutShort(long time)
    {
        var lacksOnlyAck = _phase != Phase.Idle && _slot == AckSlot;
        if (lacksOnlyAck)
            EmitByte(_shift, _sclRise, BusTraits.Cut);
        BookCutTransfer(time);
    }

    protected override void Restart(long time, bool followsGap)
    {
        BookCutTransfer(time);
        LeaveTransfer(next: Phase.Idle);
        _start = Never;
        _stop = Never;
        _interruption = Never;
        _isHighSpeed = false;
        GetBackInStep(time);
        _recordedSince = time;
    }

    protected override int Run(ReadOnlySpan<Edge> edges)
    {
        var levels = Levels;
        var scl = _scl;
        var sda = _sda;
        var sideLines = SideLines;
        var at = 0;
        for (; at < edges.Length; at++)
        {
            if (_phase == Phase.Own && (levels & scl) != 0)
            {
                at = TakeSteadyBytes(edges, at, levels);
                if (at > 0)
                    levels = edges[at - 1].Levels;
                if (at == edges.Length)
                    break;
            }

            var edge = edges[at];
            var changed = edge.Levels ^ levels;
            if ((changed & sideLines) != 0)
                break;

            if ((levels & scl) != 0 && MayBeFlaw(changed))
            {
                var repaired = Repair(edges[at..], levels);
                if (repaired == MustWait)
                    break;
                if (repaired > 0)
                {
                    at += repaired - 1;
                    levels = edges[at].Levels;
                    continue;
                }
            }

            levels = edge.Levels;
            if ((changed & sda) != 0)
                WatchDataForSpike(edge.Time, clockIsHigh: (levels & ~changed & scl) != 0);

            if ((levels & scl) == 0)
            {
                if ((changed & scl) != 0)
                    ClockFell(edge.Time);
                if ((changed & sda) != 0)
                    DataChanged(edge.Time, rose: (levels & sda) != 0);
            }
            else if ((changed & scl) != 0)
            {
                if ((changed & sda) != 0)
                    DataChanged(edge.Time, rose: (levels & sda) != 0);
                ClockRose(edge.Time, bit: (int)(levels >> _sdaChannel) & 1);
            }
            else if ((changed & sda) != 0)
            {
                StartOrStop(edge.Time, isStop: (levels & sda) != 0);
            }
        }

        Levels = levels;
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ClockFell(long time)
    {
        if (IsSpike(_sclRise, time))
            ClockSpiked(_sclRise, time);

        if (_sclFall != Never)
        {
            MeasureCycle(_sclFall, time);
            Measure(_high, _sclRise, time);
            if (time - _sclRise < _glitchBelow.High)
                ClockGlitched(_sclRise, time);
            else if (_phase == Phase.Address)
                _addressGlitches.HighPhaseEnded(bit: _shift & 1);
        }
        else if (_start != Never)
        {
            Measure(_startHold, _start, time);
        }

        _sclFall = time;
        _sdaChange = Never;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ClockRose(long time, int bit)
    {
        _sclRise = time;
        if (_phase == Phase.Idle)
        {
            CountStrayClock(time, bit);
            return;
        }

        if (IsSpike(_sclFall, time))
            ClockSpiked(_sclFall, time);
        Measure(_low, _sclFall, time);
        if (time - _sclFall < _glitchBelow.Low)
            ClockGlitched(_sclFall, time);
        else if (_phase == Phase.Address)
            _addressGlitches.LowPhaseEnded();
        if (_sdaChange != Never)
            MeasureData(rise: time);

        if (_slot == 0)
            _byteStart = time;
        _shift = (_shift << 1) | bit;
        _slot++;
        if (_slot >= SlotsPerByte)
            EndByte(time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DataChanged(long time, bool rose)
    {
        // Only the first change after the clock's fall ends a hold time.
        if (_sdaChange == Never)
        {
            _holdEnd = time;
            _holdEndedByRise = rose;
        }

        _sdaChange = time;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void StartOrStop(long time, bool isStop)
    {
        WatchForInterruption(time);

        BookEndOfTransfer(time);

        if (isStop)
            Stop(time);
        else
            Start(time);
    }

    private void Stop(long time, BusTraits traits = BusTraits.None)
    {
        if (_phase != Phase.Idle)
        {
            if (_sclFall != Never)
                Measure(_stopSetup, _sclRise, time);
            Emit(BusEventKind.Stop, time, time, traits: traits);
        }

        LeaveTransfer(next: Phase.Idle);
        _stop = time;
        _isHighSpeed = false;
    }

    private void Start(long time, BusTraits traits = BusTraits.None)
    {
        var isRepeated = _phase != Phase.Idle;

        // An address scan sends the same bytes, but a STOP follows there.
        if (isRepeated && _followsMasterCode)
            _masterCodeCycle = Math.Max(1, _addressCycle);
        _followsMasterCode = false;

        var busWasFree = _stop != Never && _sclFall == Never;
        LeaveTransfer(next: Phase.Address);

        if (isRepeated)
            Measure(_restartSetup, _sclRise, time);
        else if (busWasFree)
            Measure(_busFree, _stop, time);
        _start = time;
        Emit(isRepeated ? BusEventKind.RepeatedStart : BusEventKind.Start, time, time, traits: traits);
    }

    private void LeaveTransfer(Phase next)
    {
        _phase = next;
        _isRead = false;
        _slot = 0;
        _sclFall = Never;
        _deferred.Clear();
        _addressGlitches.Clear();
        _foreignClocks = 0;
        _isRepaired = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndByte(long time)
    {
        var withoutAck = _shift >> 1;
        EmitByte(withoutAck, time, WasNack ? BusTraits.Nack : BusTraits.None);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EmitByte(int bits, long end, BusTraits traits)
    {
        var value = (byte)bits;
        var from = _byteStart;
        var clocks = _slot;
        _slot = 0;
        if (_phase == Phase.Foreign)
            _switch.TakeByte(value);
        if (_phase != Phase.Address)
            Emit(BusEventKind.Byte, _byteStart, end, value, WithDirection(traits));
        else
            EmitAddress(value, end, traits);

        if (_phase == Phase.Own)
            BookDisplay(from, clocks);
        else
            _foreignClocks += clocks;
    }

    private void EmitAddress(byte value, long end, BusTraits traits)
    {
        var address = value >> 1;
        _isRead = (value & 1) != 0;

        // High-speed traffic that is sampled too slowly shows false STOPs, but keeps its speed.
        var length = end - _byteStart;
        var isFast = IsHighSpeed(length / AckSlot) || _addressGlitches.AreMostPulses;
        _isHighSpeed |= _masterCodeCycle > 0 && isFast;
        _phase = address == _displayAddress && !_isHighSpeed && _switch.ReachesDisplay ? Phase.Own : Phase.Foreign;
        _switch.TakeAddress(address, WithDirection(traits));
        _foreignAddress = address;
        _addressCycle = length / AckSlot;

        _cycleTicks = Math.Min(length, _ownAddressLength > 0 ? _ownAddressLength : length) / AckSlot;
        if (_isHighSpeed)
            traits |= BusTraits.HighSpeed;
        ReportAddressGlitches();
        _followsMasterCode = !_isHighSpeed && (value & MasterCodeMask) == MasterCode;
        _isHighSpeed |= _followsMasterCode;

        Emit(BusEventKind.Address, _byteStart, end, address, WithDirection(traits));

        // Tells HostDroveBeforeByte that no byte has followed the address yet.
        _byteStart = Never;
        if (_phase != Phase.Own)
            return;
        _ownAddressLength = _ownAddressLength == 0 ? length : Math.Min(length, _ownAddressLength);
        MeasureDeferred();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private BusTraits WithDirection(BusTraits traits) => _isRead ? traits | BusTraits.Read : traits;
}
