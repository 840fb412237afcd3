using System.Text.Json;
using OledTrace.Reports;
using OledTrace.Synthesis;
using OledTrace.Synthesis.Bench;
using OledTrace.Tests.Support;
using static OledTrace.Synthesis.ShadedDriver;

namespace OledTrace.Tests.Detection;

internal sealed class ShadedDetectionTests : FileTest
{
    private static IEnumerable<TestCaseData> ChipsOnBuses =>
        from driver in All
        from bus in Enum.GetValues<BusKind>()
        where Chips.Find(driver.Id).Has(bus)
        select new TestCaseData(driver, bus);

    private static ShadedDriver[] Drivers => All;

    [TestCaseSource(nameof(ChipsOnBuses))]
    public void A_whole_session_is_read_with_no_options(ShadedDriver driver, BusKind kind)
    {
        var analysis = driver.Show(BusWriter.For(kind)).Record().Unnamed().Analyse();

        AssertShows(analysis, driver, kind, driver.Scene());
        Assert.That(analysis.Detected.LookAlikes, Is.Empty);
    }

    [TestCaseSource(nameof(ChipsOnBuses))]
    [Explicit, Category("Slow")]
    public void A_capture_that_starts_inside_a_frame_is_read(ShadedDriver driver, BusKind kind) =>
        AssertReadsLate(driver, kind, bandRows: int.MaxValue);

    [TestCaseSource(nameof(Drivers))]
    public void So_is_one_of_a_driver_that_sends_bands(ShadedDriver driver) =>
        AssertReadsLate(driver, BusKind.Spi4, bandRows: 8);

    [TestCaseSource(nameof(Drivers))]
    public void Shuffled_data_probes_are_sorted_by_the_set_up(ShadedDriver driver)
    {
        var waveform = driver.Show(new ParallelWriter(BusKind.Parallel8080)).Waveform;
        int[] order = [3, 8, 0, 6, 1, 11, 7, 2, 10, 5, 4, 9];
        var shuffled = waveform.Select([.. order.Select((lane, index) => (lane, $"CH{index}"))]);

        AssertShows(new Recording(shuffled, Rate).Analyse(), driver, BusKind.Parallel8080, driver.Scene());
    }

    [Test]
    public void A_late_capture_owns_up_to_the_chip_that_it_cannot_rule_out()
    {
        var bus = Ssd1325.Draw(Ssd1325.Draw(new SpiWriter(), Ssd1325.Scene()), Ssd1325.Scene());

        var facts = bus.Analyse().Facts;

        Assert.That(facts.Detected.LookAlikes, Has.Member(Chips.Ssd1327));
        Assert.That(CaptureWording.EvidenceSentences(facts), Has.One.Contains("left pixel in the high nibble"));
    }

    [Test]
    public void A_late_capture_with_the_low_nibble_first_raises_nothing()
    {
        var shapes = Ssd1327.InShades(Gallery.Kinds["shapes"](new Dice(1), 128, 128));
        var swapped = Picture.OfColours(128, [.. shapes.Colours.Chunk(2).SelectMany(pair => pair.Reverse())]);

        Assert.That(Ssd1327.Draw(new I2cWriter(), swapped).Wait(1e6).Analyse().Problems(), Is.Empty);
    }

    [Test]
    public void Windows_that_are_left_open_show_the_bytes_of_a_pixel()
    {
        var bus = new SpiWriter();
        for (var row = 0; row < 64; row++)
        {
            bus.Commands($"15 00 7F 75 {row:X2} 7F")
                .Data([.. Enumerable.Repeat<byte[]>([0x3E, 0, 0], 95).SelectMany(pixel => pixel)]);
        }

        var analysis = bus.Analyse(Ssd1331.Named);

        Assert.That(analysis.Picture.Colours.Count(colour => colour == 0xFF0000), Is.EqualTo(95 * 64));
        Assert.That(analysis.Problems(), Is.Empty);
    }

    [TestCase(96, 96, 8, "A8 5F, A2 20")]
    [TestCase(128, 96, 0, "A8 5F, A2 20")]
    public void Smaller_grey_glass_follows_from_the_traffic(int width, int height, int column, string rows)
    {
        var driver = Ssd1327 with
        {
            Size = new(width, height),
            FirstColumn = column,
            Setup = $"{Ssd1327.Setup}, {rows}",
        };

        AssertShows(driver.Show(new I2cWriter()).Analyse(), driver, BusKind.I2c, driver.Scene());
    }

    [Test]
    public void Short_colour_glass_is_found_on_either_set_of_lines([Values("A1 60", "A1 00")] string startLine)
    {
        var driver = Ssd1351 with { Size = new(128, 96), Setup = $"{Ssd1351.Setup}, {startLine}" };

        AssertShows(driver.Show(new SpiWriter()).Analyse(), driver, BusKind.Spi4, driver.Scene());
    }

    [Test]
    public void Drawing_commands_alone_make_a_picture([Values] bool isLate)
    {
        var bus = isLate ? new SpiWriter() : Ssd1331.Send(Ssd1331.SetUp(new SpiWriter()), "AF");
        Ssd1331.Send(bus, "25 00 00 5F 3F");
        for (var x = 0; x < 96; x++)
            Ssd1331.Send(bus, $"21 {x:X2} 00 {x:X2} {x / 2:X2} 3E {x / 2:X2} 00");

        var analysis = bus.Record().Unnamed().Analyse();

        Assert.That(analysis.Controller, Is.EqualTo("ssd1331"));
        Assert.That(analysis.Picture.GetColour(64, 32), Is.EqualTo(0xFF8200));
        Assert.That(analysis.Problems(), Is.Empty);
    }

