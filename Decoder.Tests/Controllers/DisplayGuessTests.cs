using CsCheck;
using OledTrace.Reports;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Controllers;

/// <summary>The chip, the glass and the starting state, from traffic that shows them only in part.</summary>
internal sealed class DisplayGuessTests
{
    private const double Pause = 20e6;
    private const string HalfHeight = "AE D5 80 A8 1F D3 00 40 8D 14 20 00 A1 C8 DA 02 81 8F D9 F1 DB 40 A4 A6 2E AF";

    private static readonly Gen<int> AnyPicture = Gen.Int[0, 50];

    [Test]
    public void A_late_capture_of_half_height_glass_shows_it([Values("22 00 FF", "22 00 03", "")] string pages)
    {
        ForAll(8, AnyPicture, Any.Fraction, (picture, share) =>
        {
            var bus = new I2cWriter();
            for (var step = 0; step < 3; step++)
            {
                var art = Art(picture + step, 128, 32);
                _ = pages.Length == 0 ? bus.DrawPages(art) : bus.Commands(pages + " 21 00 7F").Data(art.Bytes());
                bus.Wait(Pause);
            }

            AssertShows(StartingAt(bus, share * bus.Now / 3), "ssd1306", Art(picture + 2, 128, 32));
        });
    }

    [Test]
    public void Pieces_of_pages_show_the_wider_ram([Values] bool hasSetup, [Values] bool padsRows)
    {
        var bus = new I2cWriter();
        if (hasSetup)
            bus.Commands(Init + " AF");
        for (var page = 0; page < 8; page++)
        {
            var column = padsRows ? 0 : 2;
            byte[] row = padsRows ? [0, 0, .. Art().Page(page), 0, 0] : Art().Page(page);
            foreach (var piece in row.Chunk(16))
            {
                bus.Commands($"B{page} 1{column / 16} 0{column % 16:X}").Data(piece);
                column += piece.Length;
            }
        }

        AssertShows(bus.Record().Analyse(), "sh1106", Art());
    }

    [TestCase(2, 106, "sh1106")]
    [TestCase(2, 104, "ssd1306")]
    [TestCase(0, 106, "ssd1306")]
    public void Partial_updates_show_the_wider_ram_only_if_they_need_it(int left, int right, string chip)
    {
        var bus = new I2cWriter();
        var widget = new Canvas(24, 16).Box(0, 0, 24, 16);
        bus.DrawPages(widget, left).Wait(Pause).DrawPages(widget, right).Wait(Pause);
        Assert.That(bus.Analyse().Controller, Is.EqualTo(chip));
    }

    [Test]
    public void Unaddressed_frames_are_found_from_anywhere(
        [Values(BusKind.I2c, BusKind.Spi4)] BusKind kind,
        [Values(64, 32)] int height
    )
    {
        ForAll(8, AnyPicture, Any.Fraction, Any.Between(0, 1e6), (picture, share, hitch) =>
        {
            var bus = BusWriter.For(kind);
            for (var step = 0; step < 5; step++)
            {
                foreach (var piece in Art(picture + step, 128, height).Bytes().Chunk(128))
                    bus.Data(piece).Wait(hitch);
                bus.Wait(Pause);
            }

            // CS# is tied low, and D/C# never moves.
            var options = kind == BusKind.I2c ? null : Ssd1306.WithPins("sclk=SCLK,sdin=SDIN,dc=DC");
            var start = 2000 + (share * ((bus.Now / 5) - (Pause / 2)));
            AssertShows(StartingAt(bus, start, options), "ssd1306", Art(picture + 4, 128, height));
        });
    }

    [TestCase("8D 14", 128, 64, 0)]
    [TestCase("C8 A1 A8 1F DA 02 8D 14", 128, 32, 0)]
    [TestCase("C8 A1 A8 1F 8D 14", 64, 32, 32)]
    [TestCase("C8 A1 A8 27 AD 30 8D 14", 72, 40, 28)]
    [TestCase("A8 2F 8D 14", 64, 48, 32)]
    public void A_short_setup_is_enough(string setup, int width, int height, int column)
    {
        var art = Art(0, width, height);
        var bus = new I2cWriter().Commands(setup).DrawPages(art, column).Commands("AF");
        AssertShows(bus.Wait(Pause).DrawPages(art, column).Analyse(), "ssd1306", art);
    }

    [TestCase("ssd1305", "AD 8E D8 05 DA 12", 128, 32, 4, 4)]
    [TestCase("ssd1306", "8D 14 DA 02", 128, 32, 0, 4)]
    [TestCase("ssd1306", "8D 14 DA 12", 64, 48, 32, 2)]
    [TestCase("ssd1306", "8D 14 DA 12", 72, 40, 28, 3)]
    [TestCase("ssd1306", "8D 14 DA 12", 64, 32, 32, 0)]
    public void Small_glass_is_found_with_every_row_driven(
        string chip,
        string setup,
        int width,
        int height,
        int column,
        int page
    )
    {
        var art = Art(0, width, height);
        var bus = new SpiWriter().Commands($"AE A8 3F D3 00 40 A1 C8 20 00 {setup} AF");
        for (var pass = 0; pass < 3; pass++)
            bus.DrawWindow(art, column, page).Wait(Pause);
        AssertShows(bus.Analyse(), chip, art);
    }

