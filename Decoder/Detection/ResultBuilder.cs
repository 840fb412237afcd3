using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>Completes the chosen hypothesis with its side lines and its display, and says what it rests on.</summary>
internal sealed class ResultBuilder(DetectionContext context)
{
    // With the set-up, a frame shows the glass. Without it, that takes several sweeps.
    private const int DataBytesAfterSetup = 1024;
    private const int DataBytesWithoutSetup = DetectionMonitor.EnoughDataBytes;

    // What three or four selections beside their bytes save.
    private const int BitsOfCertainSelect = 16;

    // A select that keeps this much away from the display, to the good of its reading, is no bystander.
    private const int BytesOfOtherTraffic = 16;

    private readonly List<string> _evidence = [];

    private DecodeOptions Options => context.Options;

    public DetectionResult Build(Choice? choice)
    {
        if (choice is null)
            return new DetectionResult { NoDisplayReason = ChannelSurvey.Explain(context) };
        var chosen = choice.Chosen;
        _evidence.Add(DescribeBasis(choice));
        var wiring = WithGuesses(WithSideLines(chosen.Wiring), choice);
        var trial =
            wiring.Channels == chosen.Wiring.Channels || choice.Spikes is not null
                ? chosen.Trial
                : TrialDecode.Run(context, wiring);
        var clock = ClockShape.Of(context.Window, wiring, context.Time);
        var others = OtherDisplays.Describe(context, choice);
        _evidence.AddRange(others);
        var faults = new LineFaults(context, choice, wiring[PinRole.Res]).Find();
        var result = new DetectionResult
        {
            Wiring = wiring with { GlitchBelow = clock.GlitchBelow },
            IsDisplay = choice.IsDisplay,
            IsUnconfirmed = choice.IsUnconfirmed,
            NoDisplayReason = choice.IsDisplay ? "" : NoDisplay.Explain(choice, Options),
            Uncertainty = choice.IsDisplay ? new Doubts(context, choice, faults).First() : null,
            Displays = OtherDisplays.Addresses(choice),
            OtherDisplays = [.. choice.Others.Select(other => OtherDisplays.PlaceOf(context, other.Wiring, wiring))],
            Chip = Options.GivenChip ?? Chips.Commonest,
            ChipIsGiven = Options.GivenChip is not null,
            Module = Options.Module,
            Clock = clock,
            Spikes = choice.Spikes,
            Acknowledges = trial.Acknowledges,
            HostFault = chosen.Fault,
            LineFaults = faults,
            Evidence = _evidence,
            FirstByte = trial.FirstByte,
            SpareChannels = context.Informative.Count(channel => !wiring.Uses(channel)),
        };
        if (Options.Module is { } module && !module.Interfaces.Contains(wiring.Bus))
        {
            _evidence.Add(
                $"{SafeText.Printable(module.Name)} has no {wiring.Bus.Title()} interface, "
                    + $"so {Terms.Module} may be wrong."
            );
        }

        return choice.IsDisplay ? WithDisplay(result, choice, trial) : result;
    }

    private DetectionResult WithDisplay(DetectionResult result, Choice choice, TrialDecode trial)
    {
        var meant = choice.Chosen.Fault == HostFault.None ? trial : choice.Chosen.Repaired;
        var traffic = new TrafficSample(meant.Words, trial.BeginsWithReset, trial.CutTransferEnd)
        {
            FollowsSilence = LeadingSilence.Precedes(meant, context.Window.First.Time, context.Time),
        };
        result = result.Identified(Options.GivenChip?.Family ?? choice.Chosen.Commands.Family, traffic, Options);
        var wiring = result.Wiring!;
        var hasEnoughPixels =
            trial.DataBytes >= (result.Start.StartsFromReset ? DataBytesAfterSetup : DataBytesWithoutSetup);

        var glassMayGrow =
            result is { Start.StartsFromReset: false, GlassIsGiven: false }
            && result.Glass.Size != result.Chip.Panels[0];
        var guessed = wiring.Guessed.Aggregate(0UL, (channels, role) => channels | wiring.Mask(role));
        var candidates = Options.HasWholePins ? context.Given.Values.AsChannelSet() : context.Channels.AsChannelSet();
        var open = new OpenQuestions(
            new TickRange(context.Window.First.Time, context.Window.Last.Time),
            traffic,
            HasLittleTraffic: !hasEnoughPixels || glassMayGrow || trial.DataBytes < result.DataBytesToSettle
        )
        {
            HasSkippedStart = context.Window.HasSlid,
            UnprovenChannels = (candidates & ~wiring.Channels) | guessed,
            GuessedReset = guessed & wiring.Mask(PinRole.Res),
        };
        return result with
        {
            IsSettled = hasEnoughPixels && choice.Chosen.IsCertain && choice.RunnerUp is null,
            OpenQuestions = context.Window is { ReachesEnd: true, HasSlid: false } ? null : open,
        };
    }

