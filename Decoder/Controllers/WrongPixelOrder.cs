namespace OledTrace.Controllers;

internal enum WrongPixelOrderKind
{
    RowMajor,
    ReversedBits,
    WrongStride,
    WrongDirection,
    NibbleOrder,
}

/// <summary>Evidence that the bytes in the RAM are a picture, but in another order than the chip's.</summary>
/// <param name="Kind">Which order.</param>
/// <param name="Evidence">What shows it, as a sentence.</param>
/// <param name="Fix">What to change.</param>
internal sealed record WrongPixelOrder(WrongPixelOrderKind Kind, string Evidence, string Fix);
