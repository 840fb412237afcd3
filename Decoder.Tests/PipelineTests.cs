using System.Globalization;
using System.Text;
using CsCheck;
using OledTrace.Buses;
using OledTrace.Reports;
using OledTrace.Reports.Logs;
using OledTrace.Sessions;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using OledTrace.Transactions;

namespace OledTrace.Tests;

[NonParallelizable]
internal sealed class PipelineTests
{
    [Test]
    public void Synthesised_traffic_decodes_to_itself([Values] BusKind kind)
    {
        var traffic = Any.Burst(maxBytes: 40, longestPause: 5000).Array[1, 15];
        ForAll(20, traffic, Any.Sampling(12_000_000, 50_000_000), (bursts, sampling) =>
        {
            var bus = BusWriter.For(kind).Commands(Init);
            foreach (var burst in bursts)
                burst.SendTo(bus);
            var sent =
                from write in bus.Writes
                from value in write.Bytes
                select $"{(write.IsData ? TransactionKind.Data : TransactionKind.Command)} {value:X2}";

            using var pipeline = sampling.Record(bus).Open();
            var received = new List<string>();
            pipeline.Controller.Received += next =>
            {
                if (next.Kind != TransactionKind.Control)
                    received.Add($"{next.Kind} {next.Value:X2}");
            };
            pipeline.Run();
            Assert.That(received, Is.EqualTo(sent.ToList()));
        });
    }

    // Blocks of one edge also keep the decoders off their short cuts, so this compares those with the long way.
    [Test]
    public void Results_are_the_same_wherever_the_edges_are_cut_into_blocks([Values] BusKind kind)
    {
        // A parallel bus needs more frames to fill several blocks.
        var frames = kind.IsParallel() ? 15 : 2;
        var scenes = Gen.Select(
            Any.Burst(maxBytes: 400, longestPause: 2_000_000).Array[frames],
            Any.Between(100, 50_000).Array[1, 50],
            Any.Rate(kind == BusKind.I2c ? 2_500_000 : 9_000_000, 25_000_000),
            (bursts, blinks, rate) => new Scene(bursts, blinks, rate)
        );
        var modules = Gen.OneOf(Gen.Const("AOM12864A0-0.96WW"), Gen.Const("UN-2864KSWXG01"));
        ForAll(4, scenes, modules, Any.BlockSizes(300), (scene, module, blockSizes) =>
        {
            var recording = Record(scene, kind);
            var options = new CaptureOptions { Module = module };
            var whole = Results(recording, options, blockSize: null);
            Assert.That(Results(recording, options, blockSizes.InTurn()), Is.EqualTo(whole));
            Assert.That(Results(recording, options, () => 1), Is.EqualTo(whole));
        });
    }

    [Test]
    public void Two_cores_give_what_one_does_though_the_bus_decoder_runs_ahead(
        [Values] BusKind kind,
        [Values(1.0, 0.7)] double shareDecoded
    )
    {
        // Each frame is sent faster than the one before, so that new worst cases keep coming.
        const int Frames = 24;
        var bus = BusWriter.For(kind).ShowArt();
        for (var step = 0; step < Frames; step++)
        {
            ShortenHighPhase(bus, factor: 0.97);
            bus.DrawPages(Art(step)).Commands($"81 {step:X2}");
        }

        var recording = bus.Record();
        string Decode(bool usesTwoCores)
        {
            var settings = new RunSettings { UsesTwoCores = usesTwoCores };
            using var pipeline = Pipeline.Open(recording.AsSource(() => 500), Ssd1306.Parse(), settings);
            pipeline.Until = pipeline.Time.Ticks(shareDecoded * bus.Waveform.End);
            return Results(pipeline);
        }

        Assert.That(Decode(usesTwoCores: true), Is.EqualTo(Decode(usesTwoCores: false)));
    }

