using System.Runtime.CompilerServices;
using OledTrace.Basics;

namespace OledTrace.Timing;

/// <summary>Judges every instance of one parameter in constant memory, by its <see cref="Thresholds"/>.</summary>
internal sealed partial class IntervalMeter
{
    private const long Far = TickLimit.Far;

    private readonly Thresholds _thresholds;

    // Lengths in this range set no record and break no limit, so they are only counted.
    private long _quietFrom;
    private ulong _quietSpan;

    // The same for instances that the maximum does not bind.
    private long _quietFromWithoutMax;

    private WorstSoFar _shortest;
    private WorstSoFar _longest;
    private FastRunProof _runs;
    private long _runsMatterBelow;

    public IntervalMeter(
        TimingLimit limit,
        TimeBase time,
        double clockError = 0,
        bool keepsHistogram = false,
        TimingLimit? secondLimit = null
    )
    {
        Limit = limit;
        Time = time;
        ClockError = clockError;
        HasLimit = limit.Min is not null || limit.Max is not null;
        Histogram = keepsHistogram ? new LengthHistogram(time.Resolution) : null;
        FirstFailures = keepsHistogram ? [] : null;
        OtherLimitMeter = secondLimit is null ? null : new IntervalMeter(secondLimit, time, clockError);

        // Clocks are set to exactly their limit, where the analyzer's own clock tips a reading. One cycle is a run too.
        var cycleError = limit.Symbol == Symbol.tcycle ? clockError : 0;
        _thresholds = Thresholds.Of(limit.Min, limit.HasInvisibleMax ? null : limit.Max, time, cycleError);
        _runs = new FastRunProof(limit.Min, time, clockError);
        FollowRuns();

        if (HasLimit)
        {
            ExamineEveryLength();
        }
        else
        {
            SetQuietRange(-Far, Far);
            _quietFromWithoutMax = -Far;
        }
    }

    public TimingLimit Limit { get; }

    public bool HasLimit { get; }

    public TimeBase Time { get; }

    /// <summary>By what share the analyzer's clock may be off.</summary>
    public double ClockError { get; }

    /// <summary>
    /// Holds the same instances against another limit. It gets all that break it but not all others, so only its
    /// failures mean anything.
    /// </summary>
    public IntervalMeter? OtherLimitMeter { get; }

    public long Count { get; private set; }

    /// <summary>Instances that do not provably meet the minimum, including those that are too short.</summary>
    public long BelowPass { get; private set; }

    /// <summary>Instances that provably break the minimum.</summary>
    public long TooShort { get; private set; }

    /// <summary>Instances that do not provably meet the maximum, including those that are too long.</summary>
    public long AbovePass { get; private set; }

    /// <summary>Instances that provably break the maximum.</summary>
    public long TooLong { get; private set; }

    /// <summary>Cycles shorter than the limit that end a run which is provably too fast.</summary>
    public long InFastRuns => _runs.ProvenCycles;

    /// <summary>Whether an instance that the maximum does not bind was beyond it.</summary>
    public bool WasExcusedFromMax { get; private set; }

    public LengthHistogram? Histogram { get; }

    /// <summary>Where the first few instances fail. It is kept along with the histogram.</summary>
    public List<TickRange>? FirstFailures { get; }

    /// <summary>The shortest instance so far. It is the same object until a shorter one comes.</summary>
    public Instance? Shortest => _shortest.GetInstance();

    /// <summary>Likewise the longest, where there is a maximum to judge it by.</summary>
    public Instance? Longest => JudgesMax ? _longest.GetInstance() : null;

    /// <summary>Likewise the run of cycles that best proves the clock too fast.</summary>
    public Instance? FastestRun => _runs.GetFastest();

    public bool JudgesMax => _thresholds.HasMax;

    /// <summary>The fewest ticks that provably meet the minimum.</summary>
    public long PassesFrom => _thresholds.PassesFrom;

    /// <summary>Instances at least this long change only the counts, and may go to <see cref="AddSteady"/>.</summary>
    public long SteadyFrom { get; private set; }

