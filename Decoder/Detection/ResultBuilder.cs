using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>Completes the chosen hypothesis with its side lines and its display, and says what it rests on.</summary>
internal sealed class ResultBuilder(DetectionContext context)
{
    // The pixel bytes that it takes to tell the glass: one frame with the init sequence, and several without.
    private const int DataBytesAfterInit = 1024;
    private const int DataBytesWithoutInit = DetectionMonitor.EnoughDataBytes;

    // A channel that keeps this many foreign bytes away from the display is surely its CS#.
    private const int BytesOfOtherTraffic = 16;

    private DecodeOptions Options => context.Options;

    private bool CoversWholeCapture => context.Window is { ReachesEnd: true, HasSlid: false };

    public DetectionResult Build(Choice? choice)
    {
        if (choice is null)
            return new DetectionResult { NoDisplayReason = ChannelSurvey.Explain(context) };

        var chosen = choice.Chosen;
        var wiring = WithSideLines(chosen.Wiring);
        var guesses = FindGuessedPins(choice);
        if (GuessReset(wiring, choice) is { } reset)
        {
            wiring = wiring.With(PinRole.Res, reset);
            guesses[PinRole.Res] = PinGuess.PulsesBeforeInit;
        }

        wiring = wiring with { Guessed = guesses.Keys.ToHashSet() };
        var decodesAlike = wiring.Channels == chosen.Wiring.Channels || choice.Spikes is not null;
        var trial = decodesAlike ? chosen.Trial : TrialDecode.Run(context, wiring);
        var clock = ClockShape.Of(context.Window, wiring, context.Time);
        var lineFaults = LineFault.FindAll(context, choice, wiring[PinRole.Res]);
        var result = new DetectionResult
        {
            Wiring = wiring with { GlitchBelow = clock.GlitchBelow },
            IsDisplay = choice.IsDisplay,
            IsUnconfirmed = choice.IsUnconfirmed,
            IsForeignDisplay = chosen.Commands.Foreign is not null,
            NoDisplayReason = choice.IsDisplay ? "" : NoDisplay.Explain(choice, Options),
            Uncertainty = choice.IsDisplay ? new Doubts(context, choice, lineFaults).FirstDoubt() : null,
            OtherDisplays =
            [
                .. choice.Others.Select(other => other.Wiring).Where(other => !IsEcho(other, chosen.Wiring)),
            ],
            Chip = Options.GivenChip ?? Chips.Commonest,
            ChipIsGiven = Options.GivenChip is not null,
            Module = Options.Module,
            Clock = clock,
            Spikes = choice.Spikes,
            DisplayAcks = trial.Acknowledges,
            Faults = chosen.Fault is { } fault ? [.. lineFaults, fault] : lineFaults,
            Evidence = EvidenceFor(chosen) with { Guesses = guesses },
            FirstByteTime = trial.FirstByteTime,
            SpareChannels = context.NonPeriodic.Count(channel => !wiring.Uses(channel)),
        };
        return choice.IsDisplay ? WithDisplay(result, choice, trial) : result;
    }

    private DetectionResult WithDisplay(DetectionResult result, Choice choice, TrialDecode trial)
    {
        var meant = choice.Chosen.Fault is null ? trial : choice.Chosen.Repaired;
        var traffic = new TrafficSample(meant.Words, trial.BeginsWithReset, trial.CutTransferEnd)
        {
            FollowsSilence = LeadingSilence.Precedes(meant, context.Window.First.Time, context.Time),
        };
        result = result.Identified(Options.GivenChip?.Family ?? choice.Chosen.Commands.Family, traffic, Options);
        if (result.IsDisplay)
            result = LateStart.Refine(result, context, trial);
        var wiring = result.Wiring!;
        var hasEnoughPixels =
            trial.DataBytes >= (result.Start.StartsFromReset ? DataBytesAfterInit : DataBytesWithoutInit);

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
            OpenQuestions = CoversWholeCapture ? null : open,
        };
    }

    private WiringEvidence EvidenceFor(Hypothesis chosen)
    {
        var matchesNames = chosen.Wiring.Pins.All(pin => context.IsNamed(pin.Role, pin.Channel));
        var source = chosen.Source == WiringSource.Waveform && matchesNames ? WiringSource.Names : chosen.Source;
        return new WiringEvidence(source, chosen.Trial.Bytes, chosen.Trial.Transfers, chosen.Trial.Broken)
        {
            CoversWholeCapture = CoversWholeCapture,
            ReadsAsDisplay = chosen.IsDisplay,
        };
    }

    private int? GuessReset(Wiring wiring, Choice choice)
    {
        var chosen = choice.Chosen;
        if (!choice.IsDisplay || chosen.Source == WiringSource.Given || wiring.Has(PinRole.Res))
            return null;
        return new ResetGuess(context, chosen.Repaired, chosen.Commands.Family).Find();
    }

    /// <summary>
    /// The bus lines that the waveform alone has picked, on too little evidence to fail a timing row.
    /// </summary>
    private Dictionary<PinRole, PinGuess> FindGuessedPins(Choice choice)
    {
        var chosen = choice.Chosen;
        var wiring = chosen.Wiring;
        Dictionary<PinRole, PinGuess> guesses = [];
        if (chosen.Source != WiringSource.Waveform)
            return guesses;
        if (wiring[PinRole.Sdin] is { } data && context.EdgesOn(data) == 0)
            guesses[PinRole.Sdin] = PinGuess.Idle;

        bool IsUnnamed(PinRole role) =>
            choice.IsDisplay && wiring[role] is { } channel && !context.IsNamed(role, channel);
        bool HidesOtherTraffic() =>
            TrialDecode.Run(context, wiring.With(PinRole.Cs, null)).Bytes > chosen.Trial.Bytes + BytesOfOtherTraffic;
        if (IsUnnamed(PinRole.Cs) && chosen.ScoreOfRole(PinRole.Cs) < Scores.CertainSelect && !HidesOtherTraffic())
            guesses[PinRole.Cs] = PinGuess.SeldomMoves;
        if (IsUnnamed(PinRole.Dc) && context.StaysHigh(wiring[PinRole.Dc]!.Value))
            guesses[PinRole.Dc] = PinGuess.StaysHigh;
        else if (IsUnnamed(PinRole.Dc) && chosen.Repaired.DataBytes == 0)
            guesses[PinRole.Dc] = PinGuess.LowInEveryByte;
        return guesses;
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

    // Open probes can repeat a whole bus, which then reads as a second display with damaged traffic.
    private bool IsEcho(Wiring other, Wiring chosen) =>
        (other.Clock, chosen.Clock) is ({ } copy, { } clock) && copy != clock && Crosstalk.Trails(context, copy, clock);
}
