using OledTrace.Controllers;
using static OledTrace.Symptom;

namespace OledTrace.Diagnosing;

/// <summary>What the firmware repeats, from frame to frame or from page to page.</summary>
internal static class RhythmDepartures
{
    // A few characters that are erased and drawn again, and a third of all that is drawn.
    private const int LeastRestoredBytes = 24;
    private const int LitBytesPerRestored = 3;

    private const int LeastBlinks = 2;

    public static IEnumerable<Departure> Of(Replay bench)
    {
        var (lit, restored, blinks) = Count(bench);
        if (restored >= LeastRestoredBytes)
        {
            yield return new Departure(
                "cleared-between-frames",
                [Flicker, Dim],
                restored * LitBytesPerRestored >= lit ? Odds.Suspect + 2 : Odds.Common,
                $"{100L * restored / lit}% of the lit bytes restore what was erased just before. The chip "
                    + "has one buffer, so the glass shows each erasing.",
                "Clear the buffer in the processor, and send only the finished frame. Without a buffer, "
                    + "draw text with its background.",
                "It flickers at the rate of the updates, and is steady when they stop."
            );
        }

        if (blinks >= LeastBlinks)
        {
            yield return new Departure(
                "repeated-setup",
                [Flicker],
                Odds.Suspect + 2,
                "The display is switched off or reset again and again, as when the set-up runs in the "
                    + "loop or the processor restarts.",
                "Set the display up once, and leave it on while drawing.",
                "The whole glass goes dark at once, at a steady rate."
            );
        }

        if (RepeatsOneRow(bench))
        {
            yield return new Departure(
                "repeated-page",
                [Garbled, Partial, Noise, Squeezed],
                Odds.Suspect + 2,
                $"Every {bench.Chip.Family.RowNoun} gets the same bytes, so the pointer into the frame "
                    + "buffer may stand still.",
                $"Move the source on by {bench.Ram.BytesAcross(bench.Glass.Segments)} bytes for each "
                    + $"{bench.Chip.Family.RowNoun}.",
                "The top of the picture is repeated down the glass."
            );
        }
    }

    private static (int Lit, int Restored, int Blinks) Count(Replay bench)
    {
        var (lit, restored, blinks) = (0, 0, 0);
        var held = new byte[bench.Ram.CellCount];
        var isErased = new bool[held.Length];
        void OnWrite(WriteRun run)
        {
            for (var at = 0; at < run.Count; at++)
            {
                var (cell, value) = (run.Cells[at], run.Values[at]);
                if (cell == DisplayRam.Nowhere)
                    continue;
                if (value != 0)
                {
                    lit++;
                    restored += isErased[cell] && held[cell] == value ? 1 : 0;
                    held[cell] = value;
                }

                isErased[cell] = value == 0;
            }
        }

        _ = new Replay(bench.Tape, bench.Hardware, listen: controller =>
        {
            controller.Written += OnWrite;
            controller.Drawn += (_, isLit) =>
                controller.Ram.DrawnCells().ToList().ForEach(cell => isErased[cell] = !isLit);
            controller.Resetting += _ => blinks += controller.Registers.IsOn ? 1 : 0;
            controller.CommandArriving += command =>
                blinks += controller.Registers.IsOn && command.Sets(Register.Power) == 0 ? 1 : 0;
        });
        return (lit, restored, blinks);
    }

    private static bool RepeatsOneRow(Replay bench)
    {
        var picture = bench.Picture;
        var period = picture.Width * (picture.Height / bench.Ram.RowsFor(picture.Height));
        var pixels = Enumerable.Range(0, picture.Pixels.Length);
        return pixels.Skip(period).All(at => picture.ColourAt(at) == picture.ColourAt(at - period))
            && pixels.Any(at => picture.ColourAt(at) != picture.ColourAt(0));
    }
}
