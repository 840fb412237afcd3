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

// A trigger with no earlier samples leaves the same levels as a start in mid-byte. Only what follows tells the two
// apart, so the first edges wait here until it has come.
internal abstract partial class BusDecoder
{
    // More than a whole set-up in one I2C transfer.
    private const int MaxOpeningEdges = 4096;

    private Opening _opening;
    private List<Edge>? _heldEdges;

    /// <summary>Whether the edge that the first sample just misses is to be decoded. It is never timed.</summary>
    protected bool IsTriggered => _opening == Opening.Triggered && !_hasStarted;

    /// <param name="edges">The initial levels, and the edges after them.</param>
    /// <param name="isAll">Whether no more will be shown, so that undecided counts as plain.</param>
    protected virtual Opening Examine(ReadOnlySpan<Edge> edges, bool isAll) => Opening.Plain;

    private void DecodeOpening(ReadOnlySpan<Edge> edges, bool isAll)
    {
        if (_heldEdges is not null)
        {
            _heldEdges.AddRange(edges);
            edges = CollectionsMarshal.AsSpan(_heldEdges);
        }

        if (edges.IsEmpty)
            return;
        isAll |= edges.Length >= MaxOpeningEdges;
        _opening = Examine(edges[..Math.Min(edges.Length, MaxOpeningEdges)], isAll);
        if (_opening == Opening.Undecided && !isAll)
        {
            _heldEdges ??= [.. edges];
            return;
        }

        if (_opening == Opening.Undecided)
            _opening = Opening.Plain;
        _heldEdges = null;
        Decode(edges);
    }
}
