using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>Frames that stop short, because a bus driver times out or its buffer drops what does not fit.</summary>
internal sealed class TruncationRules : Rule
{
    // Drivers overrun a single row by a few bytes of padding.
    private const int RowPaddingBytes = 4;

    private const int SmallestBuffer = 16;

    private static readonly FindingKind IncompleteFrame = new("incomplete-frame", Symptoms.Addressing);

    private readonly HashSet<int> _shortRows = [];
    private long? _previousShortBurst;
    private long _longestTransfer;
    private Finding? _shortFrames;
    private long _shortFrameBytes;

    // Of the rows that are addressed one by one: the first that is short, and the furthest that any reaches.
    private Burst? _firstShortRow;
    private long _furthestColumn;

    public TruncationRules(RuleContext context)
        : base(context)
    {
        Bursts.Ended += OnBurst;
        context.Transactions.TransferEnded += OnTransfer;
    }

    public static FindingKind[] Kinds => [IncompleteFrame];

    // Buffers come in powers of two. Some hold the address too, or count in one byte.
    private bool FillsBuffer =>
        IsI2c
        && _longestTransfer + 1 >= SmallestBuffer
        && (long.IsPow2(_longestTransfer) || long.IsPow2(_longestTransfer + 1));

    private long PixelsPerTransfer => _longestTransfer - 1;

    public override void Finish(CaptureExtent extent)
    {
        var last = Bursts.Current;
        var hasRested = Time.Nanoseconds(extent.Last.Time - last.End) > DamageTracker.LongestGapNanoseconds;
        if (last.Bytes > 0 && hasRested)
        {
            // If the length matches an I2C buffer, one short frame is enough. Otherwise it takes two alike.
            _previousShortBurst = IsWholeBuffers(last) ? last.Bytes : _previousShortBurst;
            OnBurst(last);
        }

        var seen = $"Every frame stops after {_shortFrameBytes} of {ScreenBytes} bytes";
        if (_shortFrames is not null)
            Explain(_shortFrames, seen, _shortFrameBytes);
        else
            CheckRows();
    }

    private bool IsWholeBuffers(Burst burst) => FillsBuffer && burst.Bytes % PixelsPerTransfer == 0;

    private void OnTransfer(Transfer transfer)
    {
        if (transfer is { IsOwn: true, IsCut: false, DataBytes: > 0 })
            _longestTransfer = Math.Max(_longestTransfer, transfer.Length);
    }

    private void OnBurst(Burst burst)
    {
        NoteRow(burst);
        var aimsAtWholeScreen = burst.StartsAtWindow && burst.WindowBytes >= ScreenBytes;
        var isCutOff = EndsInsideLaterRow(burst) || (burst.IsPlacedByWindow && IsWholeBuffers(burst));
        var isShort = aimsAtWholeScreen && burst.Bytes < ScreenBytes && isCutOff;
        if (
            isShort
            && burst.Bytes == _previousShortBurst
            && Log.Add(IncompleteFrame, Severity.Warning, burst.Time, burst.Origin) is { } first
        )
        {
            _shortFrames = first;
            _shortFrameBytes = burst.Bytes;
        }

        _previousShortBurst = isShort ? burst.Bytes : null;
    }

    private static bool EndsInsideLaterRow(Burst burst) =>
        burst.WindowWidth > 0
        && burst.Bytes > burst.WindowWidth + RowPaddingBytes
        && burst.Bytes % burst.WindowWidth != 0;

    private void NoteRow(Burst burst)
    {
        _furthestColumn = Math.Max(_furthestColumn, burst.Column + burst.Bytes);
        var beginsAtEdge = burst.Room == Controller.Ram.BytesAcross(Detected.Glass.Width);
        if (!beginsAtEdge || burst.Bytes >= burst.Room || !IsWholeBuffers(burst))
            return;
        _firstShortRow ??= burst;
        _shortRows.Add(burst.Row);
    }

    // Every row must be short, with nothing drawn to their right. Otherwise it may be a narrow bar.
    private void CheckRows()
    {
        var cutsEveryRow = _shortRows.Count >= Controller.Ram.RowsFor(Detected.Glass.Height);
        if (
            _firstShortRow is not { } row
            || !cutsEveryRow
            || !IsWholeBuffers(row)
            || _furthestColumn > row.Column + row.Bytes
        )
        {
            return;
        }

        var finding = Log.Add(IncompleteFrame, Severity.Warning, row.Time, row.Origin, count: _shortRows.Count)!;
        Explain(finding, $"Every {Chip.Family.RowNoun} stops after {row.Bytes} of {row.Room} bytes", row.Bytes);
    }

    private void Explain(Finding finding, string seen, long bytes)
    {
        if (!FillsBuffer || bytes % PixelsPerTransfer != 0)
        {
            finding.Explain(
                $"{seen}, so the rest of the picture goes stale.",
                "Send the frame in smaller pieces, or raise the bus driver's timeout or buffer size."
            );
            return;
        }

        finding.Explain(
            $"{seen}, and no write is longer than {_longestTransfer} bytes. "
                + "An I2C buffer of that size seems to drop the excess, so the rest of the picture goes stale.",
            $"Send pieces of at most {PixelsPerTransfer} pixel bytes, each in its own write after the control byte 40."
        );
    }
}
