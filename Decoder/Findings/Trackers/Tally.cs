namespace OledTrace.Findings;

/// <summary>How often something has happened, and when first.</summary>
internal struct Tally
{
    public long Count { get; private set; }

    public long First { get; private set; }

    public readonly bool IsEmpty => Count == 0;

    public void Add(long time)
    {
        if (Count == 0)
            First = time;
        Count++;
    }
}
