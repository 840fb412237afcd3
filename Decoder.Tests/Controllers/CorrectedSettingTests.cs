using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Synthesis.ShadedDriver;

namespace OledTrace.Tests.Controllers;

/// <summary>Firmware that runs an init sequence for other glass, and corrects it before it shows anything.</summary>
internal sealed class CorrectedSettingTests
{
    private const string HalfHeightInit = "AE D5 80 A8 1F D3 00 40 8D 14 20 00 A1 C8 DA 02 81 8F D9 F1 DB 40 A4 A6";

    [Test]
    public void The_mux_ratio_after_the_clearing_gives_the_glass([Values(1, 2)] int clearings)
    {
        var bus = new I2cWriter().Commands(HalfHeightInit + " AF");
        for (var pass = 0; pass < clearings; pass++)
            bus.DrawWindow(new Canvas(128, 64));
        bus.Commands("A8 3F DA 12").DrawWindow(Art());

        Assert.That(bus.Analyse().Picture.Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void So_does_one_that_is_sent_between_the_picture_and_display_on()
    {
        var bus = new I2cWriter().Commands(HalfHeightInit).DrawWindow(Art()).Commands("A8 3F DA 12 AF");

        Assert.That(bus.Analyse().Picture.Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void A_mux_ratio_that_is_changed_with_the_picture_on_view_does_not()
    {
        var bus = new I2cWriter().Commands(HalfHeightInit + " A8 3F DA 12 AF").DrawWindow(Art()).Commands("A8 1F");

        Assert.That(bus.Analyse().Detected.Glass.Size, Is.EqualTo(new PanelSize(128, 64)));
    }

    [Test]
    public void The_sh1107_follows_the_same_rule()
    {
        var bus = new SpiWriter().Commands("AE DC 00 81 80 20 A8 3F D3 60 A0 C0 D5 50 D9 22 DB 35 AD 8A A4 A6 AF");
        var art = Art(0, 128, 128);
        for (var page = 0; page < 16; page++)
            bus.Commands($"B{page:X} 00 10").Data(new byte[128]);
        bus.Commands("A8 7F D3 00");
        for (var page = 0; page < 16; page++)
            bus.Commands($"B{page:X} 00 10").Data(art.Page(page));

        Assert.That(bus.Analyse().Picture.Text(), Is.EqualTo(art.Text()));
    }

    [Test]
    public void So_does_a_grey_chip([Values(1, 2)] int clearings)
    {
        var bus = Ssd1327.Send(Ssd1327.SetUp(new SpiWriter()), "A8 5F, A2 20, AF");
        for (var pass = 0; pass < clearings; pass++)
            Ssd1327.Draw(bus, Ssd1327.InShades(new Canvas(128, 128)));
        Ssd1327.Draw(Ssd1327.Send(bus, "A8 7F, A2 00"), Ssd1327.Scene());

        Assert.That(bus.Analyse().Picture.Colours, Is.EqualTo(Ssd1327.Scene().Colours));
    }
}
