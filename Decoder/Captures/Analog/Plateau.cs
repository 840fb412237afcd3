namespace OledTrace.Captures.Analog;

/// <summary>A stretch in which a line has settled, with its mean level and how far that may be off.</summary>
internal readonly record struct Plateau(long From, long To, long Samples, float Volts, float Error)
{
    // Fewer samples, or fewer nanoseconds, may be the crest of an overshoot.
    private const int MinSamples = 4;
    private const double MinNanoseconds = 25;

    /// <summary>Whether it lasts long enough to be the line's level.</summary>
    public bool IsLevel(double sampleNanoseconds) =>
        Samples >= MinSamples && Samples * sampleNanoseconds >= MinNanoseconds;
}
