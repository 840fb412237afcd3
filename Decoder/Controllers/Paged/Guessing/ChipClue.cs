namespace OledTrace.Controllers.Paged;

/// <summary>
/// Something in the traffic that speaks for a chip or against it. <see cref="GlassFit"/> sets the scale.
/// </summary>
internal sealed record ChipClue(int Points, string Reason)
{
    /// <summary>Enough to pick a chip from its relatives, and too little to outweigh where the pixels go.</summary>
    public const int Hint = 3;

    /// <summary>More than any fit of the glass can make up for.</summary>
    public const int Strong = 30;

    /// <summary>What no other chip would obey.</summary>
    public const int Exclusive = 2 * Strong;
}
