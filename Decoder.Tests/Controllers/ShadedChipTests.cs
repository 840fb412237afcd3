using OledTrace.Synthesis;
using OledTrace.Tests.Findings;
using OledTrace.Tests.Support;
using static OledTrace.Synthesis.ShadedDriver;

namespace OledTrace.Tests.Controllers;

/// <summary>What the grey and colour chips make of their bytes. The values follow from the datasheets.</summary>
internal sealed class ShadedChipTests
{
    private const int Red = 0xFF0000;
    private const int Green = 0x00FF00;
    private const int Blue = 0x0000FF;
    private const int White = 0xFFFFFF;

    private static ShadedDriver[] Drivers => All;

    [TestCaseSource(nameof(Drivers))]
    public void A_picture_for_glass_that_is_held_the_other_way_up_is_turned_upright(ShadedDriver driver)
    {
        var analysis = (driver with { Remap = driver.TurnedRemap }).Show(new SpiWriter()).Analyse();

        Assert.That(analysis.Picture.Colours, Is.EqualTo(driver.Scene().Colours));
        Assert.That(analysis.Problems(), Is.Empty);
    }

    [TestCase("ssd1331", "32", "E0 1C 03 49", new[] { Red, Green, Blue, 0x424142 })]
    [TestCase("ssd1331", "72", "F800 07E0 001F 8410", new[] { Red, Green, Blue, 0x848284 })]
    [TestCase("ssd1331", "B2", "3E0000 003F00 00003E 202020", new[] { Red, Green, Blue, 0x848284 })]
    [TestCase("ssd1331", "76", "F800 07E0", new[] { Blue, Green })]
    [TestCase("ssd1351", "34", "F800 001F", new[] { Red, Blue })]
    [TestCase("ssd1351", "B4", "3F0000 003F00 00003F 202020", new[] { Red, Green, Blue, 0x828282 })]
    [TestCase("ssd1351", "70", "F800", new[] { Blue })]
    [TestCase("ssd1327", "51", "1F", new[] { 0x111111, White })]
    [TestCase("ssd1327", "53", "1F", new[] { White, 0x111111 })]
    [TestCase("ssd1325", "50", "1F", new[] { White, 0x111111 })]
    [TestCase("ssd1322", "14 11", "1234", new[] { 0x111111, 0x222222, 0x333333, 0x444444 })]
    [TestCase("ssd1322", "10 11", "1234", new[] { 0x444444, 0x333333, 0x222222, 0x111111 })]
    public void Each_pixel_format_gives_its_colours(string id, string remap, string bytes, int[] expected)
    {
        var driver = Find(id) with { Remap = remap };
        var bus = driver.Address(On(driver), 0, 0, 8, 1).Data(BusWriter.ParseHex(bytes));

        Assert.That(Shown(driver, bus).Colours[..expected.Length], Is.EqualTo(expected));
    }

    [TestCase("72", new[] { Red, Green, Blue, White })]
    [TestCase("73", new[] { Red, Blue, Green, White })]
    public void The_pointer_steps_through_the_window_and_comes_round(string remap, int[] expected)
    {
        var driver = Ssd1331 with { Remap = remap };
        var bus = driver.Address(On(driver), 5, 7, 2, 2).Data(driver.Packed([0, Green, Blue, White, Red]));

        var picture = Shown(driver, bus);

        Assert.That(Colours(picture, (5, 7), (6, 7), (5, 8), (6, 8)), Is.EqualTo(expected));
        Assert.That(picture.Count(Pixel.Unknown), Is.EqualTo((96 * 64) - 4));
    }

    [TestCase("ssd1351", "A4", 0)]
    [TestCase("ssd1351", "A7", 0x00FFFF)]
    [TestCase("ssd1351", "A7, A5", White)]
    [TestCase("ssd1351", "A5, A6", Red)]
    [TestCase("ssd1331", "A6", 0)]
    [TestCase("ssd1331", "A7, A4", Red)]
    [TestCase("ssd1331", "AE", 0)]
    [TestCase("ssd1331", "AE, AC", Red)]
    [TestCase("ssd1331", "FD 16, A6, FD 12", Red)]
    [TestCase("ssd1351", "FD 16, FD B1, A4, FD 12", Red)]
    [TestCase("ssd1351", "FD B0, A2 20", Red)]
    [TestCase("ssd1351", "FD B0, FD B1, A2 20", 0)]
    public void Display_modes_and_locks_act_on_a_red_pixel(string id, string commands, int expected)
    {
        var driver = Find(id);
        var bus = driver.Address(On(driver), 0, 0, 1, 1).Data(driver.Packed([Red]));

        Assert.That(Shown(driver, driver.Send(bus, commands)).GetColour(0, 0), Is.EqualTo(expected));
    }

