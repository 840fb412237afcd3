using System.Buffers;
using System.IO.Pipelines;
using OledTrace.Basics;
using OledTrace.Detection;
using OledTrace.Sessions;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Library;

internal sealed class SourceTests : FileTest
{
    // Only bounds a test that would otherwise hang.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private static IEnumerable<string> SingleFileFormats =>
        FileFormat.All.Select(format => format.FileName).Where(name => name != "saleae-export");

    [Test]
    public async Task A_path_a_stream_and_a_pipe_give_the_same_results(
        [ValueSource(nameof(SingleFileFormats))] string format
    )
    {
        var bus = new ParallelWriter(BusKind.Parallel8080).Commands(Init).DrawPages(Art(height: 8)).Commands("AF");
        var recording = format == "scope.csv" ? new I2cWriter().Commands(Init + " AF").Record() : bus.Record();
        var path = Save(recording, format, format);
        var bytes = File.ReadAllBytes(path);
        var options = FileFormat.Named(format).NeedsRate
            ? new DecodeOptions { SampleRate = Rate, SampleBytes = recording.SampleBytes }
            : null;
        using var trickle = new OneWayStream(new MemoryStream(bytes), maxPerRead: 97);
        using var embedded = new AsyncOnlyMemory([1, 2, 3, .. bytes]) { Position = 3 };
        var pipe = new Pipe();

        var fromFile = await Results(CaptureSource.FromFile(path), options);
        var fromPipe = Results(CaptureSource.FromPipe(pipe.Reader), options);
        foreach (var piece in bytes.Chunk(1000))
            await pipe.Writer.WriteAsync(piece);
        await pipe.Writer.CompleteAsync();

        Assert.That(fromFile, Has.One.EndsWith(" Set Contrast"));
        Assert.That(await fromPipe, Is.EqualTo(fromFile));
        Assert.That(await Results(CaptureSource.FromStream(trickle), options), Is.EqualTo(fromFile));
        Assert.That(await Results(CaptureSource.FromStream(embedded), options), Is.EqualTo(fromFile));
        Assert.That(trickle.IsDisposed, Is.False);
        Assert.That(embedded.CanRead, Is.True);
    }

    [Test]
    public async Task A_stream_serves_a_second_session_only_if_it_can_seek()
    {
        var bytes = File.ReadAllBytes(Save(Working()));
        var seekable = CaptureSource.FromStream(new MemoryStream(bytes));
        var oneWay = CaptureSource.FromStream(new OneWayStream(new MemoryStream(bytes)));
        var expected = await Results(oneWay);

        Assert.That(await Results(seekable), Is.EqualTo(expected));
        Assert.That(await Results(seekable), Is.EqualTo(expected));
        Assert.That(() => CaptureSession.Open(oneWay), Throws.InvalidOperationException.With.Message.Contain("once"));
    }

    [Test]
    public async Task Cancelling_interrupts_the_opening_of_a_silent_pipe(
        [Values("sigrok.sr", "capture.vcd", "capture.vcd.gz", "logic2.csv")] string format
    )
    {
        var bytes = File.ReadAllBytes(Save(Working().Record(), format, format));
        using var input = new FallsSilent(bytes[..(bytes.Length / 2)]);
        using var cancellation = new CancellationTokenSource();
        var opening = CaptureSession.OpenAsync(CaptureSource.FromStream(input), null, cancellation.Token);

        await input.Silence.WaitAsync(Patience);
        await cancellation.CancelAsync();

        await AssertCancelled(opening, cancellation.Token);
    }

