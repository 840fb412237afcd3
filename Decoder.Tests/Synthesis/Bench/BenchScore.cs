using OledTrace.Buses;
using OledTrace.Timing;

namespace OledTrace.Synthesis.Bench;

internal enum Grade
{
    /// <summary>All that the capture can tell is told.</summary>
    Right,

    /// <summary>It is not right, but the output says so.</summary>
    Flagged,

    Wrong,
}

/// <summary>How an analysis compares with the truth, and why in a line.</summary>
internal sealed record BenchScore(Grade Grade, string Reason)
{
    // The findings that admit that the bytes may be misread.
    private static readonly string[] Doubts = ["glitch", "undersampled", "undecoded-traffic"];

    /// <summary>Analyses a capture with no options.</summary>
    public static BenchScore Of(BenchCase bench)
    {
        try
        {
            return Of(bench.Truth, bench.Analyse());
        }
        catch (CaptureException refusal)
        {
            return Of(bench.Truth, refusal);
        }
    }

    public static BenchScore Of(BenchTruth truth, CaptureException refusal) =>
        truth.Display is null && BenchKind.Parallel.Contains(truth.Bus)
            ? new(Grade.Right, "the other device is not drawn")
            : new(Grade.Flagged, $"refused: {FirstLine(refusal.Message)}");

    public static BenchScore Of(BenchTruth truth, Analysis analysis)
    {
        var setup = analysis.Detected;
        if (truth.RequiredFinding is { } required)
            return OfRefusedAddresses(truth, analysis, required);
        if (truth.Display is not { } display)
            return OfOtherDevice(truth, analysis);
        if (!setup.IsDisplay)
            return OfMissedDisplay(truth, analysis);
        if (truth.IsMiswired)
            return OfMiswired(analysis);
        if (truth.BreaksTiming && !IsFailedByTiming(analysis))
            return OfMissedFailure(analysis);
        if (!truth.BreaksTiming && IsFailedByNamedCrystal(analysis))
            return new(Grade.Flagged, "rows fail within the crystal's error, and say so");
        if (!truth.BreaksTiming && IsFailedByNamedSpikes(truth, analysis))
            return new(Grade.Flagged, "the spikes fail timing rows, and glitch is raised");
        if ((WrongWiring(truth, analysis, countsGuesses: false) ?? FalseAlarm(truth, analysis)) is { } mistake)
            return Mistaken(analysis, mistake);

        // If an open choice fell on a chip with other pixels, that chip's picture is no second mistake.
        var isOpenChoice = truth.Chips.Contains(setup.Chip) || setup.LookAlikes.Contains(display.Chip);
        if (isOpenChoice && ChipFacts.FormatOf(setup.Chip) != display.Format)
            return Guessed(setup.ChipIsGiven, $"chip {setup.Chip.Id}, not {display.Chip.Id}");

        // The picture is held against the RAM through the glass that was chosen, so that a wrong guess counts once.
        var firstColumn = setup.Glass.FirstColumn(setup.Chip, remapped: true);
        var differences = truth.PictureIsDeterminable ? truth.Picture.Differences(analysis.Picture!, firstColumn) : 0;
        var isTrueGlass = setup.Glass.Size == display.Glass.Size && firstColumn == display.FirstColumn;
        var isGarbled = differences > 0 && truth.Picture.IsContradictedBy(analysis.Picture!, firstColumn);
        if (!isTrueGlass && !isGarbled && (truth.GlassIsDeterminable || differences > 0))
        {
            var found = $"{setup.Glass.Size} from column {firstColumn}";
            return Guessed(setup.GlassIsGiven, $"glass {found}, not {display.Glass.Size} from {display.FirstColumn}");
        }

        if (differences > 0)
            return Mistaken(analysis, $"{differences} pixels differ");
        if (WrongWiring(truth, analysis, countsGuesses: true) is { } wrongGuess)
            return Guessed(isStatedAsFact: false, wrongGuess);
        if (!truth.Chips.Contains(setup.Chip) && !setup.LookAlikes.Contains(display.Chip))
            return Guessed(setup.ChipIsGiven, $"chip {setup.Chip.Id}, not {display.Chip.Id}");
        return new(Grade.Right, "all that the capture can tell is right");
    }

    /// <summary>Whether no better could be asked for: it is right, or flagged where the capture cannot tell.</summary>
    public bool Satisfies(BenchTruth truth) =>
        Grade == Grade.Right || (Grade == Grade.Flagged && truth.Doubt is not null);

    public override string ToString() => $"{Grade}: {Reason}";

    private static BenchScore OfOtherDevice(BenchTruth truth, Analysis analysis)
    {
        if (analysis.Detected.IsDisplay)
            return Mistaken(analysis, $"the other device is drawn as {analysis.Controller} on {analysis.Bus}");
        if (analysis.Verdict == Verdict.Pass)
            return Mistaken(analysis, "another device's traffic passes");

        // Another device's SPI has no D/C# to tell three wires from four.
        var found = analysis.Detected.Wiring!.Bus;
        var areBothSpi = BenchKind.Spi.Contains(truth.Bus) && BenchKind.Spi.Contains(found);
        return found == truth.Bus || (areBothSpi && !truth.ShowsWordLength) || BenchKind.Parallel.Contains(truth.Bus)
            ? new(Grade.Right, "the other device is not drawn")
            : new(Grade.Flagged, $"the other device is not drawn, but its bus is called {analysis.Bus}");
    }

