using CsCheck;
using OledTrace.Basics;
using OledTrace.Captures;
using OledTrace.Signals;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Signals;

internal sealed class SignalTests
{
    private const long PicosecondsPerNanosecond = 1000;

    private static readonly int[] AnalyzerRates =
    [
        24_000_000,
        12_000_000,
        16_000_000,
        48_000_000,
        6_250_000,
        3_000_000,
        72_000_000,
        500_000,
        100_000_000,
    ];

    [Test]
    public void The_vector_and_plain_edge_finders_agree_wherever_the_samples_are_cut()
    {
        var inputs =
            from sampleBytes in Gen.Int[1, Limits.SampleBytes]
            from longestRun in Gen.Int[1, 60]
            from runs in RunsOf(sampleBytes, longestRun).Array[1, 300]
            select runs;
        ForAll(200, inputs, Gen.ULong.Uniform, Any.BlockSizes(2000), (runs, mask, pieceBytes) =>
        {
            var sampleBytes = runs[0].Sample.Length;
            var samples = runs.SelectMany(run => run.Unpack()).ToArray();
            var vectorFinder = new EdgeFinder(sampleBytes, mask, vectorised: true);
            var plainFinder = new EdgeFinder(sampleBytes, mask, vectorised: false);
            var nextPiece = pieceBytes.InTurn();

            var inPieces = FindAll(vectorFinder, samples, nextPieceBytes: () => Math.Max(sampleBytes, nextPiece()));
            var atOnce = FindAll(plainFinder, samples, nextPieceBytes: () => samples.Length);

            Assert.That(inPieces, Is.EqualTo(atOnce));
        });
    }

    [Test]
    public void The_edge_finder_stops_at_a_full_block_and_resumes([Values] bool vectorised)
    {
        const int Surplus = 500;
        var toggling = Enumerable.Range(0, EdgeBlock.Capacity + Surplus).Select(i => (byte)(i & 1)).ToArray();
        var finder = new EdgeFinder(sampleBytes: 1, mask: 1, vectorised);
        using var block = new EdgeBlock();

        Assert.That(finder.Find(toggling, block), Is.EqualTo(EdgeBlock.Capacity));

        block.Clear();
        finder.Find(toggling.AsSpan(EdgeBlock.Capacity), block);
        Assert.That(block.Count, Is.EqualTo(Surplus));
        Assert.That(block.Edges[0], Is.EqualTo(new Edge(EdgeBlock.Capacity, 0)));
    }

    // A sample lasts 50 ns, so the pulses are 100 ns and 150 ns wide.
    [TestCase(100, new long[] { 20, 23 })]
    [TestCase(149, new long[] { 20, 23 })]
    [TestCase(150, new long[0])]
    [TestCase(60, new long[] { 10, 12, 20, 23 })]
    public void Deglitching_removes_pulses_up_to_its_width_and_moves_no_edge(double nanoseconds, long[] kept)
    {
        var recording = new Recording(
            ["A"],
            Rate,
            [new(0, 0), new(10, 1), new(12, 0), new(20, 1), new(23, 0), new(30, 0)]
        );
        using var capture = recording.AsSource(() => 1).Open(new ReadOptions { DeglitchNanoseconds = nanoseconds });

        var edges = ReadAll(capture);

        Assert.That((recording with { Once = edges }).EdgesOf(0), Is.EqualTo(kept));
        Assert.That(edges[^1].Time, Is.EqualTo(30));
    }

    [Test]
    public void The_rate_is_recovered_from_nanosecond_times(
        [ValueSource(nameof(AnalyzerRates))] int rate,
        [Values] bool truncates
    )
    {
        var times = new List<long>();
        var sample = 0L;
        foreach (var gap in Gen.Int[3, 39].Array[2000].Example())
        {
            sample += gap;
            var nanoseconds = sample * 1e9m / rate;
            var printed = truncates ? Math.Truncate(nanoseconds) : Math.Round(nanoseconds);
            times.Add((long)printed * PicosecondsPerNanosecond);
        }

        Assert.That(SampleGrid.Infer(times).Time.SampleRate, Is.EqualTo(rate).Within(1e-3));
    }

    [Test]
    public void Random_nanosecond_times_get_no_grid_that_rounding_cannot_explain()
    {
        // A known limit: every whole number is within one of a multiple of three, so now and then that grid fits.
        const double EveryThirdNanosecond = 333_333_333;
        var rates = new List<double>();
        ForAll(30, Gen.Int[100, 2999].Array[300], gaps =>
        {
            var times = new List<long>();
            var nanoseconds = 0L;
            foreach (var gap in gaps)
            {
                nanoseconds += gap;
                times.Add(nanoseconds * PicosecondsPerNanosecond);
            }

            rates.Add(SampleGrid.Infer(times).Time.SampleRate);
            Assert.That(rates[^1], Is.EqualTo(1e9).Or.EqualTo(EveryThirdNanosecond));
        });
        Assert.That(rates.Count(rate => rate != 1e9), Is.AtMost(1));
    }

    private static Gen<SampleRun> RunsOf(int sampleBytes, int longestRun) =>
        Gen.Select(Gen.Byte.Array[sampleBytes], Gen.Int[1, longestRun], (sample, length) =>
            new SampleRun(sample, length)
        );

    private static List<Edge> FindAll(EdgeFinder finder, ReadOnlySpan<byte> samples, Func<int> nextPieceBytes)
    {
        var edges = new List<Edge>();
        using var block = new EdgeBlock();
        while (!samples.IsEmpty)
        {
            var piece = samples[..Math.Min(samples.Length, nextPieceBytes())];
            var used = finder.Find(piece, block);
            samples = samples[used..];
            edges.AddRange(block.Edges);
            block.Clear();
        }

        return edges;
    }

    private static List<Edge> ReadAll(Capture capture)
    {
        var edges = new List<Edge>();
        using var block = new EdgeBlock();
        while (capture.Read(block))
        {
            edges.AddRange(block.Edges);
            block.Clear();
        }

        return edges;
    }

    private sealed record SampleRun(byte[] Sample, int Length)
    {
        public IEnumerable<byte> Unpack() => Enumerable.Repeat(Sample, Length).SelectMany(bytes => bytes);
    }
}
