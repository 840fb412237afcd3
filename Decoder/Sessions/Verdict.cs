namespace OledTrace;

/// <summary>The outcome for a whole capture, or for its firmware.</summary>
public enum Verdict
{
    /// <summary>Every measured limit that counts is provably met, and no finding is an error.</summary>
    Pass,

    /// <summary>Nothing is proven wrong, but something is undecided or could not be measured.</summary>
    Inconclusive,

    /// <summary>A limit is provably broken, or a finding is an error.</summary>
    Fail,
}
