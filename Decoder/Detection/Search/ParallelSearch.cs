using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Proposes the parallel wirings of one strobe. It takes samples of the accesses, reads each with every likely D/C# and
/// order of data lines, and keeps those that give display commands. <see cref="ParallelControls"/> then adds CS#, R/W#
/// and RD#.
/// </summary>
internal sealed class ParallelSearch(DetectionContext context, Latches accesses, BitOrderSearch bitOrders)
{
    /// <summary>A parallel bus moves at least D/C# and seven of its eight data lines.</summary>
    public const int MinAperiodicChannels = 8;

    // The length of a sample: enough for an init sequence and two frames.
    private const int MaxAccesses = 2400;

    // Setting a window and starting a write takes this many accesses.
    private const int AccessesOfAddress = 8;

    // How many channels are tried as CS#. Other devices on the bus have selects too.
    private const int MaxSelects = 4;
    private const int KeptPerSample = 2;

    // D/C# changes at most every other access.
    private const int AccessesPerDcChange = 2;

    // With more active channels than this, some wiring matches the signature of a TFT by chance.
    private const int MaxChannelsForSignature = 24;

    private readonly List<int[]> _adjacentOrders = [.. AdjacentOrders(context, accesses.Clock)];
    private readonly ParallelControls _controls = new(context, accesses);
    private readonly Word[] _words = new Word[Math.Min(MaxAccesses, accesses.Count)];

    public List<Proposal> Propose()
    {
        var samples = Samples().ToList();
        var found = samples.ConvertAll(sample =>
            ReadAll(sample, dc => _adjacentOrders.Where(order => !order.Contains(dc)))
        );

        // Neighbouring channels give no clean init sequence, so search for another order of the data lines.
        var all = found.SelectMany(proposals => proposals);
        if (!all.Any(proposal => proposal.IsStrong && proposal.Commands.InvalidWords == 0))
        {
            foreach (var (sample, proposals) in samples.Zip(found))
                proposals.AddRange(ReadAll(sample, dc => bitOrders.Find(sample.Levels, accesses.Clock, dc)));
        }

        if (!all.Any(proposal => proposal.IsStrong))
        {
            var withoutDc = _adjacentOrders.Select(order => Read(samples[0], dc: null, order)).OfType<Proposal>();
            found.Add([.. withoutDc.Where(proposal => proposal.IsStrong)]);
        }

        var best = found
            .SelectMany(Best)
            .SelectMany(proposal =>
                _controls.Complete(proposal.Wiring).Select(wiring => proposal with { Wiring = wiring })
            );

        // A wiring may come from several samples, of which the one with its own select reads best.
        var strongestFirst = best.OrderByDescending(proposal => proposal.Commands.ScoreWithoutRepeats);
        return [.. strongestFirst.DistinctBy(proposal => string.Join(',', proposal.Wiring.Pins))];
    }

    private static IEnumerable<Proposal> Best(List<Proposal> proposals) =>
        proposals
            .OrderByDescending(proposal => proposal.Commands.Score)
            .DistinctBy(proposal => string.Join(',', proposal.Wiring.Pins))
            .Take(KeptPerSample);

    private List<Proposal> ReadAll(Sample sample, Func<int, IEnumerable<int[]>> ordersWithDc) =>
        [
            .. DcChannels(sample)
                .SelectMany(dc => ordersWithDc(dc).Select(order => Read(sample, dc, order)))
                .OfType<Proposal>(),
        ];

    private IEnumerable<Sample> Samples()
    {
        var all = accesses.Levels.Take(accesses.Count);
        yield return new Sample([.. all.Take(MaxAccesses)]);

        foreach (var start in EndsOfLongFrames())
            yield return new Sample([.. all.Skip(start).Take(MaxAccesses)]);
        foreach (var select in context.Active.Where(_controls.MaySelectAmongDevices).TakeLast(MaxSelects))
            yield return WhileLow(PinRole.Cs, select);
        foreach (var direction in context.Active.Where(_controls.MarksStatusReads))
            yield return WhileLow(PinRole.Rw, direction);

        Sample WhileLow(PinRole role, int channel) =>
            new([.. all.Where(levels => !levels.Has(channel)).Take(MaxAccesses)], (role, channel));
    }

