using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Diagnosing;

internal enum StepKind
{
    Command,
    Pixels,
    Reset,
}

/// <summary>A command with its arguments, the pixel bytes between two commands, or a pulse of RES#.</summary>
internal sealed record Step(StepKind Kind, long Time, byte[] Bytes);

/// <summary>A display's traffic, kept to be replayed.</summary>
/// <param name="Steps">The traffic.</param>
/// <param name="Chip">The chip by whose table it is cut into steps.</param>
/// <param name="Start">What is assumed before the first step.</param>
/// <param name="Time">The meaning of a tick.</param>
/// <param name="End">When the picture is looked at.</param>
internal sealed record Tape(IReadOnlyList<Step> Steps, Chip Chip, StartingState Start, TimeBase Time, long End)
{
    /// <summary>What a step does besides setting registers. A command that lacks arguments does nothing.</summary>
    public Effect EffectOf(Step step)
    {
        var spec = step.Kind == StepKind.Command ? Chip.Commands[step.Bytes[0]] : null;
        return step.Bytes.Length > spec?.Arguments ? spec.Effect : Effect.None;
    }

    /// <summary>The same with other bytes in each step of pixels.</summary>
    public Tape WithPixels(Func<byte[], byte[]> change) =>
        this with
        {
            Steps =
            [
                .. Steps.Select(step => step.Kind == StepKind.Pixels ? step with { Bytes = change(step.Bytes) } : step),
            ],
        };

    /// <summary>The same with other columns in each window.</summary>
    public Tape WithWindows(Func<int, int, (int First, int Last)> change)
    {
        var most = (Chip.Columns / Chip.PixelsPerColumn) - 1;
        Step Changed(Step step)
        {
            var (first, last) = change(step.Bytes[1], step.Bytes[2]);
            return step with
            {
                Bytes = [step.Bytes[0], (byte)Math.Clamp(first, 0, most), (byte)Math.Clamp(last, 0, most)],
            };
        }

        return this with
        {
            Steps = [.. Steps.Select(step => EffectOf(step) == Effect.ColumnWindow ? Changed(step) : step)],
        };
    }

    /// <summary>The same with every column address moved.</summary>
    public Tape Shifted(int columns)
    {
        List<Step> steps = [];
        var column = 0;
        foreach (var step in WithWindows((first, last) => (first + columns, last + columns)).Steps)
        {
            var effect = EffectOf(step);
            if (effect is not (Effect.ColumnLow or Effect.ColumnHigh))
            {
                steps.Add(step);
                continue;
            }

            var nibble = step.Bytes[0] & 0x0F;
            column = effect == Effect.ColumnLow ? (column & 0xF0) | nibble : (nibble << 4) | (column & 0x0F);
            steps.AddRange(PlaceColumn(Chip, column + columns, step.Time));
        }

        return this with
        {
            Steps = steps,
        };
    }

    /// <summary>The two commands of page addressing that put the pointer on a column.</summary>
    public static Step[] PlaceColumn(Chip chip, int column, long time)
    {
        column = Math.Clamp(column, 0, chip.Columns - 1);
        return [Place(chip, Effect.ColumnLow, column & 0x0F, time), Place(chip, Effect.ColumnHigh, column >> 4, time)];
    }

    public static Step Place(Chip chip, Effect effect, int value, long time) =>
        new(StepKind.Command, time, [(byte)(chip.Commands.Opcode(effect) + value)]);
}
