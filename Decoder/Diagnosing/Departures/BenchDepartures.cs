using OledTrace.Detection;
using static OledTrace.Symptom;

namespace OledTrace.Diagnosing;

/// <summary>A channel that has no role and never moves.</summary>
internal sealed record StillLine(string Name, bool IsHigh);

/// <summary>Faults of the wiring, which the bytes cannot show.</summary>
internal static class BenchDepartures
{
    /// <summary>A still line may be a spare probe, or one of the display's that the firmware never drives.</summary>
    public static IEnumerable<Departure> OfStillLines(DetectionResult detected, IReadOnlyList<StillLine> lines)
    {
        var wiring = detected.Wiring!;
        string Names(bool high) =>
            string.Join(" or ", lines.Where(line => line.IsHigh == high).Select(line => SafeText.Quote(line.Name)));
        if (wiring.Bus != BusKind.I2c && !wiring.Has(PinRole.Cs) && Names(high: true) is { Length: > 0 } high)
        {
            yield return new Departure(
                "chip-select-never-low",
                [Blank, Noise],
                Odds.Suspect,
                $"No channel acts as CS#, and {high} stays high. If that is CS#, the display ignores all traffic.",
                "Drive CS# low around each transfer, or tie it low for a lone display.",
                "The module's CS pin measures high all the time."
            );
        }

        if (!wiring.Has(PinRole.Res) && !detected.DisplayAcks && Names(high: false) is { Length: > 0 } low)
        {
            yield return new Departure(
                "traffic-during-reset",
                [Blank],
                Odds.Fair,
                $"No channel acts as RES#, and {low} stays low. If that is RES#, the chip is held in reset.",
                "Pulse RES# low once, then hold it high.",
                "The module's RES pin measures low all the time."
            );
        }
    }

    /// <summary>What no capture can show, the commonest first.</summary>
    public static IEnumerable<Departure> Unseen(DetectionResult detected)
    {
        var wiring = detected.Wiring!;
        if (!wiring.Has(PinRole.Res))
        {
            yield return Unseen(
                "reset-not-wired",
                [Blank, Noise],
                "RES# is not probed, and may float.",
                "If the module has that pin, pulse it low after power-up and hold it high."
            );
        }

        yield return Unseen(
            "supply",
            [Blank, Noise, Dim, Flicker],
            "The supply may be missing or sag.",
            "Measure VDD and VCC at the module, with every pixel lit."
        );
        if (!detected.DisplayAcks)
        {
            yield return Unseen(
                "crossed-wires",
                [Blank, Noise],
                "Wires may be crossed or open behind the probes, or the module strapped for another bus.",
                "Probe at the module's own pins, and check its BS resistors."
            );
        }

        if (wiring.Bus == BusKind.I2c)
        {
            yield return Unseen(
                "weak-levels",
                [Noise, Garbled, Shifted],
                "The chip may read other bits than the analyzer, with weak pull-ups or a push-pull SDA.",
                "Make both pins open-drain, fit 2.2 to 4.7 kΩ, and try 100 kHz."
            );
        }
        else
        {
            yield return Unseen(
                "weak-levels",
                [Noise, Garbled, Shifted],
                "The chip may see clock edges that the analyzer does not.",
                "Shorten the wires, and try a slower clock."
            );
        }

        yield return Unseen(
            "dead-panel",
            [Blank, Partial, Squeezed, Dim],
            "The glass or its flex may be cracked or worn.",
            "Try another module."
        );
    }

    private static Departure Unseen(string id, Symptom[] symptoms, string message, string fix) =>
        new(id, symptoms, Odds.Remote, $"No capture can show this. {message}", fix, "");
}
