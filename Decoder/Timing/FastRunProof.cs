using OledTrace.Basics;

namespace OledTrace.Timing;

/// <summary>
/// Finds runs of adjacent clock cycles that are provably too fast together, though no single one is. A run is only
/// one sample uncertain however long it is, so it is proven once its cycles lack a whole sample between them.
/// </summary>
/// <remarks>
/// This is Kadane's maximum subarray over (limit - length). That sum is the deficit, and is kept in units of
/// 1 / denominator ticks so that it is exact. It is a struct so that its meter reaches it without a second load.
/// </remarks>
internal struct FastRunProof
{
    private const long Far = TickLimit.Far;

    // Leaves room to add a cycle to any deficit without overflow.
    private const long LargestTerm = Far / 4;

    // A cycle of fewer ticks than this reads as too short, and may begin a run.
    private readonly long _shortestLegalCycle = -Far;
    private readonly long _limitNumerator;
    private readonly long _limitDenominator;
    private readonly long _provingDeficit = Far;

    private long _from;
    private long _to = TimeBase.Never;
    private long _cycles;
    private long _deficit;

    private WorstSoFar _fastest;
    private long _fastestDeficit;
    private long _beatenDeficit;
    private long _lastProvenEnd = TimeBase.Never;

    public FastRunProof(double? minNanoseconds, TimeBase time, double clockError)
    {
        if (minNanoseconds is not { } min)
            return;

        var limit = TickLimit.Of(min, time, clockError).Simplified();
        _shortestLegalCycle = limit.RoundedUp;

        var oneSample = time.Resolution * limit.Denominator;
        if (limit.Numerator >= LargestTerm || oneSample >= LargestTerm)
            return;

        _limitNumerator = (long)limit.Numerator;
        _limitDenominator = (long)limit.Denominator;
        _provingDeficit = (long)oneSample;
    }

    /// <summary>Cycles shorter than the limit that end a run which is provably too fast.</summary>
    public long ProvenCycles { get; private set; }

    /// <summary>The next cycle bears on a run if it is shorter than this.</summary>
    public readonly long MattersBelow => IsInRun ? Far : _shortestLegalCycle;

    /// <summary>Whether the latest cycles fall short of the limit together.</summary>
    private readonly bool IsInRun => _deficit > 0;

    /// <summary>The proven run with the largest deficit. It is the same object until another run beats it.</summary>
    public Instance? GetFastest() => _fastest.GetInstance();

    public void Add(long from, long to)
    {
        if (!IsInRun || from != _to || _deficit > Far)
            BeginRun(from);

        var length = to - from;
        _deficit = DeficitAfter(length);
        _to = to;
        _cycles++;
        if (_deficit < _provingDeficit || length >= _shortestLegalCycle)
            return;

        ProvenCycles++;
        _lastProvenEnd = to;
        if (_deficit > _fastestDeficit)
            KeepAsFastest();
    }

    /// <summary>Takes back what the latest cycle has proven, if it ended at this time or later.</summary>
    public void TakeBackFrom(long time)
    {
        if (_lastProvenEnd < time)
            return;

        ProvenCycles--;
        if (_fastest.Interval.To == _lastProvenEnd)
        {
            _fastest.TakeBack();
            _fastestDeficit = _beatenDeficit;
        }

        _lastProvenEnd = TimeBase.Never;
    }

    private void BeginRun(long from)
    {
        _from = from;
        _cycles = 0;
        _deficit = 0;
    }

    private readonly long DeficitAfter(long length)
    {
        // A cycle so long that it overflows makes up for any deficit.
        var overflow = Math.BigMul(length, _limitDenominator, out long scaledLength);
        if (overflow != 0 || scaledLength < 0)
            return 0;

        return _deficit + _limitNumerator - scaledLength;
    }

    private void KeepAsFastest()
    {
        _fastest.Keep(new TickRange(_from, _to), _cycles);
        _beatenDeficit = _fastestDeficit;
        _fastestDeficit = _deficit;
    }
}
