using static OledTrace.Controllers.CommandRows;
using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Paged;

/// <summary>The commands that all six chips share.</summary>
internal static class CommonCommands
{
    public static CommandSpec[] All(int contrast) =>
        [
            new(0x00, 0x0F, "Set Lower Column Address", 0, new Field("low nibble", 0, 0, 4))
            {
                Effect = Effect.ColumnLow,
            },
            new(0x10, 0x1F, "Set Higher Column Address", 0, new Field("high nibble", 0, 0, 4))
            {
                Effect = Effect.ColumnHigh,
            },
            new(0x40, 0x7F, "Set Display Start Line", 0, new Field("start line", 0, 0, 6, StartLine, 0)),
            One(0x81, "Set Contrast", new Field("contrast", 1, 0, 8, Contrast, contrast)),
            new(
                0xA0,
                0xA1,
                "Set Segment Remap",
                0,
                new Field("segment remap", 0, 0, 1, SegmentRemap, 0) { Labels = OffOn }
            ),
            new(
                0xA4,
                0xA5,
                "Entire Display On",
                0,
                new Field("all pixels", 0, 0, 1, AllOn, 0) { Labels = ["follow RAM", "lit"] }
            ),
            new(
                0xA6,
                0xA7,
                "Set Normal/Inverse Display",
                0,
                new Field("inverse", 0, 0, 1, Inverse, 0) { Labels = OffOn }
            ),
            new(0xAE, 0xAE, "Display Off", 0, PowerState(0)),
            new(0xAF, 0xAF, "Display On", 0, PowerState(1)),
            new(0xB0, 0xB7, "Set Page Address", 0, new Field("page", 0, 0, 3)) { Effect = Effect.Row },
            One(0xD3, "Set Display Offset", new Field("display offset", 1, 0, 6, Offset, 0)),
            new(0xE3, 0xE3, "No Operation", 0),
        ];

    public static CommandSpec[] ReadModifyWrite =>
        [
            new(0xE0, 0xE0, "Enter Read-Modify-Write", 0) { Effect = Effect.BeginReadModifyWrite },
            new(0xEE, 0xEE, "Leave Read-Modify-Write", 0) { Effect = Effect.EndReadModifyWrite },
        ];

    public static CommandSpec ComScanDirection(int first, int last) =>
        new(
            first,
            last,
            "Set COM Scan Direction",
            0,
            new Field("COM scan", 0, 3, 1, ComScan, 0) { Labels = ["forward", "reversed"] }
        );

    public static CommandSpec MultiplexRatio(int least) =>
        One(
            0xA8,
            "Set Multiplex Ratio",
            new Field("mux ratio", 1, 0, 6, Multiplex, 63) { Range = (least, 63), Format = value => $"{value + 1}" }
        );

    public static CommandSpec Clock(int oscillator) =>
        One(
            0xD5,
            "Set Display Clock",
            new Field("clock divider", 1, 0, 4, Divider, 0) { Format = value => $"{value + 1}" },
            new Field("oscillator step", 1, 4, 4, Oscillator, oscillator)
        );

    // The datasheets forbid a phase of 0, but drivers send it to dim the panel.
    public static CommandSpec PreCharge(int minPhase1 = 1) =>
        One(
            0xD9,
            "Set Pre-charge Period",
            new Field("first phase", 1, 0, 4, Phase1, 2) { Listed = [.. Enumerable.Range(minPhase1, 16 - minPhase1)] },
            new Field("second phase", 1, 4, 4, Phase2, 2) { Listed = [.. Enumerable.Range(1, 15)] }
        );

    public static Field ComLayout =>
        new("COM pins", 1, 4, 1, ComAlternating, 1) { Labels = ["sequential", "alternating"] };

    public static Field Leftwards(int shift) =>
        new("scroll direction", 0, shift, 1, ScrollLeft, 0) { Labels = ["right", "left"] };

    /// <summary>First page, interval and last page, from argument <paramref name="index"/> on.</summary>
    public static Field[] ScrollPages(int index, int[] intervals, int lastPageAtReset = 0) =>
        [
            new("first scroll page", index, 0, 3, ScrollFirstRow, 0),
            new("scroll interval", index + 1, 0, 3, ScrollInterval, 0)
            {
                Labels = [.. intervals.Select(frames => $"{frames} frames")],
            },
            new("last scroll page", index + 2, 0, 3, ScrollLastRow, lastPageAtReset),
        ];

    public static Field[] ScrollColumns(int index, int last) =>
        [
            new("first scroll column", index, 0, last > 127 ? 8 : 7, ScrollFirstColumn, 0) { Range = (0, last) },
            new("last scroll column", index + 1, 0, last > 127 ? 8 : 7, ScrollLastColumn, last) { Range = (0, last) },
        ];
}
