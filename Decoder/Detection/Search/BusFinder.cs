using OledTrace.Buses;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>
/// Finds the best wiring for a window. Given pins are taken as they are. Otherwise the channel names are tried, and if
/// those leave anything open, the waveform is searched. If the bytes still make poor sense, all of it is repeated with
/// spikes filtered out.
/// </summary>
internal sealed class BusFinder(DetectionContext context)
{
    // Fewer spikes than this are not filtered. Each is reported where it strikes.
    private const int MinSpikesToFilter = 4;

    // A channel with no more edges than this may be RES# or a supply, so it leaves no bus line unexplained.
    private const int EdgesOfSideLine = 4;

    private readonly HypothesisBuilder _builder = new(context);

    public Choice? Find()
    {
        var choice = FindAsCaptured();
        if (context.Options.DeglitchNanoseconds is not null || SuspectSpikes(choice) is not { } spikes)
            return choice;
        using var filtered = spikes.RemoveFrom(context);
        var cleaned = new BusFinder(new DetectionContext(filtered, context.Capture, context.Options)).FindAsCaptured();
        return cleaned is not null && NeedsFilter(cleaned, choice, spikes) ? cleaned with { Spikes = spikes } : choice;
    }

    /// <summary>Whether a wiring that is known already has a display's traffic in this window.</summary>
    public bool ShowsDisplay(Wiring wiring) =>
        _builder
            .Consider(wiring with { SkippedBits = 0 }, WiringSource.Waveform, isAligned: true)
            .Exists(found => found.IsDisplay);

    private static bool NeedsFilter(Choice cleaned, Choice? raw, Spikes spikes)
    {
        if (!cleaned.IsDisplay || !cleaned.Chosen.Wiring.Uses(spikes.Channel))
            return false;
        if (raw is not { IsDisplay: true })
            return true;

        var gain = cleaned.Chosen.Commands.Score - raw.Chosen.Commands.Score;
        var breaksFewerBytes = cleaned.Chosen.Trial.BrokenForDisplay < raw.Chosen.Trial.BrokenForDisplay;
        return gain > Scores.SpikeFilter || (breaksFewerBytes && gain >= 0);
    }

    private Spikes? SuspectSpikes(Choice? choice)
    {
        var isClean =
            choice is
            { IsDisplay: true, Chosen: { Trial.BrokenForDisplay: 0, Commands.InvalidWords: 0, IsCertain: true } };
        if (isClean)
            return null;

        var onClock = choice is { IsDisplay: true, Chosen.Wiring.Clock: { } clock } ? Spikes.On(context, clock) : null;
        var spikes = onClock ?? Spikes.Find(context);
        return spikes?.Count >= MinSpikesToFilter ? spikes : null;
    }

    private Choice? FindAsCaptured()
    {
        if (context.Capture.RateOrigin == RateOrigin.None)
            return Choose(_builder.Consider(new Wiring(BusKind.I2c), WiringSource.Given));
        if (context.Options.HasWholePins)
            return Choose(Known(GivenPins.Wirings(context.Options, context.Given), WiringSource.Given));
        var named = Known(
            PinNames.Wirings(context.Named).Select(context.WithGivenPins).OfType<Wiring>().Where(IsUsable),
            WiringSource.Names
        );
        if (Choose(named) is { IsDisplay: true } byName && LeavesNothingOpen(byName.Chosen))
            return Choose([.. named, .. WithOtherSelects(byName.Chosen)]);
        return Choose([.. named, .. new WaveformSearch(context, _builder).Run()]) ?? WithIdleData();
    }

    /// <summary>Further displays on a bus whose lines are all named.</summary>
    private IEnumerable<Hypothesis> WithOtherSelects(Hypothesis named)
    {
        if (!named.Wiring.Has(PinRole.Cs) || context.Given.ContainsKey(PinRole.Cs))
            return [];
        var highAtFirstByte = context.Window.LevelsAt(named.Trial.FirstByteTime);
        return context
            .Active.Where(channel => !named.Wiring.Uses(channel) && highAtFirstByte.Has(channel))
            .SelectMany(channel =>
                _builder.Consider(named.Wiring.With(PinRole.Cs, channel) with { Chatter = [] }, WiringSource.Waveform)
            )
            .Where(other => other.IsCertain && !Conflicts.ClaimSameWords(named, other));
    }

    private Choice? WithIdleData() =>
        IdleDataSearch.Find(context) is { IsComplete: true } wiring
            ? new Choice(_builder.Consider(wiring, WiringSource.Waveform, fault: null), IsDisplay: false)
            : null;

    private Choice? Choose(List<Hypothesis> hypotheses) => Ranking.Choose(hypotheses, context.Options);

    private bool IsUsable(Wiring wiring)
    {
        var data = wiring[PinRole.Sdin] ?? wiring[PinRole.Sda];
        var dataRepeats = data is { } channel && context.EdgesOn(channel) > 0 && !context.NonPeriodic.Contains(channel);
        return wiring.IsComplete
            && context.Allows(wiring.Bus)
            && context.EdgesOn(wiring.Clock!.Value) > 0
            && !dataRepeats;
    }

    private List<Hypothesis> Known(IEnumerable<Wiring> wirings, WiringSource source)
    {
        List<Wiring> tried = [];
        List<Hypothesis> hypotheses = [];
        foreach (var wiring in wirings)
        {
            hypotheses.AddRange(_builder.Consider(wiring, source));
            if (hypotheses.Exists(found => found.IsDisplay && found.DisplayEvidence >= Scores.InitSequence))
                return hypotheses;
            tried.Add(wiring);
        }

        hypotheses.AddRange(tried.SelectMany(wiring => WithFaults(wiring, source)));
        return hypotheses;
    }

    /// <summary>The faults that would keep a known wiring's words from making sense.</summary>
    private IEnumerable<Hypothesis> WithFaults(Wiring wiring, WiringSource source)
    {
        var faults = HostFault.OfKnownWirings.Where(fault => fault.CanOccurOn(wiring));
        List<Hypothesis> faulty = [.. faults.Select(fault => _builder.Consider(wiring, source, fault))];
        if (wiring[PinRole.Dc] is { } dc && context.StaysHigh(dc))
            faulty.AddRange(_builder.Consider(wiring.With(PinRole.Dc, null), source));
        if (wiring[PinRole.Cs] is { } select && select != wiring.Clock)
        {
            var unselected = _builder.Consider(wiring.With(PinRole.Cs, null), source);
            faulty.AddRange(unselected.Where(found => SelectInverted.IsHighInWords(context, found, select)));
        }

        // The wrong SPI mode is common enough to be assumed on less evidence.
        return faulty.Where(found => found.IsCertain || found.Fault is FallingEdge);
    }

    private bool LeavesNothingOpen(Hypothesis named)
    {
        var wiring = named.Wiring;
        var explainsBusyChannels = context.Active.TrueForAll(channel =>
            wiring.Uses(channel) || context.EdgesOn(channel) <= EdgesOfSideLine
        );
        var lacksInvertedSelect =
            context.Named.TryGetValue(PinRole.Cs, out var select)
            && !wiring.Has(PinRole.Cs)
            && SelectInverted.IsHighInWords(context, named, select);
        var hasEveryLine = wiring.Lines.Optional.All(role =>
            wiring.Has(role) || (role == PinRole.Cs && lacksInvertedSelect)
        );
        var readsWell = wiring.Bus == BusKind.I2c || (named.Trial.DataBytes > 0 && named.Commands.InvalidWords == 0);
        return named.IsCertain && readsWell && (hasEveryLine || explainsBusyChannels);
    }
}
