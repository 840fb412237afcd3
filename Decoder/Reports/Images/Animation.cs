using OledTrace.Basics;
using OledTrace.Sessions;

namespace OledTrace.Reports.Images;

/// <summary>Every frame in one file, each shown for as long as it was on the glass.</summary>
internal sealed class Animation(Pipeline pipeline, PictureOptions options, Stream output, PictureFormat format)
    : PictureReport(pipeline, options),
        IDisposable
{
    private IAnimationWriter _writer = null!;
    private FileStream? _spool;
    private Picture? _shown;

    // In the writer's ticks. Durations are differences of rounded times, so that rounding does not add up.
    private long _shownSince;

    public override void Begin()
    {
        CaptureException.ThrowUnless(
            Pipeline.Time.HasTimes,
            "The listing has no times, so an animation would invent its pace. Write a file for each frame instead."
        );

        // APNG states its number of frames at its start, so its writer has to go back there.
        var canGoBack = output.CanSeek && output.Position == output.Length;
        if (format == PictureFormat.Apng && !canGoBack)
            _spool = TemporaryFile.Create();
        _writer = format == PictureFormat.Gif ? new GifWriter(output) : new PngWriter(_spool ?? output);
        Pipeline.FollowFrames(seesShades: true, Show, Screen);
    }

    public void Dispose() => _spool?.Dispose();

    protected override void Complete()
    {
        if (_shown is null)
        {
            _shown = Screen.Draw(Pipeline.Last.Time);
            _shownSince = (long)(Pipeline.Time.Nanoseconds(Pipeline.Start) / _writer.Tick);
        }

        var duration = WriterTicks(Pipeline.Last.Time) - _shownSince;
        Write(_shown, Math.Max(_writer.ShortestFrame, duration));
        _writer.Finish();
        if (_spool is not null)
        {
            _spool.Position = 0;
            _spool.CopyTo(output);
        }
        else if (format == PictureFormat.Apng)
        {
            output.Seek(0, SeekOrigin.End);
        }
    }

    private long WriterTicks(long tick) => (long)Math.Round(Pipeline.Time.Nanoseconds(tick) / _writer.Tick);

    // A frame too brief to show gives way to the next, which takes over its time.
    private void Show(long tick, Picture next)
    {
        var now = WriterTicks(tick);
        if (_shown is null)
        {
            _shownSince = now;
        }
        else if (now - _shownSince >= _writer.ShortestFrame)
        {
            Write(_shown, now - _shownSince);
            _shownSince = now;
        }

        _shown = next;
    }

    private void Write(Picture picture, long duration)
    {
        _writer.Add(picture, Scale, duration);
        Export.FrameCount++;
    }
}
