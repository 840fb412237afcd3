using System.Text;
using OledTrace.Basics;

namespace OledTrace.Captures.Listings;

/// <summary>What the tables of Saleae Logic and KingstVIS share: rows in the order of their times.</summary>
internal abstract class AnalyzerTable : Listing
{
    protected const string SaleaeFormat = "Saleae I2C analyzer table";

    // Null for a list without times.
    private readonly RowTimes? _times;
    private readonly int _timeColumn;

    protected AnalyzerTable(string format, CaptureInput input, TableHead head)
        : base(format, new TextLines(input.Open()))
    {
        Lines.SkipTo(head.Line);
        Row = new TableRow(Lines, head.Separator);
        _times = head.HasTimes ? new RowTimes(head.TimeExponent) : null;
        _timeColumn = head.TimeColumn;
        WarnOfIdleRate(input.Options);
        if (head.HasTimes)
            return;
        Time = TimeBase.LineNumbers;
        Warn("The listing has no times, so nothing that rests on a wait is checked.");
    }

    protected TableRow Row { get; }

    /// <summary>Whether it is an ACK. Null if the text is no answer.</summary>
    protected static bool? ParseAnswer(ReadOnlySpan<byte> text)
    {
        if (Ascii.EqualsIgnoreCase(text, "ack"u8))
            return true;
        var isRefusal =
            Ascii.EqualsIgnoreCase(text, "nak"u8)
            || Ascii.EqualsIgnoreCase(text, "nack"u8)
            || Ascii.EqualsIgnoreCase(text, "missing ack/nak"u8);
        return isRefusal ? false : null;
    }

    /// <summary>Whether the current row is of the I2C analyzer.</summary>
    protected virtual bool IsOwnRow() => true;

    /// <summary>Takes the current row, whose time is <see cref="Listing.Now"/>. False if it ends the capture.</summary>
    protected abstract bool ReadCells();

    protected sealed override bool ReadRow()
    {
        if (!Row.Next())
            return false;
        if (Lines.Current is [(byte)'#', (byte)' ', ..] || !IsOwnRow())
            return true;
        if ((_times is null ? Lines.Number : _times.Parse(Row[_timeColumn])) is not { } time)
            return Reject("a time", Row[_timeColumn]);
        if (time < Now)
            return Reject("a later time (sort the rows by time)", Row[_timeColumn]);
        Now = time;
        return ReadCells();
    }
}
