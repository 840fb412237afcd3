using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>An open probe picks up its neighbour, later and with pulses missing.</summary>
internal static class Crosstalk
{
    private const int EdgesCompared = 256;
    private const int MinEdgesCompared = 6;

    // Crosstalk arrives within this.
    private const int SamplesOfLag = 3;

    // A probe that picks up less than this does not read as a line of the bus anyway.
    private const int EdgesOfSourcePerCopiedEdge = 3;

    // Among fewer, an unrelated lane reaches that share by chance.
    private const int EdgesOfSafeShare = 48;

    // The rest are pulses of the source that are shorter than the delay.
    private const double ShareThatAgrees = 0.8;

    /// <summary>Whether a lane looks like a copy of another, from a time on and apart from some lanes.</summary>
    public static bool IsCopy(DetectionContext context, int channel, long from, ulong except)
    {
        var sources = context.Aperiodic.FindAll(other =>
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

        // A copy that is less than a sample late is told by the pulses that it loses.
        bool IsAhead(int source) =>
            earlier[source] * 2 > compared || context.EdgesOn(source) > context.EdgesOn(channel);
        return compared >= MinEdgesCompared && sources.Exists(source => agreed[source] >= needed && IsAhead(source));
    }

    private static bool AreAboutAsBusy(long source, long copy) =>
        source * 2 >= copy && copy * EdgesOfSourcePerCopiedEdge >= source;
}
