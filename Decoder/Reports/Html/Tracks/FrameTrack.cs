using OledTrace.Basics;
using OledTrace.Panels;
using OledTrace.Sessions;

namespace OledTrace.Reports.Html.Tracks;

/// <summary>
/// The pictures, each as its time, number, brightness, doubt, pixel map and pixels. Grey and colour ones are changes
/// from the one before in the same piece.
/// </summary>
internal sealed class FrameTrack : Track
{
    private const int BitsPerPixel = 2;
    private const int PixelsPerByte = 8 / BitsPerPixel;

    // Several of the largest pictures, so that the whole one that a piece begins with is a small share of it.
    private const int PieceBytes = 4 * UsualPieceBytes;

    // A scroll makes frames without any traffic, for as long as the capture lasts. This is hours of them.
    private const int MaxFrames = 200_000;

    private readonly Pipeline _pipeline;
    private readonly FrameStream _frames;
    private ShadeChanges? _shades;
    private Frame? _beforeStretch;
    private long _fullAt;

    public FrameTrack(Pipeline pipeline, Spool spool, TickRange wanted)
        : base("frames", spool, wanted, weightOfByte: 1)
    {
        _pipeline = pipeline;
        pipeline.Screen.TracksCells = true;
        _frames = pipeline.FollowFrames(seesShades: true, Add);
    }

    public PixelMaps Maps { get; } = new();

    /// <summary>The frames of the capture, up to the end of the wanted stretch.</summary>
    public long Count { get; private set; }

    protected override bool IsFull => Buffer.Length >= PieceBytes;

    public override void Finish()
    {
        var end = _pipeline.Last.Time;
        if (end <= Wanted.To)
            AddLastPicture(end);
        WriteFrameBeforeStretch();
        base.Finish();
    }

    protected override void BeginPiece(long time) => _shades = null;

    private static byte[] Pack(Pixel[] pixels)
    {
        var packed = new byte[(pixels.Length + PixelsPerByte - 1) / PixelsPerByte];
        for (var i = 0; i < pixels.Length; i++)
            packed[i / PixelsPerByte] |= (byte)((int)pixels[i] << (BitsPerPixel * (i % PixelsPerByte)));
        return packed;
    }

    private void AddLastPicture(long end)
    {
        if (!_frames.IsFull)
        {
            _frames.Offer(end);
            return;
        }

        _beforeStretch = null;
        Skip(_fullAt, end);
        Write(new Frame(end, ++Count, _pipeline.Screen.Draw(end)));
    }

    private void Add(long time, Picture picture)
    {
        _fullAt = time;
        if (time > Wanted.To)
        {
            _frames.IsFull = true;
            return;
        }

        var frame = new Frame(time, ++Count, picture);
        _frames.IsFull = Count >= MaxFrames && _pipeline.Controller.Registers.IsAnimated;
        if (time < Wanted.From)
        {
            _beforeStretch = frame;
            return;
        }

        WriteFrameBeforeStretch();
        Write(frame);
    }

    private void WriteFrameBeforeStretch()
    {
        if (_beforeStretch is { } frame)
            Write(frame);
        _beforeStretch = null;
    }

    private void Write(Frame frame)
    {
        var picture = frame.Picture;
        Prepare(frame.Time);
        if (picture.HasShades)
            _shades ??= new ShadeChanges(picture.Pixels.Length);
        WriteTime(frame.Time);
        Buffer.Count(frame.Number);
        Buffer.Count(picture.Brightness);
        Buffer.Count(picture.MayBeWrong ? 1 : 0);
        Buffer.Step(picture.Cells is { } cells ? Maps.IndexOf(cells) : PixelMaps.None);
        Buffer.Block(_shades?.Pack(picture) ?? Pack(picture.Pixels));
    }

    private sealed record Frame(long Time, long Number, Picture Picture);
}
