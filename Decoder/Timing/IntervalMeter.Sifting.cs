using OledTrace.Basics;

namespace OledTrace.Timing;

// Instances that are not judged at all, and those that cannot prove a failure. Both are told by when they begin. While
// there may be more of them the meter examines every length, so that they cost nothing at other times.
internal sealed partial class IntervalMeter
{
    private long _judgedFrom = TimeBase.Never;
    private long _trustedFrom = TimeBase.Never;
    private bool _isSifting;

    // A spike shows only with its second edge, when its first may have ended an interval already.
    private TickRange? _lastFailure;

    /// <summary>The first instance that breaks the limit without proving it.</summary>
    public Instance? Doubtful { get; private set; }

    /// <summary>Why <see cref="Doubtful"/> proves nothing.</summary>
    public Doubt Doubt { get; private set; }

    /// <summary>From now on, drops each interval that begins before a time.</summary>
    public void IgnoreBefore(long time)
    {
        OtherLimitMeter?.IgnoreBefore(time);
        _judgedFrom = time;
        BeginSifting();
    }

    /// <summary>From now on, an interval that begins before a time is inconclusive at worst.</summary>
    public void DistrustBefore(long time)
    {
        OtherLimitMeter?.DistrustBefore(time);
        _trustedFrom = time;
        BeginSifting();
    }

    /// <summary>Makes the latest failure inconclusive, if it ended at this time or later.</summary>
    public void TakeBackFrom(long time)
    {
        OtherLimitMeter?.TakeBackFrom(time);
        _runs.TakeBackFrom(time);
        if (_lastFailure is not { } failure || failure.LastEdge < time)
            return;

        _lastFailure = null;
        FirstFailures?.Remove(failure);
        if (failure.Length <= _thresholds.FailsUpTo)
            TooShort--;
        else
            TooLong--;
        if (_shortest.Interval == failure)
            _shortest.TakeBack();
        if (_longest.Interval == failure)
            _longest.TakeBack();
        NoteDoubt(failure, Doubt.Spike);
        FitQuietRangeToRecords();
    }

    /// <summary>Adds a hold time of which it is unknown whether the maximum binds it.</summary>
    public void AddWithDoubtfulMax(long from, long to)
    {
        var couldFail = to - from >= Math.Min(_thresholds.FailsFrom, OtherLimitMeter?._thresholds.FailsFrom ?? Far);
        if (!couldFail)
        {
            Add(from, to);
            return;
        }

        AddWithoutMax(from, to);
        if (from < _judgedFrom || to - from <= _thresholds.PassesUpTo)
            return;
        AbovePass++;
        NoteDoubt(new TickRange(from, to), Doubt.Stretching);
    }

    private void BeginSifting()
    {
        if (!HasLimit)
            return;
        _isSifting = true;
        ExamineEveryLength();
    }

    /// <summary>Uncounts an interval that is not judged. The first that is trusted ends the sifting.</summary>
    private bool Drops(TickRange interval)
    {
        if (interval.FirstEdge < _judgedFrom)
        {
            Count--;
            BelowPass -= interval.Length < _thresholds.PassesFrom ? 1 : 0;
            return true;
        }

        if (interval.FirstEdge >= _trustedFrom)
        {
            _isSifting = false;
            FitQuietRangeToRecords();
        }

        return false;
    }

    private void NoteDoubt(TickRange interval, Doubt doubt)
    {
        if (Doubtful is not null)
            return;
        Doubtful = new Instance(interval.From, interval.To);
        Doubt = doubt;
    }
}
