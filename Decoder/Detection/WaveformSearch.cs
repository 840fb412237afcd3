using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Tries each busy lane as a clock, and has the wirings that read best judged.</summary>
internal sealed class WaveformSearch(Scene scene, Judge judge)
{
    // One byte of a serial bus, or a page address and a few pixels of a parallel one.
    private const int LeastClockEdges = 16;

    // Those of one page address.
    private const int LeastDataEdges = 4;

    // A display's clock is among the busiest lanes, even beside a processor's bus.
    private const int MostClocks = 12;
    private const int MostStrobes = 20;

    // Decoding costs ten times as much as a quick reading.
    private const int MostDecodedPerClock = 24;

    // With other lanes moving in the sample of this many latches, their later levels may be the meant ones.
    private const int LeastCoincidences = 2;

    // I2C that frames this well is no accident, so its lanes are no other bus's.
    private const int BitsOfCertainI2c = 200;

    private readonly List<Hypothesis> _found = [];
    private readonly List<Wiring> _otherDevices = [];

    public List<Hypothesis> Run()
    {
        var clocks = scene.Active.FindAll(lane => scene.EdgesOn(lane) >= LeastClockEdges);
        var mayBeParallel =
            scene.Informative.Count >= ParallelSearch.LeastInformativeLanes
            && (scene.Allows(BusKind.Parallel6800) || scene.Allows(BusKind.Parallel8080));
        var bitOrders = new BitOrderSearch(scene);
        foreach (var strobe in clocks.Take(mayBeParallel ? MostStrobes : 0).Where(MayBeStrobe))
            SearchParallel(strobe, bitOrders);
        foreach (var clock in clocks.Take(scene.Allows(BusKind.I2c) ? MostClocks : 0).Where(IsFree))
        {
            _found.AddRange(
                I2cSearch.Propose(scene, clock).SelectMany(wiring => judge.Consider(wiring, Basis.Waveform))
            );
        }

        foreach (var clock in clocks.Take(MostClocks).Where(IsFree))
            SearchSpi(clock, rising: true);
        if (_found.Exists(found => found.IsCertain))
            return _found;

        // The data lane as a clock gives nothing on either edge, so the two busiest are enough.
        foreach (var clock in clocks.Take(2).Where(IsFree))
            SearchSpi(clock, rising: false);
        if (!_found.Exists(found => found.IsDisplay))
        {
            _found.AddRange(
                _otherDevices
                    .Take(MostClocks)
                    .SelectMany(wiring => judge.Consider(wiring, Basis.Waveform, isAligned: true))
            );
        }

        return _found;
    }

    private bool IsFree(int lane) => !_found.Exists(found => IsBeyondDoubt(found) && found.Wiring.Uses(lane));

    // A select that frames each access reads as well as the strobe, so only the data lanes are ruled out.
    private bool MayBeStrobe(int lane) =>
        _found.MaxBy(found => found.Score) is not { } best
        || !IsBeyondDoubt(best)
        || best.Reading.Nonsense > 0
        || !best.Wiring.DataLanes.Has(lane);

    private static bool IsBeyondDoubt(Hypothesis found) =>
        found.Wiring.Bus == BusKind.I2c
            ? found.FramingBits >= BitsOfCertainI2c + (I2cFraming.BrokenTransferBits * found.Trial.Broken)
            : found.IsDisplay && found.DisplayMargin >= Reading.SetupBits;

    private static bool ReadsFlawlessly(Hypothesis found, Latches accesses) =>
        found.Wiring[accesses.IsRising ? PinRole.Wr : PinRole.E] == accesses.Clock
        && IsBeyondDoubt(found)
        && found is { Reading.Nonsense: 0, FramingBits: >= 0, Wiring.DataLeadsLatch: false };

    private void SearchParallel(int strobe, BitOrderSearch bitOrders)
    {
        foreach (var endsRising in (bool[])[true, false])
        {
            using var accesses = new Latches(scene.Window, strobe, endsRising, seesEarlierLevels: true);
            Decode(new ParallelSearch(scene, accesses, bitOrders).Propose());
            if (accesses.Coincidences < LeastCoincidences || _found.Exists(found => ReadsFlawlessly(found, accesses)))
                continue;
            using var late = new Latches(scene.Window, strobe, endsRising);
            Decode(new ParallelSearch(scene, late, bitOrders).Propose());
        }
    }

    private void SearchSpi(int clock, bool rising)
    {
        if (!scene.Allows(BusKind.Spi4) && !scene.Allows(BusKind.Spi3))
            return;
        if (!scene.Informative.Exists(lane => lane != clock && scene.EdgesOn(lane) >= LeastDataEdges))
            return;
        using var latches = new Latches(scene.Window, clock, rising);
        using var search = new SpiSearch(scene, latches);
        Decode(search.Propose());
        _otherDevices.AddRange(search.OtherDevices);
    }

    private void Decode(List<Proposal> proposals)
    {
        if (proposals.Count == 0)
            return;

        // A second display may have had less traffic, but what has half the evidence and no set-up is a misreading.
        var enough = Math.Min(Reading.SetupBits, proposals.Max(proposal => proposal.Reading.NovelBits) / 2);
        var worthwhile = proposals.Where(proposal =>
            proposal.Reading.NovelBits >= enough || proposal.Reading.Foreign is not null
        );
        foreach (
            var proposal in worthwhile
                .OrderBy(proposal => proposal.Wiring.Has(PinRole.Rw) || proposal.Wiring.Has(PinRole.Rd))
                .ThenByDescending(proposal => proposal.Reading.Bits)
                .Take(MostDecodedPerClock)
        )
        {
            if (proposal.Fault != HostFault.None)
                _found.Add(judge.Consider(proposal.Wiring, Basis.Waveform, proposal.Fault));
            else
                _found.AddRange(judge.Consider(proposal.Wiring, Basis.Waveform, isAligned: true));
        }
    }
}
