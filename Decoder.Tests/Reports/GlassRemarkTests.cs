using OledTrace.Synthesis;
using OledTrace.Tests.Findings;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Reports;

internal sealed class GlassRemarkTests : FileTest
{
    [TestCase(Init + " AF", "art", "", "")]
    [TestCase(Init + " AF", "art", "AE", "asleep")]
    [TestCase(Init + " AF", "art", "A5", "Every pixel is lit, as A5")]
    [TestCase(Init + " AF", "art", "8D 10", "charge pump is off")]
    [TestCase(Init + " AF", "black", "", "every pixel sent is 0")]
    [TestCase(Init + " AF", "black", "A7", "the RAM is clear and A7 inverts it")]
    [TestCase(Init + " AF", "nothing", "", "noise, or what it showed before, as nothing is drawn")]
    public void The_summary_says_why_the_glass_shows_no_picture(string setup, string drawn, string then, string remark)
    {
        var bus = new SpiWriter().Commands(setup);
        if (drawn != "nothing")
            bus.DrawPages(drawn == "art" ? Art() : new Canvas(128, 64));

        var output = Run(Save(bus.Commands(then + " E3"))).Output;

        Assert.That(
            output,
            Does.Match(remark == "" ? "^[^:]*all right" : remark.Replace(" ", @"\s+", StringComparison.Ordinal))
        );
    }

    [Test]
    public void The_summary_shows_the_drive_settings() =>
        Assert.That(
            Run(Save(Working())).Output,
            Does.Contain("contrast 207, pre-charge 2 + 2 clocks, VCOMH 0.77 x VCC (default), refresh about 110 Hz")
        );

    [Test]
    public void Drive_settings_are_held_against_the_modules_own()
    {
        var bus = Working().Commands("81 40 DB 00").Wait(1e9);

        var finding = bus.Analyse(new CaptureOptions { Module = "AOM12864A0-0.96WW" })
            .Findings.Single(found => found.Id == "unusual-drive");

        Assert.That(
            finding.Message,
            Does.Contain("contrast 64 against 176").And.Contain("VCOMH 0.65 x VCC against 0.83 x VCC")
        );
        Assert.That(finding.Fix, Does.Contain("81 B0 and DB 30"));
    }

    [Test]
    public void A_setup_for_shorter_glass_gets_its_whole_fix_at_once()
    {
        var bus = new SpiWriter().Show(Chips.Ssd1306, Chips.Ssd1306.GenericPanel(new(128, 32)), Art(height: 32));

        var analysis = bus.Wait(1e8).Analyse(new CaptureOptions { Panel = "128x64" });

        Assert.That(analysis.Listed(), Is.EqualTo(["Error com-pins-mismatch"]));
        Assert.That(analysis.Findings[0].Fix, Is.EqualTo("Send DA 12, A8 3F, D3 00 and 40, and draw all 64 rows."));
    }

    [Test]
    public void Without_any_acknowledge_the_addresses_and_a_checklist_are_given()
    {
        var bus = new I2cWriter();
        foreach (var address in (int[])[0x3C, 0x3D, 0x3C, 0x27])
        {
            bus.Address = address;
            bus.Raw([], acknowledged: false);
        }

        var finding = bus.Analyse().Findings.Single();

        Assert.That(finding.Message, Does.Contain("0x27, 0x3C, 0x3D"));
        Assert.That(finding.Fix, Does.Match("1: Try 0x3D, which is 0x7A.*2: SDA and SCL.*3: RES#.*4: The supply"));
    }
}
