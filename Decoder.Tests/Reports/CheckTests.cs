using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using CsvHelper;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using Sdcb.SimdCodecs.Png;

namespace OledTrace.Tests.Reports;

[NonParallelizable]
internal sealed class CheckTests : FileTest
{
    private static BusWriter TooFast => new I2cWriter { High = 700 }.ShowArt();

    [Test]
    public void A_batch_is_reported_in_order_and_one_bad_file_costs_nothing()
    {
        Save(Working(BusKind.I2c), "b/deep/good.sr");
        Save(TooFast, "a.sr");
        Write("broken.sr", "PK\x03\x04 and no more");
        Write("notes.txt", "Measured on 3 May.\nAll good.\n");
        Write("README.md", "# 1\n");
        Save(Working().Record(), "export", "saleae-export");
        var outcome = Run("check", Folder, At("a.sr"), "--format", "json");
        var verdicts =
            from capture in outcome.Json.GetProperty("captures").EnumerateArray()
            let name = Path.GetFileName(capture.GetProperty("file").GetString())
            select $"{name} {capture.GetProperty("verdict")}";
        Assert.That(verdicts, Is.EqualTo(new[] { "a.sr fail", "good.sr pass", "broken.sr error", "export pass" }));

        var worst = outcome.Json.GetProperty("summary").GetProperty("worst_margins")[0];
        Assert.That(worst.GetProperty("margin_ns").GetDouble(), Is.EqualTo(-200));
        Assert.That(worst.GetProperty("file").GetString(), Is.EqualTo(At("a.sr")));
        Assert.That(outcome.Status, Is.EqualTo(2));
        Assert.That(outcome.Error, Does.Contain("broken.sr").And.Contain("skipped 1 file"));
    }

    [Test]
    public void The_output_does_not_depend_on_the_number_of_cores(
        [Values("text", "json", "csv", "junit")] string format
    )
    {
        var nextBus = Enum.GetValues<BusKind>().InTurn();
        for (var i = 0; i < 12; i++)
            Save(i % 3 == 0 ? TooFast : Working(nextBus()), $"{i}.sr");
        var oneJob = Run("check", Folder, "--format", format, "--jobs", "1");
        var fourJobs = Run("check", Folder, "--format", format, "--jobs", "4");
        Assert.That(fourJobs, Is.EqualTo(oneJob));
    }

    [Test]
    public void A_capture_in_a_folder_is_known_by_its_signature_under_any_name()
    {
        Save(TooFast, "run.sr.1");
        Save(Working().Record(), "run.dump", "capture.vcd");
        Write("notes.zip", output => BinaryFormats.Zip(output, [("notes", writer => writer.Write(1))]));
        Assert.That(Run("check", Folder).Lines[^1], Is.EqualTo("2 captures: 1 pass, 0 inconclusive, 1 fail, 0 error"));
    }

