using System.Buffers;

namespace OledTrace.Basics;

/// <summary>The unit in which a capture travels through the pipeline.</summary>
internal sealed class EdgeBlock : IDisposable
{
    // 256 KiB of edges: enough to make the cost of a block negligible, and small enough to stay in a core's cache.
    public const int Capacity = 16384;

    public Edge[] Buffer { get; private set; } = ArrayPool<Edge>.Shared.Rent(Capacity);

    public int Count { get; set; }

    public int Room => Capacity - Count;

    public Span<Edge> Edges => Buffer.AsSpan(0, Count);

    public List<Slope> Slopes { get; } = [];

    /// <summary>What an analyzer table holds in place of edges.</summary>
    public List<BusEvent> Decoded { get; } = [];

    /// <summary>The edges up to a tick, and at it.</summary>
    public Span<Edge> EdgesUpTo(long time)
    {
        var edges = Edges;
        if (edges.IsEmpty || edges[^1].Time <= time)
            return edges;

        var firstUnknown = 0;
        var firstLater = edges.Length - 1;
        while (firstUnknown < firstLater)
        {
            var middle = (firstUnknown + firstLater) / 2;
            if (edges[middle].Time > time)
                firstLater = middle;
            else
                firstUnknown = middle + 1;
        }

        return edges[..firstLater];
    }

    /// <summary>Appends an edge. The caller has checked <see cref="Room"/>.</summary>
    public void Add(long time, ulong levels) => Buffer[Count++] = new Edge(time, levels);

    /// <summary>Appends all that another block holds. The caller has checked <see cref="Room"/>.</summary>
    public void Append(EdgeBlock other)
    {
        other.Edges.CopyTo(Buffer.AsSpan(Count));
        Count += other.Count;
        Slopes.AddRange(other.Slopes);
        Decoded.AddRange(other.Decoded);
    }

    public void Clear()
    {
        Count = 0;
        Slopes.Clear();
        Decoded.Clear();
    }

    public void Dispose()
    {
        if (Buffer.Length > 0)
            ArrayPool<Edge>.Shared.Return(Buffer);
        Buffer = [];
        Count = 0;
    }
}
