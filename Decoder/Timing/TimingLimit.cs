namespace OledTrace.Timing;

/// <summary>One row of an AC table, in nanoseconds.</summary>
internal sealed record TimingLimit(Symbol Symbol, Access Access, double? Min, double? Max)
{
    public string? AccessName => Access == Access.Any ? null : Access.ToString().ToLowerInvariant();

    /// <summary>As module files write it: tcycle, or PWCSL/read.</summary>
    public string Key => AccessName is null ? Symbol.ToString() : $"{Symbol}/{AccessName}";

    /// <summary>A released line keeps its level, so the latest that the chip lets go cannot be seen.</summary>
    public bool HasInvisibleMax => Symbol == Symbol.tOH && Max is not null;

    /// <summary>The same with both bounds moved outwards by a share.</summary>
    public TimingLimit Widened(double share) =>
        share == 0 ? this : this with { Min = Scaled(Min, 1 - share), Max = Scaled(Max, 1 + share) };

    /// <summary>Whether it applies to all such instances of a parameter.</summary>
    public bool Covers(Symbol symbol, Access access) => Symbol == symbol && (Access == access || Access == Access.Any);

    /// <summary>Whether some instance would fall under both limits.</summary>
    public bool Overlaps(TimingLimit other) => Covers(other.Symbol, other.Access) || other.Covers(Symbol, Access);

    // Rounded to picoseconds, so that 1% off 2500 prints as 2475.
    private static double? Scaled(double? bound, double factor) =>
        bound is { } value ? Math.Round(value * factor, 3) : null;
}