    [TestCase("A8 01 02", ".##.")]
    [TestCase("A8 01 02, A9", "####")]
    [TestCase("A1 02", "##..")]
    public void A_partial_display_and_the_start_line_choose_the_rows(string commands, string lit)
    {
        var bus = Ssd1322.Address(On(Ssd1322), 0, 0, 4, 4).Data(Filled(8));

        var picture = Shown(Ssd1322, Ssd1322.Send(bus, commands));

        Assert.That(
            string.Concat(Enumerable.Range(0, 4).Select(y => picture.IsLit(0, y) ? '#' : '.')),
            Is.EqualTo(lit)
        );
    }

    [TestCase("21 00 00 03 01 3E 00 00", "RR.. ..RR ....")]
    [TestCase("21 02 02 00 00 00 3F 00", "G... .G.. ..G.")]
    [TestCase("22 00 00 03 02 3E 00 00 00 00 3E", "RRRR R..R RRRR")]
    [TestCase("26 01, 22 03 02 00 00 3E 00 00 00 00 3E", "RRRR RBBR RRRR")]
    [TestCase("21 00 00 01 00 3E 00 00, 23 00 00 02 00 01 00", "RRR. .... ....")]
    [TestCase("21 00 00 00 00 3E 3F 00, 26 10, 23 00 00 00 00 00 02", "?... .... B...")]
    [TestCase("26 01, 22 00 00 03 02 00 3F 00 00 3F 00, 25 01 01 03 01", "GGGG G... GGGG")]
    public void The_colour_drawing_commands_paint(string commands, string expected)
    {
        var picture = Shown(Ssd1331, Ssd1331.Send(On(Ssd1331), $"25 00 00 5F 3F, {commands}"));

        Assert.That(Sketch(picture), Is.EqualTo(expected));
    }

    [Test]
    public void Dimming_quarters_the_bright_fields_and_keeps_the_dark_ones()
    {
        var bus = Ssd1331.Send(On(Ssd1331), "21 00 00 00 00 3E 0F 20, 24 00 00 00 00");

        Assert.That(Shown(Ssd1331, bus).GetColour(0, 0), Is.EqualTo(0x393C21));
    }

    [TestCase("24 00 00 01 01 F0", "W.W. W.W. ....")]
    [TestCase("24 00 00 00 00 FF, 25 00 00 00 00 01 02", "WW.. .... ..WW")]
    [TestCase("24 3F 00 3F 00 F0, 23 13, 25 3E 00 3F 00 3F 01", ".... .W.. ....")]
    public void The_grey_drawing_commands_paint(string commands, string expected)
    {
        var picture = Shown(Ssd1325, Ssd1325.Send(On(Ssd1325), $"24 00 00 3F 3F 00, {commands}"));

        Assert.That(Sketch(picture), Is.EqualTo(expected));
    }

