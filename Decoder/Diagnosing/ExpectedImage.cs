using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Findings;

namespace OledTrace.Diagnosing;

/// <summary>What the firmware was meant to show, at the scale of its glass and in each way of holding that.</summary>
internal sealed class ExpectedImage
{
    // An image has more shades than any of the chips, and firmware may round them either way.
    private const int ShadeTolerance = 17;

    private readonly Picture[] _turns;

    /// <exception cref="CaptureException">It fits none of the glasses at a whole scale.</exception>
    public ExpectedImage(Picture image, IReadOnlyList<Glass> glasses)
    {
        int[] degrees = [0, 180, 90, 270];
        foreach (var glass in glasses)
        {
            _turns =
            [
                .. degrees
                    .Select(turn => image.Turned(turn).ShrunkToWidth(glass.Width))
                    .Where(turned => (turned.Width, turned.Height) == (glass.Width, glass.Height)),
            ];
            Glass = glass;
            if (_turns.Length > 0)
                return;
        }

        throw new CaptureException(
            $"The image of {Terms.ExpectedPicture} is {image.Width}x{image.Height}. Give one of "
                + $"{string.Join(" or ", glasses.Select(glass => glass.Size).Distinct())} pixels, or of a "
                + "whole multiple of that."
        );
    }

    /// <summary>The first of the glasses that it fits.</summary>
    public Glass Glass { get; }

    public PictureComparison Compare(Picture picture) =>
        _turns
            .Select(turned => new PictureComparison(turned, picture, ShadeTolerance))
            .MinBy(comparison => comparison.Count)!;

    /// <summary>The pixels that differ. RAM that was never written is noise, and so differs from any image.</summary>
    public int Distance(Picture picture) =>
        (picture.Width, picture.Height) == (Glass.Width, Glass.Height)
            ? Compare(picture).Count + picture.Count(Pixel.Unknown)
            : int.MaxValue;
}
