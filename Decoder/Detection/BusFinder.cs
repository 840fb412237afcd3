using OledTrace.Buses;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>
/// Gathers the hypotheses for a window, from the options, the names and the waveform, and has one chosen.
/// </summary>
internal sealed class BusFinder(Scene scene)
{
    // A filter that removes real pulses now and then must earn its place.
    private const int BitsToAssumeSpikes = 12;

    // Fewer spoil only their own transfers, and are reported where they strike.
    private const int LeastSpikesToFilter = 4;

    // A select that keeps out the broken bytes keeps out most of the traffic with them.
    private const int WordsPerWordOfWrongSelect = 2;

    // RES# and the supplies move this often without having a part in the bus.
    private const int EdgesOfSideLine = 4;

    private readonly Judge _judge = new(scene);

    public Choice? Find()
    {
        var choice = FindAsCaptured();
        if (scene.Options.DeglitchNanoseconds is not null || SuspectSpikes(choice) is not { } spikes)
            return choice;
        using var filtered = spikes.RemoveFrom(scene);
        var cleaned = new BusFinder(new Scene(filtered, scene.Capture, scene.Options)).FindAsCaptured();
        return cleaned is not null && NeedsFilter(cleaned, choice, spikes) ? cleaned with { Spikes = spikes } : choice;
    }

    /// <summary>A quick look at a wiring that is known already.</summary>
    public bool ShowsDisplay(Wiring wiring) =>
        _judge
            .Consider(wiring with { SkippedBits = 0 }, Basis.Waveform, isAligned: true)
            .Exists(found => found.IsDisplay);

    private static bool NeedsFilter(Choice cleaned, Choice? raw, Spikes spikes)
    {
        if (!cleaned.IsDisplay || !cleaned.Chosen.Wiring.Uses(spikes.Lane))
            return false;
        if (raw is not { IsDisplay: true })
            return true;
        if (spikes.AreBounces)
        {
            // Bounces that the choice never sees are chatter, while the display is not selected.
            var readsAsWell = cleaned.Chosen.Reading.NovelBits >= raw.Chosen.Reading.NovelBits - BitsToAssumeSpikes;
            return readsAsWell
                && (
                    cleaned.Chosen.Wiring.Lanes != raw.Chosen.Wiring.Lanes
                    || !cleaned.Chosen.Trial.SaysTheSameAs(raw.Chosen.Trial)
                );
        }

        var mendsFraming =
            cleaned.Chosen.Trial.BrokenForDisplay < raw.Chosen.Trial.BrokenForDisplay
            || AcknowledgeBits(cleaned) > AcknowledgeBits(raw) + BitsToAssumeSpikes;
        var mendsBytes = mendsFraming && cleaned.Chosen.Reading.Bits >= raw.Chosen.Reading.Bits;
        var mendsWiring =
            cleaned.Chosen.Meant.Words.Count > WordsPerWordOfWrongSelect * raw.Chosen.Meant.Words.Count
            && cleaned.Chosen.Score > raw.Chosen.Score + BitsToAssumeSpikes;
        return mendsBytes || mendsWiring || cleaned.Chosen.Reading.Bits > raw.Chosen.Reading.Bits + BitsToAssumeSpikes;
    }

    // A wrong select reads well by keeping out the very bytes that spikes have broken.
    private static bool MayBeSpoiledTruth(Hypothesis rival, Hypothesis chosen) =>
        rival.Trial.BrokenForDisplay > 0
        && rival.Meant.Words.Count > chosen.Meant.Words.Count
        && rival.Score > chosen.Score - Reading.SetupBits;

    // Spikes that shift a long I2C transfer break no byte until it ends, but they spoil its acknowledges.
    private static double AcknowledgeBits(Choice choice) =>
        choice.Chosen.Wiring.Bus == BusKind.I2c ? choice.Chosen.FramingBits : 0;

    private Spikes? SuspectSpikes(Choice? choice)
    {
        if (
            choice is { IsDisplay: true }
            && RingingStrobe(choice) is { } strobe
            && Spikes.On(scene, strobe) is { } bounces
        )
        {
            return bounces with { AreBounces = true };
        }

        var readsWell =
            choice is { IsDisplay: true, Chosen: { Trial.BrokenForDisplay: 0, Reading.Nonsense: 0, IsCertain: true } }
            && AcknowledgeBits(choice) >= 0
            && !choice.Contenders.Any(rival => MayBeSpoiledTruth(rival, choice.Chosen));
        if (readsWell)
            return null;
        var onClock = choice is { IsDisplay: true, Chosen.Wiring.Clock: { } clock } ? Spikes.On(scene, clock) : null;
        var spikes = onClock ?? Spikes.Find(scene);
        return spikes?.Count >= LeastSpikesToFilter ? spikes : null;
    }

