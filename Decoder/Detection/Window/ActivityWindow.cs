using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>One lane's change: its time, and the levels of all lanes before and after.</summary>
internal readonly record struct ChannelEdge(long Time, ulong Before, ulong After);

/// <summary>A stretch of a capture that is held for detection. It grows to a fixed size, then slides.</summary>
internal sealed class ActivityWindow : IDisposable
{
    /// <summary>A set-up and one frame.</summary>
    public const int FirstSize = 2 * EdgeBlock.Capacity;

    /// <summary>Eight megabytes.</summary>
    public const int LargestSize = 32 * EdgeBlock.Capacity;

    private long[]? _edgeCounts;

    public List<EdgeBlock> Blocks { get; } = [];

    public int Count => Blocks.Sum(block => block.Count);

    public bool ReachesEnd { get; private set; }

    /// <summary>The part of the capture that the window has left behind.</summary>
    public TickRange? Dropped { get; private set; }

    /// <summary>Once it has slid, the first block of the capture.</summary>
    public ActivityWindow? Opening { get; private set; }

    public bool HasSlid => Dropped is not null;

    public Edge First => Blocks[0].Edges[0];

    public Edge Last => Blocks[^1].Edges[^1];

    public long Middle => Blocks[Blocks.Count / 2].Edges[0].Time;

    public long[] EdgeCounts => _edgeCounts ??= CountEdges();

    public static ActivityWindow CopyOf(IEnumerable<EdgeBlock> blocks)
    {
        var copy = new ActivityWindow();
        foreach (var block in blocks)
            copy.AddCopyOf(block);
        return copy;
    }

    /// <summary>A copy in which some lanes stay low.</summary>
    public ActivityWindow Without(ulong channels)
    {
        var copy = new ActivityWindow();
        var levels = ~First.Levels;
        foreach (var block in Blocks)
        {
            var thinned = new EdgeBlock();
            foreach (var edge in block.Edges)
            {
                if ((edge.Levels & ~channels) == levels)
                    continue;
                levels = edge.Levels & ~channels;
                thinned.Add(edge.Time, levels);
            }

            copy.Add(thinned);
        }

        return copy;
    }

    public void AddCopyOf(EdgeBlock block)
    {
        var copy = new EdgeBlock();
        copy.Append(block);
        Add(copy);
    }

    /// <summary>Reads on until the window holds this many edges, or the clock reaches the deadline.</summary>
    public void Grow(BlockFeed feed, int size, long deadline = long.MaxValue, Action<EdgeBlock>? onRead = null)
    {
        while (Count < size && (Blocks.Count == 0 || Environment.TickCount64 < deadline))
        {
            if (feed.Next() is not { } block)
            {
                ReachesEnd = true;
                return;
            }

            onRead?.Invoke(block);
            Add(block);
        }
    }

    /// <summary>Takes over a block. A small one joins the one before it, so that memory follows the edges.</summary>
    public void Add(EdgeBlock block)
    {
        _edgeCounts = null;
        if (Blocks.Count == 0 || Blocks[^1].Room < block.Count)
        {
            Blocks.Add(block);
            return;
        }

        Blocks[^1].Append(block);
        block.Dispose();
    }

    public void DropOlderHalf()
    {
        Opening ??= CopyOf(Blocks.Take(1));
        var half = Blocks.Count / 2;
        Dropped = new TickRange(Dropped?.From ?? First.Time, Blocks[half].Edges[0].Time);
        Blocks.GetRange(0, half).ForEach(block => block.Dispose());
        Blocks.RemoveRange(0, half);
        _edgeCounts = null;
    }

    public IEnumerable<ChannelEdge> EdgesOf(int channel)
    {
        var levels = First.Levels;
        foreach (var block in Blocks)
        {
            for (var i = 0; i < block.Count; i++)
            {
                var edge = block.Buffer[i];
                if ((edge.Levels ^ levels).Has(channel))
                    yield return new ChannelEdge(edge.Time, levels, edge.Levels);
                levels = edge.Levels;
            }
        }
    }

    /// <summary>The same, from the last to the first.</summary>
    public IEnumerable<ChannelEdge> LastEdgesOf(int channel)
    {
        var later = Last;
        foreach (var block in Enumerable.Reverse(Blocks))
        {
            for (var i = block.Count - 1; i >= 0; i--)
            {
                var edge = block.Buffer[i];
                if ((edge.Levels ^ later.Levels).Has(channel))
                    yield return new ChannelEdge(later.Time, edge.Levels, later.Levels);
                later = edge;
            }
        }
    }

    public ulong LevelsAt(long time) => LevelsAt([time])[0];

    /// <summary>The levels at each of some times, which are in order.</summary>
    public ulong[] LevelsAt(List<long> times)
    {
        var found = new ulong[times.Count];
        var next = 0;
        var levels = First.Levels;
        foreach (var block in Blocks.TakeWhile(_ => next < found.Length))
        {
            foreach (var edge in block.Edges)
            {
                while (next < found.Length && edge.Time > times[next])
                    found[next++] = levels;
                levels = edge.Levels;
            }
        }

        found.AsSpan(next).Fill(levels);
        return found;
    }

    /// <summary>Narrows a range to its first and last change of some lanes.</summary>
    public TickRange SpanOfEdges(ulong channels, TickRange range)
    {
        TickRange? span = null;
        var levels = First.Levels;
        foreach (var block in Blocks.TakeWhile(block => block.Edges[0].Time < range.To))
        {
            foreach (var edge in block.Edges)
            {
                if (((edge.Levels ^ levels) & channels) != 0 && range.Contains(edge.Time))
                    span = new TickRange(span?.From ?? edge.Time, edge.Time + 1);
                levels = edge.Levels;
            }
        }

        return span ?? range;
    }

    /// <summary>How often the busiest of some lanes moves within a range.</summary>
    public int MaxEdgesOfOne(ulong channels, TickRange range)
    {
        var counts = new int[Limits.Lanes];
        var levels = First.Levels;
        foreach (var block in Blocks.TakeWhile(block => block.Edges[0].Time < range.To))
        {
            var edges = block.Edges[^1].Time < range.From ? block.Edges[^1..] : block.Edges;
            foreach (var edge in edges)
            {
                if (edge.Time >= range.To)
                    break;
                if (edge.Time >= range.From)
                    ((edge.Levels ^ levels) & channels).CountInto(counts);
                levels = edge.Levels;
            }
        }

        return counts.Max();
    }

    public bool MovesAfter(int channel, long time) =>
        EdgeCounts[channel] > 0 && EdgesOf(channel).Any(edge => edge.Time > time);

    /// <summary>Whether a lane rises after one time, and no later than another.</summary>
    public bool Rises(int channel, long after, long until)
    {
        var levels = First.Levels;
        foreach (var block in Blocks)
        {
            var earlier = block.EdgesUpTo(after);
            if (!earlier.IsEmpty)
                levels = earlier[^1].Levels;
            foreach (var edge in block.Edges[earlier.Length..])
            {
                if (edge.Time > until)
                    return false;
                if ((edge.Levels & ~levels).Has(channel))
                    return true;
                levels = edge.Levels;
            }
        }

        return false;
    }

    public void Dispose()
    {
        Blocks.ForEach(block => block.Dispose());
        Blocks.Clear();
        Opening?.Dispose();
    }

    private long[] CountEdges()
    {
        var counter = new EdgeCounter();
        Blocks.ForEach(block => counter.Add(block.Edges));
        return counter.Counts;
    }
}
