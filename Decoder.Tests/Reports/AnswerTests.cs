using OledTrace.Synthesis;
using OledTrace.Tests.Findings;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Reports;

/// <summary>The two verdicts, and the answer that opens the summary.</summary>
internal sealed class AnswerTests : FileTest
{
    private static BusWriter AtCycle(double nanoseconds) =>
        new I2cWriter { Low = nanoseconds - 1000, High = 1000 }.ShowArt();

    private static BusWriter WithoutPump() =>
        new I2cWriter().Commands(Scripting.InitWithoutPump).DrawPages(Art()).Commands("AF").Wait(1e6);

    private static (string Verdict, string Firmware, string Timing) VerdictsOf(string path, string options = "")
    {
        var capture = Run(["check", path, "--format", "json", .. Words(options)]).Json.GetProperty("captures")[0];
        string Field(string name) => capture.GetProperty(name).GetString();
        return (Field("verdict"), Field("firmware_verdict"), Field("timing_verdict"));
    }

    [TestCase("", "inconclusive")]
    [TestCase("--strict", "fail")]
    [TestCase("--strict --only firmware", "pass")]
    [TestCase("--only timing", "inconclusive")]
    public void A_clock_at_its_limit_leaves_only_the_timing_open(string options, string verdict) =>
        Assert.That(VerdictsOf(Save(AtCycle(2500)), options), Is.EqualTo((verdict, "pass", "inconclusive")));

    [Test]
    public void The_summary_says_what_this_analyzer_can_prove()
    {
        // At 50 ns a sample, 51 samples prove 2500 ns. That is 392 kHz.
        var summary = Run(Save(AtCycle(2500))).Output;
        Assert.That(summary, Does.StartWith("The display is all right."));
        Assert.That(summary, Does.Contain("No violation seen; 20 MHz resolves ±50 ns").And.Contain("up to 390 kHz"));
    }

    [Test]
    public void A_fault_opens_the_summary_and_is_written_on_a_dark_picture()
    {
        var path = Save(WithoutPump());
        var lines = Run(path, "--module", "GME12864-11").Lines;
        Assert.That(
            lines[0],
            Does.StartWith("The display is not all right. The display is switched on with the charge pump off.")
        );
        Assert.That(lines[1], Is.EqualTo("Fix: Send 8D 14 before AF."));
        Assert.That(lines, Has.One.Match("^│ +DARK: charge pump off +│$"));
        Assert.That(VerdictsOf(path, "--module GME12864-11 --only timing"), Is.EqualTo(("pass", "fail", "pass")));

        foreach (var subject in new[] { path, Folder })
        {
            Run("report", subject, "--module", "GME12864-11", "-o", At("page.html"));
            Assert.That(File.ReadAllText(At("page.html")), Does.Contain(">DARK: charge pump off<"));
        }
    }

    [Test]
    public void A_likely_wrong_picture_is_no_pass()
    {
        var analysis = Script.All.First(script => script.Id == "interleaved-writers").Run(true).Analysis;
        Assert.That(analysis.FirmwareVerdict, Is.EqualTo(Verdict.Inconclusive));
    }

    [Test]
    public void A_nominal_clock_is_named_as_such_and_a_tolerance_accepts_it()
    {
        var path = Save(AtCycle(2495).Record(rate: 200_000_000));
        Assert.That(
            Run("check", path).Output,
            Does.Contain("nominal 400 kHz that runs 0.2% over").And.Contain("--tolerance 1%")
        );
        Assert.That(VerdictsOf(path, "--tolerance 1%").Timing, Is.EqualTo("pass"));
    }

    [Test]
    public void Every_output_states_the_tolerance([Values("text", "json", "csv", "junit", "page", "lot")] string format)
    {
        var path = Save(AtCycle(2800));
        string[] command = format is "page" or "lot"
            ? ["report", format == "lot" ? Folder : path, "-o", At("out.html")]
            : ["check", path, Save(AtCycle(2800), "other.sr"), "--format", format, "-o", At("out.html")];
        Run([.. command, "--tolerance", "1%"]);
        Assert.That(File.ReadAllText(At("out.html")), Does.Contain("tolerance of 1%"));
    }

    [TestCase("1")]
    [TestCase("-1%")]
    [TestCase("80%")]
    public void A_senseless_tolerance_is_refused(string value) =>
        AssertRefused(Run("check", Save(Working()), "--tolerance", value), "--tolerance");

    [Test]
    public void Each_display_behind_a_switch_is_judged_unless_one_is_picked()
    {
        var bus = new I2cWriter();
        for (var branch = 0; branch < 8; branch++)
        {
            bus.Address = 0x70;
            bus.Raw([(byte)(1 << branch)]);
            bus.Address = 0x3C;
            bus.Commands(Init).DrawPages(Art(branch)).Commands(branch == 7 ? "E3" : "AF");
        }

        var path = Save(bus.Wait(1e8));
        var capture = Run("check", path, "--format", "json").Json.GetProperty("captures")[0];
        Assert.That(capture.GetProperty("other_displays").GetArrayLength(), Is.EqualTo(7));
        Assert.That(
            capture.GetProperty("findings")[0].GetProperty("message").GetString(),
            Does.StartWith("The display at 0x3C on branch 7").And.Contain("not switched on")
        );
        Assert.That(VerdictsOf(path, "--branch 0").Firmware, Is.EqualTo("pass"));
    }

    [Test]
    public void A_clock_that_only_a_look_alike_chip_allows_fails_nothing_until_the_chip_is_named()
    {
        // The SH1106 allows 4 MHz, and the CH1116 more than 8.
        var bus = new SpiWriter
        {
            Low = 60,
            High = 60,
            Setup = 55,
        }.Show(Chips.Sh1106, Chips.Sh1106.UsualGlass, Art());
        var path = Save(bus.Record(rate: 500_000_000));
        Assert.That(VerdictsOf(path).Timing, Is.EqualTo("inconclusive"));
        Assert.That(VerdictsOf(path, "--controller sh1106").Timing, Is.EqualTo("fail"));
    }

    [Test]
    public void Two_faults_with_one_id_each_get_their_message()
    {
        var problems = Working().Commands("A8 05 20 03").Analyse(Ssd1306).Problems();
        Assert.That(problems, Has.One.StartsWith("A8 05").And.One.StartsWith("20 03"));
    }

    [TestCase("ssd1331", "BE 10", "0.52")]
    [TestCase("ssd1331", "BE 20", "0.61")]
    [TestCase("ssd1331", "BE 30", "0.71")]
    [TestCase("ssd1325", "BC 18", "0.75")]
    [TestCase("ssd1325", "BE 11", "0.68")]
    public void Levels_are_those_that_the_datasheets_print(string chip, string command, string level)
    {
        var meaning = Chips
            .All.Single(known => known.Id == chip)
            .Commands.Parse(BusWriter.ParseHex(command))
            .Single()
            .Meaning;
        Assert.That(meaning, Does.Contain($" {level} x").And.Not.Contain("about"));
    }

    [Test]
    public void A_mux_ratio_that_is_corrected_after_AF_begins_no_new_setup()
    {
        var bus = new SpiWriter().Commands(Init + " A8 1F AF A8 3F").DrawPages(Art()).Wait(2e8);

        Assert.That(bus.Analyse().Problems(), Is.Empty);
    }
}
