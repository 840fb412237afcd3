using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Finds the reason, if any, why the chosen wiring is unsure, and words it with the option that settles it.
/// </summary>
internal sealed class Doubts(DetectionContext context, Choice choice, List<LineFault> faults)
{
    public static string Remedy => $"name the wiring with {Terms.Pins}.";

    private Hypothesis Chosen => choice.Chosen;

    private Wiring Wiring => Chosen.Wiring;

    public static string ReadsAsWell(string options, string difference = "gives other bytes") =>
        $"The traffic reads about as well with {options}, which {difference}. To settle it, {Remedy}";

    /// <summary>Null if a verdict may rest on the choice.</summary>
    public string? FirstDoubt() =>
        CloseCall()
        ?? (
            Chosen.Source == WiringSource.Given
                ? null
                : MissingDc() ?? ParallelDoubt() ?? InvertedSelect() ?? ChannelWithoutRole() ?? TooLittleTraffic()
        );

    private string? CloseCall()
    {
        if (choice.RunnerUp is not { } rival)
            return null;
        var options = OptionText.Of(rival.Wiring, context.Capture.Channels);
        if (options == OptionText.Of(Wiring, context.Capture.Channels))
            return "The data changes in the sample of the latch, so it is open which value is taken. Sample faster.";
        if (rival.Repaired.SaysTheSameAs(Chosen.Repaired))
            return ReadsAsWell(options, difference: "has other timing");
        return ReadsAsWell(options);
    }

    private string? ParallelDoubt() =>
        Wiring.Bus.IsParallel() ? new ParallelDoubts(context, Chosen).FirstDoubt() : null;

    // Such a driver may have no use for D/C# at all.
    private bool DrawsByCommands()
    {
        var family = Chosen.Commands.Family;
        ReadOnlySpan<Word> words = [.. Chosen.Repaired.Words];
        for (var pattern = default(TrafficPattern); !words.IsEmpty; words = words[pattern.Length..])
        {
            pattern = family.FirstPattern(words, pattern);
            if (pattern.Kind == PatternKind.Addressing && family.CommandOfAnyChip(words[0].Value).Effect == Effect.Draw)
                return true;
        }

        return false;
    }

    private string? MissingDc()
    {
        if (Chosen.Source != WiringSource.Waveform || faults.Exists(fault => fault is DcStuck))
            return null;
        if (Wiring.LacksDc && Chosen.Commands.InvalidWords == 0 && DrawsByCommands())
            return null;
        if (Wiring.LacksDc)
            return $"No channel acts as D/C#, so every byte is taken for a command. To settle it, {Remedy}";

        // Any channel that is low during the init sequence fits as D/C#, if the pixels may be read as commands.
        var findsNoPixels =
            Chosen.Commands.InvalidWords > 0 && Chosen.Repaired.DataBytes < Hypothesis.DataBytesOfDrawing;
        if (!findsNoPixels || Wiring[PinRole.Dc] is not { } dc || context.IsNamed(PinRole.Dc, dc))
            return null;
        return "The channel taken for D/C# leaves commands that make no sense, so it may be another signal. "
            + $"To settle it, {Remedy}";
    }

    private string? InvertedSelect()
    {
        var channel = faults.Find(fault => fault is SelectInverted { IsNamed: false })?.Channel;

        // 6800 that is latched by CS# is also 8080 with its select upside down.
        var readsBothWays =
            Chosen is { Source: WiringSource.Waveform, IsLatchedBySelect: true } && context.Options.Bus is null;
        if (readsBothWays && !Wiring.Has(PinRole.Rw) && Wiring[PinRole.E] is { } enable)
            channel = context.NameOf(enable);
        if (channel is null)
            return null;
        return $"{channel} is high around every transfer. If that is CS#, "
            + $"it is inverted and the display ignores all traffic; if not, {Remedy}";
    }

    /// <summary>
    /// A channel that moves just between the display's words may be a line of the bus, if the wiring lacks one or if it
    /// is high for some words and low for others.
    /// </summary>
    private string? ChannelWithoutRole()
    {
        var used = choice.Others.Aggregate(Wiring.Channels, (channels, other) => channels | other.Wiring.Channels);
        var spare = context.Active.FindAll(channel => !used.Has(channel));
        if (spare.Count == 0 || Wiring.Bus == BusKind.I2c)
            return null;

        var meter = new ControlLineMeter(context, Chosen.Repaired, spare.AsChannelSet(), Wiring.Clock!.Value);
        var levels = context.Window.LevelsAt(Chosen.Repaired.WordTimes.ConvertAll(word => word.To - 1));
        var sorting = levels.Aggregate(0UL, (channels, next) => channels | (next ^ levels[0]));
        bool KeepsStep(int channel) =>
            (sorting.Has(channel) || !Wiring.Lines.Optional.All(Wiring.Has))
            && meter.ScoreAsSelect(channel) >= Scores.CertainSelect
            && !Crosstalk.IsCopy(context, channel, Chosen.Trial.FirstByteTime, except: 0);
        if (spare.FindIndex(KeepsStep) is not (>= 0 and var index))
            return null;
        return $"{context.NameOf(spare[index])} moves in step with the bytes but has no role, "
            + $"so a line of the bus may be missing. To settle it, {Remedy}";
    }

    private string? TooLittleTraffic()
    {
        var isKnown =
            context.Options.GivenChip is not null || Chosen is { Source: WiringSource.Names, MayBeDisplay: true };
        if (Chosen.IsCertain || isKnown)
            return null;
        return "There is too little traffic to be sure that it is a display's. If it is, "
            + $"name the display with {Terms.Controller} or {Terms.Module}.";
    }
}
