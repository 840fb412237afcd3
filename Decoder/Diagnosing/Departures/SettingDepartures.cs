using OledTrace.Controllers;
using static OledTrace.Symptom;

namespace OledTrace.Diagnosing;

/// <summary>
/// A command is missing or has another value: every value of every setting that shows in the picture.
/// </summary>
internal static class SettingDepartures
{
    private const string FlipSign = "Text reads backwards, or stands on its head.";
    private const string RollSign =
        "The picture is moved across the scan lines, and what leaves one edge may come in at the other.";
    private const string BankSign = "Every other row is missing or out of place, so text has half or twice its height.";

    private static readonly Dictionary<Register, Fault> Faults = new()
    {
        [Register.Power] = new("display-never-on", [Blank], "Nothing lights, not even noise."),
        [Register.AllOn] = new("all-pixels-on", [Blank, Colours], "Every pixel is lit."),
        [Register.AllOff] = new("all-pixels-off", [Blank], "Nothing lights, not even noise."),
        [Register.Mode] = new(
            "wrong-addressing-mode",
            [Noise, Garbled, Partial, Squeezed],
            "The pixels land in one strip, or in stripes."
        ),
        [Register.SegmentRemap] = new("mirrored", [Mirrored], FlipSign),
        [Register.ComScan] = new("mirrored", [Mirrored], FlipSign),
        [Register.NibbleRemap] = new(
            "wrong-nibble-order",
            [Garbled],
            "Text and slanted edges are ragged, and level lines are whole."
        ),
        [Register.ColourSwap] = new(
            "wrong-colour-order",
            [Colours],
            "Red and blue are exchanged. Green and white are right."
        ),
        [Register.PixelFormat] = new(
            "wrong-pixel-format",
            [Colours, Garbled, Squeezed, Partial],
            "The colours are false, and the picture has the wrong width."
        ),
        [Register.Inverse] = new("inverted", [Colours], "The background is lit, and what is drawn is dark."),
        [Register.Multiplex] = new(
            "rows-not-driven",
            [Partial, Squeezed, Shifted],
            "A band of the glass stays dark, even at power-up."
        ),
        [Register.Offset] = new("display-offset", [Shifted, Partial], RollSign),
        [Register.StartLine] = new("start-line", [Shifted, Partial], RollSign),
        [Register.ComAlternating] = new("com-pins-mismatch", [Squeezed, Garbled, Partial], BankSign),
        [Register.ComSwap] = new(
            "com-pins-mismatch",
            [Squeezed, Garbled, Shifted],
            "Neighbouring rows, or the two halves, are exchanged."
        ),
        [Register.Zoom] = new("zoomed", [Squeezed, Partial], "The upper half fills the glass at twice its height."),
        [Register.Partial] = new("partial-display", [Partial, Blank], "Only a band of rows lights."),
        [Register.Scrolling] = new("scroll-left-on", [Shifted, Garbled], "The picture moves by itself."),
    };

    private static readonly Register[] SpecialModes =
    [
        Register.AllOn,
        Register.AllOff,
        Register.Zoom,
        Register.Partial,
        Register.Scrolling,
    ];

    public static IEnumerable<Departure> Of(Replay bench)
    {
        var usual = Usual(bench);
        foreach (var field in bench.Chip.Settings)
        {
            var register = field.Register!.Value;
            if (!Faults.ContainsKey(register) || !bench.Knows(register))
                continue;
            foreach (var value in ValuesOf(field).Where(value => value != bench.Registers[register]))
            {
                var setting = new Setting(register, value);
                if (usual.Contains(setting))
                    yield return Change(bench, Odds.Suspect, setting);
                else if (!Hides(bench, setting))
                    yield return Change(bench, PriorOfUnusual(register), setting);
            }
        }

        foreach (var flip in Flips(bench))
            yield return flip;
    }

    /// <summary>The settings with which drivers fill this glass, in the direction in which it is scanned.</summary>
    public static Setting[] Geometry(Replay bench) =>
        [
            new(Register.Multiplex, bench.Glass.Lines - 1),
            new(Register.Offset, bench.Glass.OffsetFor(bench.Chip, bench.Registers.ScansInReverse)),
            new(Register.StartLine, 0),
            .. bench.Glass.ComSettings,
        ];

