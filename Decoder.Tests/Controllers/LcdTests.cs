using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Controllers;

/// <summary>Monochrome LCDs, whose traffic is much like an SSD1306's.</summary>
internal sealed class LcdTests
{
    private const string U8g2Init = "E2 AE 40 A0 C8 A6 A2 2F F8 00 23 81 27 AC AE A5 A4 AF";

    [TestCase(U8g2Init)]
    [TestCase("A3 A0 C0 40 2C 2E 2F 26 AF A4 81 18")]
    [TestCase("40 A1 C0 A6 A2 2F F8 00 27 81 16 AC 00 AF")]
    [TestCase("E2 A2 A0 C8 25 81 20 2C 2E 2F AF")]
    [TestCase("E2 2F A2 C8 A0 40 81 05 A6 AF")]
    [TestCase("40 A0 C8 A4 A6 A2 2F 27 81 10 FA 90 AF")]
    public void An_st7565_is_named_and_not_judged(string commands) =>
        AssertNamed(new SpiWriter().Commands(commands).DrawPages(Art()), "ST7565");

    [Test]
    public void It_is_on_every_bus([Values] BusKind kind)
    {
        var bus = BusWriter.For(kind).Commands(U8g2Init);
        for (var frame = 0; frame < 40; frame++)
            bus.DrawPages(Art(frame)).Wait(1e6);

        AssertNamed(bus, "ST7565");
    }

    [TestCase("21 B1 04 14 20 0C")]
    [TestCase("21 14 20 21 BF 20 20 0C")]
    public void So_is_a_pcd8544(string commands) =>
        AssertNamed(new SpiWriter().Commands(commands + " 80 40").Data(Art(0, 84, 48).Bytes()), "PCD8544");

    [TestCase("2E A3 00 40 29 00 00 00 07 01 2F 81 20 A6 A4 AF")]
    [TestCase("AF A4 A6 81 20 2E A3 20 20 27 00 00 00 07 00 FF 2F")]
    [TestCase("E2 AE 40 A1 C8 A2 2F 27 81 10 8D 14 AF")]
    public void An_oled_that_is_sent_some_of_the_same_bytes_stays_one(string commands)
    {
        var bus = new SpiWriter().DrawPages(Art()).Commands(commands);

        Assert.That(bus.Analyse().Controller, Is.EqualTo("ssd1306"));
    }

    private static void AssertNamed(BusWriter bus, string name)
    {
        using var pipeline = bus.Record().Unnamed().Open();
        var detected = pipeline.Detected;

        Assert.That(detected.IsDisplay, Is.False);
        Assert.That(detected.NoDisplayReason, Does.Contain(name));
    }
}
