using OledTrace.Buses;
using OledTrace.Detection;
using OledTrace.Sessions;
using OledTrace.Signals;

namespace OledTrace.Reports;

/// <summary>A line of a report with its label. An empty label continues the line before.</summary>
internal sealed record LabelledText(string Label, string Text);

/// <summary>The phrases for a capture, its bus and its display that reports share.</summary>
internal static class CaptureWording
{
    // With this share of its pulses one sample long, a clock's period shows the analyzer's rate and not its own.
    private const double UndersampledShare = 0.9;

    // A lower load gets a decimal, or a nearly idle bus would read as 0%.
    private const double LowBusLoad = 0.1;

    /// <summary>The lines that describe a capture after its run.</summary>
    public static IEnumerable<LabelledText> Overview(CaptureFacts facts)
    {
        var name = SafeText.Printable(facts.Name);
        var length = facts.Time.HasTimes ? facts.Time.Duration(facts.LengthTicks) : "no times";
        var supply = facts.EstimatedVdd is { } vdd ? $", VDD {Units.Number(vdd)} V (estimated)" : "";
        yield return new LabelledText("Capture", $"{name}: {facts.Format}, {Rate(facts)}, {length}{supply}");

        var detected = facts.Detected;
        if (detected.Wiring is not { } wiring)
            yield break;
        var branch = wiring.Branch is { } behind ? $" on branch {behind.Number}" : "";
        var address = detected.Address is null ? "" : $", address {detected.Address}{branch}";
        yield return new LabelledText(
            "Bus",
            wiring.Bus.Title() + Clock(facts) + address + Pins(wiring, facts.Channels)
        );
        if (detected.IsDisplay)
            yield return new LabelledText("Display", Display(facts, facts.Degrees));
        foreach (var line in LooseEnds(facts))
            yield return line;
    }

    /// <summary>What the reading of a capture leaves unexplained or open.</summary>
    public static IEnumerable<LabelledText> LooseEnds(CaptureFacts facts)
    {
        if (facts.ChannelsWithoutRole.Count > 0)
        {
            var names = string.Join(", ", facts.ChannelsWithoutRole.Select(SafeText.Printable));
            yield return new LabelledText("No role", $"{names}: active, but not taken for a line of this bus");
        }

        if (facts.Uncertainty is { } uncertainty)
            yield return new LabelledText("Unsure", uncertainty);
    }

    /// <summary>What a picture of the glass does not tell by itself.</summary>
    public static IEnumerable<LabelledText> Glass(Analysis analysis)
    {
        if (analysis.Remark is { } remark)
            yield return new LabelledText("Picture", remark.Text);
        if (analysis.DriveFigures is { } drive)
            yield return new LabelledText("Drive", drive);
    }

    public static IEnumerable<LabelledText> Evidence(CaptureFacts facts) =>
        EvidenceSentences(facts).Select((text, index) => new LabelledText(index == 0 ? "Evidence" : "", text));

    /// <summary>What the wiring rests on, and then the chip, the glass and the starting state.</summary>
    public static IEnumerable<string> EvidenceSentences(CaptureFacts facts) =>
        new WiringWording(facts)
            .Evidence()
            .Concat(facts.Detected.Display is { } display ? DisplayEvidenceWording.Describe(display) : []);

    /// <summary>The chip and the glass, with every guess marked.</summary>
    public static string Display(CaptureFacts facts, int degrees = 0)
    {
        var detected = facts.Detected;
        var module = detected.Module is null ? "" : $"{SafeText.Printable(detected.Module.Name)}, ";
        var glassGuess = detected.GlassIsGiven ? "" : " (guess)";
        var turn = degrees == 0 ? "" : $", turned {degrees} degrees";
        var start = detected.Start.StartsFromReset ? "" : "; set-up not captured, so assumed on and upright";
        var others = new WiringWording(facts).OtherDisplays.Select(place => $"; another display is {place}");
        return $"{module}{detected.Chip.Name}{ChipGuess(detected)}, {detected.Glass.Size}{glassGuess}{turn}{start}"
            + string.Concat(others);
    }

