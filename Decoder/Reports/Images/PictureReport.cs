using OledTrace.Basics;
using OledTrace.Panels;
using OledTrace.Sessions;

namespace OledTrace.Reports.Images;

/// <summary>What the ways to write pictures share. Only the current frame is ever in memory.</summary>
internal abstract class PictureReport : ISessionReport
{
    protected PictureReport(Pipeline pipeline, PictureOptions options)
    {
        pipeline.RequireDisplay();
        Pipeline = pipeline;
        Scale = options.Scale;
        Screen = pipeline.NewScreen();
        Screen.ShowsRam = options.View == PictureView.Ram;
    }

    public PictureExport Export { get; } = new();

    protected Pipeline Pipeline { get; }

    protected Screen Screen { get; }

    protected int Scale { get; }

    public virtual void Begin() { }

    public void Finish(Analysis? analysis)
    {
        var time = Pipeline.Time;
        if (Pipeline.Until < Pipeline.Start)
        {
            throw new CaptureException(
                $"The capture begins at {time.Moment(Pipeline.Start)}. Give {Terms.StopAt} a later time."
            );
        }

        var isStopGiven = Pipeline.Until != long.MaxValue;
        if (isStopGiven && Pipeline.Until > Pipeline.Last.Time)
        {
            Pipeline.Capture.Warn(
                $"The capture ends at {time.Moment(Pipeline.Last.Time)}, before {Terms.StopAt}, "
                    + "so the picture is that of its end."
            );
        }

        if (Pipeline.Controller.Registers.IsAnimated)
        {
            var progress = time.HasTimes
                ? "How far it has come is estimated from its typical frame rate."
                : "The listing has no times, so the picture is that of its start.";
            Pipeline.Capture.Warn($"The chip is scrolling or fading by itself. {progress}");
        }

        if (Pipeline.Controller.PixelBytesSinceLoss is not null)
        {
            Pipeline.Capture.Warn(
                "Some traffic could not be decoded, so the pictures just after it may be wrong. "
                    + $"{Terms.Check} says where."
            );
        }

        Complete();
    }

    protected abstract void Complete();
}

/// <summary>The picture at the end of the run.</summary>
internal sealed class StillPicture(Pipeline pipeline, PictureOptions options, Stream output, PictureFormat format)
    : PictureReport(pipeline, options)
{
    protected override void Complete()
    {
        ImageFiles.Write(output, Screen.Draw(Pipeline.Last.Time), format, Scale);
        Export.FrameCount = 1;
    }
}

/// <summary>A file for each frame.</summary>
internal sealed class FrameFiles(Pipeline pipeline, PictureOptions options, string folder, PictureFormat format)
    : PictureReport(pipeline, options),
        IDisposable
{
    private readonly string _extension = format.ToString().ToLowerInvariant();
    private OutputFolder? _staging;
    private byte[]? _lastRaster;

    public override void Begin()
    {
        var inputs = Pipeline.Source.ListFiles().ToList();
        if (Pipeline.Options.Module?.FilePath is { } moduleFile)
            inputs.Add(moduleFile);
        var stamp = Pipeline.Time.HasTimes ? "*ms" : "line*";
        _staging = new OutputFolder(folder, replacing: $"frame-???????_{stamp}.{_extension}", inputs);
        Pipeline.FollowFrames(seesShades: format != PictureFormat.Pbm, Write, Screen);
    }

    public void Dispose() => _staging?.Dispose();

    protected override void Complete() => _staging!.Commit();

    private void Write(long tick, Picture picture)
    {
        if (format is PictureFormat.Pgm or PictureFormat.Ppm && !TakeIfNew(NetpbmWriter.Raster(picture, format)))
            return;
        Export.FrameCount++;
        var milliseconds = Units.Number(Pipeline.Time.Nanoseconds(tick) / 1e6, "0.000");
        var stamp = Pipeline.Time.HasTimes ? $"{milliseconds}ms" : $"line{tick}";
        var doubt = picture.MayBeWrong ? "unsure_" : "";
        using var file = _staging!.Create($"frame-{Export.FrameCount:D7}_{doubt}{stamp}.{_extension}");
        ImageFiles.Write(file, picture, format, Scale);
    }

    // These formats show neither contrast nor what was never written, so not every frame is new in them.
    private bool TakeIfNew(byte[] raster)
    {
        _lastRaster ??= new byte[raster.Length];
        var isNew = !raster.AsSpan().SequenceEqual(_lastRaster);
        _lastRaster = raster;
        return isNew;
    }
}
