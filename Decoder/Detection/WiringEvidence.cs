namespace OledTrace.Detection;

/// <summary>Why a channel has a role that only a guess gives it.</summary>
internal enum PinGuess
{
    /// <summary>RES#: it pulses low just before the init sequence.</summary>
    PulsesBeforeInit,

    /// <summary>CS#: it frames the bytes, but seldom moves.</summary>
    SeldomMoves,

    /// <summary>D/C#: it stays high, and the bytes come in whole frames.</summary>
    StaysHigh,

    /// <summary>D/C#: it is low for every byte.</summary>
    LowInEveryByte,

    /// <summary>SDIN: no channel carries data, and this one is idle.</summary>
    Idle,
}

/// <summary>What the choice of a wiring rests on. Reports put it into words.</summary>
/// <param name="Source">Where the wiring comes from.</param>
/// <param name="Bytes">The whole bytes that it gives in the examined stretch, for any device.</param>
/// <param name="Transfers">Their transfers.</param>
/// <param name="Broken">The bytes that were broken off.</param>
internal sealed record WiringEvidence(WiringSource Source, int Bytes, int Transfers, int Broken)
{
    public bool CoversWholeCapture { get; init; }

    /// <summary>Whether the bytes by themselves read as a display's.</summary>
    public bool ReadsAsDisplay { get; init; }

    public IReadOnlyDictionary<PinRole, PinGuess> Guesses { get; init; } = new Dictionary<PinRole, PinGuess>();
}