    private int? RingingStrobe(Choice choice)
    {
        var wiring = choice.Chosen.Wiring;
        var strobes = choice.Contenders.DistinctBy(contender => (contender.Wiring.Bus, contender.Wiring.Clock));
        var from = choice.Chosen.Trial.FirstByte;
        if (strobes.FirstOrDefault(contender => Spikes.RingOnStrobe(contender.Trial, scene.Time, from)) is { } ringing)
            return ringing.Wiring.Clock;

        // One that rings all the time is no contender, and a select around each access has taken its place.
        var hasBusierLane = wiring.Bus.IsParallel() && !wiring.Has(PinRole.Cs) && !wiring.Uses(scene.Active[0]);
        return hasBusierLane ? scene.Active[0] : null;
    }

    private Choice? FindAsCaptured()
    {
        if (scene.Capture.RateOrigin == RateOrigin.None)
            return Choose(_judge.Consider(new Wiring(BusKind.I2c), Basis.Given));
        if (scene.Options.NamesBusLines)
            return Choose(Known(GivenPins.Wirings(scene.Options, scene.Capture.Channels), Basis.Given));
        var named = Known(PinNames.Wirings(scene.Named).Where(IsUsable), Basis.Names);
        if (Choose(named) is { IsDisplay: true } byName && LeavesNothingOpen(byName.Chosen))
            return byName;
        return Choose([.. named, .. new WaveformSearch(scene, _judge).Run()]) ?? WithIdleData();
    }

    private Choice? WithIdleData() =>
        IdleDataSearch.Find(scene) is { IsComplete: true } wiring
            ? new Choice(_judge.Consider(wiring, Basis.Waveform, HostFault.None), IsDisplay: false)
            : null;

    private Choice? Choose(List<Hypothesis> hypotheses) => Ranking.Choose(hypotheses, scene.Options);

    private bool IsUsable(Wiring wiring)
    {
        var data = wiring[PinRole.Sdin] ?? wiring[PinRole.Sda];
        var dataRepeats = data is { } lane && scene.EdgesOn(lane) > 0 && !scene.Informative.Contains(lane);
        return wiring.IsComplete && scene.Allows(wiring.Bus) && scene.EdgesOn(wiring.Clock!.Value) > 0 && !dataRepeats;
    }

    private List<Hypothesis> Known(IEnumerable<Wiring> wirings, Basis basis)
    {
        List<Wiring> tried = [];
        List<Hypothesis> hypotheses = [];
        foreach (var wiring in wirings)
        {
            hypotheses.AddRange(_judge.Consider(wiring, basis));
            if (hypotheses.Exists(found => found.DisplayMargin >= Reading.SetupBits && found.IsDisplay))
                return hypotheses;
            tried.Add(wiring);
        }

        hypotheses.AddRange(tried.SelectMany(wiring => WithFaults(wiring, basis)));
        return hypotheses;
    }

    /// <summary>The faults that would keep a known wiring's words from making sense.</summary>
    private IEnumerable<Hypothesis> WithFaults(Wiring wiring, Basis basis)
    {
        List<Hypothesis> faulty = [];
        if (wiring.Bus.IsSpi())
            faulty.Add(_judge.Consider(wiring, basis, HostFault.FallingEdge));
        List<Hypothesis> rare = [];
        if (wiring.Bus == BusKind.Spi4)
            rare.Add(_judge.Consider(wiring, basis, HostFault.LowBitFirst));
        if (wiring.Bus == BusKind.Spi3 && wiring.Has(PinRole.Cs))
            rare.Add(_judge.Consider(wiring, basis, HostFault.DcBitPerBuffer));
        if (wiring[PinRole.Dc] is { } dc && scene.StaysHigh(dc))
            rare.AddRange(_judge.Consider(wiring.With(PinRole.Dc, null), basis));
        if (wiring[PinRole.Cs] is { } select && select != wiring.Clock && scene.EdgesOn(select) > 0)
        {
            var unselected = _judge.Consider(wiring.With(PinRole.Cs, null), basis);
            rare.AddRange(unselected.Where(found => LineFaults.IsHighInWords(scene, found, select)));
        }

        return faulty.Concat(rare.Where(found => found.IsCertain));
    }

    private bool LeavesNothingOpen(Hypothesis named)
    {
        var wiring = named.Wiring;
        var explainsBusyLanes = scene.Active.TrueForAll(lane =>
            wiring.Uses(lane) || scene.EdgesOn(lane) <= EdgesOfSideLine
        );
        var lacksInvertedSelect =
            scene.Named.TryGetValue(PinRole.Cs, out var select)
            && !wiring.Has(PinRole.Cs)
            && LineFaults.IsHighInWords(scene, named, select);
        var hasEveryLine = wiring.Lines.Optional.All(role =>
            wiring.Has(role) || (role == PinRole.Cs && lacksInvertedSelect)
        );
        var readsWell = wiring.Bus == BusKind.I2c || (named.Trial.DataBytes > 0 && named.Reading.Nonsense == 0);
        return named.IsCertain && readsWell && (hasEveryLine || explainsBusyLanes);
    }
}