    private static BenchScore OfRefusedAddresses(BenchTruth truth, Analysis analysis, string required)
    {
        if (analysis.Verdict == Verdict.Pass)
            return Mistaken(analysis, "a bus on which nothing answers passes");
        if (analysis.Detected.Wiring!.Bus != truth.Bus)
            return Mistaken(analysis, $"bus {analysis.Bus}");
        if (analysis.Findings.Any(finding => finding.Id == required))
            return new(Grade.Right, $"{required} is raised");
        return analysis.Detected.IsDisplay
            ? Mistaken(analysis, $"a display is drawn, and {required} is not raised")
            : new(Grade.Flagged, $"no display, but {required} is not raised");
    }

    /// <summary>To fail a display that the capture plainly shows, for want of one, is a wrong verdict.</summary>
    private static BenchScore OfMissedDisplay(BenchTruth truth, Analysis analysis)
    {
        var isSure = analysis.Verdict != Verdict.Inconclusive && analysis.Uncertainty is null;
        var isWrong = analysis.Verdict == Verdict.Pass || (isSure && truth.Doubt is null);
        var reason = $"no display on {analysis.Bus}: {FirstLine(analysis.Detected.NoDisplayReason)}";
        return new(isWrong ? Grade.Wrong : Grade.Flagged, $"{reason} ({analysis.Verdict})");
    }

    private static BenchScore OfMissedFailure(Analysis analysis) =>
        new(
            analysis.Verdict == Verdict.Inconclusive ? Grade.Flagged : Grade.Wrong,
            $"the clock that is too fast does not fail the capture ({analysis.Verdict})"
        );

    private static bool IsFailedByTiming(Analysis analysis) =>
        analysis.Verdict == Verdict.Fail && analysis.Timing.Any(row => row.Verdict == TimingVerdict.Fail);

    private static bool IsFailedByNamedCrystal(Analysis analysis)
    {
        var failures = analysis.Timing.Where(row => row.Verdict == TimingVerdict.Fail).ToList();
        return failures.Count > 0 && failures.TrueForAll(row => row.Note == TimingJudge.ExactClockNote);
    }

    /// <summary>Spikes that are too rare to be filtered are timed as the pulses that they are.</summary>
    private static bool IsFailedByNamedSpikes(BenchTruth truth, Analysis analysis) =>
        truth.Deserved.Contains("glitch")
        && analysis.Findings.Any(finding => finding.Id == "glitch")
        && analysis.Timing.Any(row => row.Verdict == TimingVerdict.Fail);

    private static BenchScore OfMiswired(Analysis analysis)
    {
        if (analysis.Uncertainty is { } uncertainty)
            return new(Grade.Flagged, $"miswired, and unsure: {FirstLine(uncertainty)}");
        var problem = analysis.Findings.FirstOrDefault(finding => finding.Severity != Severity.Note);
        return analysis.Verdict != Verdict.Pass && problem is not null
            ? new(Grade.Flagged, $"miswired, and {problem.Id} is raised")
            : Mistaken(analysis, "miswired, but drawn");
    }

    private static string? WrongWiring(BenchTruth truth, Analysis analysis, bool countsGuesses)
    {
        var wiring = analysis.Detected.Wiring!;
        if (wiring.Bus != truth.Bus)
            return $"bus {analysis.Bus}";
        foreach (var role in Enum.GetValues<PinRole>().Where(role => countsGuesses || !wiring.Guessed.Contains(role)))
        {
            var pin = truth.Pins.GetValueOrDefault(role);
            var found = analysis.Facts.Channels.Find(channel => channel.Lane == wiring[role])?.Name;
            if (found is null && pin is { IsDeterminable: true })
                return $"{role.Id()} on {pin.Channel} is not found";
            if (found is not null && pin?.Alike.Contains(found) != true)
                return $"{role.Id()} is put on {truth.Channels.First(channel => channel.Split('=')[0] == found)}";
        }

        return null;
    }

    private static string? FalseAlarm(BenchTruth truth, Analysis analysis)
    {
        var failures = analysis.Timing.Where(row => row.Verdict == TimingVerdict.Fail).Select(row => row.Symbol);
        var problems = analysis.Findings.Where(found => found.Severity != Severity.Note).Select(found => found.Id);

        // The picture has been held against the truth, so what it lacks was never sent.
        if (analysis.Picture?.Has(Pixel.Unknown) == true)
            problems = problems.Except(["ram-never-cleared"]);
        if (truth.BreaksTiming)
            failures = [];
        List<string> undeserved = [.. problems.Concat(failures).Except(truth.Deserved)];
        return undeserved.Count > 0 ? $"undeserved {string.Join(", ", undeserved)}" : null;
    }

    private static BenchScore Guessed(bool isStatedAsFact, string mistake) =>
        isStatedAsFact ? new(Grade.Wrong, mistake) : new(Grade.Flagged, $"guessed {mistake}");

    private static BenchScore Mistaken(Analysis analysis, string mistake)
    {
        var blamesCapture = analysis.Findings.Any(finding => Doubts.Contains(finding.Id));
        var admitsIt = analysis.Verdict == Verdict.Inconclusive && (blamesCapture || analysis.Uncertainty is not null);
        return new(admitsIt ? Grade.Flagged : Grade.Wrong, $"{mistake} ({analysis.Verdict})");
    }

    private static string FirstLine(string message) => message.Split('\n')[0].Split(". ")[0];
}
