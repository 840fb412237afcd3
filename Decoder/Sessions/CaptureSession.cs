using OledTrace.Basics;
using OledTrace.Sessions;

namespace OledTrace;

/// <summary>
/// One pass over a capture. Open it, look at its <see cref="Description"/>, subscribe to events and add reports,
/// then run it once. Memory does not grow with the capture.
/// </summary>
public sealed partial class CaptureSession : IDisposable
{
    private readonly Lock _gate = new();
    private readonly Pipeline _pipeline;
    private readonly List<ISessionReport> _reports = [];

    // The pipeline watches one token for life. The token of the call under way is tied to it.
    private readonly CancellationTokenSource _cancellation;
    private Phase _phase;
    private bool _isDisposed;

    private CaptureSession(Pipeline pipeline, CancellationTokenSource cancellation)
    {
        _pipeline = pipeline;
        _cancellation = cancellation;
        Description = new CaptureDescription(pipeline);
    }

    private enum Phase
    {
        Ready,
        Running,
        Ended,
    }

    /// <summary>What the capture holds, and the display in it.</summary>
    public CaptureDescription Description { get; }

    /// <summary>What the reader and the reports have had to leave out or assume so far.</summary>
    public IReadOnlyList<string> Warnings => _pipeline.Capture.Warnings;

    /// <summary>The moment at which the run ends as if the capture did, for all events, reports and checks.</summary>
    public double? StopAtNanoseconds
    {
        get;
        set
        {
            RequireReady();
            if (value is double.NaN)
                throw new ArgumentOutOfRangeException(nameof(value), "The time is not a number.");
            if (value is not null)
                _pipeline.Time.RequireTimes(Terms.StopAt);
            field = value;
            _pipeline.Until = value is { } nanoseconds ? _pipeline.Time.Ticks(nanoseconds) : long.MaxValue;
        }
    }

    internal Pipeline Pipeline => _pipeline;

    /// <summary>
    /// Detects what <paramref name="options"/> leave open. A source that can be read twice is read through for that, so
    /// that the session's description and events hold for the whole capture.
    /// </summary>
    /// <exception cref="CaptureException">The capture cannot be read, or an option is wrong.</exception>
    /// <exception cref="IOException">The input fails.</exception>
    public static CaptureSession Open(
        CaptureSource source,
        DecodeOptions? options = null,
        CancellationToken cancellationToken = default
    ) => OpenWith(source, options, new RunSettings { Cancellation = cancellationToken });

    /// <summary>Does what <see cref="Open"/> does without blocking the caller.</summary>
    public static Task<CaptureSession> OpenAsync(
        CaptureSource source,
        DecodeOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(source);
        return SessionThread.Run(() => Open(source, options, cancellationToken), cancellationToken);
    }

    /// <summary>Opens a session, lets <paramref name="use"/> run it, and closes it.</summary>
    /// <exception cref="CaptureException">The capture cannot be read, or an option is wrong.</exception>
    /// <exception cref="IOException">The input fails.</exception>
    public static T Read<T>(
        CaptureSource source,
        DecodeOptions? options,
        Func<CaptureSession, T> use,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(use);
        using var session = Open(source, options, cancellationToken);
        return use(session);
    }

    /// <summary>Decodes the capture for the subscribers and reports. Checks run only if these need them.</summary>
    /// <exception cref="CaptureException">The rest of the capture cannot be read.</exception>
    /// <exception cref="IOException">The input or a report's stream fails.</exception>
    public void Run(IProgress<CaptureProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        BeginRun();
        Execute(criteria: null, progress, cancellationToken);
    }

    /// <summary>Does what <see cref="Run"/> does without blocking the caller.</summary>
    public Task RunAsync(IProgress<CaptureProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        BeginRun();
        return SessionThread.Run(() => Execute(criteria: null, progress, cancellationToken), cancellationToken);
    }

    /// <summary>Does what <see cref="Run"/> does, and judges the timing and the firmware.</summary>
    /// <exception cref="CaptureException">The capture has no bus, or the rest of it cannot be read.</exception>
    /// <exception cref="IOException">The input or a report's stream fails.</exception>
    public Analysis Analyze(
        Criteria? criteria = null,
        IProgress<CaptureProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        BeginRun();
        return Execute(criteria ?? new Criteria(), progress, cancellationToken)!;
    }

    /// <summary>Does what <see cref="Analyze"/> does without blocking the caller.</summary>
    public Task<Analysis> AnalyzeAsync(
        Criteria? criteria = null,
        IProgress<CaptureProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        BeginRun();
        criteria ??= new Criteria();
        return SessionThread.Run(() => Execute(criteria, progress, cancellationToken)!, cancellationToken);
    }

