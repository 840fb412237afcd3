using OledTrace.Basics;

namespace OledTrace.Buses;

/// <summary>
/// Where in the clock's cycle SDIN moves, which tells the SPI mode. A change in the very sample of the rise may come
/// just before it, as a short set-up, or just after it, as in modes 1 and 2. The few changes that fall one sample away
/// tell which.
/// </summary>
/// <param name="resolution">The ticks that one sample lasts.</param>
internal sealed class DataPhase(long resolution)
{
    // Fewer changes than a byte can hold prove nothing.
    private const int ChangesWorthJudging = 8;

    // Among fewer, a set-up of a tenth of a sample often puts none in the sample before the rise.
    private const int ChangesThatShowShortSetup = 24;

    // Hardware in the wrong mode moves every data edge with the rise, give or take a sample.
    private const double ShareNearRise = 0.9;

    // Data that always moves in a later sample is latched rightly, however short its hold.
    private const double ShareOnRise = 0.25;

    private const long Never = TimeBase.Never;

    private Changes _inSelection;
    private Changes _all;
    private long _firstRise;
    private long _selectionFirstRise = Never;
    private long _firstSuspectSelection = Never;
    private long _rise = Never;

    // The latest change of SDIN since the clock fell, unless it came along with that fall.
    private long _changeInLowPhase = Never;

    /// <summary>When data first moves with the rise, or null if it does not or only has a short set-up.</summary>
    public long? FirstShiftOnRise
    {
        get
        {
            if (IsShortSetup || (_all.JustAfter == 0 && _all.Total < ChangesThatShowShortSetup))
                return null;
            if (_firstSuspectSelection != Never)
                return _firstSuspectSelection;
            return _all.MoveWithRise ? _firstRise : null;
        }
    }

    /// <summary>Whether the data is mostly in place before the clock rises, so that the mode is 0 or 3.</summary>
    public bool SettlesBeforeRise
    {
        get
        {
            var surelyBefore = _all.Total - _all.WhileHigh - (IsShortSetup ? 0 : _all.OnRise);
            return surelyBefore * 2 > _all.Total;
        }
    }

    private bool IsShortSetup => _all.JustBefore > _all.JustAfter;

    public void Take(long time, bool dataMoved, bool clockMoved, bool clockIsHigh)
    {
        if (clockMoved && clockIsHigh)
            ClockRose(time);
        if (!dataMoved)
            return;

        _inSelection.Total++;
        if (!clockIsHigh)
        {
            _changeInLowPhase = clockMoved ? Never : time;
        }
        else if (clockMoved)
        {
            _inSelection.OnRise++;
        }
        else
        {
            _inSelection.WhileHigh++;
            _inSelection.JustAfter += AreAdjacent(_rise, time) ? 1 : 0;
        }
    }

    /// <summary>Another device's driver may leave the wrong mode behind, so each selection is judged too.</summary>
    public void EndSelection()
    {
        if (_inSelection.MoveWithRise && _firstSuspectSelection == Never)
            _firstSuspectSelection = _selectionFirstRise;
        _all.Add(_inSelection);
        _inSelection = default;
        _selectionFirstRise = Never;
    }

    private void ClockRose(long time)
    {
        _inSelection.JustBefore += AreAdjacent(_changeInLowPhase, time) ? 1 : 0;
        _changeInLowPhase = Never;
        if (_rise == Never)
            _firstRise = time;
        if (_selectionFirstRise == Never)
            _selectionFirstRise = time;
        _rise = time;
    }

    private bool AreAdjacent(long earlier, long later) => earlier != Never && later - earlier <= resolution;

    /// <summary>The changes of SDIN, by where they fall.</summary>
    private struct Changes
    {
        public int Total;
        public int JustBefore;
        public int OnRise;
        public int JustAfter;
        public int WhileHigh;

        public readonly bool MoveWithRise =>
            Total >= ChangesWorthJudging && OnRise >= ShareOnRise * Total && OnRise + JustAfter > ShareNearRise * Total;

        public void Add(Changes more)
        {
            Total += more.Total;
            JustBefore += more.JustBefore;
            OnRise += more.OnRise;
            JustAfter += more.JustAfter;
            WhileHigh += more.WhileHigh;
        }
    }
}
