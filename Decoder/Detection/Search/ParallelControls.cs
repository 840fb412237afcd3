using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>
/// For a parallel strobe, lists the channels that could be CS#, R/W# or RD#, judging by their levels during the
/// accesses. Every combination becomes a hypothesis, and the score picks one.
/// </summary>
internal sealed class ParallelControls
{
    // A control line is steady during an access. Allow one access in four, and a hundred more for noise at power-up.
    private const int AccessesPerDisturbedOne = 4;
    private const int AccessesOfChatter = 100;

    // A select that frames only some of the accesses moves far less often than the strobe.
    private const int StrobeEdgesPerSelectEdge = 8;

    // A read is slower than a write, but not by more than this.
    private const int WritesPerLongestRead = 8;

    private const int EdgesOfTypicalPulse = 64;

    // A host that polls does so before at least every other write.
    private const int AccessesPerStatusRead = 3;
    private const int AccessesLookedAt = 512;
    private const int MinEdgesOfDataLine = 8;

    // Each variant is decoded in full, so a capture with many slow channels must not multiply them.
    private const int MaxChannelsPerRole = 6;

    private readonly DetectionContext _context;
    private readonly Latches _accesses;
    private readonly int[] _accessesMovedIn = new int[Limits.Lanes];
    private readonly int[] _accessesHigh = new int[Limits.Lanes];

    public ParallelControls(DetectionContext context, Latches accesses)
    {
        _context = context;
        _accesses = accesses;
        var strobe = 1UL << accesses.Clock;
        var activeLevel = accesses.IsRising ? 0 : strobe;
        var levels = context.Window.First.Levels;
        var movedInAccess = 0UL;
        foreach (var block in context.Window.Blocks)
        {
            foreach (var edge in block.Edges)
            {
                if ((levels & strobe) == activeLevel && (edge.Levels & strobe) == activeLevel)
                {
                    ((levels ^ edge.Levels) & ~movedInAccess).CountInto(_accessesMovedIn);
                    movedInAccess |= levels ^ edge.Levels;
                }
                else
                {
                    movedInAccess = 0;
                }

                levels = edge.Levels;
            }
        }

        var active = context.Active.AsChannelSet();
        foreach (var seen in accesses.Levels.AsSpan(0, accesses.Count))
            (seen & active).CountInto(_accessesHigh);
    }

    private int Strobe => _accesses.Clock;

    public bool RestsInAccesses(int channel) =>
        (_accessesMovedIn[channel] - AccessesOfChatter) * AccessesPerDisturbedOne <= _accesses.Count;

    public bool MaySelectAmongDevices(int channel) =>
        channel != Strobe
        && RestsInAccesses(channel)
        && IsSometimesLow(channel)
        && _accessesHigh[channel] > 0
        && _context.EdgesOn(channel) * StrobeEdgesPerSelectEdge < _context.EdgesOn(Strobe);

    /// <summary>Whether a channel may be the R/W# of a 6800 host that polls the busy flag between its writes.</summary>
    public bool MarksStatusReads(int channel)
    {
        var isOftenHigh = _accessesHigh[channel] * AccessesPerStatusRead >= _accesses.Count && IsSometimesLow(channel);
        if (_accesses.IsRising || channel == Strobe || !isOftenHigh || !RestsInAccesses(channel))
            return false;

        // The status is nearly the same in every read, and the bytes in between are not.
        var seen = _accesses.Levels.Take(Math.Min(_accesses.Count, AccessesLookedAt)).ToList();
        var busy = _context.Active.Where(other => _context.EdgesOn(other) >= MinEdgesOfDataLine).AsChannelSet();
        int KindsOf(bool isHigh) =>
            seen.Where(levels => levels.Has(channel) == isHigh).DistinctBy(levels => levels & busy).Count();
        return KindsOf(isHigh: true) * 2 < KindsOf(isHigh: false);
    }

