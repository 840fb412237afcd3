namespace OledTrace.Controllers;

internal enum PatternKind : byte
{
    /// <summary>Bytes that no driver means to send.</summary>
    Invalid,
    Setting,
    Addressing,
    Pixels,
}

/// <summary>A pattern that drivers send: a command, the setting of the RAM address, or a run of pixels.</summary>
/// <param name="Kind">What it is for.</param>
/// <param name="Length">How many words it takes.</param>
/// <param name="Score">
/// Its score: log2 of how much likelier a display driver is to send these bytes than another device is. Scores of
/// successive patterns add up, and a negative one speaks against a display.
/// </param>
/// <param name="Key">A number that repeats of the same pattern share, below <see cref="Keys"/>.</param>
/// <param name="ExpectedPixels">The pixel bytes (or, for a window, RAM addresses) that should follow, or 0.</param>
internal readonly record struct TrafficPattern(PatternKind Kind, int Length, int Score, int Key, int ExpectedPixels = 0)
{
    public const int Keys = 512;
}
