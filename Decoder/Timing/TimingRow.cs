using OledTrace.Timing;

namespace OledTrace;

/// <summary>One row of the AC table, judged. Times are nanoseconds.</summary>
public sealed class TimingRow
{
    internal TimingRow(IntervalMeter meter) => Meter = meter;

    /// <summary>The datasheet's symbol, such as <c>tDSW</c>.</summary>
    public string Symbol => Meter.Limit.Symbol.ToString();

    /// <summary>
    /// <c>read</c>, <c>write</c>, <c>host</c> or <c>chip</c> where the limit covers only those instances.
    /// </summary>
    public string? Access => Meter.Limit.AccessName;

    /// <summary>The worst verdict of the row's instances.</summary>
    public TimingVerdict Verdict { get; internal set; }

    /// <summary>The lower limit, if there is one.</summary>
    public double? MinNanoseconds => Meter.Limit.Min;

    /// <summary>The upper limit, if there is one.</summary>
    public double? MaxNanoseconds => Meter.Limit.Max;

    /// <summary>The worst measured value, or the mean of the run of cycles that proves a failure.</summary>
    public double? WorstNanoseconds { get; internal set; }

    /// <summary>How far the true value may be from <see cref="WorstNanoseconds"/>, either way.</summary>
    public double? UncertaintyNanoseconds { get; internal set; }

    /// <summary>How far the worst value is inside the limit; negative if it is outside.</summary>
    public double? MarginNanoseconds { get; internal set; }

    /// <summary>When the worst case began, from the capture's time zero.</summary>
    public long? TimeNanoseconds { get; internal set; }

    /// <summary>How many instances were measured.</summary>
    public long Count => Meter.Count;

    /// <summary>How many instances provably break the limit.</summary>
    public long Failures { get; internal set; }

    /// <summary>Why the row is not measured, or what would settle it.</summary>
    public string? Note { get; internal set; }

    /// <summary>What to change in the firmware or on the board, if the row fails.</summary>
    public string? Fix { get; internal set; }

    /// <summary>Whether the row fails or is inconclusive, and a waiver keeps that out of the verdict.</summary>
    public bool IsWaived { get; internal set; }

    internal IntervalMeter Meter { get; set; }

    internal Instance? Worst { get; set; }

    /// <summary>The minimum or the maximum, whichever <see cref="Worst"/> is held against.</summary>
    internal double NearestLimit { get; set; }

    /// <summary>How many instances are within a sample of the limit.</summary>
    internal long Undecided { get; set; }

    /// <summary>The sample rate, in hertz, that would settle an inconclusive row, if any would.</summary>
    internal double? SettlingRate { get; set; }

    /// <summary>Where its display is, if that is not the first of the capture.</summary>
    internal string? Display { get; set; }

    internal string Key => Meter.Limit.Key;

    internal string Description => Parameters.Describe(Meter.Limit.Symbol);

    internal string? Location => Worst?.Location;
}
