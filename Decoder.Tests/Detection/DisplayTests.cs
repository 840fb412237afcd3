using CsCheck;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Detection;

/// <summary>Telling which display the traffic is for, if any.</summary>
internal sealed class DisplayTests : FileTest
{
    [TestCase("ssd1306", "128x64")]
    [TestCase("ssd1306", "128x32")]
    [TestCase("ssd1306", "96x16")]
    [TestCase("ssd1306", "72x40")]
    [TestCase("ssd1306", "64x48")]
    [TestCase("ssd1306", "64x32")]
    [TestCase("sh1106", "128x64")]
    [TestCase("sh1106", "128x32")]
    [TestCase("sh1106", "72x40")]
    [TestCase("ssd1305", "128x32")]
    [TestCase("ssd1305", "128x64")]
    [TestCase("ssd1309", "128x64")]
    public void The_chip_and_the_glass_follow_from_the_traffic(string id, string panel)
    {
        var chip = Chips.Find(id);
        var glass = chip.GenericPanel(Chips.Panels.Single(size => size.ToString() == panel));
        var art = Art(0, glass.Width, glass.Height);
        var analysis = new SpiWriter().Show(chip, glass, art).Analyse();
        Assert.That(analysis.Controller, Is.EqualTo(id));
        Assert.That(analysis.Detected.Glass, Is.EqualTo(glass));
        Assert.That(analysis.Picture.Text(), Is.EqualTo(art.Text()));
    }

    [Test]
    public void Chips_that_cannot_be_told_apart_are_named_and_the_options_reproduce_the_choice([Values] BusKind kind)
    {
        var disguise = new Disguise([new Bystander(true, 300, [1])], [5, 3, 8, 1, 7, 2, 0, 6, 4], ReversesData: true);
        var path = Save(new Recording(disguise.Apply(Working(kind).Waveform, kind), Rate));
        var info = Run("info", path, "--format", "json").Json;
        var alternatives = info.GetProperty("controller_alternatives").EnumerateArray();
        Assert.That(alternatives.Select(chip => chip.GetString()), Is.EqualTo(new[] { "ssd1315" }));

        string[] decode = ["decode", path, "--format", "jsonl"];
        var options = Words(info.GetProperty("options").GetString());
        Assert.That(Run([.. decode, .. options]).Output, Is.EqualTo(Run(decode).Output).And.Not.Empty);
    }

    [Test]
    public void Two_displays_are_both_listed_and_the_address_picks_one([Values(0x3D, 0x7A)] int address)
    {
        var bus = (I2cWriter)Working(BusKind.I2c);
        bus.Address = 0x3D;
        bus.Show(Chips.Ssd1306, Common, Art(5));
        var first = bus.Analyse();
        var second = bus.Analyse(new CaptureOptions { Address = address });
        Assert.That(first.Detected.I2cAddresses, Is.EqualTo(new[] { 0x3C, 0x3D }));
        Assert.That(first.Picture.Text(), Is.EqualTo(Art().Text()));
        Assert.That(second.Picture.Text(), Is.EqualTo(Art(5).Text()));
    }

    [Test]
    public void Two_spi_displays_are_not_mixed()
    {
        var bus = (SpiWriter)Working();
        bus.SelectLane = bus.Waveform.AddLine("second", true);
        bus.Show(Chips.Ssd1306, Common, Art(5));
        var recording = bus.Record() with { Names = ["a", "b", "first", "c", "second"] };
        var analysis = recording.Analyse();
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
        Assert.That(analysis.Detected.OtherDisplays.Single()[PinRole.Cs], Is.EqualTo(4));
    }

    [Test]
    public void A_colour_tft_is_not_drawn([Values] bool named)
    {
        var bus = new SpiWriter().Commands("01").Commands("11");
        bus.Commands("3A").Data([0x55]);
        bus.Commands("36").Data([0xC8]);
        bus.Commands("21").Commands("29");
        foreach (var pixels in Gen.Byte.Array[512].Array[6].Example())
        {
            bus.Commands("2A").Data([0, 0, 0, 127]);
            bus.Commands("2B").Data([0, 0, 0, 159]);
            bus.Commands("2C").Data(pixels);
        }

        var path = Save(named ? bus.Record() : bus.Record().Unnamed());
        AssertRefused(Run("render", path, "-o", At("x.png")), "colour TFT");
        Assert.That(Run("decode", path, "--level", "bus").Output, Does.Contain("2C"));
        Assert.That(Run("check", path).Status, Is.EqualTo(1));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void Random_and_periodic_traffic_is_no_display([Values] BusKind kind)
    {
        const int Transfers = 150;
        var periodic = Any.Bytes(4, 10).Array[1];
        var random = Any.Bytes(8, 8).Array[Transfers];
        ForAll(10, Gen.OneOf(periodic, random), Disguise.Generator, (payloads, disguise) =>
        {
            var bus = BusWriter.For(kind);
            if (bus is I2cWriter i2c)
                i2c.Address = 0x50;
            var nextPayload = payloads.InTurn();
            for (var i = 0; i < Transfers; i++)
                bus.Write(nextPayload(), isData: i % 3 == 0);
            using var pipeline = new Recording(disguise.Apply(bus.Waveform, kind), Rate).Open();
            Assert.That(pipeline.Detected.IsDisplay, Is.False);
        });
    }

    [Test]
    public void When_nothing_is_found_each_channel_is_described()
    {
        var waveform = new Waveform();
        var clock = waveform.AddLine("PWM", false);
        waveform.AddLine("idle", true);
        var button = waveform.AddLine("button", false);
        waveform.Toggle(clock, [5000], until: 1_000_000);
        waveform.Set(300_100, button, true);
        var path = Save(new Recording(waveform, Rate));
        AssertRefused(Run(path), @"(?s)PWM .*steady clock of 100 kHz.*idle +stays high.*button +1 edge.*--pins");
        Assert.That(Run("info", path).Status, Is.Zero);
    }
}
