using OledTrace.Basics;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>
/// Finds D/C# changing too early on 4-wire SPI: inside a byte, or while whole bytes are still in the transmit queue.
/// </summary>
internal sealed class DcTimingRules : Rule
{
    // The deepest transmit queue among common processors.
    private const int BytesOfQueue = 8;

    // A driver may end one transfer with a stray command, but not several.
    private const int MinTransfers = 3;

    // An opcode and one argument as data, which is a healthy transfer with a single byte of another kind.
    private const int LongestCommandBeforeData = 2;

    private const string Fix = "Wait until the SPI peripheral has shifted out the last bit before changing D/C#.";

    private static readonly FindingKind DcUnsteady = new("dc-unsteady", Symptoms.Framing);

    private Tally _earlyChanges;
    private long _lastEarlyChange;
    private bool? _tailIsData;
    private long _tailTime;
    private BusEvent? _lastUnsteady;

    // A burst is known to have ended only once the next has begun, perhaps with an unsteady byte of its own.
    private BusEvent? _unsteadyBefore;

    public DcTimingRules(RuleContext context)
        : base(context)
    {
        Controller.Signalled += OnSignal;
        context.Transactions.TransferEnded += OnTransfer;
        Bursts.Ended += CheckFirstPixel;
    }

    public static FindingKind[] Kinds => [DcUnsteady];

    public override void Finish(CaptureExtent extent)
    {
        if (_earlyChanges.Count < MinTransfers)
            return;
        var period = new TickRange(_earlyChanges.First, Math.Max(_lastEarlyChange, Context.Transactions.LastByteEnd));
        var reach = new Reach(period, Symptoms.WrongBytes);
        Log.Add(DcUnsteady, Severity.Error, period.From, new Origin(period), reach, _earlyChanges.Count)
            ?.Explain(
                "D/C# takes its level for the next transfer before the last bytes of this one have left. "
                    + "Those commands are drawn as pixels, and those pixels run as commands.",
                Fix
            );
    }

    // D/C# that is late for a transfer's first byte does no harm. If it is early for the next transfer, a byte changes
    // kind.
    private void CheckLastByte(Transfer transfer)
    {
        var endsUnsteady = _lastUnsteady?.End == Context.Transactions.LastByteEnd;
        var tail = transfer.EndsWithData ? transfer.DataBytes : transfer.Length - transfer.DataBytes;
        if (!endsUnsteady || tail != 1 || transfer.Length <= LongestCommandBeforeData)
            return;
        var outcome = transfer.EndsWithData
            ? "That command byte is drawn as pixels."
            : "That pixel byte runs as a command.";
        ReportMisrouted(_lastUnsteady!.Value, $"the last byte of a transfer. {outcome}");
    }

    // Whole rows and one byte more show that the unsteady byte before them was the last command.
    private void CheckFirstPixel(Burst burst)
    {
        var row = Controller.Ram.BytesAcross(Detected.Glass.Width);
        var first = _lastUnsteady?.Time == burst.Time ? _lastUnsteady : _unsteadyBefore;
        if (first is { } word && word.Time == burst.Time && burst.Bytes > row && burst.Bytes % row == 1)
            ReportMisrouted(word, "the last command before the pixels. It is drawn, and never obeyed.");
    }

    private void ReportMisrouted(BusEvent word, string what)
    {
        var period = new TickRange(word.Time, word.End);
        Log.Add(
                DcUnsteady,
                Severity.Error,
                word.Time,
                new Origin(period),
                new Reach(period with { To = long.MaxValue }, Symptoms.WrongBytes)
            )
            ?.Explain($"D/C# changes in the middle of {word.Value:X2}, {what}", Fix);
    }

    private void OnSignal(BusEvent word)
    {
        if (word.Kind != BusEventKind.Byte)
            return;
        (_unsteadyBefore, _lastUnsteady) = (_lastUnsteady, word);
        Log.Add(DcUnsteady, Severity.Warning, word.Time)
            ?.Explain(
                $"D/C# changes in the middle of the byte {word.Value:X2}. It is sampled on the eighth clock, "
                    + "so a command may be drawn as pixels, or pixels run as a command.",
                Fix
            );
    }

    // The sign is a transfer whose last few bytes already have the level with which the next transfer begins.
    private void OnTransfer(Transfer transfer)
    {
        if (transfer.Length == 0)
            return;
        CheckLastByte(transfer);
        if (_tailIsData == transfer.BeginsWithData)
        {
            _earlyChanges.Add(_tailTime);
            _lastEarlyChange = transfer.Time;
        }

        var tail = transfer.EndsWithData ? transfer.DataBytes : transfer.Length - transfer.DataBytes;
        var hasShortTail = transfer.BeginsWithData != transfer.EndsWithData && tail <= BytesOfQueue;
        _tailIsData = hasShortTail && !transfer.IsCut ? transfer.EndsWithData : null;
        _tailTime = transfer.Time;
    }
}
