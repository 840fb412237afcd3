namespace OledTrace.Basics;

/// <summary>The time from one tick to another, such as between two edges.</summary>
internal readonly record struct TickRange(long From, long To)
{
    public static TickRange Always => new(long.MinValue, long.MaxValue);

    /// <summary>Negative where the edges come in the wrong order, as in a negative hold time.</summary>
    public long Length => To - From;

    public long FirstEdge => Math.Min(From, To);

    public long LastEdge => Math.Max(From, To);

    public static TickRange At(long tick) => new(tick, tick);

    /// <summary><see cref="To"/> itself is not in the range.</summary>
    public bool Contains(long time) => time >= From && time < To;

    /// <summary>Whether two ranges overlap, or one ends where the other begins.</summary>
    public bool Touches(TickRange other) => From <= other.To && other.From <= To;

    /// <summary>The shortest range that covers both.</summary>
    public TickRange With(TickRange other) => new(Math.Min(From, other.From), Math.Max(To, other.To));

    /// <summary>The same ticks as sorted ranges that are apart from each other.</summary>
    public static List<TickRange> Merge(IEnumerable<TickRange> ranges)
    {
        List<TickRange> merged = [];
        foreach (var range in ranges.OrderBy(range => range.From))
        {
            if (merged is [.., var last] && last.To >= range.From)
                merged[^1] = last with { To = Math.Max(last.To, range.To) };
            else
                merged.Add(range);
        }

        return merged;
    }
}