    /// <summary>The wiring with each set of further control lines that the levels allow.</summary>
    public IEnumerable<Wiring> Complete(Wiring wiring)
    {
        var spare = _context.Active.FindAll(channel => !wiring.Uses(channel) && RestsInAccesses(channel));
        var lowInWrites = spare
            .Where(IsSometimesLow)
            .OrderBy(channel => _accessesMovedIn[channel])
            .Take(MaxChannelsPerRole)
            .ToList();
        var highInWrites = spare.Where(channel => !IsSometimesLow(channel)).Take(MaxChannelsPerRole).ToList();
        var variants = _accesses.IsRising
            ? WithLowStrobe(wiring, lowInWrites, highInWrites)
            : WithDirection(wiring, lowInWrites);
        return variants.Where(variant => _context.Allows(variant.Bus));
    }

    private static IEnumerable<int?> OrNone(IEnumerable<int> channels) =>
        channels.Select(channel => (int?)channel).Append(null);

    private static IEnumerable<int?> Selects(Wiring wiring, List<int> lowInWrites) =>
        wiring.Has(PinRole.Cs) ? [wiring[PinRole.Cs]] : OrNone(lowInWrites);

    private bool IsSometimesLow(int channel) => _accessesHigh[channel] < _accesses.Count;

    private IEnumerable<Wiring> WithDirection(Wiring wiring, List<int> lowInWrites)
    {
        foreach (var select in Selects(wiring, lowInWrites))
        {
            var directions = lowInWrites.Where(channel => channel != select && MayBeDirection(channel));
            foreach (var direction in wiring.Has(PinRole.Rw) ? [wiring[PinRole.Rw]] : OrNone(directions))
                yield return wiring.With(PinRole.Cs, select).With(PinRole.Rw, direction);
        }
    }

    private IEnumerable<Wiring> WithLowStrobe(Wiring wiring, List<int> lowInWrites, List<int> highInWrites)
    {
        // Without D/C#, a data line is the next best sign of where an access begins.
        var dc = wiring[PinRole.Dc] ?? wiring[PinRole.D0]!.Value;
        var latchedBySelect = wiring.With(PinRole.Wr, null).With(PinRole.Cs, Strobe);
        foreach (var enable in highInWrites.Where(channel => IsLowWhileMoving(channel, dc)))
        {
            var as6800 = (latchedBySelect with { Bus = BusKind.Parallel6800 }).With(PinRole.E, enable);
            foreach (var direction in OrNone(lowInWrites.Where(MayBeDirection)))
                yield return as6800.With(PinRole.Rw, direction);
        }

        var readStrobes = highInWrites.FindAll(channel => !IsLowWhileMoving(channel, dc) && PulsesLikeReads(channel));
        foreach (var select in Selects(wiring, lowInWrites))
        {
            foreach (var read in OrNone(readStrobes))
                yield return wiring.With(PinRole.Cs, select).With(PinRole.Rd, read);
        }

        // Where CS# latches the data, exactly one of WR# and RD# is low in each access.
        foreach (var write in lowInWrites)
        {
            foreach (var read in lowInWrites.Where(channel => MayBeDirection(write) && TakeTurns(write, channel)))
                yield return latchedBySelect.With(PinRole.Wr, write).With(PinRole.Rd, read);
        }
    }

    // R/W# is high in some accesses, but not in most, as most are writes.
    private bool MayBeDirection(int channel) =>
        _accessesHigh[channel] > 0 && _accessesHigh[channel] < _accesses.Count * 3 / 4;

    private bool TakeTurns(int first, int second) =>
        _accesses.Levels.Take(_accesses.Count).All(levels => levels.Has(first) != levels.Has(second));

    private bool IsLowWhileMoving(int channel, int moving)
    {
        var edges = _context.Window.EdgesOf(moving).Take(EdgesOfTypicalPulse).ToList();
        return edges.Count(edge => !edge.Before.Has(channel)) * 2 > edges.Count;
    }

    private bool PulsesLikeReads(int channel) =>
        TypicalLowPulse(channel) <= WritesPerLongestRead * TypicalLowPulse(Strobe);

    private long? TypicalLowPulse(int channel)
    {
        // Use the last edges, as the first may be noise at power-up.
        var edges = _context.Window.LastEdgesOf(channel).Take(EdgesOfTypicalPulse).Reverse().ToList();
        var widths = edges
            .Zip(edges.Skip(1))
            .Where(pair => !pair.First.After.Has(channel))
            .Select(pair => pair.Second.Time - pair.First.Time)
            .Order()
            .ToList();
        return widths.Count == 0 ? null : widths[widths.Count / 2];
    }
}