    private string DescribeBasis(Choice choice)
    {
        var chosen = choice.Chosen;
        var trial = chosen.Trial;
        var hasNamedPins = chosen.Wiring.Pins.All(pin => context.IsNamed(pin.Role, pin.Lane));
        var source = chosen.Source switch
        {
            WiringSource.Given => context.Capture.RateOrigin == RateOrigin.None ? "the analyzer table" : Terms.Pins,
            _ when chosen.Source == WiringSource.Names || hasNamedPins => "the channel names",
            _ => choice.IsDisplay ? "the waveform" : "the waveform, as a guess",
        };
        var examined = context.Window is { ReachesEnd: true, HasSlid: false } ? "capture" : "stretch examined";
        var transfers = trial.Transfers > 0 ? $" in {Units.Count(trial.Transfers, "transfer")}" : "";
        var reading = chosen.IsDisplay ? ", and they read as OLED traffic" : "";
        return $"{chosen.Wiring.Bus.Title()} follows from {source}: the {examined} gives "
            + $"{Units.Count(trial.Bytes, "byte")}{transfers}, {trial.Broken} broken{reading}.";
    }

    private Wiring WithSideLines(Wiring wiring)
    {
        if (Options.HasWholePins || context.Capture.RateOrigin == RateOrigin.None)
            return wiring;

        foreach (var role in Wiring.SideRoles)
        {
            if (!wiring.Has(role) && context.Named.TryGetValue(role, out var channel) && !wiring.Uses(channel))
                wiring = wiring.With(role, channel);
        }

        return wiring;
    }

    private Wiring WithGuesses(Wiring wiring, Choice choice)
    {
        var chosen = choice.Chosen;
        foreach (var noise in wiring.Chatter)
        {
            _evidence.Add(
                $"The edges from {context.Time.Moment(noise.From)} to {context.Time.Moment(noise.To)} are taken for the "
                    + "noise of a start, as a whole set-up follows. They are not judged."
            );
        }

        if (chosen.Source == WiringSource.Waveform && wiring[PinRole.Sdin] is { } data && context.EdgesOn(data) == 0)
            return wiring with { Guessed = new HashSet<PinRole> { PinRole.Sdin } };
        if (!choice.IsDisplay || chosen.Source == WiringSource.Given)
            return wiring;
        HashSet<PinRole> guessed = [];
        if (
            !wiring.Has(PinRole.Res)
            && new ResetGuess(context, chosen.Repaired, chosen.Commands.Family).Find() is { } reset
            && !wiring.Uses(reset)
        )
        {
            wiring = wiring.With(PinRole.Res, reset);
            guessed.Add(PinRole.Res);
            _evidence.Add($"RES# on {context.NameOf(reset)} is a guess: it pulses low just before the set-up.");
        }

        bool IsUnnamed(PinRole role) =>
            wiring[role] is { } channel && chosen.Source == WiringSource.Waveform && !context.IsNamed(role, channel);
        bool HidesOtherTraffic() =>
            TrialDecode.Run(context, wiring.With(PinRole.Cs, null)).Bytes > chosen.Trial.Bytes + BytesOfOtherTraffic;
        if (IsUnnamed(PinRole.Cs) && chosen.ScoreOfRole(PinRole.Cs) < BitsOfCertainSelect && !HidesOtherTraffic())
        {
            guessed.Add(PinRole.Cs);
            _evidence.Add(
                $"CS# on {context.NameOf(wiring[PinRole.Cs]!.Value)} is a guess: it frames the bytes, but seldom moves."
            );
        }

        if (IsUnnamed(PinRole.Dc) && context.StaysHigh(wiring[PinRole.Dc]!.Value))
        {
            guessed.Add(PinRole.Dc);
            _evidence.Add(
                $"D/C# on {context.NameOf(wiring[PinRole.Dc]!.Value)} is a guess: it stays high, "
                    + "and the bytes come in whole frames."
            );
        }

        if (IsUnnamed(PinRole.Dc) && chosen.Repaired.DataBytes == 0)
        {
            guessed.Add(PinRole.Dc);
            _evidence.Add($"D/C# on {context.NameOf(wiring[PinRole.Dc]!.Value)} is a guess: it is low for every byte.");
        }

        return wiring with
        {
            Guessed = guessed,
        };
    }
}
