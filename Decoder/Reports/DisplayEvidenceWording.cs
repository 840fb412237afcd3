using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Reports;

/// <summary>The sentences that say what was guessed about the display, and why.</summary>
internal static class DisplayEvidenceWording
{
    public static IEnumerable<string> Describe(DisplayReading display)
    {
        if (display.ChipGuess is { } chip)
            yield return OfChip(chip, display);
        if (display.PanelGuess is { } panel)
            yield return OfPanel(panel, display.Glass.Size);
        if (display.AssumedStart is { } start)
            yield return OfStart(start, display.Chip);
    }

    private static string OfChip(ChipGuess guess, DisplayReading display)
    {
        var others = string.Join(" or ", display.LookAlikes.Select(other => other.Name));
        var caveat = display.LookAlikes.Count == 0 ? "" : $" This traffic cannot tell it from the {others}.";
        return $"{display.Chip.Name} is a guess: {guess.Reason}.{caveat} {Terms.Controller} settles it.";
    }

    private static string OfPanel(PanelGuess guess, PanelSize size)
    {
        var place = guess.Columns is var (first, last) ? $", on columns {first} to {last}," : "";
        return $"The {size} panel{place} is a guess: {guess.Reason}. {Terms.Panel} or {Terms.Module} settles it.";
    }

    private static string OfStart(AssumedStart start, Chip chip)
    {
        var order = start.Mode switch
        {
            { } mode => $"in {mode.ToString().ToLowerInvariant()} addressing mode",
            null when chip.HasColour => "with red sent first",
            null => "with the left pixel in the high nibble",
        };
        var missing = start.Mode is null ? "window" : "address";
        var origin = start.FramesBeginAtTopLeft
            ? $" No {missing} is sent, so each frame is assumed to begin at the top left."
            : "";
        return "The whole set-up is not in the capture, so the display is assumed to be on and upright, "
            + $"{order}.{origin}";
    }
}