    /// <summary>
    /// Draws the glass as far as decoding has come. Call it after the run, from an event's handler, or from
    /// <see cref="IProgress{T}.Report"/> itself. Null if there is no display.
    /// </summary>
    public Picture? DrawPicture()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        return _pipeline.Detected.IsDisplay ? _pipeline.Screen.Draw(_pipeline.Last.Time) : null;
    }

    /// <summary>Closes the capture. A run that is under way is cancelled, and closes it as it ends.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            if (_isDisposed)
                return;
            _isDisposed = true;
            if (_phase == Phase.Running)
                _cancellation.Cancel();
            else
                Release();
        }
    }

    internal static CaptureSession OpenWith(CaptureSource source, DecodeOptions? options, RunSettings settings)
    {
        ArgumentNullException.ThrowIfNull(source);
        options ??= new DecodeOptions();
        options.Validate();
        var cancellation = new CancellationTokenSource();
        try
        {
            using var tie = settings.Cancellation.Register(cancellation.Cancel);
            var pipeline = Passes.OpenSettled(source, options, settings with { Cancellation = cancellation.Token });
            return new CaptureSession(pipeline, cancellation);
        }
        catch (Exception error)
        {
            cancellation.Dispose();
            BlameCancellation(error, settings.Cancellation);
            throw;
        }
    }

    /// <summary>
    /// Analyses a capture for a caller who wants no events, which spares the pass that opening takes.
    /// </summary>
    internal static Analysis AnalyzeOnly(
        CaptureSource source,
        DecodeOptions? options,
        RunSettings settings,
        Criteria criteria,
        IProgress<CaptureProgress>? progress = null
    )
    {
        options ??= new DecodeOptions();
        options.Validate();
        try
        {
            return Passes.Analyze(source, options, settings, pipeline =>
            {
                if (progress is not null)
                    pipeline.BlockDone += _ => progress.Report(new CaptureProgress(pipeline, isFinished: false));
                var analysis = Analysis.Run(pipeline, criteria);
                settings.Cancellation.ThrowIfCancellationRequested();
                if (pipeline.Correction is null)
                    progress?.Report(new CaptureProgress(pipeline, isFinished: true));
                return analysis;
            });
        }
        catch (Exception error)
        {
            BlameCancellation(error, settings.Cancellation);
            throw;
        }
    }

    internal void Add(ISessionReport report)
    {
        RequireReady();
        _reports.Add(report);
    }

    // Input that cancellation cuts off can look damaged, and callers expect their own token in the exception.
    private static void BlameCancellation(Exception error, CancellationToken callers)
    {
        if (error is OperationCanceledException or CaptureException)
            callers.ThrowIfCancellationRequested();
    }

    private void RequireReady()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (_phase != Phase.Ready)
        {
            throw new InvalidOperationException(
                "The session has been run already. Subscribe and add reports first, then run it once; "
                    + "for another pass, open another session."
            );
        }
    }

    private void BeginRun()
    {
        lock (_gate)
        {
            RequireReady();
            _phase = Phase.Running;
        }
    }

    private Analysis? Execute(Criteria? criteria, IProgress<CaptureProgress>? progress, CancellationToken cancellation)
    {
        try
        {
            using var tie = cancellation.Register(_cancellation.Cancel);
            return RunStages(criteria, progress);
        }
        catch (Exception error)
        {
            BlameCancellation(error, cancellation);
            throw;
        }
        finally
        {
            EndRun();
        }
    }

    private Analysis? RunStages(Criteria? criteria, IProgress<CaptureProgress>? progress)
    {
        _cancellation.Token.ThrowIfCancellationRequested();
        _pipeline.Tolerance = criteria?.Tolerance ?? 0;
        _reports.ForEach(report => report.Begin());
        AttachSubscribedStages();
        if (progress is not null)
            _pipeline.BlockDone += _ => progress.Report(new CaptureProgress(_pipeline, isFinished: false));

        Analysis? analysis = null;
        var needsAnalysis = _findingRaised is not null || _reports.Exists(report => report.NeedsAnalysis);
        if (criteria is not null || needsAnalysis)
            analysis = Analysis.Run(_pipeline, criteria ?? new Criteria());
        else
            _pipeline.Run();

        // A live capture that cancellation has stopped seems to have ended by itself.
        _cancellation.Token.ThrowIfCancellationRequested();
        progress?.Report(new CaptureProgress(_pipeline, isFinished: true));
        foreach (var finding in analysis?.Findings ?? [])
            _findingRaised?.Invoke(finding);
        _reports.ForEach(report => report.Finish(analysis));
        return analysis;
    }

    private void EndRun()
    {
        try
        {
            DisposeReports(from: 0);
        }
        finally
        {
            lock (_gate)
            {
                _phase = Phase.Ended;
                if (_isDisposed)
                    Release();
            }
        }
    }

    // One report's failing stream must not leave another's unfinished files behind.
    private void DisposeReports(int from)
    {
        if (from == _reports.Count)
            return;
        using (_reports[from] as IDisposable)
            DisposeReports(from + 1);
    }

    private void Release()
    {
        _pipeline.Dispose();
        _cancellation.Dispose();
    }
}
