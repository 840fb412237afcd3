using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>An SMBus block write, which puts the number of bytes between the control byte and the pixels.</summary>
internal sealed class LengthByteRules : Rule
{
    // A first pixel equals the count once in 256 times.
    private const int MinWrites = 3;

    // Rows and frames are multiples of this, and a border such as FF or 3F makes the first pixel one less than that.
    private const int BytesOfRoundWrite = 8;

    // Up to SMBus 2.0, and in Linux.
    private const int LongestUsualBlock = 32;

    // The control byte and the count.
    private const int BytesBeforePixels = 2;

    private static readonly FindingKind LengthByte = new("length-byte-in-data", Explains: Symptoms.All)
    {
        AffectsWholeCapture = true,
    };

    private Tally _counted;
    private long _others;
    private bool _differsFromPixels;
    private byte _firstCount;

    public LengthByteRules(RuleContext context)
        : base(context)
    {
        context.Transactions.TransferEnded += OnTransfer;
    }

    public static FindingKind[] Kinds => [LengthByte];

    public override void Finish(CaptureExtent extent)
    {
        if (_counted.Count < MinWrites || _others > 0 || !_differsFromPixels)
            return;
        Log.Add(LengthByte, Severity.Error, _counted)
            ?.Explain(
                $"Each write of pixels begins with the number of bytes that follow, such as {_firstCount:X2}, as an "
                    + "SMBus block write does. The chip draws it, so stray columns appear and the picture drifts.",
                "Use a plain I2C write, such as write_i2c_block_data in place of write_block_data."
            );
    }

    private void OnTransfer(Transfer write)
    {
        if (write is not { IsOwn: true, IsCut: false, CommandBytes: 0, DataBytes: >= 2 })
            return;
        if (write.FirstData[0] != write.Length - BytesBeforePixels)
        {
            _others++;
            return;
        }

        if (write.FirstData[0] > LongestUsualBlock && write.DataBytes % BytesOfRoundWrite == 0)
            return;
        if (_counted.IsEmpty)
            _firstCount = write.FirstData[0];
        _counted.Add(write.Time);

        // A screen may be filled with that very value.
        _differsFromPixels |= write.FirstData[1] != write.FirstData[0];
    }
}
