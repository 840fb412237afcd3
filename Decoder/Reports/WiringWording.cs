using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Detection;
using OledTrace.Sessions;

namespace OledTrace.Reports;

/// <summary>Puts detection's evidence for a wiring into sentences.</summary>
internal sealed class WiringWording(CaptureFacts facts)
{
    private DetectionResult Detected => facts.Detected;

    private Wiring Wiring => Detected.Wiring!;

    /// <summary>Where each display that is not shown is, as in "at 0x3D" or "selected by D4".</summary>
    public IEnumerable<string> OtherDisplays => Detected.OtherDisplays.Select(PlaceOf);

    public IEnumerable<string> Evidence()
    {
        if (Detected.Evidence is not { } evidence)
            yield break;
        yield return Origin(evidence);
        foreach (var chatter in Wiring.Chatter)
        {
            yield return $"The irregular pulses from {facts.Time.Moment(chatter.From)} to "
                + $"{facts.Time.Moment(chatter.To)} come just "
                + "before a set-up, so they are taken for the noise of a start. They are not judged.";
        }

        foreach (var (role, guess) in evidence.Guesses.Where(pin => pin.Value != PinGuess.Idle))
            yield return $"{role.Title()} on {NameOf(Wiring[role]!.Value)} is a guess: {Reason(guess)}.";
        foreach (var other in Detected.OtherDisplays)
            yield return $"Another display is {PlaceOf(other)}; {OptionsFor(other)} shows it.";
        if (Detected.Module is { } module && !module.Interfaces.Contains(Wiring.Bus))
        {
            yield return $"{SafeText.Printable(module.Name)} has no {Wiring.Bus.Title()} interface, so "
                + $"{Terms.Module} may be wrong.";
        }
    }

    private static string Reason(PinGuess guess) =>
        guess switch
        {
            PinGuess.PulsesBeforeInit => "it pulses low just before the set-up",
            PinGuess.SeldomMoves => "it frames the bytes, but seldom moves",
            PinGuess.StaysHigh => "it stays high, and the bytes come in whole frames",
            _ => "it is low for every byte",
        };

    private string Origin(WiringEvidence evidence)
    {
        var source = evidence.Source switch
        {
            WiringSource.Given => Wiring.IsComplete ? Terms.Pins : "the analyzer table",
            WiringSource.Names => "the channel names",
            _ => Detected.IsConfirmedDisplay ? "the waveform" : "the waveform, as a guess",
        };
        var examined = evidence.CoversWholeCapture ? "capture" : "stretch examined";
        var transfers = evidence.Transfers > 0 ? $" in {Units.Count(evidence.Transfers, "transfer")}" : "";
        var reading = evidence.ReadsAsDisplay ? ", and they read as OLED traffic" : "";
        return $"{Wiring.Bus.Title()} follows from {source}: the {examined} gives "
            + $"{Units.Count(evidence.Bytes, "byte")}{transfers}, {evidence.Broken} broken{reading}.";
    }

    private bool SharesBus(Wiring other) => other.Bus == Wiring.Bus && other.Clock == Wiring.Clock;

    private string PlaceOf(Wiring other) => DisplayPlace.Describe(other, Wiring, facts.Channels);

    private string OptionsFor(Wiring other) =>
        other.Bus == BusKind.I2c && SharesBus(other)
            ? OptionText.PlaceOnI2c(other)
            : OptionText.Of(other, facts.Channels);

    private string NameOf(int lane) => SafeText.Printable(facts.Channels.Find(channel => channel.Lane == lane)!.Name);
}
