namespace OledTrace.Signals;

/// <summary>What a stretch of samples shows of one analog line. Levels are in volts.</summary>
internal sealed record LineLevels
{
    /// <summary>A smaller swing is noise, as logic supplies are well above it.</summary>
    public const double MinSwing = 0.8;

    // 5 V with a margin. A line that rests higher is a panel supply.
    private const double HighestLogicSupply = 5.8;

    public double Low { get; init; }

    /// <summary>The highest level that the line settles at, or failing that the highest that it reaches.</summary>
    public double High { get; init; }

    /// <summary>Whether the line settles at <see cref="High"/>. Otherwise its rail may be higher.</summary>
    public bool IsSettled { get; init; }

    /// <summary>How far noise and quantisation may put a sample from the truth.</summary>
    public double Noise { get; init; }

    /// <summary>How many edges the stretch holds.</summary>
    public int Edges { get; init; }

    /// <summary>How slowly the line passes the middle of its swing, in the slower direction.</summary>
    public double NanosecondsPerVolt { get; init; }

    /// <summary>The level at which its edges are dated.</summary>
    public double Threshold { get; init; }

    /// <summary>Whether <see cref="High"/> could be a logic supply.</summary>
    public bool ShowsLogicSupply => High >= MinSwing && !IsPanelSupply;

    public bool IsPanelSupply => High > HighestLogicSupply;
}
