namespace OledTrace.Buses;

/// <summary>The latest stretches of time in which something held, in order. The last may still be open.</summary>
internal sealed class Stretches
{
    private const long StillOpen = long.MaxValue;

    // Several blocks' worth, as questions are about the recent past.
    private const int MaxKept = 1 << 16;

    private readonly List<long> _starts = [];
    private readonly List<long> _ends = [];

    public bool IsOpen => _ends is [.., StillOpen];

    /// <summary>Opens or closes a stretch, unless it is so already.</summary>
    public void Set(long time, bool holds)
    {
        if (holds && !IsOpen)
            Add(time, StillOpen);
        else if (!holds && IsOpen)
            _ends[^1] = time;
    }

    public void Add(long from, long to)
    {
        if (_starts.Count == MaxKept)
        {
            _starts.RemoveRange(0, MaxKept / 2);
            _ends.RemoveRange(0, MaxKept / 2);
        }

        _starts.Add(from);
        _ends.Add(to);
    }

    /// <summary>Whether it held at any time from one tick to another.</summary>
    public bool Overlaps(long from, long to)
    {
        var found = _starts.BinarySearch(to);
        var lastBegun = found >= 0 ? found : ~found - 1;
        return lastBegun >= 0 && _ends[lastBegun] >= from;
    }
}
