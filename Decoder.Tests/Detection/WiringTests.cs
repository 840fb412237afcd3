using CsCheck;
using OledTrace.Buses;
using OledTrace.Detection;
using OledTrace.Reports;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Detection;

/// <summary>Finding the bus and the role of each channel.</summary>
internal sealed class WiringTests
{
    [Test]
    [Explicit, Category("Slow")]
    public void Shuffled_and_renamed_channels_give_the_same_picture([Values] BusKind kind)
    {
        var drivers = Gen.Select(Gen.Bool, Gen.Bool, Gen.Bool, Gen.Int[0, 39], (resets, reads, byWindow, step) =>
            new Driver(resets, reads, byWindow, step)
        );
        ForAll(60, Any.Bus(kind), drivers, Disguise.Generator, (variant, driver, disguise) =>
        {
            var bus = variant.NewWriter();
            driver.Run(bus);
            var analysis = new Recording(disguise.Apply(bus.Waveform, kind), Rate).Analyse();
            var pins = string.Join(' ', analysis.Detected.Wiring.Pins);
            Assert.That(analysis.Detected.Wiring.Bus, Is.EqualTo(kind), pins);
            Assert.That(analysis.Picture?.Text(), Is.EqualTo(Art(driver.ArtStep).Text()), pins);
            Assert.That(analysis.Problems(), Is.Empty);
        });
    }

    [Test]
    public void Spi_whose_data_line_falls_while_the_clock_idles_high_is_not_taken_for_i2c(
        [Values(BusKind.Spi4, BusKind.Spi3)] BusKind kind
    )
    {
        var bus = new SpiWriter(kind, idlesHigh: true).Commands(Init + " AF").Wait(1000);
        bus.Waveform.Set(bus.Now - 500, bus.Waveform.Names.IndexOf("SDIN"), false);
        bus.DrawPages(Art());
        Assert.That(bus.Record().Unnamed().Analyse().Picture?.Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void A_chip_select_that_cuts_every_page_short_is_still_found()
    {
        var bus = new SpiWriter();
        bus.Commands(Init + " AF");
        for (var page = 0; page < 8; page++)
        {
            bus.Commands($"B{page} 00 10");
            bus.Waveform.Set(bus.Now - 500, bus.Waveform.Names.IndexOf("DC"), true);
            bus.Select();
            foreach (var value in Art().Page(page))
                bus.Bits(value, 8);
            bus.Bits(0, 7).Deselect();
        }

        Assert.That(bus.Record().Unnamed().Analyse().Findings[0].Id, Is.EqualTo("partial-byte"));
    }

    [TestCase(0, 20, "No channel acts as D/C#")]
    [TestCase(4, 1, "The channel taken for D/C# leaves commands that make no sense")]
    public void Pixels_that_are_taken_for_commands_put_the_wiring_in_doubt(int dataBytes, int strayRuns, string doubt)
    {
        var bus = new SpiWriter();
        bus.Commands(Init + " AF");
        if (dataBytes > 0)
            bus.Data([.. Enumerable.Repeat(byte.MaxValue, dataBytes)]);
        bus.Commands(string.Concat(Enumerable.Repeat("FF FE FC F8 F0 ", strayRuns)));

        Assert.That(bus.Record().Unnamed().Analyse().Detected.Uncertainty, Does.StartWith(doubt));
    }

    [Test]
    public void Bytes_that_all_lack_their_last_bit_are_blamed_on_the_framing_not_the_sample_rate()
    {
        var bus = new SpiWriter();
        foreach (var value in BusWriter.ParseHex(Init))
            bus.Select().Bits(value >> 1, 7).Deselect();
        var ids = bus.Analyse().Findings.Select(finding => finding.Id);
        Assert.That(ids, Is.EqualTo(new[] { "no-display-traffic", "partial-byte" }));
    }

    [TestCase(BusKind.I2c, "SDA SCL")]
    [TestCase(BusKind.I2c, "CLK MOSI")]
    [TestCase(BusKind.Spi4, "SCL SDA CS DC")]
    [TestCase(BusKind.Spi4, "D0 D1 CS DC")]
    [TestCase(BusKind.Spi4, "MOSI CLK DC CS")]
    [TestCase(BusKind.Spi4, "CLK MOSI RES x")]
    [TestCase(BusKind.Parallel8080, "D7 D6 D5 D4 D3 D2 D1 D0 WR RD DC CS")]
    [TestCase(BusKind.Parallel6800, "D0 D1 D2 D3 D4 D5 D6 D7 WR RD DC CS")]
    public void Misleading_names_do_not_mislead(BusKind kind, string names)
    {
        var recording = Working(kind).Record() with { Names = Words(names) };
        var analysis = recording.Analyse();
        Assert.That(analysis.Detected.Wiring.Bus, Is.EqualTo(kind));
        Assert.That(analysis.Picture?.Text(), Is.EqualTo(Art().Text()));
    }

    [TestCase("OLED_nCS", "cs")]
    [TestCase("D/C#", "dc")]
    [TestCase("I2C1 SCL", "scl")]
    [TestCase("tb.u.wr_n", "wr")]
    [TestCase("db[3]", "d3")]
    [TestCase("R/W", "rw")]
    [TestCase("/RST", "res")]
    [TestCase("D10", null)]
    [TestCase("Channel 1", null)]
    public void Usual_names_suggest_roles(string name, string? role) =>
        Assert.That(PinNames.RoleOf(name)?.Id(), Is.EqualTo(role));

    private sealed record Driver(bool Resets, bool ReadsStatus, bool DrawsByWindow, int ArtStep)
    {
        public void Run(BusWriter bus)
        {
            if (Resets)
                bus.Reset();
            bus.Commands(Init + " AF");
            if (ReadsStatus && bus is ParallelWriter parallel)
                parallel.Read([0x00], isData: false);
            if (DrawsByWindow)
                bus.Commands("20 00").DrawWindow(Art(ArtStep));
            else
                bus.DrawPages(Art(ArtStep));
        }
    }
}
