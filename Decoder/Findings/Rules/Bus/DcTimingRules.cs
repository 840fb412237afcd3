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

    private const string Fix = "Wait until the SPI peripheral has shifted out the last bit before changing D/C#.";

    private static readonly FindingKind DcUnsteady = new("dc-unsteady", Symptoms.Framing);

    private Tally _earlyChanges;
    private long _lastEarlyChange;
    private bool? _tailIsData;
    private long _tailTime;

    public DcTimingRules(RuleContext context)
        : base(context)
    {
        Controller.Signalled += OnSignal;
        context.Transactions.TransferEnded += OnTransfer;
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

    private void OnSignal(BusEvent word)
    {
        if (word.Kind != BusEventKind.Byte)
            return;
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
