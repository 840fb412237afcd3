using System.Text;
using OledTrace.Basics;

namespace OledTrace.Captures.Text;

/// <summary>
/// Reads the time of each row: as picoseconds, or as a sample number where <see cref="SampleRate"/> is set.
/// </summary>
internal sealed class TimeColumn
{
    public const int NoColumn = -1;

    private readonly TimeOrigin _origin = new();

    /// <summary>The column, or <see cref="NoColumn"/> if rows are simply counted.</summary>
    public required int Index { get; init; }

    /// <summary>The power of ten from the column's unit to picoseconds.</summary>
    public int Exponent { get; init; }

    public double? SampleRate { get; init; }

    /// <summary>What one sample adds to a column of sample numbers. Above 1, the first sample is at one step.</summary>
    public long Step { get; init; } = 1;

    /// <summary>The mark that groups thousands, or <see cref="DigitGroups.NoMark"/>.</summary>
    public byte GroupMark { get; init; }

    /// <summary>Set where the printed times are too coarse, so that rows are timed by their number.</summary>
    public RowClock? Clock { get; set; }

    /// <summary>The time of the latest row, however that was read.</summary>
    public long Latest { get; set; } = TimeBase.Never;

    public bool CountsRows => Index == NoColumn;

    /// <summary>Whether the rows are counted, or begin with a time that needs no more than scaling up.</summary>
    public bool IsPlain => CountsRows || (Index == 0 && Exponent >= 0 && NeedsOnlyScaling);

    private bool NeedsOnlyScaling => GroupMark == DigitGroups.NoMark && Step == 1 && _origin.IsZero && Clock is null;

    /// <summary>The printed times of those rows that have one.</summary>
    public List<Int128> PicosecondsOf(IEnumerable<CsvLine> rows)
    {
        var times = new List<Int128>();
        foreach (var row in rows)
        {
            if (TimeText.TryParse(Encoding.UTF8.GetBytes(row[Index]), Exponent, GroupMark, out var time))
                times.Add(time);
        }

        return times;
    }

    /// <summary>False if the row ends the capture.</summary>
    public bool TryRead(CsvRows rows, out long time)
    {
        if (CountsRows)
        {
            time = Latest == TimeBase.Never ? 0 : Latest + 1;
            Latest = time;
            return true;
        }

        var cell = rows.Cell(Index);
        if (!TimeText.TryParse(cell, Exponent, GroupMark, out var value))
        {
            rows.Reject("a time", cell);
            time = 0;
            return false;
        }

        var ticks = _origin.Since(value) ?? throw OutOfRange(rows, cell);
        time = Step == 1 ? ticks : (ticks / Step) - 1;
        if (Clock is not null && !Clock.TryTime(printed: time, out time))
        {
            rows.Reject("the next of evenly spaced times", cell);
            return false;
        }

        if (time < Latest)
        {
            RejectEarlierTime(rows, cell);
            return false;
        }

        Latest = time;
        return true;
    }

    private static CaptureException OutOfRange(CsvRows rows, ReadOnlySpan<byte> cell) =>
        new(
            $"Line {rows.Line}: the time {SafeText.Quote(cell)} is weeks away from the first row. "
                + "Mend the line, or export the capture again."
        );

    private void RejectEarlierTime(CsvRows rows, ReadOnlySpan<byte> cell)
    {
        // Only a time that ends its row can have lost digits to an interrupted export.
        var isWhole = rows.Reader.FieldCount > Index + 1;
        if (isWhole)
        {
            throw new CaptureException(
                $"Time runs backwards at line {rows.Line} ({SafeText.Quote(cell)}). "
                    + "Sort the rows by time, or export the capture again."
            );
        }

        rows.Reject("a later time", cell);
    }
}