    [Test]
    public void Short_cuts_and_histograms_give_the_same_counts([Values] BusKind kind)
    {
        var inputs = Gen.Select(
            Any.Bus(kind),
            Gen.Int[100, 900],
            Any.Bytes(1, 600),
            Any.Rate(kind == BusKind.I2c ? 2_000_000 : 4_000_000, 12_000_000),
            (variant, dataSetup, pixels, rate) =>
                new
                {
                    variant,
                    dataSetup,
                    pixels,
                    rate,
                }
        );
        ForAll(12, inputs, input =>
        {
            var bus = input.variant.NewWriter();
            if (bus is ParallelWriter parallel)
                parallel.DataSetup = input.dataSetup;
            var recording = bus.ShowArt().Data(input.pixels).Record(input.rate);
            Assert.That(TimingRows(recording, histograms: false), Is.EqualTo(TimingRows(recording, histograms: true)));
        });
    }

    [Test]
    public void Memory_does_not_grow_with_the_capture_or_its_violations()
    {
        var tooFast = new I2cWriter
        {
            Low = 700,
            High = 500,
            Hold = 100,
            ChipHold = 100,
        };
        var once = tooFast.ShowArt().Record();
        long Allocated(int repeats)
        {
            var source = (once with { Repeats = repeats }).AsSource();
            using var pipeline = Pipeline.Open(source, Ssd1306.Parse(), new RunSettings { UsesTwoCores = false });
            var before = GC.GetAllocatedBytesForCurrentThread();
            var analysis = Analysis.Run(pipeline, new Criteria());
            Assert.That(analysis.Timing[0].Failures, Is.GreaterThan(9000L * repeats));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first run warms the pools. Each repeat has over 20,000 edges, 1,000 bytes and 10,000 violations.
        Allocated(4);
        var bytesPerRepeat = (Allocated(44) - Allocated(4)) / 40;
        Assert.That(bytesPerRepeat, Is.LessThan(4000));
    }

    private static void ShortenHighPhase(BusWriter bus, double factor)
    {
        if (bus is I2cWriter i2c)
            i2c.High *= factor;
        else if (bus is SpiWriter spi)
            spi.High *= factor;
        else
            ((ParallelWriter)bus).WriteGap *= factor;
    }

    private static Recording Record(Scene scene, BusKind kind)
    {
        var bus = BusWriter.For(kind).Reset().ShowArt();
        foreach (var (index, burst) in scene.Bursts.Index())
        {
            var step = index + 1;
            bus.DrawPages(Art(step)).Commands($"81 {step:X2}").Data(burst.Bytes).Wait(burst.Pause);
        }

        var led = bus.Waveform.AddLine("LED", false);
        bus.Waveform.Toggle(led, scene.Blinks, until: bus.Waveform.End - 50_000);
        return bus.Record(scene.Rate);
    }

    private static string Results(Recording recording, CaptureOptions options, Func<int> blockSize)
    {
        using var pipeline = recording.Open(options, blockSize);
        return Results(pipeline);
    }

    private static string Results(Pipeline pipeline)
    {
        var text = new StringBuilder();
        var log = new TextLog(pipeline, line =>
            text.AppendLine(CultureInfo.InvariantCulture, $"{line.Time} {line.Bytes} {line.Meaning}")
        );
        log.Attach(DecodeLevel.Commands);
        var analysis = Analysis.Run(pipeline, new Criteria());
        text.AppendLine(analysis.Picture.Text());
        text.AppendLine(analysis.Traffic.ToString());
        text.AppendJoin('\n', analysis.Timing.Select(Describe));
        text.AppendJoin('\n', analysis.Findings.Select(finding => finding.When() + finding.Message));
        return text.ToString();
    }

    private static string[] TimingRows(Recording recording, bool histograms)
    {
        var options = new CaptureOptions { Module = "UN-2864KSWXG01" }.Parse();
        using var pipeline = Pipeline.Open(recording.AsSource(), options, new RunSettings());
        pipeline.MeasureTiming(histograms);
        return [.. Analysis.Run(pipeline, new Criteria()).Timing.Select(Describe)];
    }

    private static string Describe(TimingRow row) =>
        $"{row.Key} {row.Verdict} {row.WorstValue()} {row.Counts()} {row.Remarks()}";

    /// <summary>Frames with a burst of pixels after each, beside a line that blinks at the given intervals.</summary>
    private sealed record Scene(Burst[] Bursts, double[] Blinks, long Rate);
}
