using System.Text;
using System.Text.Json;
using OledTrace.Cli;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Library;

/// <summary>
/// The content of each report is tested through the command line. These hold the library's ways to it equal.
/// </summary>
internal sealed class StreamReportTests : FileTest
{
    private static BusWriter TwoFrames => Working().Wait(30e6).DrawPages(Art(1)).Wait(30e6);

    [Test]
    public void One_pass_writes_every_report_to_streams_that_cannot_seek()
    {
        Vocabulary.Translator = FlagNames.Of;
        var path = Save(TwoFrames);
        using var session = CaptureSession.Open(CaptureSource.FromFile(path));
        var written = new Dictionary<string, MemoryStream>();
        Stream For(string command)
        {
            written[command] = new MemoryStream();
            return new OneWayStream(written[command]);
        }

        session.AddLog(For("decode"));
        session.AddLog(
            For("decode --level bus --format csv"),
            new() { Level = DecodeLevel.Bus, Format = DecodeFormat.Csv }
        );
        session.AddLog(
            For("decode --format jsonl --from 5ms"),
            new() { Format = DecodeFormat.JsonLines, FromNanoseconds = 5e6 }
        );
        session.AddInfoJson(For("info --format json"));
        session.AddHtml(For("report -o out.html"));
        session.AddPicture(For("render --view ram -o out.pbm"), PictureFormat.Pbm, new() { View = PictureView.Ram });
        session.AddPicture(For("render --scale 2 -o out.png"), PictureFormat.Png, new() { Scale = 2 });
        session.AddPicture(For("render -o out.gif"), PictureFormat.Gif);
        var animation = session.AddPicture(For("render -o out.apng"), PictureFormat.Apng);
        var files = session.AddFrames(At("frames"), PictureFormat.Png);
        var analysis = session.Analyze();
        CheckReport[] checks =
        [
            CheckReport.ForJson(For("check --format json")),
            CheckReport.ForCsv(For("check --format csv")),
            CheckReport.ForJUnit(For("check --format junit")),
        ];
        foreach (var check in checks)
        {
            check.Add(analysis);
            check.Finish();
        }

        foreach (var (command, stream) in written)
        {
            Assert.That(stream.CanWrite, Is.True, $"{command} closed its stream.");
            Assert.That(stream.ToArray(), Is.Not.Empty.And.EqualTo(OutputOf(command, path)), command);
        }

        Assert.That(animation.FrameCount, Is.EqualTo(2));
        Assert.That(files.FrameCount, Is.EqualTo(2));
        Assert.That(Directory.GetFileSystemEntries(At("frames")), Has.Length.EqualTo(2));
    }

    [Test]
    public void An_animation_leaves_a_seekable_stream_at_its_end()
    {
        var path = Save(TwoFrames);
        using var session = CaptureSession.Open(CaptureSource.FromFile(path));
        using var output = new MemoryStream();
        output.Write("before"u8);
        session.AddPicture(output, PictureFormat.Apng);

        session.Run();
        output.Write("after"u8);

        byte[] expected = [.. "before"u8, .. OutputOf("render -o out.apng", path), .. "after"u8];
        Assert.That(output.ToArray(), Is.EqualTo(expected));
    }

    [Test]
    public void A_cancelled_run_leaves_no_frames()
    {
        using var session = CaptureSession.Open(TwoFrames.Record().AsSource());
        using var cancellation = new CancellationTokenSource();
        var files = session.AddFrames(At("frames"), PictureFormat.Pbm);
        session.FrameDrawn += _ => cancellation.Cancel();

        Assert.That(() => session.Run(null, cancellation.Token), Throws.TypeOf<OperationCanceledException>());
        Assert.That(files.FrameCount, Is.Positive);
        Assert.That(Directory.GetFileSystemEntries(At("frames")), Is.Empty);
    }

