using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>
/// When parallel data changes in the same sample as the latching edge, the capture cannot show which came first. But a
/// few changes fall one sample before or after that edge, and their majority tells.
/// </summary>
internal static class LatchOrder
{
    // Noise falls on both sides alike, so one side must have twice as many, and two more.
    private const int Majority = 2;
    private const int MinLead = 2;

    // Enough for an init sequence and one page of pixels.
    private const int AccessesLookedAt = 160;

    /// <summary>Whether most accesses end with a rise of CS#, while the strobe stays active.</summary>
    public static bool SelectLatches(DetectionContext context, TrialDecode trial)
    {
        var select = trial.Wiring[PinRole.Cs]!.Value;
        var ends = trial.WordTimes.Take(AccessesLookedAt).Select(access => access.To).ToHashSet();
        var lastEnd = ends.DefaultIfEmpty().Max();
        var edges = context.Window.EdgesOf(select).TakeWhile(edge => edge.Time <= lastEnd);
        var latches = edges.Count(edge =>
            ends.Contains(edge.Time) && !(edge.Before ^ edge.After).Has(trial.Wiring.Clock!.Value)
        );
        return latches * Majority > ends.Count;
    }

    /// <summary>The values of <see cref="Wiring.DataLeadsLatch"/> that the edges allow.</summary>
    public static bool[] Possible(DetectionContext context, Wiring wiring)
    {
        var strobe = 1UL << wiring.Clock!.Value;
        var idleLevel = wiring[PinRole.E] == wiring.Clock ? 0 : strobe;
        var data = wiring.DataChannels;
        var sample = context.Time.Resolution;
        var before = 0;
        var same = 0;
        var after = 0;
        var previous = context.Window.First;
        var previousLatched = false;
        var previousMovedData = false;
        foreach (var block in context.Window.Blocks)
        {
            foreach (var edge in block.Edges)
            {
                var changed = edge.Levels ^ previous.Levels;
                var latches = (changed & strobe) != 0 && (edge.Levels & strobe) == idleLevel;
                var movesData = (changed & data) != 0;
                var isNextSample = edge.Time - previous.Time <= sample;
                same += latches && movesData ? 1 : 0;
                before += isNextSample && latches && previousMovedData ? 1 : 0;
                after += isNextSample && movesData && previousLatched ? 1 : 0;
                previous = edge;
                previousLatched = latches;
                previousMovedData = movesData;
            }
        }

        if (same == 0 || after > (Majority * before) + MinLead)
            return [false];
        return before > (Majority * after) + MinLead ? [true] : [false, true];
    }
}
