using OledTrace.Basics;
using OledTrace.Captures;
using OledTrace.Captures.Sigrok;

namespace OledTrace;

/// <summary>One acquisition through sigrok. It begins when a session opens its <see cref="Source"/>.</summary>
public sealed class LiveCapture : IDisposable
{
    private readonly LiveOptions _options;
    private readonly ISigrokRoute? _route;
    private readonly SampleFeed _feed;
    private readonly OutputFile? _file;
    private readonly SavedCopy? _copy;
    private SigrokCapture? _capture;
    private CancellationTokenRegistration _stopsOnCancellation;
    private bool _isDisposed;

    /// <summary>Loads libsigrok or finds sigrok-cli, and prepares the file to save to.</summary>
    /// <exception cref="CaptureException">An option is wrong, or sigrok is not installed.</exception>
    public LiveCapture(LiveOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        if (options is { SavePath: { } savePath, Replay: { } replay })
            OutputFile.RequireNotInput(savePath, [replay]);
        _options = options;
        _route = options.Replay is null ? SigrokRoutes.Open(options.Route) : null;
        _feed = _route?.Feed ?? new SigrokFeed { CanWait = true };
        try
        {
            _file = options.SavePath is null ? null : new OutputFile(options.SavePath);
        }
        catch
        {
            _feed.Dispose();
            throw;
        }

        _copy = _file is null ? null : new SavedCopy(_file.Stream, options.SavePath!);
        Source = new CaptureSource(options.Replay ?? options.Driver!, canReopen: false, Start)
        {
            FilePath = options.Replay,
        };
    }

    /// <summary>The samples, for one session.</summary>
    public CaptureSource Source { get; }

    /// <summary>Why the capture ended unasked, or null if it did not. Such a capture never passes.</summary>
    public string? Overrun => _capture?.FindOverrun?.Invoke();

    /// <summary>A line for each of sigrok's drivers: its name and what it is for. None is started.</summary>
    /// <exception cref="CaptureException">sigrok is not installed.</exception>
    public static IReadOnlyList<string> ListDrivers(LiveRoute route = LiveRoute.Automatic) =>
        SigrokRoutes.ListDrivers(route);

    /// <summary>A line for each analyzer found. It begins with the text for <see cref="LiveOptions.Driver"/>.</summary>
    /// <param name="driver">The driver to ask. Without one, only the common USB drivers are asked.</param>
    /// <param name="route">How to reach the drivers.</param>
    /// <param name="warn">Takes libsigrok's warnings.</param>
    /// <exception cref="CaptureException">None is found. The message says why, where libsigrok tells.</exception>
    public static IReadOnlyList<string> FindDevices(
        string? driver = null,
        LiveRoute route = LiveRoute.Automatic,
        Action<string>? warn = null
    ) => SigrokRoutes.FindDevices(driver, route, warn);

    /// <summary>Ends the acquisition, from any thread. The session still decodes the samples taken so far.</summary>
    public void Stop() => _feed.Stop();

    /// <summary>Once the session has run, puts the file at <see cref="LiveOptions.SavePath"/> in place.</summary>
    /// <exception cref="CaptureException">
    /// That fails. The samples are then kept, and the message says where.
    /// </exception>
    public void Finish()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (_capture is null)
            throw new InvalidOperationException("Nothing has been captured. Open a session on the source first.");

        // Closing the capture writes the end of the file.
        _capture.Dispose();
        _copy?.ThrowIfFailed();
        _file?.Commit();
    }

    /// <summary>
    /// In place of <see cref="Finish"/> once a session has failed and been disposed of, keeps the samples taken so far.
    /// They go to <see cref="LiveOptions.SavePath"/>, or beside it if a file is there already.
    /// </summary>
    /// <returns>The file that holds them, or null if there are none or they could not be written.</returns>
    public string? Rescue()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (_capture is null || _file is null)
            return null;
        try
        {
            _capture.Dispose();
            return _copy!.HasFailed ? null : _file.KeepWithoutReplacing();
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>
    /// Releases the analyzer. Without <see cref="Finish"/> or <see cref="Rescue"/>, the samples are not saved.
    /// </summary>
    public void Dispose()
    {
        _isDisposed = true;
        _stopsOnCancellation.Dispose();
        _feed.Dispose();
        try
        {
            _file?.Dispose();
        }
        catch (IOException)
        {
            // The file is being discarded, so a full disk loses nothing, and must not hide the first error.
        }
    }

    // At a missing or damaged chunk, libsigrok ends as if the file did.
    private static void RequireWhole(string path, SourceReading reading)
    {
        using var capture = CaptureSource.FromFile(path).Open(new ReadOptions());
        using var block = new EdgeBlock();
        while (capture.Read(block))
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            block.Clear();
        }
    }

    private SigrokCapture Start(ReadOptions readOptions, SourceReading reading)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);

        // An analyzer that sends nothing would otherwise be waited for without end.
        _stopsOnCancellation = reading.Cancellation.Register(Stop);
        if (_options.Replay is { } replay)
        {
            RequireWhole(replay, reading);
            ((SigrokFeed)_feed).StartReplay(Path.GetFullPath(replay));
        }
        else
        {
            new AcquisitionPlanner(_route!, _options).Start(readOptions.Threshold);
        }

        _capture = new SigrokCapture("live", _feed, _copy);
        var ignoresRate = _options is { Replay: not null, SampleRate: { } rate } && rate != _capture.Time.SampleRate;
        if (ignoresRate)
            _capture.Warn($"{Terms.Replay} keeps the file's own rate, so {Terms.LiveSampleRate} is ignored.");
        return _capture;
    }
}
