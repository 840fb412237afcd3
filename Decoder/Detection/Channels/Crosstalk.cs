using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>An open probe picks up its neighbour, later and with pulses missing.</summary>
internal static class Crosstalk
{
    private const int EdgesCompared = 256;
    private const int MinEdgesCompared = 6;

    // Chance gives so many agreeing edges once in 65,000 times.
    private const int MinEdgesOfLongPulses = 16;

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
        var sources = context.Informative.FindAll(other =>
            other != channel && !except.Has(other) && AreAboutAsBusy(context.EdgesOn(other), context.EdgesOn(channel))
        );
        if (sources.Count == 0)
            return false;
        var edges = context.Window.EdgesOf(channel).Where(edge => edge.Time >= from).Take(EdgesCompared).ToList();
        if (Follows(context, channel, edges, sources))
            return true;

        // A short pulse of the source is over before its copy begins.
        var lag = SamplesOfLag * context.Time.Resolution;
        bool IsApart(int first) =>
            first < 0 || first + 1 == edges.Count || edges[first + 1].Time - edges[first].Time > lag;
        var ofLongPulses = edges.Where((_, index) => IsApart(index - 1) && IsApart(index)).ToList();
        return ofLongPulses.Count >= MinEdgesOfLongPulses && Follows(context, channel, ofLongPulses, sources);
    }

    /// <summary>
    /// Whether a lane's edges come right behind those of one of some others. On a black screen, a control line has
    /// their levels too, but not their times.
    /// </summary>
    public static bool TrailsAnyOf(DetectionContext context, int channel, ulong sources)
    {
        var alike = context.Active.FindAll(other =>
            sources.Has(other) && AreAboutAsBusy(context.EdgesOn(other), context.EdgesOn(channel))
        );
        if (alike.Count == 0 || context.EdgesOn(channel) < MinEdgesCompared)
            return false;
        var edges = context.Window.EdgesOf(channel).Take(EdgesCompared).ToList();
        var lag = SamplesOfLag * context.Time.Resolution;
        var earlier = context.Window.LevelsAt(edges.ConvertAll(edge => edge.Time - lag - 1));
        int EdgesBehind(int source) =>
            edges
                .Where(
                    (edge, index) =>
                        (edge.Before ^ earlier[index]).Has(source) && edge.Before.Has(source) == edge.After.Has(channel)
                )
                .Count();
        return alike.Exists(source => EdgesBehind(source) >= ShareThatAgrees * edges.Count);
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
