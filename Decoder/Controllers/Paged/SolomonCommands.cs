using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Paged.CommonCommands;
using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Paged;

/// <summary>The commands that two or more of the SSD1306's relatives share.</summary>
internal static class SolomonCommands
{
    public static Field OneColumn => new("columns per step", 1, 0, 1, ScrollStep, 1) { Implied = 1 };

    public static CommandSpec[] FadeAndZoom =>
        [
            One(
                0x23,
                "Set Fade Out and Blinking",
                new Field("fade", 1, 4, 2, Fade, 0) { Labels = ["off", null, "fade out", "blink"] },
                new Field("fade step", 1, 0, 4, FadeInterval, 0) { Format = value => $"{8 * (value + 1)} frames" }
            ),
            One(0xD6, "Set Zoom In", new Field("zoom", 1, 0, 1, Zoom, 0) { Labels = OffOn }),
        ];

    public static CommandSpec Iref =>
        One(
            0xAD,
            "Set Internal IREF",
            new Field("IREF", 1, 4, 1, InternalIref, 0) { Labels = ["external", "internal"] },
            new Field("IREF current", 1, 5, 1, IrefLevel, 0) { Labels = ["19 uA", "30 uA"] },
            Filler(1, 0, 0, 4)
        );

    private static Field RowsPerStep => new("rows per step", 5, 0, 6, ScrollRows, 0);

    private static CommandSpec Addressing =>
        One(
            0x20,
            "Set Memory Addressing Mode",
            new Field("addressing", 1, 0, 2, Mode, 2) { Labels = ["horizontal", "vertical", "page"] }
        ) with
        {
            Pitfall = new(
                bytes => bytes is [_, 0x10],
                "20 10 selects horizontal addressing, though drivers often mean page addressing by it.",
                "For page addressing send 20 02."
            ),
        };

    public static CommandSpec[] Shared(int lastColumn, int contrast, int oscillator) =>
        [
            .. All(contrast),
            .. ScrollSwitch(0x2E, 0x2F),
            MultiplexRatio(least: 15),
            Clock(oscillator),
            PreCharge(),
            ComScanDirection(0xC0, 0xC0),
            ComScanDirection(0xC8, 0xC8),
            Addressing,
            new(
                0x21,
                0x21,
                "Set Column Address",
                2,
                new Field("first column", 1, 0, 8, ColumnStart, 0) { Range = (0, lastColumn) },
                new Field("last column", 2, 0, 8, ColumnEnd, lastColumn) { Range = (0, lastColumn) }
            )
            {
                Effect = Effect.ColumnWindow,
            },
            new(
                0x22,
                0x22,
                "Set Page Address Range",
                2,
                new Field("first page", 1, 0, 3, RowStart, 0),
                new Field("last page", 2, 0, 3, RowEnd, 7)
            )
            {
                Effect = Effect.RowWindow,
            },
            new(
                0xA3,
                0xA3,
                "Set Vertical Scroll Area",
                2,
                new Field("fixed rows", 1, 0, 6, FixedRows, 0),
                new Field("scrolling rows", 2, 0, 7, ScrollAreaRows, 64) { Range = (0, 64) }
            ),
            One(
                0xDA,
                "Set COM Pins Configuration",
                ComLayout,
                new Field("COM banks", 1, 5, 1, ComSwap, 0) { Labels = ["straight", "swapped"] },
                Filler(1, 2, 0, 4)
            ),
        ];

    public static CommandSpec Horizontal(int arguments, Field[] fields) =>
        new(
            0x26,
            0x27,
            "Horizontal Scroll Setup",
            arguments,
            [Leftwards(0), .. fields, RowsPerStep with { Implied = 0 }]
        )
        {
            Effect = Effect.ScrollSetup,
        };

    public static CommandSpec Diagonal(int arguments, Field[] fields) =>
        new(0x29, 0x2A, "Vertical and Horizontal Scroll Setup", arguments, [Leftwards(1), .. fields, RowsPerStep])
        {
            Effect = Effect.ScrollSetup,
        };

    /// <summary>Its fields set no register, so that a scroll that is set up stays as it is.</summary>
    public static CommandSpec ContentScroll(int arguments) =>
        new(
            0x2C,
            0x2D,
            "Content Scroll",
            arguments,
            Leftwards(0) with
            {
                Register = null,
            },
            new Field("first page", 2, 0, 3),
            new Field("last page", 4, 0, 3),
            new Field("first column", arguments - 1, 0, 7),
            new Field("last column", arguments, 0, 7)
        )
        {
            Effect = Effect.ShiftContent,
        };

    public static CommandSpec Deselect(int shift, int bits, int reset, params (int Code, string Ratio)[] levels)
    {
        string Describe(int value)
        {
            var ratio = Array.Find(levels, level => level.Code == value).Ratio;
            return ratio is null ? $"step {value} (unlisted)" : $"{ratio} x VCC";
        }

        var level = new Field("VCOMH", 1, shift, bits, Vcomh, reset)
        {
            Listed = [.. levels.Select(level => level.Code)],
            Format = Describe,
        };
        return One(0xDB, "Set VCOMH Deselect Level", level);
    }
}
