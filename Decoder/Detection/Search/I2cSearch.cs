using System.Numerics;
using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>
/// Proposes SDA for one SCL. On a true SDA, a whole number of bytes lies between a START and the next STOP or START.
/// All channels are counted in one pass.
/// </summary>
internal static class I2cSearch
{
    private const int ClocksPerByte = 9;

    // An unrelated channel gets that right one time in nine. Allow three wrong per right one, and some more for noise.
    private const int BrokenPerWholeOfWrongChannel = 3;
    private const int TransfersOfChatter = 256;

    public static IEnumerable<Wiring> Propose(DetectionContext context, int clock)
    {
        var clockMask = 1UL << clock;
        var candidates = context.Active.AsChannelSet() & ~clockMask;
        var clocksAtMark = new int[Limits.Lanes];
        var whole = new int[Limits.Lanes];
        var broken = new int[Limits.Lanes];
        var started = 0UL;
        var clocks = 0;
        var levels = context.Window.First.Levels;
        foreach (var block in context.Window.Blocks)
        {
            foreach (var edge in block.Edges)
            {
                clocks += (int)((edge.Levels & ~levels & clockMask) >> clock);
                var marks = (edge.Levels & levels & clockMask) == 0 ? 0 : (edge.Levels ^ levels) & candidates;
                for (; marks != 0; marks &= marks - 1)
                {
                    var channel = BitOperations.TrailingZeroCount(marks);
                    if (started.Has(channel))
                        (IsWhole(clocks - clocksAtMark[channel]) ? whole : broken)[channel]++;
                    clocksAtMark[channel] = clocks;
                    started = (started & ~(1UL << channel)) | (~edge.Levels & (1UL << channel));
                }

                levels = edge.Levels;
            }
        }

        // The end of the capture may cut the only transfer.
        bool HasOpenTransfer(int channel) => started.Has(channel) && clocks - clocksAtMark[channel] > ClocksPerByte;
        bool Frames(int channel) =>
            (whole[channel] > 0 || HasOpenTransfer(channel))
            && broken[channel] <= TransfersOfChatter + (BrokenPerWholeOfWrongChannel * whole[channel]);
        var wiring = new Wiring(BusKind.I2c).With(PinRole.Scl, clock);
        return context.Active.Where(Frames).Select(channel => wiring.With(PinRole.Sda, channel));
    }

    // One more clock pulse carries the STOP or the repeated START.
    private static bool IsWhole(int clocks) => clocks > ClocksPerByte && clocks % ClocksPerByte == 1;
}
