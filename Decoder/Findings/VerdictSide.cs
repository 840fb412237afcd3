namespace OledTrace;

/// <summary>One of the two questions that a capture is asked.</summary>
public enum VerdictSide
{
    /// <summary>Whether the bytes give the picture that is meant.</summary>
    Firmware,

    /// <summary>Whether the edges and the levels meet the datasheet.</summary>
    Timing,
}
