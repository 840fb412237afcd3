using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>
/// Recognises an unconnected probe that picks up its neighbour. Such a copy comes a little later, and misses some
/// pulses.
/// </summary>
internal static class Crosstalk
{
    private const int EdgesCompared = 256;
    private const int MinEdgesCompared = 6;

    // A copy lags its source by this many samples at most.
    private const int SamplesOfLag = 3;

    // A copy with less than a third of its source's edges cannot be mistaken for a bus line anyway.
    private const int EdgesOfSourcePerCopiedEdge = 3;

    // With fewer edges than this, all must agree, as an unrelated channel could reach the share by chance.
    private const int EdgesOfSafeShare = 48;

    // This share of a copy's edges must agree. It is not all, as the source may be back before the copy moves.
    private const double ShareThatAgrees = 0.8;

    /// <summary>
    /// Whether a channel's edges from a time on copy those of another channel, other than the excepted ones.
    /// </summary>
    public static bool IsCopy(DetectionContext context, int channel, long from, ulong except)
    {
        var sources = context.NonPeriodic.FindAll(other =>
            other != channel && !except.Has(other) && AreAboutAsBusy(context.EdgesOn(other), context.EdgesOn(channel))
        );
        if (sources.Count == 0)
            return false;
        var edges = context.Window.EdgesOf(channel).Where(edge => edge.Time >= from).Take(EdgesCompared).ToList();
        return Follows(context, channel, edges, sources);
    }

    /// <summary>
    /// Whether most edges of a channel come right after an edge of another, and in the same direction.
    /// </summary>
    public static bool Trails(DetectionContext context, int channel, int source)
    {
        var edgeCount = context.EdgesOn(channel);
        if (edgeCount < MinEdgesCompared || !AreAboutAsBusy(context.EdgesOn(source), edgeCount))
            return false;

        var edges = context.Window.EdgesOf(channel).Take(EdgesCompared).ToList();
        var lag = SamplesOfLag * context.Time.Resolution;
        var earlier = context.Window.LevelsAt(edges.ConvertAll(edge => edge.Time - lag - 1));
        bool IsBehind(ChannelEdge edge, int index) =>
            (edge.Before ^ earlier[index]).Has(source) && edge.Before.Has(source) == edge.After.Has(channel);
        return edges.Where(IsBehind).Count() >= ShareThatAgrees * edges.Count;
    }

    private static bool Follows(DetectionContext context, int channel, List<ChannelEdge> edges, List<int> sources)
    {
        var compared = edges.Count;
        var sourceSet = sources.AsChannelSet();
        var agreed = new int[Limits.Lanes];
        var earlier = new int[Limits.Lanes];
        foreach (var edge in edges)
        {
            var flip = edge.After.Has(channel) ? 0 : ulong.MaxValue;
            ((edge.After ^ flip) & sourceSet).CountInto(agreed);
            ((edge.Before ^ flip) & sourceSet).CountInto(earlier);
        }

        var needed = compared < EdgesOfSafeShare ? compared : ShareThatAgrees * compared;

        // The source is the one that moves first or, if both move in the same sample, the one with more edges.
        bool IsAhead(int source) =>
            earlier[source] * 2 > compared || context.EdgesOn(source) > context.EdgesOn(channel);
        return compared >= MinEdgesCompared && sources.Exists(source => agreed[source] >= needed && IsAhead(source));
    }

    private static bool AreAboutAsBusy(long source, long copy) =>
        source * 2 >= copy && copy * EdgesOfSourcePerCopiedEdge >= source;
}