    public static Symptom[] SymptomsOf(Register register) => Faults[register].Symptoms;

    public static string IdOf(Register register) => Faults[register].Id;

    public static string SignOf(Register register) => Faults[register].Sign;

    private static Setting[] Usual(Replay bench)
    {
        return
        [
            .. Geometry(bench),
            .. SpecialModes.Select(register => new Setting(register, 0)),
            .. bench.Chip.PixelOrder(bench.Registers.IsRemapped),
            new(Register.Power, 1),
            new(Register.Inverse, 0),
            new(Register.ColourSwap, bench.Glass.NeedsColourSwap ? 1 : 0),
        ];
    }

    // Switching the display off makes any noise go away, and mends nothing.
    private static bool Hides(Replay bench, Setting setting) =>
        setting.Register == Register.Power
        || SpecialModes.Contains(setting.Register)
        || (setting.Register == Register.Multiplex && setting.Value < bench.Registers[Register.Multiplex]);

    private static double PriorOfUnusual(Register register) =>
        register switch
        {
            Register.Mode or Register.NibbleRemap or Register.ColourSwap => Odds.Common,
            Register.SegmentRemap or Register.ComScan or Register.PixelFormat or Register.Inverse => Odds.Rare,
            _ => Odds.Remote,
        };

    private static IEnumerable<int> ValuesOf(Field field)
    {
        var count = field.Labels?.Length ?? (field.Implied is null ? 1 << field.Bits : 2);
        return Enumerable.Range(0, count).Where(field.IsValid);
    }

    // A flip may take a second setting: the order of the pixels in an address, or the offset of short glass.
    private static IEnumerable<Departure> Flips(Replay bench)
    {
        var (chip, registers) = (bench.Chip, bench.Registers);
        if (!bench.Knows(Register.SegmentRemap) || !bench.Knows(Register.ComScan))
            yield break;
        var reversed = !registers.ScansInReverse;
        var turn = bench.Glass.OffsetFor(chip, reversed) - bench.Glass.OffsetFor(chip, !reversed);
        var across = chip.PixelOrder(!registers.IsRemapped);
        Setting[] down =
        [
            new(Register.ComScan, reversed ? 1 : 0),
            new(Register.Offset, (registers[Register.Offset] + turn + chip.Rows) % chip.Rows),
        ];
        var isMirrored = bench.Glass.IsMirrored(registers);
        yield return Change(bench, isMirrored ? Odds.Suspect : Odds.Fair, across);
        yield return Change(bench, isMirrored ? Odds.Suspect : Odds.Fair, down);
        yield return Change(bench, isMirrored ? Odds.Rare : Odds.Common, [.. across, .. down]) with
        {
            Variant = "turned",
            Message = "The glass may be mounted the other way up than the firmware assumes.",
            Sign = "Text stands on its head, and reads rightly when the module is turned round.",
        };
    }

    private static Departure Change(Replay bench, double prior, params Setting[] settings)
    {
        settings = Array.FindAll(settings, setting => setting.Value != bench.Registers[setting.Register]);
        var (register, value) = settings[0];
        var fault = Faults[register];
        var field = bench.Chip.Commands.SettingOf(register)!;
        var commands = bench.CommandsFor(settings);
        var sent = bench.Registers.WasSent(register) ? "is set to" : "is never set, and so stays at";
        var message =
            $"The setting '{field.Name}' {sent} {field.Describe(bench.Registers[register])}, and may have "
            + $"to be {field.Describe(value)}.";
        return new Departure(
            fault.Id,
            fault.Symptoms,
            prior,
            message,
            $"Send {string.Join(" and ", commands)} "
                + $"{(bench.Registers.WasSent(register) ? "in its place" : "in the set-up")}.",
            fault.Sign
        )
        {
            Variant = fault.Id == "mirrored" ? register.ToString() : "",
            Settings = commands.Length > 0 ? settings : [],
            Commands = commands,
        };
    }

    private sealed record Fault(string Id, Symptom[] Symptoms, string Sign);
}
