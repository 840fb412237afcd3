using System.IO.Compression;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Captures;

/// <summary>Captures in the forms in which people pass them on.</summary>
internal sealed class WrappedTests : FileTest
{
    [Test]
    public void A_zip_opens_its_only_capture()
    {
        Save(Working());
        Write("notes.txt", "It stays blank.");
        Write("._capture.sr", "attributes");

        Assert.That(
            Analyzer.Analyze(Zip("bug.zip", "capture.sr", "notes.txt", "._capture.sr")).Picture.Text(),
            Is.EqualTo(Art().Text())
        );
    }

    [Test]
    public void Several_captures_are_named_and_a_zip_in_a_zip_is_refused()
    {
        Save(Working(), "good.sr");
        Save(Working(), "bad.sr");

        AssertRefused(
            Run("check", Zip("two.zip", "good.sr", "bad.sr")),
            "2 captures: 'report/bad.sr', 'report/good.sr'"
        );
        AssertRefused(Run("check", Zip("outer.zip", "two.zip")), "holds another one");
    }

    [Test]
    public void An_unpacked_session_is_one_capture()
    {
        ZipFile.ExtractToDirectory(Save(Working()), At("runs/one"));

        Assert.That(Analyzer.Analyze(At("runs/one")).Picture.Text(), Is.EqualTo(Art().Text()));
        Assert.That(
            Run("check", At("runs"), "--format", "json").Json.GetProperty("captures").GetArrayLength(),
            Is.EqualTo(1)
        );
    }

    [Test]
    public void Annotations_open_behind_any_number_of_bits([Values("Address/Data", "Address/data")] string row)
    {
        var bits = Enumerable.Range(0, 20_000).Select(bit => $"{bit}-{bit + 1} I²C: Bits: 0");
        string[] texts =
        [
            "Start",
            "Address write: 3C",
            "ACK",
            "Data write: 00",
            "ACK",
            "Data write: AF",
            "ACK",
            "Stop",
        ];
        var path = Write(
            "all.txt",
            string.Join('\n', [.. bits, .. texts.Select((text, at) => $"{at}-{at} I²C: {row}: {text}")])
        );

        Assert.That(Run("decode", path, "--controller", "ssd1306").Output, Does.Contain("Display On"));
    }

    [Test]
    public void A_protocol_list_needs_no_times()
    {
        var path = Write(
            "list.txt",
            "Analyzer Name, Decoded Protocol Result\nI2C,Setup Write to [0x78] + ACK\nI2C,0x00 + ACK\nI2C,0xAF + ACK\n"
        );

        Assert.That(Run("decode", path, "--controller", "ssd1306").Output, Does.Contain("Display On"));
    }

    [Test]
    public void A_row_of_X_is_a_gap_that_nothing_is_measured_across([Values(300, 3000)] int from)
    {
        var lines = File.ReadAllLines(
            Save(Working(BusKind.I2c).DrawPages(Art(1)).Record(Rate), "whole.csv", "logic2.csv")
        );
        var cells = lines[from].Split(',');
        string[] cut =
        [
            .. lines[..from],
            string.Join(',', cells.Select((cell, at) => at == 0 ? cell : "X")),
            .. lines[(from + 47)..],
        ];

        var analysis = Analyzer.Analyze(Write("gap.csv", string.Join('\n', cut)));

        Assert.That(analysis.Warnings, Has.One.Contains("has a gap"));
        Assert.That(analysis.Verdict, Is.Not.EqualTo(Verdict.Fail));
    }

    private string Zip(string name, params string[] files)
    {
        using var zip = ZipFile.Open(At(name), ZipArchiveMode.Create);
        foreach (var file in files)
            zip.CreateEntryFromFile(At(file), $"report/{file}");
        return At(name);
    }
}