    [Test]
    public void Shapes_that_are_painted_over_each_other_are_one_update()
    {
        var bus = Ssd1331.Send(
            Ssd1331.SetUp(
                new SpiWriter
                {
                    Low = 80,
                    High = 80,
                    Setup = 80,
                }
            ),
            "AF"
        );
        for (var scene = 0; scene < 3; scene++)
        {
            Ssd1331.Draw(bus, Ssd1331.Scene(scene));
            for (var shape = 0; shape < 10; shape++)
                Ssd1331.Address(bus, shape * 4, shape, 8, 8).Data(Filled(128));
            bus.Wait(30e6);
        }

        Assert.That(Run(Save(bus.Record(50_000_000))).Output, Does.Contain(" 3 updates"));
    }

    [TestCase("ssd1351", "74", "AB 41", 1, 8, 16)]
    [TestCase("ssd1351", "B4", "AB C1", 1, 0, 18)]
    [TestCase("ssd1351", "74", "", 1, 8, 16)]
    [TestCase("ssd1331", "72", "", 1, 8, 16)]
    [TestCase("ssd1331", "B2", "", 2, 1, 9)]
    public void A_wider_bus_is_refused_by_name(string id, string remap, string more, int words, int highLines, int bits)
    {
        var driver = All.Single(known => known.Id == id) with { Remap = remap };
        var bus = driver.Send(driver.SetUp(new ParallelWriter(BusKind.Parallel8080)), $"{more}, AF");
        var random = new Random(1);
        var pixels = new byte[16 * 16 * words];
        random.NextBytes(pixels);
        var write = driver.Address(bus, 0, 0, 16, 16).Data(pixels).Writes[^1];
        driver.Send(bus, "AF");
        for (var line = 0; line < highLines; line++)
        {
            var lane = bus.Waveform.AddLine($"D{8 + line}", false);
            for (var word = 0; word < pixels.Length; word++)
                bus.Waveform.Set(write.TimeOfByte(word) + 200, lane, random.Next(2) == 1);
        }

        AssertRefused(Run("render", Save(bus), "-o", At("out.png")), $"A {bits}-bit bus is not");
    }

    [Test]
    public void So_is_a_ninth_data_pin() =>
        AssertRefused(Run(Save(Working()), "--pins", "d8=CS"), "9-, 16- or 18-bit parallel bus");

    [TestCase("--panel 256x64", "reads as an SSD1306's, which has no generic 256x64 panel")]
    [TestCase("--panel 128x64 --controller ssd1351", "The SSD1351 has no generic 128x64 panel")]
    public void A_panel_that_the_chip_lacks_is_refused(string options, string message) =>
        AssertRefused(Run([Save(Working()), .. Words(options)]), message);

    [TestCaseSource(nameof(Drivers))]
    public void A_module_file_with_only_a_size_has_the_usual_glass_and_opens_as_it_is_printed(ShadedDriver driver)
    {
        var glass = new { width = driver.Size.Width, height = driver.Size.Height };
        var path = Write(
            "own.json",
            JsonSerializer.Serialize(
                new
                {
                    format = 1,
                    controller = driver.Id,
                    glass,
                }
            )
        );

        var module = DisplayModule.Load(path);
        var printed = DisplayModule.Load(Write("printed.json", module.WriteJson));

        Assert.That(module.Glass, Is.EqualTo(module.Chip.UsualGlass));
        Assert.That(printed.Glass, Is.EqualTo(module.Glass));
    }

    [Test]
    public void A_module_file_describes_glass_that_is_wired_as_a_mirror_image()
    {
        var driver = Ssd1322 with { Remap = "16 11", FirstColumn = 24 };
        var path = Write(
            "mirrored.json",
            """
            {"format": 1, "controller": "ssd1322",
             "glass": {"width": 256, "height": 64, "first_column": 96, "segments": "falling"}}
            """
        );

        AssertShows(
            driver.Show(new SpiWriter()).Analyse(new() { Module = path }),
            driver,
            BusKind.Spi4,
            driver.Scene()
        );
    }

    private static void AssertReadsLate(ShadedDriver driver, BusKind kind, int bandRows)
    {
        var bus = BusWriter.For(kind);
        bus.Data(driver.Packed(driver.Scene().Colours.AsSpan(1000))).Wait(5e6);
        driver.Draw(bus, driver.Scene(1), bandRows).Wait(5e6);
        driver.Draw(bus, driver.Scene(2), bandRows);

        AssertShows(bus.Record().Unnamed().Analyse(), driver, kind, driver.Scene(2));
    }

    private static void AssertShows(Analysis analysis, ShadedDriver driver, BusKind kind, Picture picture)
    {
        Assert.That((analysis.Detected.Wiring.Bus, analysis.Controller), Is.EqualTo((kind, driver.Id)));
        Assert.That(analysis.Picture.Colours, Is.EqualTo(picture.Colours));
        Assert.That(analysis.Problems(), Is.Empty);
    }
}
