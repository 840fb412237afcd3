using OledTrace.Synthesis;

namespace OledTrace.Tests.Detection;

/// <summary>What the user says is obeyed, and the rest is detected.</summary>
internal sealed class OptionTests
{
    private static readonly CaptureOptions None = new();

    [Test]
    public void A_short_pin_list_fixes_its_role_and_leaves_the_rest_to_detection()
    {
        var bus = new SpiWriter();
        var second = bus.Waveform.AddLine("second", true);
        bus.ShowArt();
        bus.SelectLane = second;
        bus.Commands(Init + " AF").DrawPages(Art(2));

        var analysis = bus.Record().Unnamed().Analyse(None.WithPins($"cs={second}"));
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art(2).Text()));
    }

    [Test]
    public void Any_one_true_pin_gives_the_picture([Values] BusKind bus)
    {
        var recording = Working(bus).Record();
        foreach (var (channel, name) in recording.Names.Index())
        {
            var analysis = recording.Unnamed().Analyse(None.WithPins($"{name.ToLowerInvariant()}={channel}"));
            Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()), name);
        }
    }

    [TestCase("cs=3")]
    [TestCase("sclk=0,sdin=1,dc=2,cs=3")]
    public void A_given_select_that_never_falls_is_named(string pins)
    {
        var bus = Working();
        bus.Waveform.AddLine("idle", true);
        var analysis = new Recording(bus.Waveform.Without("CS"), Rate).Unnamed().Analyse(None.WithPins(pins));
        Assert.That(analysis.Findings[0].Id, Is.EqualTo("chip-select-never-low"));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Fail));
    }

    [Test]
    public void Frames_without_a_window_are_decoded_as_the_chip_that_is_named()
    {
        var driver = ShadedDriver.Ssd1351;
        var bus = new SpiWriter().Commands("5C").Data(driver.Packed(driver.Scene().Colours));
        Assert.That(bus.Record().Unnamed().Analyse(driver.Named).Picture.Colours, Is.EqualTo(driver.Scene().Colours));
    }

    [Test]
    public void A_few_bytes_name_no_chip_unless_the_user_does()
    {
        var bus = new SpiWriter().Commands("B0 00 10").Data([1, 2, 3]);
        Assert.That(bus.Analyse().Controller, Is.Null);
        Assert.That(bus.Analyse(Ssd1306).Controller, Is.EqualTo("ssd1306"));
    }
}
