namespace OledTrace;

/// <summary>Why a display shows the wrong picture, as far as its capture can tell.</summary>
public sealed partial class Diagnosis
{
    internal Diagnosis(IReadOnlyList<Cause> causes, IReadOnlyList<string> remarks)
    {
        Causes = causes;
        Remarks = remarks;
    }

    /// <summary>The likeliest first. Empty if nothing suggests a fault.</summary>
    public IReadOnlyList<Cause> Causes { get; }

    /// <summary>What the causes leave unexplained, and what limits the search.</summary>
    public IReadOnlyList<string> Remarks { get; }
}
