using OledTrace.Basics;
using OledTrace.Captures;
using OledTrace.Reports;
using OledTrace.Sessions;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Captures;

internal sealed class FormatTests : FileTest
{
    // Two rows lie within a sample of their limits at 24 MHz, so a wrong grid shows in the verdicts.
    private static readonly Recording Marginal = new I2cWriter
    {
        Low = 1310,
        High = 1197,
        Hold = 313,
        StopSetup = 500,
    }
        .Commands(Init + " AF B0 00 10")
        .Data(Art().Page(0))
        .Record(24_000_000);

    private static IEnumerable<string> Formats => FileFormat.All.Select(format => format.FileName);

    [Test]
    public void Every_format_gives_the_picture_and_the_verdicts_of_the_recording(
        [ValueSource(nameof(Formats))] string format
    )
    {
        var analysis = Analyzer.Analyze(Save(Marginal, format, format), OptionsFor(format));
        var original = Marginal.Analyse();

        Assert.That(analysis.Picture.Text(), Is.EqualTo(original.Picture.Text()));
        Assert.That(analysis.Warnings.Count, Is.Zero);

        // An oscilloscope's edges are interpolated, so only the verdicts are the same.
        var withValues = format != "scope.csv";
        Assert.That(TimingRows(analysis, withValues), Is.EqualTo(TimingRows(original, withValues)));
    }

    [Test]
    public void Every_single_file_is_read_from_a_pipe_that_delivers_scraps([ValueSource(nameof(Formats))] string format)
    {
        // A Saleae export is a folder, which no pipe can carry.
        var singleFileFormat = format == "saleae-export" ? "sigrok.sr" : format;
        var path = Save(Marginal, format, singleFileFormat);
        using var pipe = new TricklingStream(File.OpenRead(path));
        var source = CaptureSource.FromStream(pipe);
        using var pipeline = Pipeline.Open(source, OptionsFor(format).Parse(), new RunSettings());

        var analysis = Analysis.Run(pipeline, new Criteria());

        Assert.That(analysis.Picture.Text(), Is.EqualTo(Marginal.Analyse().Picture.Text()));
    }

    [Test]
    public void A_mutated_file_gives_a_result_or_a_clean_refusal([ValueSource(nameof(Formats))] string format)
    {
        var recording = new I2cWriter().Commands("AE 8D 14 A8 3F AF").Data([1, 2]).Record(4_000_000);
        var path = Save(recording, format, format);
        var target = Directory.Exists(path) ? Path.Combine(path, "digital_1.bin") : path;
        var original = File.ReadAllBytes(target);
        var refusals = 0;

        ForAll(120, FileMutations.Of(original), mutation =>
        {
            File.WriteAllBytes(target, mutation.ApplyTo(original));
            try
            {
                Analyzer.Analyze(path, OptionsFor(format));
            }
            catch (CaptureException error)
            {
                Assert.That(error.Message, Has.Length.GreaterThan(20));
                refusals++;
            }
        });

        Assert.That(refusals, Is.Positive);
    }

    [TestCase("1", "samplerate = 4 MHz", 1, false)]
    [TestCase("2", "samplerate=4MHz", 2, false)]
    [TestCase("2", "samplerate=4 mHz", 4, true)]
    [TestCase("2", "samplerate=4.000000 MHz", 5, true)]
    public void Every_variant_of_sr_is_read(string version, string rateLine, int sampleBytes, bool isChunked)
    {
        var recording = Working(BusKind.I2c).Record(4_000_000) with { SampleBytes = sampleBytes };
        var samples = recording.PackOnce();
        var metadata =
            $"[device 1]\r\ncapturefile = logic-1\r\n{rateLine}\r\nunitsize = {sampleBytes}\r\n"
            + "probe1 = SCL\r\nprobe2=SDA\r\nprobe50=off\r\n trigger1 = f\r\n";
        var members = isChunked ? ChunksInTextOrder(samples, sampleBytes) : [BinaryMember("logic-1", samples)];
        members.Add(BinaryFormats.TextMember("metadata", metadata));
        members.Add(BinaryFormats.TextMember("version", version));
        var path = Write("variant.sr", output => BinaryFormats.Zip(output, members));

        Assert.That(Analyzer.Analyze(path).Picture.Text(), Is.EqualTo(Art().Text()));
        var info = Run("info", path, "--format", "json").Json;
        Assert.That(info.GetProperty("samplerate_hz").GetInt32(), Is.EqualTo(4_000_000));
    }

    [Test]
    public void A_missing_or_empty_file_is_refused()
    {
        AssertRefused(Run(At("missing.sr")), "no such file");
        AssertRefused(Run(Write("empty.sr", "")), "empty");
    }

    [Test]
    public void A_truncated_file_is_refused()
    {
        var archive = File.ReadAllBytes(Save(Working(BusKind.I2c)));
        var gzipped = File.ReadAllBytes(Save(Marginal, "x.gz", "capture.vcd.gz"));

        AssertRefused(Run(WriteBytes("cut.sr", archive[..(archive.Length / 2)])), "truncated");
        AssertRefused(Run(WriteBytes("cut.gz", gzipped[..^30])), "truncated");
    }