    [Test]
    public async Task Cancelling_interrupts_a_pipe_reader_and_leaves_it_usable()
    {
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 1, resumeWriterThreshold: 1));
        using var cancellation = new CancellationTokenSource();
        var opening = CaptureSession.OpenAsync(CaptureSource.FromPipe(pipe.Reader), null, cancellation.Token);

        // The write ends only once the session has taken the bytes.
        await pipe.Writer.WriteAsync("$date"u8.ToArray()).AsTask().WaitAsync(Patience);
        await cancellation.CancelAsync();

        await AssertCancelled(opening, cancellation.Token);
        pipe.Writer.Write("more"u8);
        await pipe.Writer.CompleteAsync();
        Assert.That((await pipe.Reader.ReadAsync()).Buffer.ToArray(), Is.EqualTo("more"u8.ToArray()));
    }

    [Test]
    public async Task Cancelling_interrupts_a_run_whose_input_has_fallen_silent()
    {
        using var input = LongInputThatFallsSilent();
        using var session = await CaptureSession.OpenAsync(CaptureSource.FromStream(input));
        using var cancellation = new CancellationTokenSource();
        var running = session.AnalyzeAsync(cancellationToken: cancellation.Token);

        await input.Silence.WaitAsync(Patience);
        await cancellation.CancelAsync();

        await AssertCancelled(running, cancellation.Token);
    }

    [Test]
    public async Task Disposing_ends_a_run_whose_input_has_fallen_silent()
    {
        using var input = LongInputThatFallsSilent();
        var session = await CaptureSession.OpenAsync(CaptureSource.FromStream(input));
        var running = session.RunAsync();

        await input.Silence.WaitAsync(Patience);
        session.Dispose();

        await Assert.ThatAsync(() => running.WaitAsync(Patience), Throws.InstanceOf<OperationCanceledException>());
    }

    [Test]
    public async Task A_failing_handler_ends_the_run_while_the_other_core_waits_for_input()
    {
        using var input = LongInputThatFallsSilent();
        var settings = new RunSettings { UsesTwoCores = true };
        using var session = CaptureSession.OpenWith(CaptureSource.FromStream(input), null, settings);
        var blocks = 0;
        var failsInFirstTurn = new Listener(_ =>
        {
            // The first two blocks are those that detection has read.
            blocks++;
            if (blocks <= ActivityWindow.FirstSize / EdgeBlock.Capacity + 1)
                return;
            input.Silence.Wait(Patience);
            throw new FormatException();
        });

        var running = session.RunAsync(failsInFirstTurn);

        await Assert.ThatAsync(() => running.WaitAsync(Patience), Throws.TypeOf<FormatException>());
    }

    [Test]
    public void Progress_rises_to_one_final_report([Values] bool hasLength)
    {
        var recording = Working().Record() with { Repeats = 12 };
        using var file = File.OpenRead(Save(recording, "long.vcd", "capture.vcd"));
        using var session = CaptureSession.Open(CaptureSource.FromStream(hasLength ? file : new OneWayStream(file)));
        var reports = new List<CaptureProgress>();
        var bytes = 0;
        session.TransactionDecoded += _ => bytes++;

        session.Run(new Listener(reports.Add));

        Assert.That(reports, Has.Count.GreaterThan(10));
        Assert.That(reports.Select(report => report.TimeNanoseconds), Is.Ordered);
        Assert.That(reports.FindIndex(report => report.IsFinished), Is.EqualTo(reports.Count - 1));
        Assert.That(reports[^1].Bytes, Is.EqualTo(bytes));
        Assert.That(reports[^1].DecodedNanoseconds, Is.EqualTo(recording.Samples * 1e9 / Rate).Within(50));
        Assert.That(reports[0].Share, hasLength ? Is.InRange(0.01, 0.5) : Is.Null);
        Assert.That(reports[^1].Share, hasLength ? Is.EqualTo(1) : Is.Null);
    }

    [Test]
    public void A_failure_of_the_callers_stream_is_passed_on()
    {
        var pipe = new Pipe();
        pipe.Writer.Complete(new IOException("The cable was pulled."));
        Assert.That(
            () => CaptureSession.Open(CaptureSource.FromPipe(pipe.Reader)),
            Throws.TypeOf<IOException>().With.Message.EqualTo("The cable was pulled.")
        );
    }

    private static async Task<List<string>> Results(CaptureSource source, DecodeOptions options = null)
    {
        using var session = await CaptureSession.OpenAsync(source, options);
        var results = new List<string>();
        session.CommandDecoded += command => results.Add($"{command.TimeNanoseconds} {command.Name}");
        var analysis = await session.AnalyzeAsync();
        results.Add(analysis.Picture.Text());
        results.AddRange(analysis.Timing.Select(row => $"{row.Symbol} {row.WorstNanoseconds} {row.Count}"));
        results.AddRange(analysis.Findings.Select(finding => finding.Message));
        return results;
    }

    private static async Task AssertCancelled(Task work, CancellationToken token)
    {
        await Assert.ThatAsync(
            () => work.WaitAsync(Patience),
            Throws.InstanceOf<OperationCanceledException>().With.Property("CancellationToken").EqualTo(token)
        );
        Assert.That(work.IsCanceled, Is.True);
    }

    /// <summary>
    /// About seven blocks of edges: more than detection and one core's turn take, and less than two turns.
    /// </summary>
    private FallsSilent LongInputThatFallsSilent()
    {
        var recording = Working().Record();
        var edges = 7 * EdgeBlock.Capacity;
        var longer = recording with { Repeats = 1 + (edges / recording.Once.Count) };
        return new FallsSilent(File.ReadAllBytes(Save(longer, "long.vcd", "capture.vcd")));
    }

    private sealed class AsyncOnlyMemory(byte[] bytes) : MemoryStream(bytes)
    {
        public override int Read(byte[] buffer, int offset, int count) =>
            throw new InvalidOperationException("Synchronous reads are not allowed.");

        public override async ValueTask<int> ReadAsync(
            Memory<byte> buffer,
            CancellationToken cancellationToken = default
        )
        {
            await Task.Yield();
            var piece = new byte[Math.Min(buffer.Length, 1000)];
            var count = base.Read(piece, 0, piece.Length);
            piece.AsSpan(0, count).CopyTo(buffer.Span);
            return count;
        }
    }

    /// <summary>After its bytes, a read never ends, and ignores its token.</summary>
    private sealed class FallsSilent(byte[] bytes) : MemoryStream(bytes)
    {
        private readonly TaskCompletionSource _silence = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task Silence => _silence.Task;

        public override bool CanSeek => false;

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            if (Position < Length)
                return base.ReadAsync(buffer, cancellationToken);
            _silence.TrySetResult();
            return new ValueTask<int>(new TaskCompletionSource<int>().Task);
        }
    }
}
