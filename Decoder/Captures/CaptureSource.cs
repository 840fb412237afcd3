using System.IO.Pipelines;
using OledTrace.Basics;
using OledTrace.Captures;
using OledTrace.Signals;

namespace OledTrace;

/// <summary>Where a capture comes from. Its format is recognised by its content.</summary>
public sealed class CaptureSource
{
    // No analyzer is this slow, so such a rate was given without its unit.
    private const double LowestPlausibleRate = 1000;

    private readonly Func<ReadOptions, SourceReading, Capture> _open;
    private int _timesOpened;

    internal CaptureSource(string name, bool canReopen, Func<ReadOptions, Capture> open)
        : this(name, canReopen, (options, _) => open(options)) { }

    internal CaptureSource(string name, bool canReopen, Func<ReadOptions, SourceReading, Capture> open)
    {
        Name = name;
        CanReopen = canReopen;
        _open = open;
    }

    /// <summary>What reports call the capture.</summary>
    public string Name { get; }

    internal bool CanReopen { get; }

    /// <summary>The file or folder that the content comes from, if that is known.</summary>
    internal string? FilePath { get; init; }

    /// <summary>A file, or a folder that holds one exported capture.</summary>
    public static CaptureSource FromFile(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var kind = FileIdentity.KindOf(path);
        if (kind == FileKind.Folder)
        {
            return new CaptureSource(path, canReopen: true, options => CaptureFormats.OpenFolder(path, options))
            {
                FilePath = path,
            };
        }

        // Pipes and devices report no length, and give their content once.
        var hasLength = kind == FileKind.File && new FileInfo(path).Length > 0;
        var isDevice = path.StartsWith("/dev/", StringComparison.Ordinal);
        Capture OpenFile(ReadOptions options, SourceReading reading) =>
            CaptureFormats.Open(reading.Follow(InputFile.Open(path)), path, options);
        return new CaptureSource(path, canReopen: hasLength && !isDevice, OpenFile) { FilePath = path };
    }

    /// <summary>
    /// A stream from its present position on. It is only read asynchronously, and is left open.
    /// One that can seek serves any number of sessions, one after the other. Any other serves one.
    /// </summary>
    public static CaptureSource FromStream(Stream stream, string name = "stream")
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        if (!stream.CanRead)
            throw new ArgumentException("The stream cannot be read.", nameof(stream));
        if (!stream.CanSeek)
        {
            var pipeOptions = new StreamPipeReaderOptions(bufferSize: SourceReading.BufferBytes, leaveOpen: true);
            return FromPipe(PipeReader.Create(stream, pipeOptions), name);
        }

        var origin = stream.Position;
        Capture OpenStream(ReadOptions options, SourceReading reading) =>
            CaptureFormats.Open(reading.Follow(new SeekableInput(stream, origin, reading)), path: null, options);
        return new CaptureSource(name, canReopen: true, OpenStream) { FilePath = (stream as FileStream)?.Name };
    }

    /// <summary>A pipe, which serves one session. Completing the reader is left to the caller.</summary>
    public static CaptureSource FromPipe(PipeReader reader, string name = "pipe")
    {
        ArgumentNullException.ThrowIfNull(reader);
        ArgumentNullException.ThrowIfNull(name);
        return new CaptureSource(name, canReopen: false, (options, reading) =>
            CaptureFormats.Open(new PipeInput(reader, reading), path: null, options)
        );
    }

    /// <summary>The process's standard input, named <c>-</c>. Like a file, it is read with blocking calls.</summary>
    public static CaptureSource FromStandardInput() =>
        new("-", canReopen: false, options => CaptureFormats.Open(Console.OpenStandardInput(), path: null, options))
        {
            FilePath = "/dev/stdin",
        };

    /// <summary>
    /// The files that a session may read, with those of the other channels of an export.
    /// They are for <see cref="OutputFile.RequireNotInput"/>.
    /// </summary>
    public IReadOnlyList<string> ListFiles() => FilePath is null ? [] : CaptureFiles.At(FilePath);

    /// <summary>A file or a folder, or "-" for standard input.</summary>
    internal static CaptureSource FromPath(string path) => path == "-" ? FromStandardInput() : FromFile(path);

    internal Capture Open(ReadOptions options, SourceReading? reading = null)
    {
        if (!CanReopen && Interlocked.Increment(ref _timesOpened) > 1)
            throw new InvalidOperationException("This source gives its content once, and has been opened before.");

        var capture = _open(options, reading ?? new SourceReading(CancellationToken.None));
        if (capture is { RateOrigin: RateOrigin.Stated, Time.SampleRate: < LowestPlausibleRate })
        {
            capture.Warn(
                $"The sample rate of {Units.Frequency(capture.Time.SampleRate)} is implausible. "
                    + $"Give the true one with its unit, as in {Terms.WithValue(Terms.SampleRate, "24MHz")}."
            );
        }

        if (capture.RateOrigin == RateOrigin.None)
            return capture;
        return options.DeglitchNanoseconds is > 0 and var width ? new DeglitchedCapture(capture, width) : capture;
    }
}
