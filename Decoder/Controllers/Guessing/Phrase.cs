namespace OledTrace.Controllers;

internal enum PhraseKind : byte
{
    /// <summary>Bytes that no driver means to send.</summary>
    Nonsense,
    Setting,
    Addressing,
    Pixels,
}

/// <summary>A few words that drivers send as one: a command, the placing of the pointer, or a run of pixels.</summary>
/// <param name="Kind">What it is for.</param>
/// <param name="Length">How many words it takes.</param>
/// <param name="Bits">
/// How many bits fewer it takes to describe them as a driver's than as another device's. Negative if it takes more.
/// </param>
/// <param name="Key">What a repeat has in common with it, below <see cref="Keys"/>.</param>
/// <param name="ExpectedPixels">The pixel bytes that should follow, or 0.</param>
internal readonly record struct Phrase(PhraseKind Kind, int Length, int Bits, int Key, int ExpectedPixels = 0)
{
    public const int Keys = 512;
}
