using OledTrace.Controllers;
using static OledTrace.Symptom;

namespace OledTrace.Diagnosing;

/// <summary>Settings that change how bright or steady the glass is. The model does not draw that.</summary>
internal static class DriveDepartures
{
    // Below this, people see the scan.
    private const double LeastSteadyHertz = 70;

    private static readonly Register[] Brightening =
    [
        Register.Contrast,
        Register.ContrastB,
        Register.ContrastC,
        Register.MasterCurrent,
        Register.Vcomh,
        Register.Phase2,
        Register.PreChargeLevel,
    ];

    public static IEnumerable<Departure> Of(Replay bench) =>
        new[] { Pump(bench), Reference(bench), Current(bench), Refresh(bench), Levels(bench) }.OfType<Departure>();

    private static Departure? Pump(Replay bench) =>
        bench.Chip.Pump != ChargePump.None && IsOff(bench, Register.Pump)
            ? Change(
                bench,
                "charge-pump-off",
                [Blank, Dim],
                Odds.Suspect,
                "The charge pump is off, and most modules have no other supply for the glass.",
                "The voltage across the module's VCC capacitor stays below 5 V.",
                new Setting(Register.Pump, 1)
            )
            : null;

    private static Departure? Reference(Replay bench) =>
        IsOff(bench, Register.InternalIref)
            ? Change(
                bench,
                "internal-iref-off",
                [Dim],
                Odds.Fair,
                "If the module has no resistor on IREF, as small ones often do, it needs the internal reference.",
                "The picture is barely visible, whatever the contrast.",
                new Setting(Register.InternalIref, 1),
                new Setting(Register.IrefLevel, 1)
            )
            : null;

    private static Departure? Current(Replay bench)
    {
        const string Sign = "The picture is whole and evenly dim, and brightens with this change.";
        var low = bench
            .Chip.Settings.Where(field =>
                Brightening.Contains(field.Register!.Value) && bench.Registers[field.Register.Value] < field.Reset
            )
            .ToList();
        if (low.Count > 0)
        {
            var values = low.Select(field => $"{field.Name} {field.Describe(bench.Registers[field.Register!.Value])}");
            var message = $"The drive is below the chip's own reset values: {string.Join(", ", values)}.";
            return Change(
                bench,
                "unusual-drive",
                [Dim, Blank],
                Odds.Common,
                message,
                Sign,
                [.. low.Select(field => new Setting(field.Register!.Value, field.Reset!.Value))]
            );
        }

        var contrast = bench.Chip.Commands.SettingOf(Register.Contrast)!;
        var most = Math.Min(contrast.ValidRange.Most, (1 << contrast.Bits) - 1);
        var now = bench.Registers[Register.Contrast];
        return now < most && bench.Knows(Register.Contrast)
            ? Change(
                bench,
                "unusual-drive",
                [Dim],
                Odds.Fair,
                $"The contrast is {now} of {most}.",
                Sign,
                new Setting(Register.Contrast, most)
            )
            : null;
    }

    private static Departure? Levels(Replay bench)
    {
        Register[] levels =
        [
            Register.Vcomh,
            Register.PreChargeLevel,
            Register.SecondPreCharge,
            Register.Phase1,
            Register.Phase2,
        ];
        var changed = bench
            .Chip.Settings.Where(field =>
                levels.Contains(field.Register!.Value)
                && field.Reset is { } reset
                && bench.Registers[field.Register.Value] != reset
            )
            .ToList();
        if (changed.Count == 0)
            return null;
        return Change(
            bench,
            "unusual-drive",
            [Flicker, Colours],
            Odds.Rare,
            "These differ from the chip's reset values, and may not suit the glass: "
                + $"{string.Join(", ", changed.Select(field => field.Name))}.",
            "Rows with many lit pixels shimmer or cast shadows.",
            [.. changed.Select(field => new Setting(field.Register!.Value, field.Reset!.Value))]
        );
    }

    private static Departure? Refresh(Replay bench)
    {
        if (!bench.Knows(Register.Divider))
            return null;
        var hertz = bench.Chip.FrameRate(bench.Registers);
        var fastest = bench.Chip.Commands.SettingOf(Register.Oscillator) is { } oscillator
            ? (1 << oscillator.Bits) - 1
            : 0;
        if (bench.Registers[Register.Divider] == 0 && bench.Registers[Register.Oscillator] == fastest)
            return null;
        return Change(
            bench,
            "slow-refresh",
            [Flicker],
            hertz < LeastSteadyHertz ? Odds.Suspect : Odds.Rare,
            $"The glass is scanned about {Units.Number(hertz, "0")} times a second, which "
                + $"{(hertz < LeastSteadyHertz ? "the eye" : "a camera")} sees.",
            "It flickers even while the bus is silent.",
            new Setting(Register.Divider, 0),
            new Setting(Register.Oscillator, fastest)
        );
    }

    private static bool IsOff(Replay bench, Register register) =>
        bench.Chip.Commands.SettingOf(register) is not null && bench.Knows(register) && bench.Registers[register] == 0;

    private static Departure Change(
        Replay bench,
        string id,
        Symptom[] symptoms,
        double prior,
        string message,
        string sign,
        params Setting[] settings
    )
    {
        var commands = bench.CommandsFor(settings);
        return new Departure(
            id,
            symptoms,
            prior,
            message,
            $"Send {string.Join(" and ", commands)} in the set-up.",
            sign
        )
        {
            Commands = commands,
        };
    }
}
