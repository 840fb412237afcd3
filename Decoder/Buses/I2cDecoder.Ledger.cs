using OledTrace.Basics;

namespace OledTrace.Buses;

// Books the clocks outside the display's whole bytes: other devices' transfers, and clocks between transfers.
internal sealed partial class I2cDecoder
{
    // A clock that has rested for so many cycles has stopped, and is not cut by an end of the recording.
    private const int CyclesOfRest = 100;

    // The addresses that have had a whole transfer.
    private readonly bool[] _isKnownDevice = new bool[128];

    // Another device's transfer is booked at its end. If it is broken, it may be the display's with a garbled address.
    private long _foreignClocks;
    private int _foreignAddress;

    private bool _makesClosingPulse;

    // Clocks with no START before them.
    private long _strayClocks;
    private long _strayLowBits;
    private long _firstStray;
    private long _lastStray;
    private long _shortestStrayCycle;

    // When the recording began, or resumed after a gap or chatter.
    private long _recordedSince;

    private void CountStrayClock(long time, int bit)
    {
        _shortestStrayCycle =
            _strayClocks == 0 ? long.MaxValue / MinHighSpeedFactor : Math.Min(_shortestStrayCycle, time - _lastStray);
        if (_strayClocks++ == 0)
            _firstStray = time;
        _lastStray = time;
        _strayLowBits += 1 - bit;
    }

    /// <summary>Books what is open when a START or a STOP comes.</summary>
    private void BookEndOfTransfer(long time)
    {
        if (_phase == Phase.Idle)
        {
            BookStrayClocks(isCutByEnd: false);
            return;
        }

        // The clock pulse that carries a STOP or a repeated START is no bit. Some hosts never make one. If a host that
        // does is one pulse short, a clock was lost, and the bytes after it are shifted.
        var closingPulse = Math.Min(1, _slot);
        var strayBits = _slot - closingPulse;
        var hasLostClock = _slot == 0 && _phase != Phase.Address && _makesClosingPulse;
        if (_phase != Phase.Address && strayBits == 0 && !_isHighSpeed)
            _makesClosingPulse = closingPulse == 1;

        if (_phase == Phase.Foreign)
        {
            BookForeignTransfer(time, strayBits, isBroken: strayBits > 0 || hasLostClock);
            return;
        }

        if (strayBits > 0)
        {
            BookPartialByte(
                _byteStart,
                time,
                strayBits,
                isHarmless: _isHighSpeed || IsHighSpeed((_sclRise - _byteStart) / strayBits)
            );
        }

        if (hasLostClock && IsJudgedSince(_start))
        {
            Clocks.Display -= SlotsPerByte;
            BookUndecoded(_start, time, SlotsPerByte);
        }

        if (_phase == Phase.Own)
            BookDisplay(_sclRise, closingPulse);
        else
            Clocks.Ignored += closingPulse;
    }

    private void BookForeignTransfer(long time, int strayBits, bool isBroken)
    {
        var clocks = _foreignClocks + _slot;
        if (strayBits > 0)
        {
            Emit(
                BusEventKind.PartialByte,
                _byteStart,
                time,
                strayBits,
                IsJudgedSince(_byteStart) ? BusTraits.None : BusTraits.Cut
            );
        }

        if (!IsJudgedSince(_start) || (isBroken && (_isKnownDevice[_foreignAddress] || _isHighSpeed)))
        {
            Clocks.Ignored += clocks;
        }
        else if (isBroken)
        {
            BookUndecoded(_start, time, clocks);
        }
        else
        {
            Clocks.Other += clocks;
            _isKnownDevice[_foreignAddress] = true;
        }
    }

    /// <summary>Books what is open when the recording ends, or chatter does.</summary>
    private void BookCutTransfer(long time)
    {
        if (_phase == Phase.Idle)
            BookStrayClocks(isCutByEnd: !IsRest(time - _sclRise));
        Clocks.Other += _phase == Phase.Foreign ? _foreignClocks : 0;
        Clocks.Ignored += _slot;
        _foreignClocks = 0;
        _slot = 0;
    }

    private void BookStrayClocks(bool isCutByEnd)
    {
        var isCutByStart = _stop == Never && !IsRest(_firstStray - _recordedSince);

        // A host frees a stuck bus with pulses that carry no data, and a STOP.
        var isBusRecovery = _strayLowBits <= 1;
        if (isCutByStart || isCutByEnd || isBusRecovery || IsHighSpeed(_shortestStrayCycle))
            Clocks.Ignored += _strayClocks;
        else
            BookUndecoded(_firstStray, _sclRise, _strayClocks);
        _strayClocks = 0;
        _strayLowBits = 0;
    }

    /// <summary>High-speed traffic that is sampled too slowly shows false STARTs and STOPs.</summary>
    private bool IsHighSpeed(long cycle) => cycle * MinHighSpeedFactor < _masterCodeCycle;

    private bool IsRest(long ticks) =>
        _strayClocks > 1 && ticks / CyclesOfRest > (_sclRise - _firstStray) / (_strayClocks - 1);
}
