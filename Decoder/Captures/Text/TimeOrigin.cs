using OledTrace.Basics;

namespace OledTrace.Captures.Text;

/// <summary>Where the times of a table count from: zero or, for dates and Unix times, the first row.</summary>
internal sealed class TimeOrigin
{
    // About 13 days in picoseconds. A first row beyond it holds a date or a Unix time.
    private const long FarthestFirstTime = Limits.Ticks / 2;

    // Null before the first row.
    private Int128? _origin;

    /// <summary>Whether a first row has shown that the times stand as they are printed.</summary>
    public bool IsZero => _origin == 0;

    /// <summary>A row's time from the origin, or null if it is out of reach.</summary>
    public long? Since(Int128 printed)
    {
        _origin ??= Int128.Abs(printed) > FarthestFirstTime ? printed : 0;
        var time = printed - _origin.Value;
        return Int128.Abs(time) <= Limits.Ticks ? (long)time : null;
    }
}
