using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Findings;

/// <summary>What the chip and the findings make of VDD.</summary>
internal sealed class SupplyTests
{
    [Test]
    public void The_ram_is_lost_with_the_supply_but_kept_through_a_reset([Values] bool losesSupply)
    {
        var bus = losesSupply ? Working().PowerDown().Line("VDD", true).Wait(1e6) : Working().Reset();
        var picture = bus.Commands(Init + " AF").Analyse().Picture;
        var expected = losesSupply ? Text(128, 64, (_, _) => false).Replace('.', '?') : Art().Text();
        Assert.That(picture.Text(), Is.EqualTo(expected));
    }

    [Test]
    public void The_frames_go_dark_when_the_supply_falls()
    {
        var bus = Working().Wait(1e6);
        var fall = bus.Now;
        bus.Line("VDD", false).Wait(1e6);

        using var pipeline = bus.Record().Open();
        var times = new List<long>();
        var pictures = new List<Picture>();
        pipeline.FollowFrames(seesShades: false, (tick, picture) =>
        {
            times.Add(pipeline.Time.WholeNanoseconds(tick));
            pictures.Add(picture);
        });
        pipeline.Run();

        Assert.That(pictures.Select(picture => picture.Has(Pixel.Lit)), Is.EqualTo([true, false]));
        Assert.That((double)times[1], Is.EqualTo(fall).Within(1e9 / Rate));
    }

    [Test]
    public void The_log_says_why_bytes_are_ignored_even_where_i2c_refuses_them()
    {
        var bus = (I2cWriter)Working(BusKind.I2c).PowerDown();
        bus.Raw([0x00, 0xAF], acknowledged: false);
        Assert.That(bus.Log()[^2..], Is.EqualTo(["VDD off: settings and RAM are lost", "AF Ignored while VDD is off"]));
    }

    [Test]
    public void Lines_that_fall_and_rise_with_the_supply_raise_nothing([Values] BusKind kind)
    {
        var bus = Working(kind);
        var idle = bus.Waveform.Sample(Rate)[^1].Levels;
        var lanes = Enumerable.Range(0, bus.Waveform.Names.Count).ToList();
        bus.PowerDown();
        foreach (var lane in lanes)
            bus.Waveform.Set(bus.Wait(3000).Now, lane, false);
        bus.Wait(50e6);
        Assert.That(bus.Analyse().Problems(), Is.Empty);

        foreach (var lane in lanes)
            bus.Waveform.Set(bus.Wait(3000).Now, lane, ((idle >> lane) & 1) == 1);
        bus.Wait(1e5).Line("VDD", true).Wait(1e6).ShowArt();
        Assert.That(bus.Analyse().Problems(), Is.Empty);
    }

    [Test]
    public void A_picture_sent_to_an_unpowered_chip_stays_an_error_after_a_good_start()
    {
        var bus = Working().PowerDown();
        var earlierWrites = bus.Writes.Count;
        var lost = bus.ShowArt().Writes[earlierWrites..];
        bus.Line("VDD", true).Wait(1e6).ShowArt();

        var finding = bus.Analyse().Only("traffic-while-unpowered", Severity.Error, lost[0].FirstByteTime);
        Assert.That(finding.Count, Is.EqualTo(lost.Sum(write => write.Bytes.Length)));
    }
}
