using OledTrace.Controllers;
using OledTrace.Detection;
using static OledTrace.Symptom;

namespace OledTrace.Diagnosing;

/// <summary>
/// The module has another chip or other glass than the firmware assumes. What the user has given is kept.
/// </summary>
/// <param name="meant">The traffic on the hardware that it suits.</param>
/// <param name="detected">What is given, and what is guessed.</param>
internal sealed class HardwareDepartures(Replay meant, DetectionResult detected)
{
    private const string EdgeSign =
        "The picture is moved by a few columns, and one edge has noise or the other edge's pixels.";

    public IEnumerable<Departure> All()
    {
        var glasses = detected.GlassIsGiven ? [] : OtherGlasses().Select(OnOtherGlass);
        var chips = detected.ChipIsGiven || !meant.Chip.HasPageMode ? [] : Chips.All.Select(OnOtherChip);
        return glasses.Concat(chips).OfType<Departure>();
    }

    private IEnumerable<Glass> OtherGlasses()
    {
        var (chip, glass) = meant.Hardware;
        List<Glass> others = [.. chip.KnownGlasses];
        if (chip.Commands.SettingOf(Register.ComAlternating) is not null)
            others.Add(glass with { Alternating = !glass.Alternating });

        // Glass that leaves a few columns spare is bonded at either end of them, or in the middle.
        var spare = chip.Columns - glass.Width;
        if (spare is > 0 and <= 4 && !glass.IsTurned)
        {
            others.AddRange(
                new[] { 0, spare / 2, spare }.Select(first => glass.StartingAt(first, chip, remapped: true))
            );
        }

        return others.Distinct().Where(other => other != glass);
    }

    private int ShiftFor(Replay bench) =>
        bench.Glass.FirstColumn(bench.Chip, meant.Registers.IsRemapped)
        - meant.Glass.FirstColumn(meant.Chip, meant.Registers.IsRemapped);

    private Departure? OnOtherGlass(Glass glass)
    {
        var bench = new Replay(meant.Tape, meant.Hardware with { Glass = glass });
        var isSameSize = glass.Size == meant.Glass.Size;

        // Where the firmware draws more than the guessed glass shows, it may have the right columns already.
        var shift = glass.Width > meant.Glass.Width ? 0 : ShiftFor(bench);
        var settings = shift == 0 && isSameSize ? OneSettingThatMends(bench) ?? Geometry(bench) : Geometry(bench);
        if (settings.Length == 0 && shift == 0)
            return null;

        string[] commands =
        [
            .. bench.CommandsFor(settings),
            .. shift == 0 ? [] : WindowDepartures.LastPlacing(meant.Tape.Shifted(shift)),
        ];
        var leading =
            isSameSize && glass.Alternating != meant.Glass.Alternating ? Register.ComAlternating
            : settings.Length > 0 ? settings[0].Register
            : (Register?)null;
        var isUsual = glass.Size == meant.Chip.Panels[0];
        var what =
            !isSameSize ? $"is {glass.Size}"
            : shift != 0 ? $"starts at column {glass.FirstColumn(bench.Chip, bench.Registers.IsRemapped)}"
            : "is bonded to other COM lines of the chip";
        var redraw = isSameSize ? "" : $", and draw {glass.Size} pixels";
        Symptom[] symptoms =
        [
            .. settings.SelectMany(setting => SettingDepartures.SymptomsOf(setting.Register)),
            .. shift == 0 ? [] : new[] { Shifted, Partial },
        ];
        return new Departure(
            leading is { } register ? SettingDepartures.IdOf(register) : "column-offset",
            symptoms,
            isUsual && !isSameSize ? Odds.Common
                : isSameSize ? Odds.Fair
                : Odds.Rare,
            $"If your glass {what}, this set-up does not suit it.",
            $"Send {string.Join(", ", commands)}{redraw}.",
            isSameSize
                ? leading is { } first
                    ? SettingDepartures.SignOf(first)
                    : EdgeSign
                : $"The module's listing or label says {glass.Size}."
        )
        {
            Variant =
                isSameSize ? $"wiring {shift}"
                : isUsual ? "usual size"
                : "size",
            Bench = bench,
            Settings = settings,
            Rewrite = shift == 0 ? null : tape => tape.Shifted(shift),
            Commands = commands,
        };
    }

    private static Setting[] Geometry(Replay bench) =>
        Array.FindAll(SettingDepartures.Geometry(bench), setting =>
            setting.Value != bench.Registers[setting.Register] && bench.CommandsFor([setting]).Length > 0
        );

