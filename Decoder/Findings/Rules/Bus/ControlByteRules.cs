using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>
/// Checks that every I2C write begins with a control byte. It tells three faults apart: a stream after 80 or C0, a long
/// write that is split, and a control byte that is simply missing.
/// </summary>
internal sealed class ControlByteRules : Rule
{
    private const int ContinuationBit = 0x80;

    // One pixel and then this many commands in one write is a stream of pixels after C0.
    private const int CommandsOfLostPixels = 8;

    // Some working drivers always set reserved bits: the same one or two values, in a good share of their writes.
    private const int ControlBytesOfHabit = 2;
    private const int WritesOfHabit = 3;
    private const double ShareOfHabit = 0.25;

    private static readonly FindingKind MissingControl = new(
        "missing-control-byte",
        Symptoms.Framing,
        Symptoms.WrongBytes
    );

    private readonly long _longestGap;
    private readonly HashSet<byte> _oddControls = [];
    private readonly SplitWrite _split = new();
    private long? _splitEvery;
    private byte? _streamAfter;
    private Tally _oddWrites;
    private byte _firstOddControl;
    private bool _hasOddByteAlone;
    private bool _hasControlByteAlone;
    private long _accepted;
    private bool _wasOn;
    private Finding? _finding;

    // Pixels can pass for a control byte, so the pieces of a split frame are suspect even where they look right.
    private long? _lastWriteEnd;
    private long? _lastPixelsEnd;
    private SplitFrame? _splitFrame;

    public ControlByteRules(RuleContext context)
        : base(context)
    {
        _longestGap = Time.Ticks(DamageTracker.LongestGapNanoseconds);
        context.Transactions.TransferEnded += OnTransfer;
    }

    public static FindingKind[] Kinds => [MissingControl];

    // The chip looks only at the top two bits, and a driver that always sets the same others works.
    private bool IsHabit
    {
        get
        {
            var isSteady =
                _oddControls.Count <= ControlBytesOfHabit && _oddControls.All(value => value < ContinuationBit);
            var isFrequent = _oddWrites.Count >= WritesOfHabit && _oddWrites.Count >= ShareOfHabit * _accepted;
            var hasOtherCause = _hasOddByteAlone || _splitEvery is not null || _streamAfter is not null;
            return isSteady && isFrequent && !hasOtherCause && _wasOn;
        }
    }

    public override void Finish(CaptureExtent extent)
    {
        EndSplitFrame();
        if (_streamAfter is { } control)
            ExplainContinuation(control);
        else if (_splitEvery is { } bytes)
            ExplainSplit(bytes);
        else
            ExplainOddBytes();
    }

    private void ExplainContinuation(byte control) =>
        _finding?.Explain(
            $"The control byte {control:X2} has its continuation bit set, which announces one byte and then another "
                + "control byte. A stream follows instead, so the chip misreads all but its first byte.",
            $"Begin a stream with {control & ~ContinuationBit:X2}, or put {control:X2} before every byte."
        );

    private void ExplainSplit(long bytes) =>
        _finding?.Explain(
            $"One long write is split every {bytes} bytes, and only its first piece has a control byte. "
                + "The chip takes a pixel of each other piece for one, and may run the rest as commands.",
            $"Split it yourself into pieces of at most {bytes - 1} pixel bytes, and begin each with 40."
        );

    private void ExplainOddBytes()
    {
        var message =
            $"{_firstOddControl:X2} stands where a control byte belongs. "
            + "The chip takes it for one, so it is lost and what follows is misread.";
        if (IsHabit)
        {
            Log.Withdraw(MissingControl);
            _finding = Log.Add(MissingControl, Severity.Note, _oddWrites);
            message = $"The control byte {_firstOddControl:X2} has reserved bits set. The chip seems to ignore them.";
        }

        var join = _hasControlByteAlone ? "Send the control byte and its payload in one write. " : "";
        _finding?.Explain(
            message,
            join + "Begin every write with 00 for commands or 40 for pixels, each piece of a split frame too."
        );
    }

    private void OnTransfer(Transfer write)
    {
        if (!write.IsOwn || write.IsRead || Controller.InReset)
            return;
        _wasOn |= Registers.IsOn;
        if (!write.AddressNack)
            _accepted++;
        if (write.Time - _lastWriteEnd > _longestGap)
            EndSplitFrame();
        _lastWriteEnd = Math.Max(write.Time, Context.Transactions.LastByteEnd);
        var isPiece = _split.IsContinuedBy(write, Bursts.RoomIfBegunSince(write.Time));
        if (isPiece)
            NoteSplit();
        if (StreamsAfterContinuation(write))
            NoteStream(write);
        if (write.InvalidControlByte is { } odd)
        {
            NoteOddWrite(write, odd);
            return;
        }

        _hasControlByteAlone |= write.Length == 1 && !write.IsCut;
        if (write.DataBytes > 0)
            _lastPixelsEnd = _lastWriteEnd;
    }

    private static bool StreamsAfterContinuation(Transfer write)
    {
        if (write.FirstControl is not { } first || first < ContinuationBit || TransactionDecoder.IsOddControl(first))
            return false;
        return write.InvalidControlByte is not null
            || (write.BeginsWithData && write.CommandBytes >= CommandsOfLostPixels);
    }

    private void NoteStream(Transfer write)
    {
        // In a split write, a pixel may look like such a control byte.
        if (_splitFrame is null)
            _streamAfter ??= write.FirstControl;
        if (write.InvalidControlByte is null)
            Report(write.Time);
        _splitFrame ??= new SplitFrame(write.Time, new TickRange(write.Time, _lastWriteEnd!.Value));
    }

    private void NoteSplit()
    {
        _splitEvery ??= _split.PieceBytes;
        if (_splitFrame is not null)
            return;
        Report(_split.FirstCut);
        _splitFrame = new SplitFrame(_split.Start, new TickRange(_split.FirstCut, _lastWriteEnd!.Value));
    }

    private void Report(long time) => _finding = Log.Add(MissingControl, Severity.Error, time) ?? _finding;

    private void NoteOddWrite(Transfer write, byte odd)
    {
        if (_oddWrites.IsEmpty)
            _firstOddControl = odd;
        _oddWrites.Add(write.Time);
        _oddControls.Add(odd);
        _hasOddByteAlone |= write.Length == 1;
        Report(write.Time);
        if (_lastPixelsEnd is { } from)
            _splitFrame ??= new SplitFrame(from, new TickRange(write.Time, _lastWriteEnd!.Value));
    }

    private void EndSplitFrame()
    {
        if (_splitFrame is { } frame)
        {
            var reach = new Reach(new TickRange(frame.From, _lastWriteEnd!.Value), Symptoms.WrongBytes);
            Log.Add(MissingControl, Severity.Error, frame.From, new Origin(frame.FirstOddWrite), reach, count: 0);
        }

        _splitFrame = null;
        _lastPixelsEnd = null;
    }

    /// <summary>
    /// The writes whose pixels may be misread: from the last good ones before an odd control byte up to the next pause.
    /// </summary>
    private sealed record SplitFrame(long From, TickRange FirstOddWrite);
}
