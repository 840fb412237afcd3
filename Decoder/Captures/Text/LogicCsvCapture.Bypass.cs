using OledTrace.Basics;

namespace OledTrace.Captures.Text;

// The short cut past the CSV parser, for rows like one that it has split.
internal sealed partial class LogicCsvCapture
{
    private RowShape? _shape;

    // Null where rows are counted.
    private PlainTime? _plainTime;

    private void BypassParser(EdgeBlock block)
    {
        var hasServed = ReadWhileShapeHolds(block) > 0 || block.Room == 1;
        if (!hasServed)
        {
            LearnShape();
            hasServed = ReadWhileShapeHolds(block) > 0;
        }

        // Where the shape has just served, it is likely to do so again after one odd row.
        _rows.Gate.Portion = hasServed ? GatePortion.OneLine : GatePortion.LinesAtHand;
    }

    /// <summary>
    /// The quick way through rows of one shape, past the CSV parser. Returns their number, and leaves room for the edge
    /// of one more.
    /// </summary>
    private int ReadWhileShapeHolds(EdgeBlock block)
    {
        if (_shape is not { } shape)
            return 0;

        var source = _rows.Gate.Bytes;
        var rows = 0;
        while (rows < RowsPerBlock)
        {
            var text = source.Peek(PlainTime.Reach + shape.Reach);
            var taken = _plainTime is null
                ? TakeCountedRows(text, shape, block, out var bytes)
                : TakeTimedRows(text, shape, _plainTime, block, out bytes);
            if (taken == 0)
                break;
            source.Advance(bytes);
            rows += taken;
        }

        _latestTime = _time.Latest;
        _rowsRead += rows;
        _rows.RowsBypassed += rows;
        return rows;
    }

    private int TakeCountedRows(ReadOnlySpan<byte> text, RowShape shape, EdgeBlock block, out int bytes)
    {
        var rows = 0;
        var rest = text;
        while (rest.Length >= shape.Reach && block.Room > 1 && shape.TryRead(rest, out var levels))
        {
            if (levels != _levels)
                block.Add(_time.Latest + 1 + rows, levels);
            _levels = levels;

            // With a row per sample, most rows repeat the one before.
            var alike = 1 + (rest.CommonPrefixLength(rest[shape.Length..]) / shape.Length);
            rows += alike;
            rest = rest[(alike * shape.Length)..];
        }

        _time.Latest += rows;
        bytes = text.Length - rest.Length;
        return rows;
    }

    private int TakeTimedRows(ReadOnlySpan<byte> text, RowShape shape, PlainTime times, EdgeBlock block, out int bytes)
    {
        // The loop works on locals, which stay in registers.
        var edges = block.Buffer;
        var edgeCount = block.Count;
        var latest = _time.Latest;
        var levels = _levels;
        var reach = PlainTime.Reach + shape.Reach;
        var rows = 0;
        var rest = text;
        while (rest.Length >= reach && edgeCount < EdgeBlock.Capacity - 1)
        {
            // Another shape, and a time that does not advance, are left to be read by cells.
            var timeLength = times.Read(rest, out var time);
            var cells = rest[timeLength..];
            if (timeLength == 0 || time <= latest || !shape.TryRead(cells, out var rowLevels))
                break;

            latest = time;
            if (rowLevels != levels)
            {
                levels = rowLevels;
                edges[edgeCount++] = new Edge(time, levels);
            }

            rows++;
            rest = cells[shape.Length..];
        }

        block.Count = edgeCount;
        _time.Latest = latest;
        _levels = levels;
        bytes = text.Length - rest.Length;
        return rows;
    }

    /// <summary>Takes the shape of the current row, if it has one.</summary>
    private void LearnShape()
    {
        var reader = _rows.Reader;
        var timeCells = _time.CountsRows ? 0 : 1;
        if (!_time.IsPlain || reader.FieldCount != timeCells + _columns.Length)
            return;

        var time = _time.CountsRows ? [] : reader.GetRawSpan(0);
        if (time.ContainsAny("\" "u8))
            return;
        var mark = time.Contains((byte)',') ? ',' : '.';
        _plainTime = _time.CountsRows ? null : new PlainTime(_time.Exponent, (byte)mark);
        _shape = RowShape.Of(reader.RawRecord[time.Length..], _rows.Gate.LastBreak, _columns.Length);
    }
}