    /// <summary>
    /// A capture may start inside a frame that is longer than a sample. D/C# then first falls at its end.
    /// </summary>
    private IEnumerable<int> EndsOfLongFrames()
    {
        var alwaysHigh = context.Active.AsChannelSet() & ~(1UL << accesses.Clock);
        for (var at = 0; at < accesses.Count && alwaysHigh != 0; at++)
        {
            if (at > MaxAccesses - AccessesOfAddress && (alwaysHigh & ~accesses.Levels[at]) != 0)
                yield return at - 1;
            alwaysHigh &= accesses.Levels[at];
        }
    }

    private List<int> DcChannels(Sample selected)
    {
        var sample = selected.Levels;
        var changes = new int[Limits.Lanes];
        for (var i = 1; i < sample.Length; i++)
            (sample[i] ^ sample[i - 1]).CountInto(changes);
        bool MayBeDc(int channel) => changes[channel] > 0 && changes[channel] * AccessesPerDcChange <= sample.Length;

        // Outside a selection, D/C# may float together with the strobe.
        bool Rests(int channel) => selected.LowLine is not null || _controls.RestsInAccesses(channel);
        return context.Active.FindAll(channel => channel != accesses.Clock && MayBeDc(channel) && Rests(channel));
    }

    private static IEnumerable<int[]> AdjacentOrders(DetectionContext context, int strobe)
    {
        var bits = Wiring.DataRoles.Length;
        for (var first = 0; first + bits <= context.Channels.Count; first++)
        {
            var channels = context.Channels.GetRange(first, bits);
            var areNeighbours = channels[^1] - channels[0] == bits - 1 && !channels.Contains(strobe);
            if (!areNeighbours || channels.Count(channel => context.EdgesOn(channel) == 0) > 1)
                continue;

            yield return [.. channels];
            yield return [.. Enumerable.Reverse(channels)];
        }
    }

    /// <summary>
    /// Scores one sample with one D/C# and one order of data lines. Null if the score is too low to go on.
    /// </summary>
    private Proposal? Read(Sample selected, int? dc, int[] order)
    {
        var sample = selected.Levels;
        var bytes = selected.BytesIn(order);
        var dcMask = dc is { } dcChannel ? 1UL << dcChannel : 0;
        var dataInTurn = 0;
        for (var i = 0; i < sample.Length; i++)
        {
            // Pixels say nothing about the order of the bits, so they are all read as 0.
            var isData = (sample[i] & dcMask) != 0;
            dataInTurn = isData ? dataInTurn + 1 : 0;
            var isPixel = dataInTurn > BitOrderSearch.MaxDataArguments;
            _words[i] = new Word(isPixel ? (byte)0 : bytes[i], isData);
        }

        var commands = CommandStreamScore.Of(_words.AsSpan(0, sample.Length));
        var isShort = commands.ScoreWithoutRepeats < Scores.ShortInitSequence;
        if (isShort && context.Active.Count > MaxChannelsForSignature)
            commands = commands with { Foreign = null };
        return context.IsWorthDecoding(commands) ? new Proposal(WiringOf(selected, dc, order), commands) : null;
    }

    private Wiring WiringOf(Sample selected, int? dc, int[] order)
    {
        var wiring = accesses.IsRising
            ? new Wiring(BusKind.Parallel8080).With(PinRole.Wr, accesses.Clock)
            : new Wiring(BusKind.Parallel6800).With(PinRole.E, accesses.Clock);
        for (var bit = 0; bit < order.Length; bit++)
            wiring = wiring.With(Wiring.DataRoles[bit], order[bit]);
        wiring = wiring.With(PinRole.Dc, dc);
        return selected.LowLine is var (role, channel) && !wiring.Uses(channel) ? wiring.With(role, channel) : wiring;
    }

    /// <summary>The levels in all accesses, or in those that a possible CS# or R/W# is low for.</summary>
    private sealed record Sample(ulong[] Levels, (PinRole Role, int Channel)? LowLine = null)
    {
        // Cached, as each order is tried with every channel that may be D/C#.
        private readonly Dictionary<int[], byte[]> _bytesByOrder = [];

        public byte[] BytesIn(int[] order) =>
            _bytesByOrder.TryGetValue(order, out var bytes) ? bytes : _bytesByOrder[order] = Gather(order);

        private byte[] Gather(int[] order) => Array.ConvertAll(Levels, levels => BitOrderSearch.Gather(levels, order));
    }
}
