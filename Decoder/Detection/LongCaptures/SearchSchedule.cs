namespace OledTrace.Detection;

/// <summary>
/// Decides which excerpts of a long capture are searched for a display: each one whose channels are busy in a new way,
/// and others at ever longer intervals.
/// </summary>
internal sealed class SearchSchedule
{
    // How many patterns of activity are remembered. A bench has far fewer.
    private const int Remembered = 64;

    // Each interval is longer than the last by this share of the time so far, so their number grows only
    // logarithmically.
    private const int Thinning = 16;

    // Two excerpts are alike if each channel's edge counts are within this factor.
    private const int Spread = 4;

    private readonly Queue<long[]> _searched = [];
    private long _positions;
    private long _nextRegular = Thinning;

    public bool IsDue(long[] edgeCounts)
    {
        _positions++;
        if (_positions == _nextRegular)
            _nextRegular *= Thinning;
        else if (_searched.Any(known => AreAlike(known, edgeCounts)))
            return false;
        if (_searched.Count == Remembered)
            _searched.Dequeue();
        _searched.Enqueue(edgeCounts);
        return true;
    }

    // Only a channel that gets busier counts as new. One that falls silent brings no display.
    private static bool AreAlike(long[] known, long[] edgeCounts) =>
        known
            .Zip(edgeCounts, (then, now) => now == 0 || (now <= Spread * then && then <= Spread * now))
            .All(isAlike => isAlike);
}