    // The waits last two and a half steps at the frame rates of these set-ups.
    [TestCase("ssd1327", "26 00 00 00 7F 00 3F 00, 2F", 6, 22, 10)]
    [TestCase("ssd1327", "27 00 00 07 7F 00 3F 00, 2F", 2, 18, 10)]
    [TestCase("ssd1327", "27 00 0B 07 7F 00 3F 00, 2F", 2, 20, 10)]
    [TestCase("ssd1331", "27 03 00 40 01 00, 2F", 6, 14, 8)]
    [TestCase("ssd1351", "96 01 00 80 00 01, 9F", 6, 22, 10)]
    [TestCase("ssd1351", "96 41 00 80 00 01, 9F", 6, 18, 10)]
    [TestCase("ssd1325", "23 03, 26 01 40 00, 2F", 12, 16, 10)]
    public void A_scroll_moves_a_dot_and_leaves_it_there(string id, string scroll, int framesPerStep, int x, int y)
    {
        var driver = Find(id);
        var bus = driver.Address(On(driver), 20, 10, 2, 1).Data(driver.Packed([White, 0]));
        using (var pipeline = bus.Record().Open(driver.Named))
        {
            pipeline.Run();
            var step = 1e9 * framesPerStep / pipeline.Detected.Chip.FrameRate(pipeline.Controller.Registers);
            driver.Send(bus, scroll).Wait(2.5 * step);
            driver.Send(bus, id == "ssd1351" ? "9E" : "2E").Wait(2 * step);
        }

        var picture = Shown(driver, bus);

        Assert.That(picture.GetColour(x, y), Is.EqualTo(White));
        Assert.That(picture.Count(Pixel.Lit), Is.EqualTo(1));
    }

    [TestCase("ssd1322", 109.8)]
    [TestCase("ssd1327", 113.4)]
    [TestCase("ssd1325", 106.4)]
    [TestCase("ssd1331", 102.3)]
    [TestCase("ssd1351", 74.4)]
    [TestCase("sh1107", 104.2)]
    public void The_frame_rate_after_a_reset_is_the_datasheets(string id, double hertz)
    {
        var chip = Chips.Find(id);

        Assert.That(chip.FrameRate(new(chip)), Is.EqualTo(hertz).Within(0.1));
    }

    [TestCase("ssd1322", "B1 E2", "Set Phase Length: first phase 5, second phase 14")]
    [TestCase("ssd1351", "FD B1", "Set Command Lock: protected commands allowed")]
    [TestCase("ssd1351", "B3 F1", "Set Display Clock: clock divider 2, oscillator step 15")]
    [TestCase("ssd1327", "BC 08", "Set Pre-charge Voltage: pre-charge level VCOMH")]
    [TestCase("ssd1331", "BE 3E", "Set VCOMH: VCOMH 0.83 x VCC")]
    [TestCase("ssd1325", "B8 01 32 00 00 00 00 00 00", "level 1 1, step to level 2 2, step to level 3 3,")]
    public void The_log_decodes_the_fields(string id, string command, string meaning)
    {
        var driver = Find(id);

        Assert.That(driver.Send(On(driver), command).Log(options: driver.Named)[^1], Does.Contain(meaning));
    }

    [TestCase("12 34", new string[0])]
    [TestCase("12 35", new[] { "Warning readback-mismatch" })]
    public void Grey_levels_read_back_as_they_were_written(string read, string[] expected)
    {
        var bus = new ParallelWriter(BusKind.Parallel8080);
        Ssd1322.Address(Ssd1322.Show(bus), 0, 0, 4, 1).Data([0x12, 0x34]);
        (Ssd1322 with { WriteCommand = "5D" }).Address(bus, 0, 0, 4, 1);
        bus.Read(BusWriter.ParseHex("00" + read), isData: true);

        Assert.That(bus.Analyse().Listed(), Is.EqualTo(expected));
    }

    private static ShadedDriver Find(string id) => All.Single(driver => driver.Id == id);

    private static BusWriter On(ShadedDriver driver) => driver.Send(driver.SetUp(new SpiWriter()), "AF");

    private static Picture Shown(ShadedDriver driver, BusWriter bus) => bus.Analyse(driver.Named).Picture;

    private static int[] Colours(Picture picture, params (int X, int Y)[] places) =>
        [.. places.Select(place => picture.GetColour(place.X, place.Y))];

    /// <summary>The top left corner, with a letter for each pixel and a space between rows.</summary>
    private static string Sketch(Picture picture)
    {
        char Letter(int x, int y) =>
            picture.GetColour(x, y) switch
            {
                0 => '.',
                Red => 'R',
                Green => 'G',
                Blue => 'B',
                White => 'W',
                _ => '?',
            };
        return string.Join(
            ' ',
            Enumerable.Range(0, 3).Select(y => string.Concat(Enumerable.Range(0, 4).Select(x => Letter(x, y))))
        );
    }
}
