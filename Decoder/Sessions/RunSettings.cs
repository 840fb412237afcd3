namespace OledTrace.Sessions;

/// <summary>How a pipeline runs, as against what it reads.</summary>
internal sealed record RunSettings
{
    public bool UsesTwoCores { get; init; } = Environment.ProcessorCount > 1;

    public CancellationToken Cancellation { get; init; }

    /// <summary>What an earlier pass has found, in place of detection.</summary>
    public EarlierPass? Known { get; init; }
}