    [Test]
    public void A_member_with_a_wrong_checksum_is_refused()
    {
        const int CrcOffset = 16;
        var archive = File.ReadAllBytes(Save(Working(BusKind.I2c)));
        var lastDirectoryEntry = archive.AsSpan().LastIndexOf("PK\x01\x02"u8);
        archive[lastDirectoryEntry + CrcOffset] ^= 1;

        AssertRefused(Run(WriteBytes("crc.sr", archive)), "checksum");
    }

    [Test]
    public void An_unknown_channel_is_refused_with_the_names_that_exist()
    {
        var path = Save(Working(BusKind.I2c));

        AssertRefused(Run(path, "--pins", "scl=CLK,sda=SDA"), "no channel 'CLK'.*'SCL', 'SDA'");
    }

    [Test]
    public void Samples_without_a_rate_are_refused()
    {
        var session = WriteZip(("metadata", "unitsize=1\nprobe1=A"), ("logic-1", "x"));
        AssertRefused(Run(session), "--samplerate");

        var rawSamples = Save(Marginal, "x.bin", "raw.bin");
        AssertRefused(Run(rawSamples), "--samplerate");
    }

    [Test]
    public void An_sr_with_a_missing_chunk_is_refused()
    {
        var path = WriteZip(
            ("metadata", "samplerate=1M\nunitsize=1\nprobe1=A"),
            ("logic-1-1", "x"),
            ("logic-1-3", "x")
        );

        AssertRefused(Run(path), "missing");
    }

    [Test]
    public void Metadata_beyond_the_limits_is_refused()
    {
        var wideSamples = WriteZip(("metadata", "samplerate=1M\nunitsize=99\nprobe1=A"), ("logic-1", "x"));
        AssertRefused(Run(wideSamples), "unitsize");

        var longMetadata = WriteZip(("metadata", new string('x', Limits.MetadataBytes + 1)));
        AssertRefused(Run(longMetadata), "8 MiB");

        var deepJson = WriteZip(("meta.json", new string('[', 100)));
        AssertRefused(Run(deepJson), "nested");
    }

    [Test]
    public void A_format_that_cannot_be_read_is_refused_by_name()
    {
        var otherArchive = WriteZip(("notes.md", "x"));
        AssertRefused(Run(otherArchive), "no sigrok, Saleae or DSView");

        var logic1Session = Write("x.logicdata", "\u007F\u0001\n\u0001\nData save2\0\0");
        AssertRefused(Run(logic1Session), "Logic 1.*export");

        var futureSal = Write("v9.sal", output => BinaryFormats.Sal(Marginal, output, version: 9));
        AssertRefused(Run(futureSal), "Version 9.*export");
    }

    [Test]
    public void A_trimmed_sal_is_clipped_to_what_the_user_saw()
    {
        // At 24 MHz, these samples are at 0.1 ms and 1 ms.
        const int Start = 2400;
        const int End = 24_000;
        var path = Write("trimmed.sal", output => BinaryFormats.Sal(Marginal, output, version: 1, trim: (Start, End)));
        var edgesInRange = Marginal.EdgesOf(0).Count(sample => sample is > Start and < End);

        var info = Run("info", path, "--format", "json").Json;

        Assert.That(info.GetProperty("start_ns").GetInt64(), Is.EqualTo(100_000));
        Assert.That(info.GetProperty("end_ns").GetInt64(), Is.EqualTo(1_000_000));
        Assert.That(info.GetProperty("channels")[0].GetProperty("edges").GetInt32(), Is.EqualTo(edgesInRange));
    }

    private static CaptureOptions OptionsFor(string format) =>
        new() { SampleRate = FileFormat.Named(format).NeedsRate ? Marginal.Rate : null };

    private static IEnumerable<string> TimingRows(Analysis analysis, bool withValues)
    {
        foreach (var row in analysis.Timing.Where(row => row.Symbol is not ("tR" or "tF")))
        {
            var values = withValues ? row.WorstValue() + row.Counts() : "";
            yield return $"{row.Key} {row.Verdict} {values}";
        }
    }

    // With more than nine chunks, the order of their names is not that of their numbers.
    private static List<(string Name, Action<BinaryWriter> Write)> ChunksInTextOrder(byte[] samples, int sampleBytes)
    {
        const int Chunks = 11;
        var samplesPerChunk = (samples.Length / sampleBytes / Chunks) + 1;
        return samples
            .Chunk(samplesPerChunk * sampleBytes)
            .Select((chunk, index) => BinaryMember($"logic-1-{index + 1}", chunk))
            .OrderBy(member => member.Name, StringComparer.Ordinal)
            .ToList();
    }

    private static (string Name, Action<BinaryWriter> Write) BinaryMember(string name, byte[] content) =>
        (name, writer => writer.Write(content));

    private string WriteBytes(string name, byte[] content) => Write(name, output => output.Write(content));

    private string WriteZip(params (string Name, string Text)[] texts)
    {
        var members = texts.Select(member => BinaryFormats.TextMember(member.Name, member.Text));
        return Write("other.zip", output => BinaryFormats.Zip(output, members));
    }

    /// <summary>Delivers a few bytes at a time, and cannot seek.</summary>
    private sealed class TricklingStream(Stream file) : ReadOnlyStream(file)
    {
        private readonly Random _random = new(1);

        public override int Read(Span<byte> buffer)
        {
            var count = Math.Min(buffer.Length, _random.Next(1, 50));
            return Inner.Read(buffer[..count]);
        }
    }
}
