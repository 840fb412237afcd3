using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Captures;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Panels;
using OledTrace.Sessions;
using OledTrace.Signals;
using OledTrace.Synthesis;
using OledTrace.Timing;
using OledTrace.Transactions;

namespace OledTrace.Benchmarks;

/// <summary>Each stage over the same 20 frames of traffic, as a ratio to the whole check.</summary>
[MemoryDiagnoser]
[InProcess]
public class Stages
{
    private const int Frames = 20;

    private readonly Dictionary<BusKind, Input> _buses = [];
    private readonly DecodeOptions _options = new();
    private byte[] _samples = [];
    private byte[] _sr = [];
    private byte[] _csv = [];
    private byte[] _vcd = [];
    private BusEvent[] _events = [];
    private Screen? _screen;

    private Input I2c => _buses[BusKind.I2c];

    [GlobalSetup]
    public void Generate()
    {
        foreach (var bus in new[] { BusKind.I2c, BusKind.Spi4, BusKind.Parallel8080 })
        {
            var recording = Traffic.Of(bus, Frames);
            using var detected = Pipeline.Open(recording.AsSource(), _options, new RunSettings());
            _buses[bus] = new Input(recording, detected.Detected);
        }

        _samples = I2c.Recording.PackOnce();
        _sr = Saved(BinaryFormats.Sr);
        _csv = Saved(TextFormats.Logic2Csv);
        _vcd = Saved(TextFormats.Vcd);
        _events = [.. Decode(BusKind.I2c, timed: false).Events];
        using var session = OpenSession(_sr);
        session.Run();
        _screen = session.Pipeline.Screen;
    }

    [Benchmark(Baseline = true)]
    public Verdict WholeCheck()
    {
        using var session = OpenSession(_sr);
        return session.Analyze().Verdict;
    }

    [Benchmark]
    public long ReadSr() => Read(_sr);

    [Benchmark]
    public long ReadCsv() => Read(_csv);

    [Benchmark]
    public long ReadVcd() => Read(_vcd);

    [Benchmark]
    public long FindEdgesVector() => FindEdges(vectorised: true);

    [Benchmark]
    public long FindEdgesPlain() => FindEdges(vectorised: false);

    [Benchmark]
    public bool Detect()
    {
        using var pipeline = Pipeline.Open(
            (I2c.Recording with { Names = ["D0", "D1"] }).AsSource(),
            _options,
            new RunSettings()
        );
        return pipeline.Detected.IsDisplay;
    }

    [Benchmark]
    public int DecodeI2c() => Decode(BusKind.I2c, timed: false).Events.Count;

    [Benchmark]
    public int DecodeAndTimeI2c() => Decode(BusKind.I2c, timed: true).Events.Count;

    [Benchmark]
    public int DecodeAndTimeSpi() => Decode(BusKind.Spi4, timed: true).Events.Count;

    [Benchmark]
    public int DecodeAndTime8080() => Decode(BusKind.Parallel8080, timed: true).Events.Count;

    [Benchmark]
    public long TransactionsAndController()
    {
        var controller = new Controller(I2c.Setup.Chip, I2c.Setup.Start, new TimeBase(I2c.Recording.Rate));
        new TransactionDecoder(I2c.Setup.Wiring!, controller).Decode(_events);
        return controller.PixelBytes;
    }

    [Benchmark]
    public int DrawFrames() => Enumerable.Range(0, Frames).Sum(_ => _screen!.Draw(0).Width);

    [Benchmark]
    public void WholeJsonLines()
    {
        using var session = OpenSession(_sr);
        session.AddLog(Stream.Null, new LogOptions { Format = DecodeFormat.JsonLines });
        session.Run();
    }

    [Benchmark]
    public Verdict WholeReport()
    {
        using var session = OpenSession(_sr);
        session.AddHtml(Stream.Null);
        return session.Analyze().Verdict;
    }

    private static long Read(byte[] file)
    {
        using var capture = CaptureFormats.Open(new MemoryStream(file), null, new ReadOptions());
        using var block = new EdgeBlock();
        long edges = 0;
        while (capture.Read(block))
        {
            edges += block.Count;
            block.Clear();
        }

        return edges;
    }

    private CaptureSession OpenSession(byte[] file) =>
        CaptureSession.OpenWith(
            CaptureSource.FromStream(new MemoryStream(file), "benchmark"),
            _options,
            new RunSettings { UsesTwoCores = false }
        );

    private byte[] Saved(Action<Recording, Stream> write)
    {
        using var file = new MemoryStream();
        write(I2c.Recording, file);
        return file.ToArray();
    }

    private long FindEdges(bool vectorised)
    {
        const ulong SclAndSda = 0b11;
        var finder = new EdgeFinder(I2c.Recording.SampleBytes, SclAndSda, vectorised);
        using var block = new EdgeBlock();
        var used = 0;
        while (used < _samples.Length)
        {
            used += finder.Find(_samples.AsSpan(used), block);
            block.Clear();
        }

        return finder.Samples;
    }

    private BusDecoder Decode(BusKind bus, bool timed)
    {
        var (recording, setup) = _buses[bus];
        var time = new TimeBase(recording.Rate);
        var limits = timed ? setup.Chip.Timing[0].LimitsOf(bus)! : [];
        var meters = new MeterBank(limits.Select(limit => new IntervalMeter(limit, time)));
        var decoder = BusDecoder.Create(setup.Wiring!, meters);
        decoder.Decode(CollectionsMarshal.AsSpan(recording.Once));
        return decoder;
    }

    private sealed record Input(Recording Recording, DetectionResult Setup);
}