    /// <summary>The same for clock cycles, which must also have no bearing on a run.</summary>
    public long SteadyCycleFrom => Math.Max(SteadyFrom, _runsMatterBelow);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long from, long to)
    {
        var length = to - from;
        Count++;
        BelowPass += length < _thresholds.PassesFrom ? 1 : 0;

        // One unsigned comparison tests both ends of the quiet range.
        if ((ulong)(length - _quietFrom) > _quietSpan)
            Examine(from, to, bindsMax: true);
    }

    /// <summary>Adds an instance that only the minimum binds.</summary>
    public void AddWithoutMax(long from, long to)
    {
        var length = to - from;
        Count++;
        BelowPass += length < _thresholds.PassesFrom ? 1 : 0;
        WasExcusedFromMax |= length > _thresholds.PassesUpTo;
        if (length < _quietFromWithoutMax)
            Examine(from, to, bindsMax: false);
    }

    /// <summary>Adds a clock cycle, which may also be part of a run that is too fast.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCycle(long from, long to)
    {
        Add(from, to);
        if (to - from < _runsMatterBelow)
            AddToRuns(from, to);
    }

    /// <summary>Counts instances that were at least <see cref="SteadyFrom"/> long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSteady(long count, long belowPass)
    {
        Count += count;
        BelowPass += belowPass;
    }

    private void AddToRuns(long from, long to)
    {
        if (_isSifting)
            return;
        _runs.Add(from, to);
        OtherLimitMeter?._runs.Add(from, to);
        FollowRuns();
    }

    private void FollowRuns()
    {
        // Only the latest failure can be taken back, so after two there is nothing left for a run to prove.
        var hasFailed = TooShort > 1;
        _runsMatterBelow = hasFailed ? -Far : Math.Max(_runs.MattersBelow, OtherLimitMeter?._runs.MattersBelow ?? -Far);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Examine(long from, long to, bool bindsMax)
    {
        var interval = new TickRange(from, to);
        var length = interval.Length;
        var isTooShort = length <= _thresholds.FailsUpTo;
        var isTooLong = bindsMax && length >= _thresholds.FailsFrom;
        OtherLimitMeter?.Examine(from, to, bindsMax);
        if (_isSifting && Drops(interval))
            return;

        AbovePass += bindsMax && length > _thresholds.PassesUpTo ? 1 : 0;
        Histogram?.Add(length);
        if (isTooShort || isTooLong)
        {
            if (_isSifting)
            {
                NoteDoubt(interval, Doubt.Spike);
                return;
            }

            TooShort += isTooShort ? 1 : 0;
            TooLong += isTooLong ? 1 : 0;
            _lastFailure = interval;
            if (FirstFailures is { Count: < Limits.MarkedOccurrences } marked)
                marked.Add(interval);
        }

        KeepIfRecord(interval, bindsMax);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepIfRecord(TickRange interval, bool bindsMax)
    {
        var isShortest = !_shortest.IsSet || interval.Length < _shortest.Interval.Length;
        var isLongest = bindsMax && JudgesMax && (!_longest.IsSet || interval.Length > _longest.Interval.Length);
        if (isShortest)
            _shortest.Keep(interval);
        if (isLongest)
            _longest.Keep(interval);
        if (isShortest || isLongest)
            FitQuietRangeToRecords();
    }

    private void FitQuietRangeToRecords()
    {
        // A histogram has to see every length.
        ExamineEveryLength();
        if (Histogram is not null || _isSifting || !_shortest.IsSet)
            return;

        var second = OtherLimitMeter?._thresholds ?? _thresholds;
        var failsUpTo = Math.Max(_thresholds.FailsUpTo, second.FailsUpTo);
        var from = Math.Max(_shortest.Interval.Length, failsUpTo + 1);
        var to = second.HasMax ? second.FailsFrom - 1 : Far;
        if (JudgesMax)
        {
            var longest = _longest.IsSet ? _longest.Interval.Length : -Far;
            to = Math.Min(to, Math.Min(_thresholds.PassesUpTo, longest));
        }

        _quietFromWithoutMax = from;
        if (from <= to)
            SetQuietRange(from, to);
    }

    private void ExamineEveryLength()
    {
        SetQuietRange(Far, Far);
        _quietFromWithoutMax = Far;
    }

    private void SetQuietRange(long from, long to)
    {
        _quietFrom = from;
        _quietSpan = (ulong)(to - from);

        // The decoders' short cuts test only a lower bound.
        SteadyFrom = to == Far ? from : Far;
    }
}
