using System.Globalization;
using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Controllers;

internal sealed class ControllerTests
{
    // A digit for each chip, in the order below. The SSD1306 has the 2C, 2D and AD of its B revision.
    [TestCase(0x20, "1111--")]
    [TestCase(0x21, "2222--")]
    [TestCase(0x22, "2222--")]
    [TestCase(0x23, "11---1")]
    [TestCase(0x24, "-----2")]
    [TestCase(0x27, "6674-3")]
    [TestCase(0x29, "5775--")]
    [TestCase(0x2C, "667--0")]
    [TestCase(0x2F, "0000-0")]
    [TestCase(0x32, "----00")]
    [TestCase(0x82, "---1-1")]
    [TestCase(0x8D, "11----")]
    [TestCase(0x91, "---4--")]
    [TestCase(0xA3, "2222--")]
    [TestCase(0xAB, "---3--")]
    [TestCase(0xAD, "11-111")]
    [TestCase(0xC4, "----00")]
    [TestCase(0xD6, "11---0")]
    [TestCase(0xDA, "111111")]
    [TestCase(0xDC, "--1--1")]
    [TestCase(0xE0, "---000")]
    [TestCase(0xFD, "--1---")]
    public void The_same_opcode_has_different_lengths_on_different_chips(int opcode, string lengths)
    {
        Chip[] chips = [Chips.Ssd1306, Chips.Ssd1315, Chips.Ssd1309, Chips.Ssd1305, Chips.Sh1106, Chips.Ch1116];
        var commands = chips.Select(chip => chip.Commands[opcode]);
        var digits = commands.Select(command => command.Effect == Effect.Undefined ? "-" : $"{command.Arguments}");
        Assert.That(string.Concat(digits), Is.EqualTo(lengths));
    }

    [TestCase("ssd1306", "D5 F1", "Set Display Clock: clock divider 2, oscillator step 15")]
    [TestCase("ch1116", "D5 F1", "Set Display Clock: clock divider 4, oscillator step 15")]
    [TestCase("sh1106", "33", "Set Pump Voltage: pump voltage 9.0 V")]
    [TestCase("ch1116", "33", "Set Pump Voltage: pump voltage 10.0 V")]
    [TestCase("ssd1306", "DB 40", "Set VCOMH Deselect Level: VCOMH step 4 (unlisted)")]
    [TestCase("ssd1309", "DB 34", "Set VCOMH Deselect Level: VCOMH 0.78 x VCC")]
    [TestCase("ssd1306", "22 00 FF", "Set Page Address Range: first page 0, last page 7")]
    [TestCase("ssd1306", "20 03", "Set Memory Addressing Mode: addressing 3 (invalid)")]
    [TestCase("ssd1306", "23 34", "Set Fade Out and Blinking: fade blink, fade step 40 frames")]
    [TestCase(
        "ssd1306",
        "2A 00 01 01 05 14",
        "Vertical and Horizontal Scroll Setup: scroll direction left, first scroll page 1, "
            + "scroll interval 64 frames, last scroll page 5, rows per step 20"
    )]
    public void Fields_are_named_and_decoded(string chip, string bytes, string meaning)
    {
        var log = new I2cWriter().Commands(bytes).Log(options: new CaptureOptions { Controller = chip });
        Assert.That(log, Is.EqualTo(new[] { $"{bytes} {meaning}" }));
    }

    [TestCase("ssd1306", 107.1)]
    [TestCase("ssd1305", 104.2)]
    [TestCase("ssd1309", 101.9)]
    [TestCase("ssd1315", 104.4)]
    [TestCase("sh1106", 104.2)]
    [TestCase("ch1116", 120.6)]
    public void The_frame_rate_after_reset_is_the_datasheets(string id, double hertz) =>
        Assert.That(Chips.Find(id).FrameRate(new Registers(Chips.Find(id))), Is.EqualTo(hertz).Within(0.06));

