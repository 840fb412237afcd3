using System.Numerics;
using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Windowed;

/// <summary>The commands that several grey and colour chips share.</summary>
internal static class WindowedCommands
{
    public const int ColumnWindow = 0x15;
    public const int RowWindow = 0x75;
    public const int WriteRam = 0x5C;

    private static readonly string[] PinStates = ["floating", "input", "low", "high"];

    public static CommandSpec[] Essentials(WindowedChip chip) =>
        [
            Window(ColumnWindow, "Column", ColumnStart, ColumnEnd, chip.ColumnAddresses) with
            {
                Effect = Effect.ColumnWindow,
            },
            Window(RowWindow, "Row", RowStart, RowEnd, chip.Rows) with
            {
                Effect = Effect.RowWindow,
            },
            One(0xA1, "Set Display Start Line", Address("start line", 1, chip.Rows, StartLine, 0)),
            DisplayOffset(chip, reset: 0),
            new(0xAE, 0xAE, "Display Off", 0, PowerState(0)),
            new(0xAF, 0xAF, "Display On", 0, PowerState(1)),
        ];

    public static CommandSpec DisplayOffset(Chip chip, int reset) =>
        One(0xA2, "Set Display Offset", Address("display offset", 1, chip.Rows, Offset, reset));

    /// <summary>One setting with four values. The chips differ in which of A4 and A6 is the normal one.</summary>
    public static CommandSpec[] DisplayModes(int normal, int allOff) =>
        [
            DisplayMode(normal, "Normal Display", null),
            DisplayMode(0xA5, "Entire Display On", AllOn),
            DisplayMode(allOff, "Entire Display Off", AllOff),
            DisplayMode(0xA7, "Inverse Display", Inverse),
        ];

    public static CommandSpec[] RamAccess =>
        [new(WriteRam, WriteRam, "Write RAM", 0) { Effect = Effect.BeginWrite }, Plain(0x5D, "Read RAM")];

    public static CommandSpec CommandLock =>
        One(0xFD, "Set Command Lock", Switch("command lock", 1, 2, Locked), Filler(1, 2, 3, 5), Filler(1, 2, 0, 2)) with
        {
            Effect = Effect.Lock,
        };

    public static Field[] RemapFields =>
        [
            new("addressing mode", 1, 0, 1, Mode, 0) { Labels = ["horizontal", "vertical"] },
            new("COM scan", 1, 4, 1, ComScan, 0) { Labels = ["forward", "reversed"] },
        ];

    /// <summary>A0 on the chips that have two pixels an address.</summary>
    public static CommandSpec RemapOfPairs =>
        One(
            0xA0,
            "Set Remap",
            Switch("column remap", 1, 0, SegmentRemap),
            Switch("nibble remap", 1, 1, NibbleRemap),
            RemapFields[0] with
            {
                Shift = 2,
            },
            RemapFields[1],
            Split(6)
        );

    public static Field Split(int shift, int reset = 0) =>
        new("COM pins", 1, shift, 1, ComAlternating, reset) { Labels = ["sequential", "alternating"] };

    public static CommandSpec Plain(int opcode, string name) => new(opcode, opcode, name, 0);

    public static CommandSpec Many(int opcode, string name, int arguments, params Field[] fields) =>
        new(opcode, opcode, name, arguments, fields);

    public static IEnumerable<CommandSpec> NoOperations(params int[] opcodes) =>
        opcodes.Select(opcode => Plain(opcode, "No Operation"));

    /// <summary>A row or a column. The chip keeps as many bits as the last one needs.</summary>
    public static Field Address(string name, int index, int count, Register? register = null, int? reset = null) =>
        new(name, index, 0, BitOperations.Log2((uint)count - 1) + 1, register, reset)
        {
            Listed = BitOperations.IsPow2(count) ? null : [.. Enumerable.Range(0, count)],
        };

    public static CommandSpec MultiplexRatio(int opcode, int rows) =>
        One(
            opcode,
            "Set Multiplex Ratio",
            Address("mux ratio", 1, rows, Multiplex, rows - 1) with
            {
                Range = (15, rows - 1),
                Format = value => $"{value + 1}",
            }
        );

    public static CommandSpec SingleContrast(int opcode, int reset, int bits = 8) =>
        One(opcode, "Set Contrast", new Field("contrast", 1, 0, bits, Contrast, reset));

    public static CommandSpec Master(int opcode) =>
        One(
            opcode,
            "Set Master Current",
            new Field("master current", 1, 0, 4, MasterCurrent, 15) { Format = value => $"{value + 1}/16" }
        );

    public static Field InternalVdd => Switch("VDD regulator", 1, 0, Regulator, reset: 1);

    public static CommandSpec Phases(int reset) =>
        One(
            0xB1,
            "Set Phase Length",
            Phase("first phase", 0, Phase1, reset & 15, least: 1),
            Phase("second phase", 4, Phase2, reset >> 4, least: 1)
        );

    /// <summary>The same where the first phase lasts twice its value and one clock.</summary>
    public static CommandSpec LongPhases(int reset) =>
        One(
            0xB1,
            "Set Phase Length",
            Phase("first phase", 0, Phase1, reset & 15, least: 2) with
            {
                Format = value => $"{(2 * value) + 1}",
            },
            Phase("second phase", 4, Phase2, reset >> 4, least: 3)
        );

    public static CommandSpec Clock(int reset) =>
        ClockWith(new Field("clock divider", 1, 0, 4, Divider, reset & 15) { Format = value => $"{value + 1}" }, reset);

