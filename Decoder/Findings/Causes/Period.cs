namespace OledTrace.Findings;

/// <summary>The ticks from one to another, both included.</summary>
internal readonly record struct Period(long From, long Until)
{
    public static Period Always => new(long.MinValue, long.MaxValue);

    public static Period At(long tick) => new(tick, tick);

    public bool Overlaps(Period other) => From <= other.Until && other.From <= Until;

    /// <summary>The shortest period that holds both.</summary>
    public Period With(Period other) => new(Math.Min(From, other.From), Math.Max(Until, other.Until));
}