    [Test]
    public void Double_buffering_shows_half_height_glass_from_any_start()
    {
        ForAll(10, AnyPicture, Any.Fraction, (picture, share) =>
        {
            var bus = new I2cWriter();
            for (var step = 0; step < 6; step++)
            {
                var half = step % 2;
                for (var page = 0; page < 4; page++)
                    bus.Commands($"B{(4 * half) + page} 10 00").Data(Art(picture + step, 128, 32).Page(page));
                bus.Commands(half == 0 ? "40" : "60").Wait(Pause);
            }

            AssertShows(StartingAt(bus, share * bus.Now / 3), "ssd1306", Art(picture + 5, 128, 32));
        });
    }

    [Test]
    public void Double_buffering_may_begin_with_a_clearing_of_the_half_on_view()
    {
        var bus = new I2cWriter().Commands("8D 14").DrawPages(new Canvas(128, 32)).Commands("AF");
        for (var page = 0; page < 4; page++)
            bus.Commands($"B{4 + page} 10 00").Data(Art(0, 128, 32).Page(page));
        AssertShows(bus.Commands("60").Analyse(), "ssd1306", Art(0, 128, 32));
    }

    [Test]
    public void One_partial_update_is_part_of_full_size_glass()
    {
        ForAll(20, Gen.Int[1, 128], Gen.Int[1, 3], Gen.Int[0, 5], (width, pages, page) =>
        {
            var column = (128 - width) / 2;
            var bus = new I2cWriter().DrawWindow(
                new Canvas(width, 8 * pages).Box(0, 0, width, 8 * pages),
                column,
                page
            );
            var picture = bus.Wait(Pause).Analyse().Picture;
            var expected = new Canvas(128, 64).Box(column, 8 * page, width, 8 * pages);
            Assert.That(picture.Text().Replace('?', '.'), Is.EqualTo(expected.Text()));
        });
    }

    [Test]
    public void A_black_screen_is_black([Values] bool hasSetup, [Values(64, 32)] int height)
    {
        var black = new Canvas(128, height);
        var bus = new I2cWriter();
        if (hasSetup)
            bus.Commands(height == 32 ? HalfHeight : Init + " 20 00 AF");
        AssertShows(bus.DrawWindow(black).Wait(Pause).DrawWindow(black).Analyse(), "ssd1306", black);
    }

    [TestCase(HalfHeight, "ssd1306", 128, 32, 0)]
    [TestCase("AE 20 00 C8 40 81 7F A1 A6 A8 3F D3 00 D5 50 D9 22 DA 12 DB 20 8D 14 A4 AF", "ssd1306", 128, 64, 0)]
    [TestCase("AE D5 F0 A8 2F D3 00 40 8D 14 20 00 A1 C8 DA 12 81 CF D9 F1 DB 30 A4 A6 AF", "ssd1306", 64, 48, 32)]
    [TestCase("AE D5 80 A8 3F D3 00 40 AD 8B A1 C8 DA 12 81 FF D9 1F DB 40 33 A6 A4 AF", "sh1106", 128, 64, 2)]
    public void A_capture_may_start_at_any_byte_of_the_setup(
        string setup,
        string chip,
        int width,
        int height,
        int column
    )
    {
        var bytes = BusWriter.ParseHex(setup);
        var art = Art(0, width, height);
        for (var missed = 0; missed < bytes.Length; missed++)
        {
            var bus = new SpiWriter().Write(bytes.AsSpan(missed), isData: false);
            for (var pass = 0; pass < 2; pass++)
                _ = chip == "sh1106" ? bus.DrawPages(art, column) : bus.DrawWindow(art, column);
            AssertShows(bus.Analyse(), chip, art, $"without the first {missed} bytes");
        }
    }

    [Test]
    public void An_unknown_first_command_after_a_silence_is_no_orphan()
    {
        var bus = new SpiWriter().Wait(Pause).Commands("FF").ShowArt();
        Assert.That(bus.Analyse().Findings.Select(finding => finding.Id), Does.Contain("unknown-command"));
    }

    [Test]
    public void Each_guess_names_the_option_that_settles_it()
    {
        var evidence = DisplayEvidenceWording.Describe(Working().Analyse().Detected.Display);
        Assert.That(evidence, Has.Exactly(2).Contains("settles it"));
    }

    private static Analysis StartingAt(BusWriter bus, double start, CaptureOptions options = null) =>
        new Recording(bus.Waveform, Rate, start: start).Analyse(options);

    private static void AssertShows(Analysis analysis, string chip, Canvas picture, string when = "")
    {
        Assert.That(analysis.Controller, Is.EqualTo(chip), when);
        Assert.That(analysis.Picture.Text(), Is.EqualTo(picture.Text()), when);
        Assert.That(analysis.Problems(), Is.Empty, when);
    }
}