    // SSD1306 tables 10-1 and 10-2: the RAM row on lines 0, 7, 8, 47, 48, 55, 56 and 63.
    [TestCase(64, 0, 0, 0, "0 7 8 47 48 55 56 63")]
    [TestCase(64, 0, 8, 0, "8 15 16 55 56 63 0 7")]
    [TestCase(64, 0, 0, 8, "8 15 16 55 56 63 0 7")]
    [TestCase(56, 0, 0, 0, "0 7 8 47 48 55 - -")]
    [TestCase(56, 0, 8, 0, "8 15 16 55 - - 0 7")]
    [TestCase(56, 0, 0, 8, "8 15 16 55 56 63 - -")]
    [TestCase(64, 1, 0, 0, "63 56 55 16 15 8 7 0")]
    [TestCase(64, 1, 8, 0, "7 0 63 24 23 16 15 8")]
    [TestCase(64, 1, 0, 8, "7 0 63 24 23 16 15 8")]
    [TestCase(48, 1, 0, 0, "47 40 39 0 - - - -")]
    [TestCase(48, 1, 8, 0, "- - 47 8 7 0 - -")]
    [TestCase(48, 1, 0, 8, "55 48 47 8 - - - -")]
    [TestCase(48, 1, 8, 16, "- - 63 24 23 16 - -")]
    public void Scan_lines_show_the_rows_of_the_datasheet(int mux, int reversed, int offset, int start, string rows)
    {
        var settings = new Dictionary<Register, int>
        {
            [Register.Multiplex] = mux - 1,
            [Register.ComScan] = reversed,
            [Register.Offset] = offset,
            [Register.StartLine] = start,
            [Register.ComAlternating] = 0,
        };
        Assert.That(RowsOnPins([0, 7, 8, 47, 48, 55, 56, 63], settings), Is.EqualTo(rows));
    }

    // SSD1306 table 10-3: the RAM row on COM0, COM31, COM32 and COM63.
    [TestCase(0x02, 0, "0 31 32 63")]
    [TestCase(0x22, 0, "32 63 0 31")]
    [TestCase(0x02, 1, "63 32 31 0")]
    [TestCase(0x22, 1, "31 0 63 32")]
    [TestCase(0x12, 0, "0 62 1 63")]
    [TestCase(0x32, 0, "1 63 0 62")]
    [TestCase(0x12, 1, "63 1 62 0")]
    [TestCase(0x32, 1, "62 0 63 1")]
    public void Com_pins_carry_the_rows_of_the_datasheet(int configuration, int reversed, string rows)
    {
        var settings = new Dictionary<Register, int>
        {
            [Register.ComScan] = reversed,
            [Register.ComAlternating] = (configuration >> 4) & 1,
            [Register.ComSwap] = configuration >> 5,
        };
        Assert.That(RowsOnPins([0, 31, 32, 63], settings), Is.EqualTo(rows));
    }

    [TestCase(
        "ssd1306",
        "20 00 21 02 7D 22 01 06",
        745,
        "page 1, columns 2-125|page 2, columns 2-125|page 3, columns 2-125|page 4, columns 2-125|"
            + "page 5, columns 2-125|page 6, columns 2-125|page 1, column 2"
    )]
    [TestCase("ssd1306", "20 01 21 05 06 22 02 04", 7, "pages 2-4, columns 5-6|page 2, column 5")]
    [TestCase("ssd1306", "20 02 B3 0E 17", 4, "page 3, columns 126-127|page 3, columns 0-1")]
    [TestCase("ssd1306", "20 02 B3 02 18", 1, "page 3, column 2")]
    [TestCase("ssd1305", "20 02 B3 02 18", 3, "page 3, columns 130-131|page 3, column 0")]
    [TestCase("sh1106", "B3 02 18", 5, "page 3, columns 130-131|page 3, past the last column")]
    public void The_pointer_moves_and_wraps_by_mode(string chip, string commands, int count, string places)
    {
        var bus = new SpiWriter().Commands(commands).Data(Filled(count));
        var writes = bus.Log(options: new CaptureOptions { Controller = chip }).Where(line => line.Contains("Write"));
        Assert.That(writes.Select(line => line.Split(": ")[1]), Is.EqualTo(places.Split('|')));
    }

    private static string RowsOnPins(int[] pins, Dictionary<Register, int> settings)
    {
        var controller = new Controller(
            Chips.Ssd1306,
            new StartingState { AssumedSettings = settings },
            TimeBase.Picoseconds
        );
        var glass = Common with { Alternating = false };
        var rows = pins.Select(pin => controller.Ram.PixelRowOn(glass, 63 - pin, 0));
        return string.Join(' ', rows.Select(row => row?.ToString(CultureInfo.InvariantCulture) ?? "-"));
    }
}
