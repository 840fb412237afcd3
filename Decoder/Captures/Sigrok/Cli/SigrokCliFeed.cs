namespace OledTrace.Captures.Sigrok.Cli;

/// <summary>Runs sigrok-cli, one child at a time, and queues the samples that it writes.</summary>
internal sealed class SigrokCliFeed(string program) : SampleFeed
{
    // Over a hundred times the longest answer, the list of drivers.
    private const int LongestAnswer = 1 << 21;

    // Loading firmware and an FPGA takes some seconds.
    private static readonly TimeSpan AnswerPatience = TimeSpan.FromSeconds(45);

    // Ample for a driver to cancel its transfers and close the device.
    private static readonly TimeSpan EndPatience = TimeSpan.FromSeconds(2);

    // SIGHUP, SIGINT and SIGTERM. From a terminal, they reach the child before this process has acted on them.
    private static readonly int[] InterruptedStatuses = [129, 130, 143];

    private readonly Lock _childLock = new();
    private ChildProcess? _child;
    private Timer? _deadline;

    /// <summary>The lines that sigrok-cli prints for a question, or null if it fails.</summary>
    public string[]? Ask(IEnumerable<string> arguments)
    {
        var child = Launch(arguments, line => Log.Quote("sigrok-cli", line ?? ""));
        try
        {
            KillAfter(AnswerPatience);
            var answer = new char[LongestAnswer];
            var length = child.Output.ReadBlock(answer);
            var status = AwaitEnd(child);
            ThrowIfStopped();
            return status == 0 ? new string(answer, 0, length).ReplaceLineEndings("\n").Split('\n') : null;
        }
        finally
        {
            Release();
        }
    }

    /// <summary>Runs the acquisition to its end.</summary>
    public void Record(IEnumerable<string> arguments)
    {
        var notices = new SigrokCliNotices(Log);
        var child = Launch(arguments, notices.Hear);
        try
        {
            using var output = new ByteSource(child.Output.BaseStream, "The output of sigrok-cli");
            var isWhole = new SigrokCliSamples(output, notices).Read(Deliver, ChangeRate);
            var status = AwaitEnd(child);
            if (WasStopped)
                return;
            if (Samples == 0)
            {
                notices.LogTheOpening();
                throw Log.Explain(
                    "sigrok-cli delivered no samples.",
                    "Try fewer samples, a lower rate or another cable."
                );
            }

            if (status != 0 || !isWhole)
                Log.Add($"sigrok-cli broke off with status {status}.");
        }
        finally
        {
            Release();
        }
    }

    protected override void StopSource()
    {
        lock (_childLock)
        {
            // Without a limit, sigrok-cli ends on a key and leaves the analyzer in order.
            var takesKey = Acquisition is { DeviceLimit: null };
            if (takesKey)
                _child?.SendKey();
            KillAfter(takesKey ? EndPatience : TimeSpan.Zero);
        }
    }

    private ChildProcess Launch(IEnumerable<string> arguments, Action<string?> onErrorLine)
    {
        lock (_childLock)
        {
            ThrowIfStopped();
            _child = new ChildProcess(program, arguments, onErrorLine);
            _deadline = new Timer(KillIfCurrent, _child, Timeout.Infinite, Timeout.Infinite);
            return _child;
        }
    }

    private void ThrowIfStopped() =>
        CaptureException.ThrowUnless(
            !WasStopped,
            "The capture was stopped before any samples came. Let it run for longer."
        );

    private int AwaitEnd(ChildProcess child)
    {
        var status = child.End(EndPatience);
        child.AwaitErrors(EndPatience);
        if (InterruptedStatuses.Contains(status))
            SpinWait.SpinUntil(() => WasStopped, EndPatience);
        return status;
    }

    private void KillAfter(TimeSpan patience)
    {
        lock (_childLock)
        {
            var isQuestionDropped = WasStopped && Acquisition is null;
            _deadline?.Change(isQuestionDropped ? TimeSpan.Zero : patience, Timeout.InfiniteTimeSpan);
        }
    }

    private void KillIfCurrent(object? child)
    {
        lock (_childLock)
        {
            if (child != _child)
                return;
            if (!WasStopped)
                Log.Add($"sigrok-cli gave no answer in {AnswerPatience.TotalSeconds} s.");
            _child!.Kill();
        }
    }

    private void Release()
    {
        lock (_childLock)
        {
            _deadline?.Dispose();
            _deadline = null;
            _child?.Dispose();
            _child = null;
        }
    }
}
