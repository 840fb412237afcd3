using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Findings;

/// <summary>Signals that look faulty and are not the display's fault, beside their twins that are.</summary>
internal sealed class SignalRuleTests
{
    private const long FineRate = 100_000_000;

    [Test]
    public void A_fast_neighbour_is_no_glitch_and_is_not_timed(
        [Values] bool sendsMasterCode,
        [Values(0x2A, 0x79, 0x3C)] int address,
        [Values(FineRate, 8_000_000)] long rate
    )
    {
        // Without a master code, 0x3C would be the display itself.
        var bus = new I2cWriter { Address = address == 0x3C && !sendsMasterCode ? 0x3B : address };
        for (var poll = 0; poll < 20; poll++)
            PollAtHighSpeed(bus, sendsMasterCode);
        bus.Address = 0x3C;
        bus.ShowArt();
        bus.Address = 0x2A;
        PollAtHighSpeed(bus, sendsMasterCode);

        var analysis = bus.Analyse(Ssd1306.WithPins("scl=SCL,sda=SDA"), rate);

        Assert.That(analysis.Problems(), Is.Empty);
        Assert.That(analysis.Findings.Select(found => found.Id), Has.No.Member("undersampled"));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Pass));
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
    }

    [TestCase(0x3C, true)]
    [TestCase(0x68, false)]
    public void A_glitch_in_an_address_counts_if_the_address_was_the_displays(int address, bool counts)
    {
        var bus = new I2cWriter();
        bus.Commands(Init + " AF");
        var thirdLowPhase = bus.Now + bus.StartHold + (2 * (bus.Low + bus.High));
        bus.Address = address;
        bus.Commands("A6");
        bus.Waveform.Set(thirdLowPhase + 800, lane: 0, true);
        bus.Waveform.Set(thirdLowPhase + 830, lane: 0, false);

        Assert.That(Ids(bus.Analyse(Ssd1306, FineRate)).Contains("glitch"), Is.EqualTo(counts));
    }

    // Most changes of SDIN share their sample with the rise. The rest fall before it, or after it.
    [TestCase(20, false)]
    [TestCase(-20, true)]
    public void Stray_changes_tell_a_short_setup_from_the_wrong_spi_mode(double setup, bool isWrongMode)
    {
        var bus = new SpiWriter
        {
            Low = 2011,
            High = 2000,
            Setup = setup,
            SelectSetup = 3000,
            SelectHold = 3000,
        };
        var analysis = bus.ShowArt().Analyse(Ssd1306, rate: 4_000_000);

        Assert.That(Ids(analysis).Contains("spi-mode"), Is.EqualTo(isWrongMode));
        Assert.That(analysis.Verdict, Is.EqualTo(isWrongMode ? Verdict.Fail : Verdict.Inconclusive));
    }

    [Test]
    public void A_legal_start_within_one_sample_is_repaired()
    {
        var analysis = ByteByByte(startHold: 620).Analyse(rate: 1_000_000);

        Assert.That(analysis.Findings.Select(finding => finding.Id), Has.Member("transfer-repaired"));
        Assert.That(analysis.Problems(), Is.Empty);
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Inconclusive));
    }

    [Test]
    public void A_start_within_one_fine_sample_is_the_hosts_fault()
    {
        var analysis = ByteByByte(startHold: 5).Analyse(Ssd1306, FineRate - 1000);

        var hold = analysis.Timing.Single(row => row.Key == "tHSTART");
        Assert.That(hold.Verdict, Is.EqualTo(TimingVerdict.Fail));
        Assert.That(Ids(analysis), Has.No.Member("undersampled"));
    }

    private static List<string> Ids(Analysis analysis) =>
        [.. analysis.Findings.Where(found => found.Severity != Severity.Note).Select(found => found.Id)];

    /// <summary>A slow clock with quick STARTs, and a transfer for each byte of the set-up.</summary>
    private static BusWriter ByteByByte(double startHold)
    {
        var bus = new I2cWriter
        {
            Low = 5030,
            High = 5000,
            StartHold = startHold,
            StopSetup = 4000,
            Idle = 5003,
        };
        foreach (var value in Words(Init + " AF"))
            bus.Commands(value);
        return bus.DrawPages(Art());
    }

    private static void PollAtHighSpeed(I2cWriter bus, bool sendsMasterCode)
    {
        var usual = new I2cWriter();
        if (sendsMasterCode)
            bus.Start().Byte(0x09, acknowledged: false);
        bus.Low = 190;
        bus.High = 130;
        bus.Hold = 30;
        bus.ChipHold = 30;
        bus.Raw([0x78, 0x00, 0xAE]);
        bus.Low = usual.Low;
        bus.High = usual.High;
        bus.Hold = usual.Hold;
        bus.ChipHold = usual.ChipHold;
    }
}
