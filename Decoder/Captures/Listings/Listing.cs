using System.Text;
using OledTrace.Basics;
using OledTrace.Captures.Text;
using OledTrace.Signals;

namespace OledTrace.Captures.Listings;

/// <summary>
/// I2C as an analyzer's own decoder lists it, with bytes and no edges. No row is passed over in silence.
/// </summary>
internal abstract class Listing : Capture
{
    // A row mostly gives up to four events: STOP, START, address and data.
    private const int EventsPerBlock = EdgeBlock.Capacity / 4;

    private byte[]? _source;
    private bool _warnedOfOtherSource;
    private bool _ended;

    protected Listing(string format, TextLines lines)
        : base(format)
    {
        RateOrigin = RateOrigin.None;
        Lines = Own(lines);
    }

    protected TextLines Lines { get; }

    protected I2cEventWriter Bus { get; } = new();

    /// <summary>The time of the latest row.</summary>
    protected long Now { get; set; } = TimeBase.Never;

    public sealed override bool Read(EdgeBlock block)
    {
        Bus.Output = block.Decoded;
        while (!_ended && block.Room > 0 && block.Decoded.Count < EventsPerBlock)
        {
            _ended = !ReadRow();
            if (Now != TimeBase.Never && (block.Count == 0 || block.Edges[^1].Time != Now))
                block.Add(Now, 0);
        }

        if (!Bus.ShortenAddresses())
            Warn("The listing shows only late whether its addresses have 7 or 8 bits, so the first may be misread.");
        CaptureException.ThrowUnless(
            Now != TimeBase.Never,
            "The analyzer table has no rows. Export it again after the analyzer has run."
        );
        return block.Count > 0;
    }

    /// <summary>False at the end of the capture.</summary>
    protected abstract bool ReadRow();

    /// <summary>
    /// Ends the capture with a warning if this is its last row, as after an interrupted export, and returns false.
    /// Otherwise refuses the file.
    /// </summary>
    protected bool Reject(string wanted, ReadOnlySpan<byte> found)
    {
        // Looking for another row replaces both of these.
        var line = Lines.Number;
        var text = Encoding.UTF8.GetString(found);
        Warn(CsvRows.RejectRow(line, wanted, text, isLast: !Lines.Next()));
        return false;
    }

    /// <summary>Whether a row is of the decoder that is read, which is the first to show I2C.</summary>
    protected bool IsOwnSource(ReadOnlySpan<byte> source, bool showsI2c)
    {
        if (showsI2c)
            _source ??= source.ToArray();
        if (_source is not null && source.SequenceEqual(_source))
            return true;

        if (showsI2c)
        {
            throw new CaptureException(
                $"Line {Lines.Number} is of a second I2C decoder, {SafeText.Quote(source)}. "
                    + "Export only the decoder of the display's bus."
            );
        }

        if (!_warnedOfOtherSource)
            Warn($"Rows that are not of the I2C decoder are left out, the first at line {Lines.Number}.");
        _warnedOfOtherSource = true;
        return false;
    }

    protected void AddData(byte value, bool acknowledged)
    {
        if (Bus.IsAddressed)
            Bus.Data(Now, value, acknowledged);
        else
            Warn("Some data bytes follow no address, so their device is unknown and they are left out.");
    }

    protected void WarnOfMissingAnswers() =>
        Warn("The listing does not show every ACK and NAK. A byte without one is taken as acknowledged.");

    protected void WarnOfIdleRate(ReadOptions options)
    {
        if (options.SampleRate is not null)
            Warn($"The listing has no sample numbers, so {Terms.SampleRate} has no effect.");
    }
}
