using System.Runtime.CompilerServices;
using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

// Short pulses. A glitch is one far shorter than the clock's, and is reported. A spike is one that a Fast-mode input
// may suppress, so no interval that it bounds can prove a failure.
internal sealed partial class I2cDecoder
{
    // NXP UM10204, tSP.
    private const double LongestSpikeNanoseconds = 50;

    private readonly GlitchLimits _glitchBelow = wiring.GlitchBelow;
    private readonly long _spikeBelow = SpikeLimit(wiring, meters);
    private readonly AddressGlitches _addressGlitches = new(wiring.Address);
    private long _lastSdaEdge = Never;

    // A START or a STOP after a clock of an unfinished byte, which may prove to be the first edge of a glitch.
    private long _interruption = Never;

    // After a spike on SCL, it is unknown who drives each bit until the transfer ends.
    private bool _isOutOfStep;

    /// <summary>
    /// A pulse that reads up to a sample longer than a spike may still be one, unless the clock's own are that short.
    /// </summary>
    private static long SpikeLimit(Wiring wiring, MeterBank meters)
    {
        if (meters.Meters is not [{ Time: var time }, ..])
            return 0;

        var longest = TickLimit.Of(LongestSpikeNanoseconds, time, tickError: 0);
        var glitchBelow = Math.Min(wiring.GlitchBelow.Low, wiring.GlitchBelow.High);
        return Math.Max(longest.RoundedDown + 1, Math.Min(longest.RoundedUp + time.Resolution, glitchBelow));
    }

    // The unsigned comparison also rules out a first edge that is Never.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSpike(long from, long to) => (ulong)(to - from) < (ulong)_spikeBelow;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WatchDataForSpike(long time, bool clockIsHigh)
    {
        if (IsSpike(_lastSdaEdge, time))
            DataSpiked(_lastSdaEdge, time, clockIsHigh);
        _lastSdaEdge = time;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DataSpiked(long from, long to, bool clockIsHigh)
    {
        // While SCL stays low, as when the acknowledge changes hands, only the data's own timing is touched.
        var clockStayedLow = !clockIsHigh && _sclFall != Never && _sclFall < from && _sclRise < _sclFall;
        if (!clockStayedLow)
            DistrustAll(from, to);
        else if (!_isOutOfStep)
            DistrustData(before: to + 1);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ClockSpiked(long from, long to)
    {
        if (_phase == Phase.Foreign)
            return;
        _isOutOfStep |= _phase != Phase.Idle;
        DistrustAll(from, to);
    }

    private void DistrustAll(long from, long to)
    {
        foreach (var meter in BusMeters)
        {
            meter.TakeBackFrom(from);
            meter.DistrustBefore(to + 1);
        }

        if (_isOutOfStep)
            DistrustData(before: long.MaxValue);
    }

    private void DistrustData(long before)
    {
        _hostHold.DistrustBefore(before);
        _chipHold.DistrustBefore(before);
        _dataSetup.DistrustBefore(before);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ClockGlitched(long from, long to)
    {
        if (_phase == Phase.Own)
            EmitGlitch(PinRole.Scl, from, to);
        else if (_phase == Phase.Address && !_isHighSpeed)
            _addressGlitches.Pulses.Add(new TickRange(from, to));
    }

    private void ReportAddressGlitches()
    {
        if (_phase != Phase.Own && !_addressGlitches.AreTheDisplays)
            return;
        foreach (var pulse in _addressGlitches.Pulses)
            EmitGlitch(PinRole.Scl, pulse.From, pulse.To);
    }

    /// <summary>A glitch on SDA while SCL is high reads as a STOP and a START. On a free bus it does no harm.</summary>
    private void WatchForInterruption(long time)
    {
        if (_interruption != Never && time - _interruption < _glitchBelow.High)
            EmitGlitch(PinRole.Sda, _interruption, time);

        var mayBeOwnAddress = _phase == Phase.Address && !_isHighSpeed && _addressGlitches.MayBeTheDisplays;
        _interruption = (_phase == Phase.Own || mayBeOwnAddress) && _slot > 0 ? time : Never;
        if (_phase == Phase.Address)
            ReportAddressGlitches();
        GetBackInStep(time);
    }

    private void GetBackInStep(long time)
    {
        if (_isOutOfStep)
            DistrustData(before: time);
        _isOutOfStep = false;
    }
}
