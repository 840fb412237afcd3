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

    public static ulong Lanes(Scene scene, int strobe, bool isActiveHigh)
    {
        var ringing = scene.CrosstalkTicks;
        var strobeMask = 1UL << strobe;
        var activeLevel = isActiveHigh ? strobeMask : 0;
        var firstMove = new long[Limits.Lanes];
        var pulsedAccesses = new int[Limits.Lanes];
        var levels = scene.Window.First.Levels;
        var moved = 0UL;
        var pulsed = 0UL;
        foreach (var block in scene.Window.Blocks)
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

                for (var lanes = changed & ~pulsed; lanes != 0; lanes &= lanes - 1)
                {
                    var lane = BitOperations.TrailingZeroCount(lanes);
                    if (!moved.Has(lane))
                        firstMove[lane] = edge.Time;
                    else if (edge.Time - firstMove[lane] > ringing)
                        pulsed |= 1UL << lane;
                }

                moved |= changed;
            }
        }

        var accesses = scene.EdgesOn(strobe) / Pulse.EdgeCount;
        var excused = Math.Min(accesses / 2, AccessesOfChatter + (accesses / AccessesPerPulsedOne));
        return scene.Active.Where(lane => pulsedAccesses[lane] > excused).AsLaneSet();
    }
}
