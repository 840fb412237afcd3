using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Panels;

namespace OledTrace.Findings;

/// <summary>Whether as many pixels are sent as the window takes.</summary>
internal sealed class FrameSizeRules : Rule
{
    // An init sequence sets the address once or twice. This many address commands were meant for pixels.
    private const int MinAddressCommands = 6;

    // Fewer frames may be a clearing followed by one picture.
    private const int FramesThatShowAHabit = 3;

    // Less than two pages is a partial update.
    private const int BytesOfSmallestFrame = 256;

    private const int FramesPerEqualFrame = 3;

    private static readonly FindingKind FrameSize = new("frame-size-mismatch", Symptoms.Addressing);
    private static readonly FindingKind NoPixels = new("no-pixel-data", Symptoms.State);
    private static readonly FindingKind NeverAddressed = new("pointer-never-set", Symptoms.Addressing);

    private long _addressCommands;
    private bool _placesColumns;
    private bool _placesRows;
    private readonly HashSet<int> _filledWindows = [];
    private Burst? _offByOne;

    // Within a burst, a frame is the data between two pauses.
    private long _frameStart;
    private long _frameEnd;
    private long _frameBytes;
    private long _previousFrameBytes;
    private long _frames;
    private long _equalFrames;

    public FrameSizeRules(RuleContext context)
        : base(context)
    {
        Bursts.Extended += OnRun;
        Bursts.Ended += NoteFrameLength;
        Controller.CommandApplied += OnCommand;
        Watch.DisplayGoingOff += CheckPixelsFollow;
    }

    public static FindingKind[] Kinds => [FrameSize, NoPixels, NeverAddressed];

    public override void Finish(CaptureExtent extent)
    {
        if (!Watch.CaptureEndsInTransfer)
            NoteFrameLength(Bursts.Current);
        CheckStrobeCount();

        var sendsManyFrames = Bursts.TotalBytes >= FramesThatShowAHabit * ScreenBytes;
        if (sendsManyFrames && Bursts.AddressedBursts <= 1 && Chip.HasWindows && Registers.Mode != AddressingMode.Page)
        {
            Log.Add(NeverAddressed, Severity.Note, Bursts.Current.Time)
                ?.Explain(
                    "Frames follow each other without the pointer being set. "
                        + "After one lost byte, or a reset of the processor alone, the picture stays shifted.",
                    $"Send {WindowCommands} before every frame."
                );
        }

        // Only a reset would put the pointer on the first row.
        if (_placesColumns && !_placesRows && Bursts.TotalBytes >= ScreenBytes && !Wiring.Has(PinRole.Res))
        {
            Log.Add(NeverAddressed.For("rows"), Severity.Note, Bursts.Current.Time)
                ?.Explain(
                    $"The columns are addressed, but never the {Chip.Family.RowNoun}. After a reset of the processor "
                        + "alone, the picture begins wherever the pointer was left.",
                    $"Send {WindowCommands} before every frame."
                );
        }
    }

    private void CheckPixelsFollow(long now)
    {
        var onlyAddresses =
            Bursts.TotalBytes == 0 && Controller.Drawings == 0 && _addressCommands >= MinAddressCommands;
        if (!onlyAddresses || Watch.CaptureEndsInTransfer)
            return;
        _addressCommands = 0;
        var origin = new Origin(
            new TickRange(Detected.FirstByteTime, now),
            Chip.NeedsWriteCommand ? [Register.RowStart] : null
        );
        Log.Add(NoPixels, Severity.Warning, Detected.FirstByteTime, origin)
            ?.Explain(
                "The pointer is set again and again, but no pixels follow, "
                    + "so the display shows whatever its RAM held.",
                "Check the result of the pixel write; it may exceed the bus driver's size limit."
            );
    }

    /// <summary>
    /// A parallel bus has no framing, so a strobe that is lost or added shows only in the size of a frame.
    /// </summary>
    private void NoteFrameLength(Burst burst)
    {
        if (!Wiring.Bus.IsParallel() || !burst.IsPlacedByWindow)
            return;
        if (burst.Bytes == burst.WindowBytes)
            _filledWindows.Add(burst.WindowBytes);
        else if (Math.Abs(burst.Bytes - burst.WindowBytes) == 1)
            _offByOne ??= burst;
    }

    private void CheckStrobeCount()
    {
        if (_offByOne is not { } burst || !_filledWindows.Contains(burst.WindowBytes))
            return;

        Log.Add(FrameSize, Severity.Warning, burst.Time, burst.Origin)
            ?.Explain(
                $"A frame has {burst.Bytes} bytes, where its window takes {burst.WindowBytes} and other "
                    + "frames have as many. "
                    + "A strobe was lost or added, which shifts the rest of the frame.",
                "Look for a missing or double pulse on the strobe, and sample faster."
            );
    }

    private void OnCommand(Command command)
    {
        _placesColumns |= command.Spec.Effect == Effect.ColumnWindow;
        _placesRows |= command.Spec.Effect is Effect.Row or Effect.RowWindow;
        if (command.Spec.SetsWindow || command.Spec.Effect == Effect.Row)
            _addressCommands++;
    }

    private void OnRun(WriteRun run, bool beginsBurst)
    {
        var gap = new Gap(run.Time - _frameEnd, run.FirstByteLength);
        var beginsFrame = beginsBurst || Context.Updates.Rhythm.IsLong(gap);
        if (beginsFrame)
        {
            _frames = beginsBurst ? 0 : _frames + 1;
            _equalFrames = beginsBurst ? 0 : _equalFrames + (_frameBytes == _previousFrameBytes ? 1 : 0);
            if (!beginsBurst)
                CheckUnaddressedFrame(Bursts.Current);
            _previousFrameBytes = beginsBurst ? 0 : _frameBytes;
            _frameStart = run.Time;
            _frameBytes = 0;
        }

        _frameBytes += run.Count;
        _frameEnd = run.End;
    }

    private void CheckUnaddressedFrame(Burst burst)
    {
        var bytes = _frameBytes;
        var window = burst.WindowBytes;
        if (!burst.HasWindow || bytes != _previousFrameBytes || bytes < BytesOfSmallestFrame)
            return;

        // Interrupts also cut a frame into pieces, of which two may be equally long. Real frames nearly all are.
        if (_equalFrames * FramesPerEqualFrame < _frames)
            return;
        var fillsWindowEvenly = bytes % window == 0;

        // A window may be filled in equal pieces, but a piece as large as the screen is a frame of its own.
        var isEvenPiece = window % bytes == 0 && bytes != ScreenBytes;
        if (fillsWindowEvenly || isEvenPiece)
            return;
        var highestRow = Commands.SettingOf(Register.RowEnd)?.Reset ?? 0;
        var lastRow = (int)Math.Clamp((bytes / Math.Max(1, burst.WindowWidth)) - 1, 0, highestRow);
        Log.Add(FrameSize, Severity.Warning, _frameStart, new Origin(new TickRange(_frameStart, _frameEnd)))
            ?.Explain(
                $"Frames of {bytes} bytes go into a window of {window}, and the pointer is not reset between them. "
                    + "The picture rolls, or fills alternate parts.",
                $"Make the window as large as a frame ({Hex(Register.RowEnd, lastRow)}), "
                    + $"or send {WindowCommands} before every frame."
            );
    }
}
