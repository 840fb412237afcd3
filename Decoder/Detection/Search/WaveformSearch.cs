using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>
/// Finds a bus without any hint. Each busy channel is tried as a clock: of a parallel bus first, then of I2C, then of
/// SPI. A search for that bus proposes wirings from a quick look at the bytes, and the best proposals are decoded in
/// full and scored as hypotheses.
/// </summary>
internal sealed class WaveformSearch(DetectionContext context, HypothesisBuilder builder)
{
    // A clock needs at least the edges of one serial byte.
    private const int MinClockEdges = 16;

    // A data line needs at least the edges of one page address.
    private const int MinDataEdges = 4;

    // A display's clock is among the busiest channels, even beside a processor's bus.
    private const int MaxClocks = 12;
    private const int MaxStrobes = 20;

    // A full decode takes ten times as long as a quick look, so only the best proposals get one.
    private const int MaxDecodedPerClock = 24;

    // If other channels move in the very sample of this many latching edges, their new levels are tried as well.
    private const int MinSimultaneousEdges = 2;

    private readonly List<Hypothesis> _found = [];
    private readonly List<Wiring> _otherDevices = [];

    public List<Hypothesis> Run()
    {
        var clocks = context.Active.FindAll(channel => context.EdgesOn(channel) >= MinClockEdges);
        var mayBeParallel =
            context.NonPeriodic.Count >= ParallelSearch.MinAperiodicChannels
            && (context.Allows(BusKind.Parallel6800) || context.Allows(BusKind.Parallel8080));
        var bitOrders = new BitOrderSearch(context);
        foreach (var strobe in clocks.Take(mayBeParallel ? MaxStrobes : 0).Where(MayBeStrobe))
            SearchParallel(strobe, bitOrders);
        foreach (var clock in clocks.Take(context.Allows(BusKind.I2c) ? MaxClocks : 0).Where(IsFree))
            _found.AddRange(I2cSearch.Propose(context, clock).SelectMany(wiring => Consider(wiring, fault: null)));

        foreach (var clock in clocks.Take(MaxClocks).Where(IsFree))
            SearchSpi(clock, rising: true);
        if (_found.Exists(found => found.IsCertain))
            return _found;

        // Nothing fits on the rising edge, so try the wrong SPI mode. The clock is one of the two busiest channels.
        foreach (var clock in clocks.Take(2).Where(IsFree))
            SearchSpi(clock, rising: false);
        if (!_found.Exists(found => found.IsDisplay))
            _found.AddRange(_otherDevices.Take(MaxClocks).SelectMany(wiring => Consider(wiring, fault: null)));

        return _found;
    }

    private bool IsFree(int channel) => !_found.Exists(found => IsConclusive(found) && found.Wiring.Uses(channel));

    // A channel that is surely a data line is no strobe. CS# is still tried, as the best wiring may have the two
    // swapped.
    private bool MayBeStrobe(int channel) =>
        _found.MaxBy(found => found.Score) is not { } best
        || !IsConclusive(best)
        || best.Commands.InvalidWords > 0
        || !best.Wiring.DataChannels.Has(channel);

    private static bool IsConclusive(Hypothesis found) =>
        found.Wiring.Bus == BusKind.I2c
            ? found.FramingScore >= Scores.CertainI2c + (Scores.BrokenTransfer * found.Trial.Broken)
            : found.IsDisplay && found.DisplayEvidence >= Scores.InitSequence;

    private static bool ReadsFlawlessly(Hypothesis found, Latches accesses) =>
        found.Wiring[accesses.IsRising ? PinRole.Wr : PinRole.E] == accesses.Clock
        && IsConclusive(found)
        && found is { Commands.InvalidWords: 0, FramingScore: >= 0, Wiring.DataLeadsLatch: false };

    private void SearchParallel(int strobe, BitOrderSearch bitOrders)
    {
        foreach (var endsRising in (bool[])[true, false])
        {
            using var accesses = new Latches(context.Window, strobe, endsRising, seesEarlierLevels: true);
            Decode(new ParallelSearch(context, accesses, bitOrders).Propose());
            if (
                accesses.SimultaneousEdges < MinSimultaneousEdges
                || _found.Exists(found => ReadsFlawlessly(found, accesses))
            )
            {
                continue;
            }

            using var late = new Latches(context.Window, strobe, endsRising);
            Decode(new ParallelSearch(context, late, bitOrders).Propose());
        }
    }

    private void SearchSpi(int clock, bool rising)
    {
        if (!context.Allows(BusKind.Spi4) && !context.Allows(BusKind.Spi3))
            return;
        if (!context.NonPeriodic.Exists(channel => channel != clock && context.EdgesOn(channel) >= MinDataEdges))
            return;
        using var latches = new Latches(context.Window, clock, rising);
        using var search = new SpiSearch(context, latches);
        Decode(search.Propose());
        _otherDevices.AddRange(search.OtherDevices);
    }

    private void Decode(List<Proposal> proposals)
    {
        if (proposals.Count == 0)
            return;

        // Skip proposals with less than half the best score, unless they hold an init sequence. That may be a second
        // display.
        var best = proposals.Max(proposal => proposal.Commands.ScoreWithoutRepeats);
        var enough = Math.Min(Scores.InitSequence, best / 2);
        var worthwhile = proposals.Where(proposal =>
            proposal.Commands.ScoreWithoutRepeats >= enough || proposal.Commands.Foreign is not null
        );
        var likeliestFirst = worthwhile
            .OrderBy(proposal => proposal.Wiring.Has(PinRole.Rw) || proposal.Wiring.Has(PinRole.Rd))
            .ThenByDescending(proposal => proposal.Commands.Score);
        foreach (var proposal in likeliestFirst.Take(MaxDecodedPerClock))
            _found.AddRange(Consider(proposal.Wiring, proposal.Fault));
    }

    private List<Hypothesis> Consider(Wiring proposed, HostFault? fault)
    {
        if (context.WithGivenPins(proposed) is not { } wiring)
            return [];
        if (fault is not null)
            return [builder.Consider(wiring, WiringSource.Waveform, fault)];
        return builder.Consider(wiring, WiringSource.Waveform, isAligned: wiring.Channels == proposed.Channels);
    }
}
