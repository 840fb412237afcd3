using System.Numerics;
using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>
/// Finds the lanes that pulse while a strobe is active. A data line takes its value once and holds it.
/// </summary>
internal static class InnerPulses
{
    // Chatter makes the rest.
    private const int AccessesPerPulsedOne = 4;
    private const int AccessesOfChatter = 150;

    public static ulong Channels(DetectionContext context, int strobe, bool isActiveHigh)
    {
        var ringing = context.CrosstalkTicks;
        var strobeMask = 1UL << strobe;
        var activeLevel = isActiveHigh ? strobeMask : 0;
        var firstMove = new long[Limits.Lanes];
        var pulsedAccesses = new int[Limits.Lanes];
        var levels = context.Window.First.Levels;
        var moved = 0UL;
        var pulsed = 0UL;
        foreach (var block in context.Window.Blocks)
        {
            foreach (var edge in block.Edges)
            {
                var changed = edge.Levels ^ levels;
                levels = edge.Levels;
                if ((changed & strobeMask) != 0 || (levels & strobeMask) != activeLevel)
                {
                    pulsed.CountInto(pulsedAccesses);
                    moved = 0;
                    pulsed = 0;
                    continue;
                }

                for (var channels = changed & ~pulsed; channels != 0; channels &= channels - 1)
                {
                    var channel = BitOperations.TrailingZeroCount(channels);
                    if (!moved.Has(channel))
                        firstMove[channel] = edge.Time;
                    else if (edge.Time - firstMove[channel] > ringing)
                        pulsed |= 1UL << channel;
                }

                moved |= changed;
            }
        }

        var accesses = context.EdgesOn(strobe) / Pulse.EdgeCount;
        var excused = Math.Min(accesses / 2, AccessesOfChatter + (accesses / AccessesPerPulsedOne));
        return context.Active.Where(channel => pulsedAccesses[channel] > excused).AsChannelSet();
    }
}
