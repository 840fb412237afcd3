using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// No channel tells pixels from commands, but the selections do: a long one that is no init sequence is pixels.
/// </summary>
internal sealed record MissingDc : HostFault
{
    public const string HowToDriveDc =
        "Wire D/C#, make its pin an output, and drive it low for commands and high for pixels.";

    // A shorter selection may be an address or a setting, however odd.
    private const int MinPixelBytes = 12;

    public override int Cost => Scores.MissingDcFault;

    public override FaultFinding Finding =>
        new(
            "dc-never-moves",
            IsProven: false,
            "Commands and pixels are sent, but no line of the bus tells them apart. If the display's D/C# is "
                + "stuck, it stays blank or shows noise. If the line only lacks a probe, it may be fine.",
            $"{HowToDriveDc} Probe it too, and include it if you give {Terms.Pins}."
        );

    public override bool CanOccurOn(Wiring wiring) => wiring.LacksDc && wiring.Has(PinRole.Cs);

    public override TrialDecode Undo(DetectionContext context, TrialDecode received)
    {
        List<BusEvent> events = [.. received.Events];
        for (var first = 0; first < events.Count; first++)
        {
            var end = first;
            while (end < events.Count && events[end].Kind == BusEventKind.Byte)
                end++;
            var isPixels = end - first >= MinPixelBytes && !IsInitSequence(events[first..end]);
            for (var at = first; isPixels && at < end; at++)
                events[at] = events[at] with { Traits = events[at].Traits | BusTraits.Data };
            first = end;
        }

        return received.With(events);
    }

    private static bool IsInitSequence(List<BusEvent> bytes)
    {
        Word[] words =
        [
            .. bytes.Take(2 * CommandStreamScore.InitSequenceWords).Select(next => new Word(next.Value, IsData: false)),
        ];
        return CommandStreamScore.Of(words).ScoreWithoutRepeats >= Scores.ShortInitSequence;
    }
}