    [Test]
    public void A_reset_pulse_alone_is_no_pass()
    {
        var bus = new SpiWriter(BusKind.Spi3).Reset().Commands("AE A8 3F D3 00 A1 C8 AF");
        var analysis = bus.Analyse(new CaptureOptions { Controller = "ssd1305" });
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Inconclusive));
    }

    [Test]
    public void Patterns_are_expanded_and_one_that_matches_nothing_is_an_error()
    {
        Save(Working(), "x/one.sr");
        Save(Working(), "x/y/two.sr");
        Assert.That(Run("check", At("**/t*.sr")).Lines[0], Is.EqualTo($"PASS  {At("x/y/two.sr")}"));
        AssertRefused(Run("check", At("*.sal")), "No capture was found");
    }

    [TestCase("inconclusive", "", 0, "inconclusive")]
    [TestCase("inconclusive", "--strict", 1, "fail")]
    [TestCase("inconclusive", "--strict --waive tcycle", 0, "pass")]
    [TestCase("warning", "", 0, "pass")]
    [TestCase("warning", "--strict", 1, "fail")]
    [TestCase("warning", "--strict --waive tHD,unknown-command", 0, "pass")]
    [TestCase("fail", "", 1, "fail")]
    [TestCase("fail", "--waive TCYCLE", 0, "pass")]
    [TestCase("other device", "", 1, "fail")]
    public void Strictness_and_waivers_decide_the_verdict(string kind, string options, int status, string verdict)
    {
        var bus = kind switch
        {
            "inconclusive" => new I2cWriter { High = 900 }.Commands(Init),
            "warning" => Working().Commands("CF"),
            "fail" => TooFast,
            _ => new I2cWriter { Address = 0x50 }.Commands(Init),
        };
        string[] arguments = ["check", Save(bus), "--controller", "ssd1306", .. Words(options)];
        var outcome = Run([.. arguments, "--format", "json"]);
        Assert.That(outcome.Status, Is.EqualTo(status));
        Assert.That(outcome.Json.GetProperty("captures")[0].GetProperty("verdict").GetString(), Is.EqualTo(verdict));

        var text = Run(arguments).Output;
        Assert.That(text.Contains("(waived)"), Is.EqualTo(options.Contains("waive")));

        var junit = XDocument.Parse(Run([.. arguments, "--format", "junit"]).Output);
        Assert.That((int)junit.Root.Attribute("failures"), status == 1 ? Is.Positive : Is.Zero);
    }

    [Test]
    public void A_mistyped_waiver_is_refused() =>
        AssertRefused(Run("check", Save(Working()), "--waive", "tcylce"), "'tcylce' is neither");

    [Test]
    public void A_file_name_stays_text_in_every_format()
    {
        Requires(!OperatingSystem.IsWindows(), "a file system that allows any name");
        const string Name = "=cmd|' <b>&\"\e[31m\n,x.sr";
        Save(TooFast, Name);
        string Check(string format) => RunInFolder("check", Name, "--format", format).Output;

        foreach (var format in Words("text json csv junit"))
            Assert.That(Check(format).Contains('\e'), Is.False, format);

        var capture = JsonDocument.Parse(Check("json")).RootElement.GetProperty("captures")[0];
        Assert.That(capture.GetProperty("file").GetString(), Is.EqualTo(Name));

        using var csv = CsvReader.Create(Encoding.UTF8.GetBytes(Check("csv")));
        csv.Read();
        csv.Read();
        Assert.That(csv.GetString("file"), Is.EqualTo("'" + SafeText.Printable(Name)));
        Assert.That(csv.GetString("margin_ns"), Is.EqualTo("-200"));

        var suite = XDocument.Parse(Check("junit")).Root.Element("testsuite");
        Assert.That(suite.Attribute("name").Value, Is.EqualTo(SafeText.Printable(Name)));
    }

    [Test]
    public void An_expected_picture_gates_the_check([Values("pbm", "png")] string kind)
    {
        var expected = At($"expected.{kind}");
        Run("render", Save(Working().Commands("81 00")), "-o", expected, "--scale", "3");
        Assert.That(Run("check", At("capture.sr"), "--expect", expected).Status, Is.Zero);

        var changed = Save(Working().Commands("B7 05 10").Data([0x81]));
        var outcome = Run("check", changed, "--expect", expected, "--diff-image", At("diff.png"));
        Assert.That(outcome.Status, Is.EqualTo(1));
        Assert.That(outcome.Output, Does.Contain("1 pixel differs, within x 5 to 5, y 56 to 56"));

        // The one pixel is drawn green, four by four.
        var colours = PngReader.Decode(File.ReadAllBytes(At("diff.png"))).ToRgba8().Chunk(4);
        Assert.That(colours.Count(colour => colour[1] > colour[0]), Is.EqualTo(16));
        AssertRefused(Run("check", At("capture.sr"), "--expect", At("capture.sr")), "neither PBM nor PNG");
    }

    [Test]
    public void Diff_lists_registers_then_pixels_then_timing()
    {
        var working = Save(Working(BusKind.I2c), "a.sr");
        var outcome = Run("diff", working, Save(TooFast.Commands("A7"), "b.sr"));
        Assert.That(outcome.Status, Is.EqualTo(1));
        Assert.That(
            outcome.Output,
            Does.Match(@"(?s)inverse +off +on.*8,192 pixels differ.*tcycle.*2800 ns.*pass +2300 ns.*fail")
        );
        Assert.That(Run("diff", working, Save(Working(BusKind.I2c).Record(24_000_000), "c.sr")).Status, Is.Zero);
    }
}
