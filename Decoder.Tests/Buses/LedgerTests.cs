using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Buses;

/// <summary>Each expected count follows from the bytes that the test sends.</summary>
internal sealed class LedgerTests : FileTest
{
    // The START needs no clock, and the STOP takes one.
    private const int ClocksOfI2cCommand = (3 * 9) + 1;

    [TestCase(BusKind.Spi4, 8)]
    [TestCase(BusKind.Spi3, 9)]
    [TestCase(BusKind.Parallel6800, 1)]
    [TestCase(BusKind.Parallel8080, 1)]
    public void Every_clock_of_a_lone_display_is_its_own(BusKind bus, int clocksPerByte)
    {
        var writer = Working(bus);
        var clocks = writer.Analyse().Clocks;
        Assert.That(clocks.Display, Is.EqualTo(clocksPerByte * writer.Writes.Sum(write => write.Bytes.Length)));
        Assert.That(clocks.Total, Is.EqualTo(clocks.Display));
    }

    [Test]
    public void Another_address_is_another_device()
    {
        var bus = (I2cWriter)Working(BusKind.I2c);
        var own = bus.Writes.Sum(write => (9 * (write.Bytes.Length + 2)) + 1);
        bus.Address = 0x48;
        var clocks = bus.Raw([1, 2]).Analyse().Clocks;
        Assert.That(
            (clocks.Display, clocks.Other, clocks.Total),
            Is.EqualTo((own, ClocksOfI2cCommand, own + ClocksOfI2cCommand))
        );
    }

    [Test]
    public void Clocks_in_reset_are_ignored()
    {
        var bus = new SpiWriter()
            .Wait(1000)
            .Line("RES", false)
            .Commands("AE AE")
            .Line("RES", true)
            .Wait(10_000)
            .ShowArt();
        Assert.That(bus.Analyse().Clocks.Ignored, Is.EqualTo(16));
    }

    [Test]
    public void Pulses_that_free_a_stuck_bus_are_no_lost_traffic()
    {
        var bus = (I2cWriter)Working(BusKind.I2c);
        bus.StartWithClockFirst().Byte(0xFF, acknowledged: false).Stop().Commands("A6");
        var analysis = bus.Analyse();
        Assert.That(analysis.Clocks.Ignored, Is.EqualTo(10));
        Assert.That(analysis.Problems(), Is.Empty);
    }

    [Test]
    public void Clocks_without_a_start_are_marked_everywhere_and_rule_out_a_pass()
    {
        var bus = (I2cWriter)Working(BusKind.I2c);
        bus.StartWithClockFirst().Byte(0x78).Byte(0x00).Byte(0xA7).Stop();
        bus.Commands("B0 00 10").Data(Filled(128)).Wait(2e7).DrawPages(Art(1)).Wait(2e7).DrawPages(Art(2));
        var path = Save(bus);

        var check = Run("check", path, "--format", "json").Json.GetProperty("captures")[0];
        Assert.That(check.GetProperty("clocks").GetProperty("unexplained").GetInt32(), Is.EqualTo(ClocksOfI2cCommand));
        Assert.That(check.GetProperty("verdict").GetString(), Is.EqualTo("inconclusive"));
        Assert.That(Run(path).Output, Does.Contain("28 unexplained"));
        foreach (var level in new[] { "bus", "transactions", "commands" })
        {
            Assert.That(Run("decode", path, "--level", level).Output, Does.Contain("28 clocks not decoded"));
            Assert.That(
                Run("decode", path, "--level", level, "--format", "jsonl").Output,
                Does.Match("\"undecoded\".*\"value\":28")
            );
        }

        Assert.That(Run("render", path, "--frames", At("frames")).Error, Does.Contain("could not be decoded"));
        var isMarked = Directory
            .GetFiles(At("frames"))
            .Order()
            .Select(file => file.Contains("unsure", StringComparison.Ordinal))
            .ToList();
        Assert.That(isMarked, Has.Member(true));
        Assert.That(isMarked[^1], Is.False, "a whole screen has been drawn since");
    }

    [Test]
    public void A_transfer_whose_address_has_lost_a_clock_is_not_taken_for_another_devices()
    {
        var bus = (I2cWriter)Working(BusKind.I2c);
        bus.Start()
            .Bit(false)
            .Bit(true)
            .Bit(true)
            .Bit(true)
            .Bit(false)
            .Bit(false)
            .Bit(false)
            .Bit(false)
            .Byte(0x00)
            .Byte(0xA7)
            .Stop();
        var analysis = bus.Analyse();
        Assert.That(analysis.Clocks.Unexplained, Is.EqualTo(ClocksOfI2cCommand - 1));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Inconclusive));
    }

    [TestCase("start")]
    [TestCase("just after the start")]
    [TestCase("stop")]
    [TestCase("stop and the next start")]
    public void A_dip_of_the_clock_is_repaired(string place)
    {
        var bus = (I2cWriter)Working(BusKind.I2c);
        var start = bus.Now;
        bus.Commands("A7");
        var nextStart = bus.Now;
        bus.Commands("A6").DrawPages(Art(3));
        bus.DipClock(
            place switch
            {
                "start" => start,
                "just after the start" => start + 100,
                _ => nextStart - bus.Idle,
            }
        );
        if (place == "stop and the next start")
            bus.DipClock(nextStart);

        var analysis = bus.Analyse();
        Assert.That(bus.Log(), Has.One.StartsWith("A7").And.Some.EndsWith("repaired"));
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art(3).Text()));
        Assert.That(analysis.Clocks.Repaired, Is.EqualTo(place == "stop and the next start" ? 2 : 1));
        Assert.That(analysis.Clocks.Unexplained, Is.Zero);
        Assert.That(analysis.Timing.Select(row => row.Verdict), Has.None.EqualTo(TimingVerdict.Fail));
    }

    [Test]
    public void A_stop_and_a_start_that_each_fall_within_one_sample_are_repaired()
    {
        var bus = new I2cWriter().ShowArt() as I2cWriter;
        (bus.StopSetup, bus.StartHold, bus.Idle) = (0, 0, 4000);
        var analysis = bus.DrawPages(Art(3)).Analyse();
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art(3).Text()));
        Assert.That(analysis.Clocks.Repaired, Is.EqualTo(16));
    }

    [Test]
    public void A_spike_on_the_data_line_that_the_display_has_not_seen_is_repaired()
    {
        const int Sda = 1;
        var bus = (I2cWriter)Working(BusKind.I2c);
        bus.Commands("B0 00 10").Data(Filled(128));
        var inHighPhase = bus.Writes[^1].TimeOfByte(5) + (3 * (bus.Low + bus.High)) + 400;
        bus.Waveform.Set(inHighPhase, Sda, false);
        bus.Waveform.Set(inHighPhase + 100, Sda, true);

        var analysis = bus.Analyse();
        Assert.That(analysis.Picture.Text()[..128], Is.EqualTo(new string('#', 128)));
        Assert.That((analysis.Clocks.Repaired, analysis.Clocks.Unexplained), Is.EqualTo((1, 0)));
        Assert.That(analysis.Problems(), Has.One.Contains("repaired"));
    }

    [Test]
    public void A_faster_clock_is_no_glitch([Values(BusKind.Spi4, BusKind.Spi3)] BusKind kind)
    {
        var bus = (SpiWriter)Working(kind);
        (bus.Low, bus.High, bus.Setup) = (100, 100, 100);
        var analysis = bus.DrawPages(Art(1)).Analyse(rate: 100_000_000);
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art(1).Text()));
        Assert.That(analysis.Problems(), Is.Empty);
    }
}
