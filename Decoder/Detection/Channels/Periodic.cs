namespace OledTrace.Detection;

/// <summary>
/// Recognises a channel that repeats one short pattern all the time, such as PWM. It cannot be data, CS# or D/C#,
/// though it may be a clock.
/// </summary>
internal static class Periodic
{
    // The longest pattern that is looked for. It covers a counter's output with a glitch or two in each cycle.
    private const int MaxEdgesInCycle = 8;

    // Fewer edges prove nothing, as CS# and D/C# also repeat for the pages of one frame.
    private const int MinEdges = 512;

    // Each end of an interval is a sample uncertain.
    private const int SamplesOfJitter = 2;

    public static bool Repeats(DetectionContext context, int channel)
    {
        if (context.EdgesOn(channel) < MinEdges)
            return false;
        var tolerance = SamplesOfJitter * context.Time.Resolution;
        Span<long> times = stackalloc long[MaxEdgesInCycle + 1];
        Span<long> cycles = stackalloc long[MaxEdgesInCycle + 1];
        var possible = 0UL;
        var count = 0;
        foreach (var edge in context.Window.EdgesOf(channel).TakeWhile(edge => !(edge.Time > context.Window.FirstGap)))
        {
            for (var edges = 2; edges <= MaxEdgesInCycle && edges <= count; edges += 2)
            {
                var cycle = edge.Time - times[(count - edges) % times.Length];
                if (edges == count)
                {
                    cycles[edges] = cycle;
                    possible |= 1UL << edges;
                }
                else if (Math.Abs(cycle - cycles[edges]) > tolerance)
                {
                    possible &= ~(1UL << edges);
                }
            }

            if (possible == 0 && count > MaxEdgesInCycle)
                return false;
            times[count++ % times.Length] = edge.Time;
        }

        return count >= MinEdges;
    }
}
