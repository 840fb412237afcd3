namespace OledTrace.Controllers.Paged;

/// <summary>
/// Something in the traffic that speaks for a chip or against it. Its points are added to those of
/// <see cref="GlassFit"/>, and the chip and glass with the highest sum win.
/// </summary>
internal sealed record ChipClue(int Points, string Reason)
{
    /// <summary>Enough to pick a chip from its relatives, and too little to outweigh where the pixels go.</summary>
    public const int Hint = 3;

    /// <summary>More than any fit of the glass can make up for.</summary>
    public const int Strong = 30;

    /// <summary>For a command that only this chip has.</summary>
    public const int Exclusive = 2 * Strong;
}
