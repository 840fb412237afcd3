namespace OledTrace.Findings;

/// <summary>
/// Groups findings for <see cref="CauseGraph"/>. A finding says which group it is in, and which groups it can explain.
/// </summary>
[Flags]
internal enum Symptoms
{
    None = 0,

    /// <summary>Broken bytes and transfers.</summary>
    Framing = 1,

    /// <summary>Commands that nobody meant to send.</summary>
    OddCommands = 2,

    /// <summary>A setting that is missing or wrong.</summary>
    State = 4,

    /// <summary>Pixels in the wrong place or number.</summary>
    Addressing = 8,

    /// <summary>A last picture that is not the expected one.</summary>
    Picture = 16,

    /// <summary>What wrong bytes can lead to.</summary>
    WrongBytes = OddCommands | State | Addressing,
    All = Framing | WrongBytes | Picture,

    /// <summary>No display traffic at all.</summary>
    NoTraffic = 32,

    /// <summary>What is read from the RES# line itself.</summary>
    Reset = 64,

    /// <summary>A picture that looks wrong, which any fault that misplaces or loses pixels accounts for.</summary>
    Scrambled = 128,

    /// <summary>These are facts about the whole capture, so the time of their cause does not matter.</summary>
    WholeCapture = NoTraffic | Reset | Scrambled,
}

/// <param name="Id">The stable name.</param>
/// <param name="Is">The kind of symptom that it may merely be.</param>
/// <param name="Explains">The symptoms that it accounts for, within its reach.</param>
internal sealed record FindingKind(string Id, Symptoms Is = Symptoms.None, Symptoms Explains = Symptoms.None)
{
    /// <summary>Tells different faults with one id apart, so that each gets its own message.</summary>
    public string Variant { get; init; } = "";

    /// <summary>The verdict that it bears on.</summary>
    public VerdictSide Side { get; init; }

    /// <summary>
    /// Whether, as a warning, it gives no reason to doubt the picture, so that the firmware may pass.
    /// </summary>
    public bool LeavesPictureWhole { get; init; }

    /// <summary>Whether the capture may be at fault and the display fine, so that it proves no error.</summary>
    public bool IsFlawOfCapture { get; init; }

    /// <summary>Whether the bytes may not be those that the chip got, which can hide a fault.</summary>
    public bool MayMisreadBytes { get; init; }

    /// <summary>Whether it spoils every transfer, and not only the one in which it is seen.</summary>
    public bool AffectsWholeCapture { get; init; }

    /// <summary>Whether it spoils a transfer only from the moment at which it is seen.</summary>
    public bool AffectsOnlyLaterBytes { get; init; }

    /// <summary>Whether it keeps pixels from the place on the glass that they are meant for.</summary>
    public bool MisplacesPixels { get; init; } = ((Is | Explains) & (Symptoms.Addressing | Symptoms.Framing)) != 0;

    /// <summary>Whether it is worth reporting only where it accounts for a warning or an error.</summary>
    public bool IsReportedOnlyAsCause { get; init; }

    public FindingKind For(string variant) => this with { Variant = variant };
}