    /// <summary>What the capture was taken for, in one line, for output that has no overview.</summary>
    public static string Assumptions(Pipeline pipeline)
    {
        var detected = pipeline.Detected;
        if (detected.Wiring is not { } wiring)
            return "";
        var address = detected.Address is null ? "" : $" {detected.Address}";
        var display = detected.IsDisplay
            ? "; " + Display(new CaptureFacts(pipeline), (int?)pipeline.Options.Rotation ?? 0)
            : "";
        return wiring.Bus.Title() + address + Pins(wiring, pipeline.Capture.Channels) + display;
    }

    public static string Traffic(TrafficFigures traffic)
    {
        var pace = traffic.FrameRate is { } rate ? $" at {Units.Number(rate, "0.#")} per second" : "";
        List<string> figures = [Units.Count(traffic.Bytes, "byte"), Units.Count(traffic.Updates, "update") + pace];
        if (traffic.BusLoad is { } load)
            figures.Add($"bus {Units.Number(100 * load, load < LowBusLoad ? "0.#" : "0")}% busy");
        if (traffic.UnchangedShare is { } share)
            figures.Add($"{Units.Number(Math.Floor(100 * share))}% of the pixel bytes changed nothing");
        return string.Join(", ", figures);
    }

    /// <summary>What became of the clock edges, in one line. Null for a source without edges.</summary>
    public static string? Clocks(ClockCounts clocks)
    {
        if (clocks.Total == 0)
            return null;
        (long Count, string Fate)[] parts =
        [
            (clocks.Display, "for the display"),
            (clocks.Other, "for other devices"),
            (clocks.Ignored, "ignored by the chip"),
            (clocks.Unexplained, "unexplained"),
        ];
        var listed = parts
            .Where(part => part.Count > 0)
            .Select(part => $"{Units.Number(part.Count, "#,0")} {part.Fate}");
        var fates = clocks.Display == clocks.Total ? "all for the display" : string.Join(", ", listed);
        var repairs = clocks.Repaired > 0 ? $"; {Units.Count(clocks.Repaired, "transfer")} repaired" : "";
        return $"{Units.Number(clocks.Total, "#,0")}: {fates}{repairs}";
    }

    private static string Rate(CaptureFacts facts) =>
        facts.RateOrigin switch
        {
            RateOrigin.None => "no edges",
            RateOrigin.Simulated => $"simulated in steps of {Units.Duration(facts.Time.SampleNanoseconds)}",
            RateOrigin.Inferred => $"{Units.Frequency(facts.Time.SampleRate)} (inferred from the timestamps)",
            _ => Units.Frequency(facts.Time.SampleRate),
        };

    private static string Clock(CaptureFacts facts)
    {
        var clock = facts.Detected.Clock;
        var period = facts.UsualCycleTicks ?? clock.Period;
        var isKnown = facts.Time.HasTimes && period > 0 && clock.SingleSampleShare < UndersampledShare;
        if (!isKnown)
            return "";
        var hertz = 1e9 / (period * facts.Time.Nanoseconds(1));
        return $" at about {Units.Frequency(Units.RoundToTwoDigits(hertz))}";
    }

    private static string ChipGuess(DetectionResult detected)
    {
        if (detected.ChipIsGiven)
            return "";
        if (detected.LookAlikes.Count == 0)
            return " (guess)";
        return $" (guess; or {string.Join(", ", detected.LookAlikes.Select(chip => chip.Name))})";
    }

    private static string Pins(Wiring wiring, List<Channel> channels)
    {
        if (!wiring.IsComplete)
            return "";

        string NameOf(PinRole role) => SafeText.Printable(channels.Find(channel => channel.Lane == wiring[role])!.Name);
        var isRange = wiring.HasAdjacentData;
        List<string> pins = [];
        foreach (var (role, _) in wiring.Pins)
        {
            if (!isRange || !Wiring.DataRoles.Contains(role))
                pins.Add($"{role.Id()}={NameOf(role)}{(wiring.Guessed.Contains(role) ? " as a guess" : "")}");
            else if (role == PinRole.D0)
                pins.Add($"d0..d7={NameOf(PinRole.D0)}..{NameOf(PinRole.D7)}");
        }

        return $" ({string.Join(", ", pins)})";
    }
}
