namespace OledTrace.Findings;

/// <summary>The occurrences of one kind of finding at one severity.</summary>
internal sealed class LoggedFinding(Finding finding)
{
    // Keeps memory bounded. Later occurrences are merged into the last, which can blur a cause but never a failure.
    private const int MaxOccurrences = 1024;

    public Finding Finding => finding;

    public FindingKind Kind => finding.Kind;

    public List<Occurrence> Occurrences { get; } = [];

    public Occurrence Add(Origin origin, Reach reach, long count)
    {
        finding.Count += count;
        if (Occurrences.Count < MaxOccurrences)
            Occurrences.Add(new Occurrence(Kind, origin, reach));
        else
            Occurrences[^1].Merge(origin, reach);
        return Occurrences[^1];
    }
}
