namespace OledTrace.Detection;

/// <summary>
/// Says which excerpts of a capture deserve a search: those whose lanes are busy in a new way, and ever rarer ones
/// besides.
/// </summary>
internal sealed class SearchSchedule
{
    // A bench has far fewer kinds of activity.
    private const int Remembered = 64;

    // Regular searches then cost a logarithm of the capture's length.
    private const int Thinning = 16;

    // The same activity gives counts within this factor of each other.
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

    // A lane that has fallen silent brings no display.
    private static bool AreAlike(long[] known, long[] edgeCounts) =>
        known
            .Zip(edgeCounts, (then, now) => now == 0 || (now <= Spread * then && then <= Spread * now))
            .All(isAlike => isAlike);
}
