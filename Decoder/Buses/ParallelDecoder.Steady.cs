using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using OledTrace.Basics;

namespace OledTrace.Buses;

// The short cut through a burst of writes. SteadyStrobe says when it applies.
internal sealed partial class ParallelDecoder
{
    // Room for the events is made beforehand. This is enough that one plain write between two batches costs little.
    private const int MaxWritesAtOnce = 256;

    private readonly SteadyStrobe _steady;

    private ulong Latch => _csLatches || _writeStrobe == 0 ? _cs : _writeStrobe;

    /// <summary>
    /// The short cut goes on from a write that the latch alone has ended. It times neither the recovery nor the data
    /// width.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanTakeShortCut(ulong changed) =>
        changed == Latch
        && !_inAccess
        && _shortAccesses == 0
        && _lastMeters == _writeMeters
        && _awaitedAssertion == 0
        && !_timesDataWidth
        && !_dataLeadsLatch;

    /// <summary>Takes writes for as long as they are steady, and returns the index of the next edge.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int TakeSteadyWrites(ReadOnlySpan<Edge> edges, int at, ulong latch)
    {
        var steady = _steady;
        steady.Start = _start;
        steady.End = _lastEnd;
        steady.DataChange = _dataChange;

        var eventsBefore = Events.Count;
        CollectionsMarshal.SetCount(Events, eventsBefore + MaxWritesAtOnce);
        var room = CollectionsMarshal.AsSpan(Events)[eventsBefore..];
        var taken = steady.Take(edges, at, latch, DcTrait(edges[at - 1].Levels), room);
        CollectionsMarshal.SetCount(Events, eventsBefore + taken);
        BookDisplay(_lastEnd, taken);

        _start = steady.Start;
        _lastStart = steady.Start;
        _lastEnd = steady.End;
        _dataChange = steady.DataChange;
        if (latch == _cs)
            _csAsserted = steady.Start;
        else
            _strobeAsserted = steady.Start;
        return steady.At;
    }
}