    private Setting[]? OneSettingThatMends(Replay bench)
    {
        var moves =
            from register in new[] { Register.StartLine, Register.Offset }
            from value in Enumerable.Range(0, bench.Chip.Rows)
            select new[] { new Setting(register, value) };
        return bench.Glass.Alternating == meant.Glass.Alternating
            ? moves.FirstOrDefault(move => bench.PictureWith(move).ShowsSameAs(meant.Picture))
            : null;
    }

    private Departure? OnOtherChip(Chip chip)
    {
        var isAlike = chip.Family == meant.Chip.Family && chip != meant.Chip;
        if (!isAlike || chip.GenericPanel(meant.Glass.Size) is not { } glass)
            return null;
        var bench = new Replay(meant.Tape, new Hardware(chip, glass));
        var shift = ShiftFor(bench);
        var lacksPump =
            chip.Pump != ChargePump.None && bench.Knows(Register.Pump) && bench.Registers[Register.Pump] == 0;
        if (!lacksPump && bench.Picture.ShowsSameAs(meant.Picture))
            return null;

        var prior = chip == meant.Chip.MistakenFor ? Odds.Common + 1 : Odds.Fair;
        var assumption = $"If your module has an {chip.Name}";
        if (!lacksPump && bench.PictureWith([], tape => tape.Shifted(shift)).ShowsSameAs(meant.Picture))
        {
            var placing = WindowDepartures.LastPlacing(meant.Tape.Shifted(shift));
            var first = glass.FirstColumn(chip, meant.Registers.IsRemapped);
            return new Departure(
                "column-offset",
                [Shifted],
                prior + 1,
                $"{assumption}, its glass starts at column {first}, and the firmware draws from column "
                    + $"{first - shift}.",
                $"Move every column address by {shift}, as in {string.Join(' ', placing)}.",
                EdgeSign
            )
            {
                Variant = "chip",
                Bench = bench,
                Rewrite = tape => tape.Shifted(shift),
                Commands = placing,
            };
        }

        Setting[] pump = lacksPump ? [new(Register.Pump, 1)] : [];
        string[] commands =
        [
            .. bench.CommandsFor(pump),
            .. lacksPump ? [] : Tape.PlaceColumn(chip, chip.UsualFirstColumn, 0).Select(step => Units.Hex(step.Bytes)),
        ];
        return new Departure(
            "wrong-controller",
            lacksPump ? [Blank, Dim] : [Garbled, Partial, Noise],
            prior,
            lacksPump
                ? $"{assumption}, it stays dark, as the firmware never starts its charge pump."
                : $"{assumption}, it does not follow this addressing, which is for an {meant.Chip.Name}.",
            $"Use an {chip.DriverName} driver. "
                + (
                    lacksPump
                        ? $"It sends {commands[0]}."
                        : $"Before each page it sends {chip.Commands.Hex(Effect.Row)}+page, "
                            + $"{string.Join(" and ", commands)}."
                ),
            lacksPump
                ? "The voltage across the module's VCC capacitor stays below 5 V."
                : "One strip changes with the picture, and the rest keeps its noise."
        )
        {
            Bench = bench,
            Settings = pump,
            Rewrite = _ => PageByPage(bench, shift),
            Commands = commands,
        };
    }

    /// <summary>What a driver for another chip sends to have the same bytes in the same places.</summary>
    private Tape PageByPage(Replay bench, int shift)
    {
        var chip = bench.Chip;
        List<Step> steps = [];
        _ = new Replay(meant.Tape, meant.Hardware, listen: controller => controller.Written += run =>
            {
                for (var at = 0; at < run.Count; at++)
                {
                    if (run.Cells[at] == DisplayRam.Nowhere)
                        continue;
                    var (page, column) = controller.Ram.AddressOf(run.Cells[at]);
                    steps.Add(Tape.Place(chip, Effect.Row, page, run.Time));
                    steps.AddRange(Tape.PlaceColumn(chip, column + shift, run.Time));
                    steps.Add(new Step(StepKind.Pixels, run.Time, [run.Values[at]]));
                }
            });
        Register[] kept =
        [
            Register.SegmentRemap,
            Register.ComScan,
            Register.Multiplex,
            Register.Offset,
            Register.StartLine,
            Register.ComAlternating,
            Register.Inverse,
            Register.Power,
        ];
        var setup = kept.Select(register => chip.Commands.Encode(new Setting(register, meant.Registers[register])))
            .Where(bytes => bytes.Length > 0)
            .Select(bytes => new Step(StepKind.Command, meant.Tape.End, bytes));
        return meant.Tape with
        {
            Chip = chip,
            Steps = [.. setup, .. steps],
            Start = new StartingState { StartsFromReset = true },
        };
    }
}
