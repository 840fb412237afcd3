using OledTrace.Basics;

namespace OledTrace.Timing;

/// <summary>
/// The worst interval so far, and the one that it beat in case it is taken back. Its object is made on demand, so that
/// keeping it makes none.
/// </summary>
internal struct WorstSoFar
{
    private Entry _current;
    private Entry _beaten;

    public readonly bool IsSet => _current.Cycles > 0;

    public readonly TickRange Interval => _current.Interval;

    /// <summary>The same object until another interval is kept.</summary>
    public Instance? GetInstance()
    {
        if (IsSet)
            _current.Instance ??= new Instance(Interval.From, Interval.To, _current.Cycles);
        return _current.Instance;
    }

    public void Keep(TickRange interval, long cycles = 1)
    {
        _beaten = _current;
        _current = new Entry { Interval = interval, Cycles = cycles };
    }

    public void KeepSlope(TickRange interval, SlopeDoubt doubt)
    {
        Keep(interval);
        _current.Instance = new Instance(interval.From, interval.To) { SlopeDoubt = doubt };
    }

    public void TakeBack() => _current = _beaten;

    private struct Entry
    {
        public TickRange Interval;
        public long Cycles;
        public Instance? Instance;
    }
}