    public static CommandSpec ClockInPowersOfTwo(int reset) =>
        ClockWith(
            new Field("clock divider", 1, 0, 4, Divider, reset & 15)
            {
                Range = (0, 10),
                Format = value => $"{1 << value}",
            },
            reset
        );

    public static CommandSpec SecondPreChargePeriod(int reset) =>
        One(0xB6, "Set Second Pre-charge Period", new Field("second pre-charge", 1, 0, 4, SecondPreCharge, reset));

    public static CommandSpec PreChargeVoltage(int opcode, Field level) =>
        One(opcode, "Set Pre-charge Voltage", level with { Name = "pre-charge level", Register = PreChargeLevel });

    public static CommandSpec ComVoltage(Field level) =>
        One(0xBE, "Set VCOMH", level with { Name = "VCOMH", Register = Vcomh });

    /// <summary>
    /// A voltage as a share of a supply. Between the values that the datasheet prints, it is interpolated.
    /// </summary>
    public static Field Level(
        int bits,
        int reset,
        double lowest,
        double highest,
        string supply = "VCC",
        params (int Value, double Share)[] between
    )
    {
        (int Value, double Share)[] printed = [(0, lowest), .. between, ((1 << bits) - 1, highest)];
        string Describe(int value)
        {
            var below = printed.Last(point => point.Value <= value);
            var above = printed.First(point => point.Value >= value);
            var share =
                below.Share
                + ((above.Share - below.Share) * (value - below.Value) / Math.Max(1, above.Value - below.Value));
            return $"{(below == above ? "" : "about ")}{Units.Number(share, "0.00")} x {supply}";
        }

        return new Field("", 1, 0, bits, null, reset) { Format = Describe };
    }

    /// <summary>Bit 0 of AD, which must be cleared after a reset.</summary>
    public static Field VccSource => new("VCC", 1, 0, 1, ExternalVcc, 1) { Labels = ["external", "as after reset"] };

    public static Requirement ExternalVccRequirement(string command) =>
        new(
            new Setting(ExternalVcc, 0),
            IsKeptByAllDrivers: true,
            $"The datasheet requires {command} after every reset, to select the external VCC. Without it "
                + "the display may stay dark.",
            $"Send {command} before AF."
        );

    /// <summary>The same level in a wider field, whose higher values all mean one supply.</summary>
    public static Field OrAbove(this Field level, int bits, string supply) =>
        level with
        {
            Bits = bits,
            Format = value => value < 1 << level.Bits ? level.Format!(value) : supply,
        };

    public static Field Pin(string name, int shift, Register? register = null) =>
        new(name, 1, shift, 2, register, 2) { Labels = PinStates };

    /// <summary>
    /// B8 with a pulse width for every so many levels, and B9, which brings back the built-in widths.
    /// </summary>
    public static CommandSpec[] GreyTable(int entries, int builtInTop, int bits = 8, int levelStep = 1)
    {
        var top = new Field("longest pulse", entries, 0, bits, DrivePulse, builtInTop);
        var lower = Enumerable
            .Range(1, entries - 1)
            .Select(index => new Field($"level {1 + ((index - 1) * levelStep)}", index, 0, bits));
        return
        [
            Many(0xB8, "Set Grey Scale Table", entries, [.. lower, top]),
            Many(0xB9, "Use Built-in Grey Scale Table", 0, top with { Implied = builtInTop }),
        ];
    }

    public static Field Interval(int index, int bits, int[] frames) =>
        new("scroll interval", index, 0, bits, ScrollInterval, 0)
        {
            Labels = [.. frames.Select(count => $"{count} frames")],
        };

    /// <summary>The column and the row of a corner, from argument <paramref name="index"/> on.</summary>
    public static Field[] Corner(WindowedChip chip, string name, int index) =>
        [Address($"{name} column", index, chip.ColumnAddresses), Address($"{name} row", index + 1, chip.Rows)];

    public static CommandSpec Drawing(WindowedChip chip, int opcode, string name, params Field[] others) =>
        Many(opcode, name, 4 + others.Length, [.. Corner(chip, "first", 1), .. Corner(chip, "last", 3), .. others]) with
        {
            Effect = Effect.Draw,
        };

    private static CommandSpec Window(int opcode, string name, Register first, Register last, int count)
    {
        var noun = name.ToLowerInvariant();
        return Many(
            opcode,
            $"Set {name} Address",
            2,
            Address($"first {noun}", 1, count, first, 0),
            Address($"last {noun}", 2, count, last, count - 1)
        );
    }

    private static CommandSpec DisplayMode(int opcode, string name, Register? chosen)
    {
        Field State(string label, Register register) =>
            Switch(label, 0, 0, register) with
            {
                Implied = register == chosen ? 1 : 0,
            };
        return Many(
            opcode,
            name,
            0,
            State("inverse", Inverse),
            State("all pixels lit", AllOn),
            State("all pixels dark", AllOff)
        );
    }

    // Working drivers send phases that are too short.
    private static Field Phase(string name, int shift, Register register, int reset, int least) =>
        new(name, 1, shift, 4, register, reset) { Listed = [.. Enumerable.Range(least, 16 - least)] };

    private static CommandSpec ClockWith(Field divider, int reset) =>
        One(0xB3, "Set Display Clock", divider, new Field("oscillator step", 1, 4, 4, Oscillator, reset >> 4));
}
