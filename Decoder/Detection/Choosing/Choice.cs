namespace OledTrace.Detection;

/// <summary>The hypothesis that was chosen.</summary>
/// <param name="Chosen">The display to show, or the likeliest bus if there is none.</param>
/// <param name="IsDisplay">Whether its traffic is taken for a display's.</param>
internal sealed record Choice(Hypothesis Chosen, bool IsDisplay)
{
    /// <summary>
    /// Whether only the user's naming a chip makes it a display, so that the search goes on for a better one.
    /// </summary>
    public bool IsUnconfirmed { get; init; }

    /// <summary>The other displays in the window.</summary>
    public IReadOnlyList<Hypothesis> Others { get; init; } = [];

    /// <summary>A wiring that explains the window about as well, and gives other bytes.</summary>
    public Hypothesis? RunnerUp { get; init; }

    /// <summary>The pulses that had to be removed before the bytes made sense.</summary>
    public Spikes? Spikes { get; init; }
}
