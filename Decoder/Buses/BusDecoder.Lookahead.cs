using System.Runtime.InteropServices;
using OledTrace.Basics;

namespace OledTrace.Buses;

/// <summary>What the first sample of a capture shows.</summary>
internal enum Opening
{
    /// <summary>It takes more edges to tell.</summary>
    Undecided,

    /// <summary>Only levels.</summary>
    Plain,

    /// <summary>The levels just after the edge that begins a transfer or a byte, as a trigger leaves them.</summary>
    Triggered,
}

// Some edges can be decoded only in the light of later ones: the first of a capture, and those at a flaw. Where a block
// ends too soon to tell, its last edges wait here for the next block.
internal abstract partial class BusDecoder
{
    // More than a whole init sequence in one I2C transfer.
    private const int MaxOpeningEdges = 4096;

    private readonly List<Edge> _waiting = [];
    private Opening _opening;

    /// <summary>Whether the edge that the first sample just misses is to be decoded. It is never timed.</summary>
    protected bool IsTriggered => _opening == Opening.Triggered && !_hasStarted;

    /// <summary>
    /// Whether edges follow those that <see cref="Run"/> was given, so that it may stop and wait for them.
    /// </summary>
    protected bool MayWait { get; private set; }

    /// <summary>A trigger with no earlier samples leaves the same levels as a start in mid-byte.</summary>
    /// <param name="edges">The initial levels, and the edges after them.</param>
    /// <param name="isAll">Whether no more will be shown, so that undecided counts as plain.</param>
    protected virtual Opening Examine(ReadOnlySpan<Edge> edges, bool isAll) => Opening.Plain;

    private void DecodeOrKeep(ReadOnlySpan<Edge> edges, bool isEnd)
    {
        // A few more edges mostly settle it, so the block is not copied whole.
        while (_waiting.Count > 0 && (isEnd || !edges.IsEmpty))
        {
            var more = Math.Min(edges.Length, _waiting.Count);
            _waiting.AddRange(edges[..more]);
            edges = edges[more..];
            _waiting.RemoveRange(0, DecodeAsFarAsKnown(CollectionsMarshal.AsSpan(_waiting), isEnd));
        }

        _waiting.AddRange(edges[DecodeAsFarAsKnown(edges, isEnd)..]);
    }

    /// <summary>Returns the number of edges taken.</summary>
    private int DecodeAsFarAsKnown(ReadOnlySpan<Edge> edges, bool isEnd)
    {
        if (edges.IsEmpty || !SettleOpening(edges, isEnd))
            return 0;

        var at = 0;
        while (at < edges.Length)
        {
            PassBoundariesUpTo(edges[at].Time);
            var stretch = edges.Slice(at, CountBefore(edges[at..], NextBoundary));
            MayWait = !isEnd && at + stretch.Length == edges.Length;
            var firstEvent = Events.Count;
            var taken = DecodeStretch(stretch);
            if (_isInChatter)
                MarkChatter(firstEvent);
            at += taken;
            if (taken < stretch.Length)
                break;
        }

        return at;
    }

    private bool SettleOpening(ReadOnlySpan<Edge> edges, bool isEnd)
    {
        if (_opening != Opening.Undecided)
            return true;
        var isAll = isEnd || edges.Length >= MaxOpeningEdges;
        _opening = Examine(edges[..Math.Min(edges.Length, MaxOpeningEdges)], isAll);
        if (_opening == Opening.Undecided && isAll)
            _opening = Opening.Plain;
        return _opening != Opening.Undecided;
    }
}
