using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

/// <summary>Which findings are left out as consequences, and what that makes of the verdict.</summary>
internal sealed class CauseTests
{
    private const int ClockLane = 0;

    [Test]
    public void A_warning_hides_no_error_of_another_kind([Values] bool isWaived)
    {
        var bus = new I2cWriter().Commands(InitWithoutPump).Data([0xB0, 0x00, 0x10]).Data([0xB0, 0x00, 0x10]);
        bus.DrawPages(Art()).Commands("AF");
        var analysis = bus.AnalyseWaiving(isWaived ? ["commands-sent-as-data"] : []);
        Assert.That(analysis.Listed(), Is.EqualTo(["Error charge-pump-off", "Warning commands-sent-as-data"]));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Fail));
    }

    [Test]
    public void Lost_bytes_explain_only_the_settings_that_they_held([Values] bool holdPump)
    {
        var bus = new SpiWriter().Line("RES", false).Commands(holdPump ? "AE 8D 14 81 CF" : "AE D3 00 81 CF");
        bus.Line("RES", true).Wait(9000).Commands(InitWithoutPump + " AF").DrawPages(Art());
        var expected = holdPump ? "Error traffic-during-reset" : "Error charge-pump-off";
        Assert.That(bus.AnalyseWaiving().Listed(), Is.EqualTo([expected]));
    }

    [Test]
    public void A_cause_explains_nothing_beyond_the_next_reset()
    {
        var bus = new SpiWriter().Commands(InitWithoutPump + " 8D").Data([0x14]).Commands("AF").DrawPages(Art());
        Assert.That(bus.AnalyseWaiving().Listed(), Is.EqualTo(["Error argument-sent-as-data"]));

        bus.Reset().Commands(InitWithoutPump + " AF").DrawPages(Art());
        Assert.That(bus.AnalyseWaiving().Listed(), Has.Member("Error charge-pump-off"));
    }

    [Test]
    public void A_warning_that_stands_for_an_error_is_an_error_and_waiving_it_brings_that_back()
    {
        var bus = new SpiWriter().Commands(Init + " FD 16 AF FD 12").DrawPages(Art());
        var options = new CaptureOptions { Controller = "ssd1309" };
        var cause = bus.Analyse(options).Only("traffic-while-locked", Severity.Error, bus.Last(0xAF));
        Assert.That(cause.Message, Does.EndWith("It would also explain: display-never-on."));

        var waived = bus.Record().Analyse(options, new Criteria { Waivers = [cause.Id] });
        Assert.That(waived.Listed(), Is.EqualTo(["Error display-never-on", "Warning traffic-while-locked"]));
        Assert.That(waived.Verdict, Is.EqualTo(Verdict.Fail));
    }

    [Test]
    public void An_error_that_a_glitch_may_have_caused_is_inconclusive_until_the_glitch_is_waived()
    {
        var bus = Working().Commands("A8 3F 81 CF");
        Spike(bus, bus.Writes[^1].TimeOfByte(1));
        var analysis = bus.AnalyseWaiving("tcycle", "tCLKH", "tCLKL");
        Assert.That(analysis.Listed(), Is.EqualTo(["Warning glitch"]));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Inconclusive));

        var waived = bus.AnalyseWaiving("tcycle", "tCLKH", "tCLKL", "glitch");
        Assert.That(waived.Listed(), Has.Member("Error partial-byte"));
        Assert.That(waived.Verdict, Is.EqualTo(Verdict.Fail));
    }

    [Test]
    public void Pixels_without_a_probe_on_dc_are_no_pass_even_if_they_spell_no_error()
    {
        var bus = new SpiWriter().Commands(Init + " AF").Data(new byte[1024]);
        var analysis = new Recording(bus.Waveform.Without("DC"), Rate).Analyse();

        Assert.That(analysis.Listed(), Is.EqualTo(["Warning dc-never-moves"]));
        Assert.That(analysis.Uncertainty, Is.Null);
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Inconclusive));
    }

    [Test]
    public void A_glitch_among_pixels_explains_no_command_and_no_setting()
    {
        var bus = new SpiWriter().Commands(InitWithoutPump).DrawPages(Art()).Commands("A8 07 AF");
        Spike(bus, bus.DataWrites()[^1].TimeOfByte(5));
        string[] expected = ["Error invalid-argument", "Error charge-pump-off", "Warning glitch"];
        Assert.That(bus.AnalyseWaiving().Listed(), Is.EqualTo(expected));
    }

    [Test]
    public void A_glitch_explains_only_the_broken_byte_of_its_own_transfer([Values] bool glitchComesFirst)
    {
        var bus = (SpiWriter)Working();
        var spiked = bus.DataWrites()[2];
        bus.Select().Bits(0xE3E, 12).Deselect().Wait(1e6).DrawPages(Art());
        Spike(bus, (glitchComesFirst ? spiked : bus.DataWrites()[^1]).TimeOfByte(5));
        Assert.That(bus.AnalyseWaiving().Listed(), Is.EqualTo(["Error partial-byte", "Warning glitch"]));
    }

    [Test]
    public void A_guessed_reset_proves_no_error_but_keeps_the_verdict_open()
    {
        var bus = new SpiWriter().Reset().ShowArt().Reset().DrawPages(Art(1));
        var guessed = bus.AnalyseWithGuessedReset();
        Assert.That(guessed.Problems(), Is.Empty);
        Assert.That(guessed.Verdict, Is.EqualTo(Verdict.Inconclusive));

        var note = guessed.Findings.Single(finding => finding.Id == "reset-guessed");
        Assert.That(note.Message, Does.Contain("no-setup-after-reset"));
        Assert.That(note.Fix, Does.Contain("Pins"));
        Assert.That(bus.Analyse().Listed(), Is.EqualTo(["Error no-setup-after-reset"]));
    }

    [Test]
    public void A_guessed_reset_that_changes_nothing_leaves_the_verdict_alone([Values] bool sendsPump)
    {
        var bus = new SpiWriter().Reset().Commands(sendsPump ? Init : InitWithoutPump).DrawPages(Art()).Commands("AF");
        var analysis = bus.AnalyseWithGuessedReset(PumpedModule);
        Assert.That(analysis.Findings.Select(finding => finding.Id), Has.No.Member("reset-guessed"));
        Assert.That(analysis.Verdict, Is.EqualTo(sendsPump ? Verdict.Pass : Verdict.Fail));
    }

    [Test]
    public void A_short_pulse_on_a_guessed_reset_is_no_warning()
    {
        var analysis = new SpiWriter().Reset(1000).ShowArt().AnalyseWithGuessedReset();
        Assert.That(analysis.Problems(), Is.Empty);
        Assert.That(analysis.Findings.Single().Message, Does.Contain("reset-too-short"));
    }

    [Test]
    public void Refusals_while_res_is_low_are_blamed_on_res()
    {
        var bus = new I2cWriter();
        bus.Line("RES", false).Wait(9000);
        for (var i = 0; i < 3; i++)
            bus.Raw([], acknowledged: false);
        Assert.That(bus.Analyse().Listed(), Is.EqualTo(["Error traffic-during-reset"]));
    }

    /// <summary>Adds a clock pulse in the low phase after the first bit of an SPI byte.</summary>
    private static void Spike(BusWriter bus, double byteStart)
    {
        bus.Waveform.Set(byteStart + 700, ClockLane, true);
        bus.Waveform.Set(byteStart + 750, ClockLane, false);
    }
}
