using System.Runtime.CompilerServices;
using OledTrace.Timing;

namespace OledTrace.Buses;

// Which intervals count, and for which meter. Only the display's own transfers are timed.
internal sealed partial class I2cDecoder
{
    // A START and an address have fewer than 50 intervals, so this only bounds the memory.
    private const int MaxDeferred = 256;

    // A clock that is low for twice tLOW counts as stretched. A table without tLOW gets that of Fast-mode.
    private const double StretchedLowFactor = 2;
    private const double FastModeLowNanoseconds = 1300;

    private readonly IntervalMeter _cycle = meters[Symbol.tcycle];
    private readonly IntervalMeter _low = meters[Symbol.tLOW];
    private readonly IntervalMeter _high = meters[Symbol.tHIGH];
    private readonly IntervalMeter _hostHold = meters[Symbol.tHD, Access.Host];
    private readonly IntervalMeter _chipHold = meters[Symbol.tHD, Access.Chip];
    private readonly IntervalMeter _dataSetup = meters[Symbol.tSD];
    private readonly IntervalMeter _startHold = meters[Symbol.tHSTART];
    private readonly IntervalMeter _restartSetup = meters[Symbol.tSSTART];
    private readonly IntervalMeter _stopSetup = meters[Symbol.tSSTOP];
    private readonly IntervalMeter _busFree = meters[Symbol.tIDLE];

    // Whose transfer it is shows only with the address, so the intervals before that wait here.
    private readonly List<DeferredInterval> _deferred = [];

    // A low period that fails this minimum is not stretched, so the maximum of tHD binds in it.
    private readonly Thresholds _stretchedLow = StretchedLow(meters);

    // The first change of SDA in the low phase. It is measured when the clock rises and the low period is known.
    private long _holdEnd;
    private bool _holdEndedByRise;

    private static Thresholds StretchedLow(MeterBank meters)
    {
        var hold = meters.Meters.Find(meter =>
            meter.Limit.Symbol == Symbol.tHD && (meter.JudgesMax || meter.OtherLimitMeter is { JudgesMax: true })
        );
        if (hold is null)
            return new Thresholds { FailsUpTo = TickLimit.Far };

        var stretched = StretchedLowFactor * (meters[Symbol.tLOW].Limit.Min ?? FastModeLowNanoseconds);
        return Thresholds.Of(min: stretched, max: null, hold.Time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasureData(long rise)
    {
        if (HoldMeter(_slot, _holdEndedByRise) is { } hold)
        {
            if (_phase == Phase.Own)
                AddHold(hold, _sclFall, _holdEnd, rise);
            else
                Defer(hold, _sclFall, _holdEnd);
        }

        if (HostDrives(_slot))
            Measure(_dataSetup, _sdaChange, rise);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddHold(IntervalMeter meter, long fall, long change, long rise)
    {
        if (rise - fall <= _stretchedLow.FailsUpTo)
            meter.Add(fall, change);
        else if (rise - fall >= _stretchedLow.PassesFrom)
            meter.AddWithoutMax(fall, change);
        else
            meter.AddWithDoubtfulMax(fall, change);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Measure(IntervalMeter meter, long from, long to)
    {
        if (_phase == Phase.Own)
            meter.Add(from, to);
        else
            Defer(meter, from, to);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasureCycle(long from, long to)
    {
        if (_phase == Phase.Own)
            _cycle.AddCycle(from, to);
        else
            Defer(_cycle, from, to);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Defer(IntervalMeter meter, long from, long to)
    {
        if (_phase == Phase.Address && meter.HasLimit && _deferred.Count < MaxDeferred)
            _deferred.Add(new DeferredInterval(meter, from, to, _sclRise));
    }

    private void MeasureDeferred()
    {
        foreach (var (meter, from, to, rise) in _deferred)
        {
            if (meter == _cycle)
                meter.AddCycle(from, to);
            else if (meter.Limit.Symbol == Symbol.tHD)
                AddHold(meter, from, to, rise);
            else
                meter.Add(from, to);
        }
    }

    /// <summary>
    /// Whose hold time the first data edge before a slot shows, if anyone's. On a wired-AND line, a rise is the last
    /// bit's driver letting go and a fall is the next bit's pulling down. A rise from the chip's bit to the host's
    /// could be either's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private IntervalMeter? HoldMeter(int slot, bool rose)
    {
        var hostDroveLast = slot == 0 ? HostDroveBeforeByte() : HostDrives(slot - 1);
        if (hostDroveLast && (rose || HostDrives(slot)))
            return _hostHold;
        if (HostDrives(slot))
            return null;

        // After the host has refused a byte, the chip sends no more.
        var readIsOver = slot == 0 && WasNack;
        return readIsOver ? null : _chipHold;
    }

    /// <summary>The host drives the bits of a write, and the acknowledges of a read.</summary>
    private bool HostDrives(int slot) => _isRead == (slot == AckSlot);

    /// <summary>
    /// Before a byte comes the host's START or an acknowledge. That of an address is the chip's even in a read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HostDroveBeforeByte() => _phase == Phase.Address || (_isRead && _byteStart != Never);

    private readonly record struct DeferredInterval(IntervalMeter Meter, long From, long To, long ClockRise);
}
