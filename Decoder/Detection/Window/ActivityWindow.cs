using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>One channel's change: its time, and the levels of all channels before and after.</summary>
internal readonly record struct ChannelEdge(long Time, ulong Before, ulong After);

/// <summary>A stretch of a capture that is held for detection. It grows to a fixed size, then slides.</summary>
internal sealed class ActivityWindow : IDisposable
{
    /// <summary>Enough edges for an init sequence and one frame.</summary>
    public const int FirstSize = 2 * EdgeBlock.Capacity;

    /// <summary>So many edges take eight megabytes.</summary>
    public const int LargestSize = 32 * EdgeBlock.Capacity;

    private long[]? _edgeCounts;
    private long _ticksLeftOut;

    public List<EdgeBlock> Blocks { get; } = [];

    public int Count => Blocks.Sum(block => block.Count);

    public bool ReachesEnd { get; private set; }

    /// <summary>Whether the window has left the start of the capture behind.</summary>
    public bool HasSlid { get; private set; }

    /// <summary>When the first stretch begins that was left out, if the window is made of excerpts.</summary>
    public long? FirstGap { get; private set; }

    /// <summary>The time that the window covers, without the stretches that were left out.</summary>
    public long Duration => Last.Time - First.Time - _ticksLeftOut;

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

    /// <summary>A copy in which some channels stay low.</summary>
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

    /// <summary>
    /// Adds a copy of a block that does not follow on from the last, with a gap in the recording before it.
    /// </summary>
    public void AddCopyAfterGap(EdgeBlock block)
    {
        var gap = new EdgeBlock();
        gap.Add(Last.Time, Last.Levels | Edge.GapLine);
        gap.Decoded.AddRange(block.Decoded.Count > 0 ? [new BusEvent(BusEventKind.Gap, Last.Time, Last.Time)] : []);
        FirstGap ??= Last.Time;
        _ticksLeftOut += block.Edges[0].Time - Last.Time;
        Add(gap);
        AddCopyOf(block);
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
        HasSlid = true;
        var half = Blocks.Count / 2;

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

    /// <summary>Narrows a range to its first and last change of some channels.</summary>
    public TickRange SpanOfEdges(ulong channels, TickRange range)
    {
        var changes = Between(range.From, range.To)
            .Where(edge => ((edge.Before ^ edge.After) & channels) != 0)
            .ToList();
        return changes.Count == 0 ? range : new TickRange(changes[0].Time, changes[^1].Time + 1);
    }

    /// <summary>How often the busiest of some channels moves within a range.</summary>
    public int MaxEdgesOfOne(ulong channels, TickRange range)
    {
        var counts = new int[Limits.Lanes];
        foreach (var edge in Between(range.From, range.To))
            ((edge.Before ^ edge.After) & channels).CountInto(counts);
        return counts.Max();
    }

    /// <summary>The times at which a channel rises after one time, and no later than another.</summary>
    public IEnumerable<long> RisesOf(int channel, long after, long until) =>
        Between(after + 1, until + 1).Where(edge => (edge.After & ~edge.Before).Has(channel)).Select(edge => edge.Time);

    public void Dispose()
    {
        Blocks.ForEach(block => block.Dispose());
        Blocks.Clear();
    }

    /// <summary>The edges from one time up to but not including another.</summary>
    private IEnumerable<ChannelEdge> Between(long from, long to)
    {
        var levels = First.Levels;
        foreach (var block in Blocks)
        {
            var at = block.EdgesUpTo(from - 1).Length;
            if (at > 0)
                levels = block.Buffer[at - 1].Levels;
            for (; at < block.Count; at++)
            {
                var edge = block.Buffer[at];
                if (edge.Time >= to)
                    yield break;
                yield return new ChannelEdge(edge.Time, levels, edge.Levels);
                levels = edge.Levels;
            }
        }
    }

    private long[] CountEdges()
    {
        var counter = new EdgeCounter();
        Blocks.ForEach(block => counter.Add(block.Edges));
        return counter.Counts;
    }
}