    [Test]
    public void Edges_are_counted_alike_in_a_file_and_in_a_stream_that_is_read_once()
    {
        var recording = Working().Record() with { Repeats = 6 };
        var path = Save(recording);
        using var oneWay = new OneWayStream(File.OpenRead(path));
        var expected = Enumerable
            .Range(0, recording.Names.Count)
            .Select(lane => recording.EdgesOf(lane).Count())
            .ToList();
        foreach (var source in new[] { CaptureSource.FromFile(path), CaptureSource.FromStream(oneWay) })
        {
            using var session = CaptureSession.Open(source);
            using var output = new MemoryStream();
            session.AddInfoJson(output);
            session.Run();
            var channels = JsonDocument.Parse(output.ToArray()).RootElement.GetProperty("channels").EnumerateArray();
            Assert.That(channels.Select(channel => channel.GetProperty("edges").GetInt32()), Is.EqualTo(expected));
        }
    }

    [Test]
    public void A_plain_page_gets_the_summary_and_the_differences_with_their_pictures()
    {
        var first = Working().Analyse();
        var second = Working().Commands("A7").Analyse();
        using var summary = new StringWriter();
        using var differences = new StringWriter();

        first.WriteSummary(new TextPage(summary));
        var differs = first.WriteDifferences(second, new TextPage(differences));

        Assert.That(summary.ToString(), Does.Contain(Art().Text()).And.Contain("Firmware  pass"));
        Assert.That(differs, Is.True);
        Assert.That(differences.ToString(), Does.Contain(Art().Text().Replace('#', '-').Replace('.', '+')));
        Assert.That(first.WriteDifferences(first, new TextPage(TextWriter.Null)), Is.False);
    }

    [Test]
    public void The_web_page_marks_what_is_waived()
    {
        using var session = CaptureSession.Open(
            new I2cWriter { Hold = 100 }
                .ShowArt()
                .Record()
                .AsSource(),
            new DecodeOptions { Module = DisplayModule.Load("GME12864-11") }
        );
        using var output = new MemoryStream();
        session.AddHtml(output);

        session.Analyze(new Criteria { Waivers = ["tHD"] });

        var page = Encoding.UTF8.GetString(output.ToArray());
        Assert.That(page, Does.Contain("id=\"verdict\" class=\"badge pass\"").And.Contain("fail</span> (waived)"));
    }

    [Test]
    public async Task A_batch_gives_its_results_in_order_and_says_what_it_skipped()
    {
        var good = Save(Working(), "lot/a.sr");
        var bad = Save(new I2cWriter { Low = 700, High = 500 }.ShowArt(), "lot/b.sr");
        Write("lot/notes.txt", "not a capture");
        using var stream = File.OpenRead(good);
        var batch = new BatchCheck { Workers = 3 };
        batch.Add(CaptureSource.FromStream(stream, "upload"));
        batch.AddPath(At("lot"));
        batch.AddPath(good);
        batch.AddMatches("*.none", []);
        var results = new List<CheckResult>();

        await batch.RunAsync(results.Add);

        Assert.That(results.Select(result => result.Name), Is.EqualTo(new[] { "upload", good, bad, "*.none" }));
        Assert.That(
            results.Select(result => result.Analysis?.Verdict),
            Is.EqualTo(new Verdict?[] { Verdict.Pass, Verdict.Pass, Verdict.Fail, null })
        );
        Assert.That(results[^1].Error, Does.StartWith("No capture was found"));
        Assert.That(batch.SkippedFiles, Is.EqualTo(1));
    }

    /// <summary>What the command line writes: the file that it is told to, or else its standard output.</summary>
    private byte[] OutputOf(string command, string capture)
    {
        var words = Words(command);
        if (words is not [.., "-o", var file])
            return Encoding.UTF8.GetBytes(Run([.. words, capture]).Output);
        Run([.. words[..^1], At(file), capture]);
        return File.ReadAllBytes(At(file));
    }
}
