using System.Runtime.CompilerServices;
using CsvHelper;
using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Captures.Text;

/// <summary>CSV with a row per change or per sample, and a column per logic channel or one packed number.</summary>
internal sealed class LogicCsvCapture : Capture
{
    // A packed number does not say how many channels it holds, so each of its bits gets a lane.
    private const int PackedChannels = 32;

    // A long idle stretch ends the block, so that progress and Ctrl-C get their turn.
    private const int RowsPerBlock = 1 << 22;

    // The first rows pass even if they change nothing, as their times show the sample grid.
    private const int GridRows = 1024;

    // The shape changes as the time grows longer. Where rows have none in common, it is not worth looking often.
    private const int RowsBetweenShapes = 1024;

    private readonly CsvRows _rows;
    private readonly TimeColumn _time;
    private readonly int[] _columns;
    private readonly CsvColumn? _packed;

    // Null unless some channels share a column.
    private readonly PodBit?[]? _bits;
    private RowShape? _shape;
    private long _nextShapeAt;
    private ulong _levels;
    private long _latestTime;
    private long _rowsRead;
    private bool _ended;

    public LogicCsvCapture(CsvRows rows, CsvLayout layout)
        : base(layout.Format)
    {
        _rows = Own(rows);
        _time = layout.Time;
        _packed = layout.Columns.Find(column => column.Kind == ColumnKind.Packed);
        _columns = [.. layout.Columns.Select(column => column.Index)];
        Limits.RequireLanes(_columns.Length);
        if (layout.HasPod)
            _bits = [.. layout.Columns.Select(column => column.Bit)];
        if (layout.Warning is { } warning)
            Warn(warning);

        if (_packed is null)
            Channels.AddRange(layout.Columns.Select((column, lane) => new Channel(column.Name, lane)));
        else
            Channels.AddRange(Enumerable.Range(0, PackedChannels).Select(lane => new Channel($"Channel {lane}", lane)));
        if (_time.SampleRate is { } rate)
            Time = new TimeBase((long)Math.Round(rate));
    }

    public override bool Read(EdgeBlock block)
    {
        if (_ended)
            return false;
        try
        {
            _ended = !ReadRows(block);
        }
        catch (CsvFormatException)
        {
            throw _rows.NextLineTooLong();
        }

        // Room is left at the end of the file or after an idle stretch. This edge shows how far the capture has got.
        if (block.Room > 0 && _rowsRead > 0)
            block.Add(_latestTime, _levels);
        if (_rows.Warning is { } warning)
            Warn(warning);
        return block.Count > 0;
    }

    // Nearly every cell is a lone 0 or 1, which needs no call.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LevelOf(ReadOnlySpan<byte> cell) =>
        cell.Length == 1 && (uint)(cell[0] - '0') <= 1 ? cell[0] - '0' : LevelText.Parse(cell);

    /// <summary>False at the end of the capture.</summary>
    private bool ReadRows(EdgeBlock block)
    {
        var stopAt = _rowsRead + RowsPerBlock;
        while (block.Room > 0 && _rowsRead < stopAt)
        {
            if (_shape is { } shape && _rowsRead >= GridRows && _rows.CanBypass)
            {
                // Where the shape has just served, it is likely to do so again after one odd row.
                var rows = ReadWhileShapeHolds(shape, block);
                var hasServed = rows > 0 || block.Room == 1;
                _rows.Gate.Portion = hasServed ? GatePortion.OneLine : GatePortion.LinesAtHand;
            }

            if (!_rows.NextRecord() || !ReadByCells(block))
                return false;
        }

        return true;
    }

    /// <summary>
    /// The quick way through rows of one shape, past the CSV parser. Returns their number, and leaves room for the edge
    /// of one more.
    /// </summary>
    private int ReadWhileShapeHolds(RowShape shape, EdgeBlock block)
    {
        var source = _rows.Gate.Bytes;
        var lineBreak = _rows.Gate.LastBreak;
        var lineLength = shape.Length + lineBreak.Length;
        var rows = 0;
        while (rows < RowsPerBlock)
        {
            var taken = TakeLines(source.Peek(lineLength), shape, lineBreak, block);
            if (taken == 0)
                break;
            source.Advance(taken * lineLength);
            rows += taken;
        }

        _rowsRead += rows;
        _rows.RowsBypassed += rows;
        return rows;
    }

    private int TakeLines(ReadOnlySpan<byte> text, RowShape shape, byte[] lineBreak, EdgeBlock block)
    {
        // The loop works on locals, which stay in registers.
        var edges = block.Buffer;
        var edgeCount = block.Count;
        var countsRows = _time.CountsRows;
        var latest = _time.Latest;
        var levels = _levels;
        var lineLength = shape.Length + lineBreak.Length;
        var breakStart = lineBreak[0];
        var rest = text;
        while (rest.Length >= lineLength && edgeCount < EdgeBlock.Capacity - 1)
        {
            // Another shape, and a time that does not advance, are left to be read by cells.
            var row = rest[..shape.Length];
            var time = shape.Time(row);
            var endsAlike = rest[row.Length] == breakStart && rest[lineLength - 1] == '\n';
            if (time < 0 || !endsAlike || (!countsRows && time <= latest))
                break;

            latest = countsRows ? latest + 1 : time;
            var rowLevels = shape.Levels(row);
            if (rowLevels != levels)
            {
                levels = rowLevels;
                edges[edgeCount++] = new Edge(latest, levels);
            }

            // With a row per sample, most rows repeat the one before.
            var repeats = countsRows ? rest.CommonPrefixLength(rest[lineLength..]) / lineLength : 0;
            latest += repeats;
            rest = rest[((1 + repeats) * lineLength)..];
        }

        block.Count = edgeCount;
        _time.Latest = latest;
        _latestTime = latest;
        _levels = levels;
        return (text.Length - rest.Length) / lineLength;
    }

    /// <summary>The plain way through the current row. False if it ends the capture.</summary>
    private bool ReadByCells(EdgeBlock block)
    {
        if (!_rows.SkipFiller() || !_time.TryRead(_rows, out var time))
            return false;

        var levels = _levels;
        var hasLevels = _packed is null ? ReadLevels(ref levels) : ReadPacked(_packed, ref levels);
        if (!hasLevels)
            return false;

        if (levels != _levels || _rowsRead < GridRows)
        {
            // Of rows with one time, the last holds.
            if (block.Count > 0 && block.Edges[^1].Time == time)
                block.Count--;
            block.Add(time, levels);
        }

        _latestTime = time;
        _levels = levels;
        _rowsRead++;
        if (_rowsRead >= _nextShapeAt && _packed is null && _bits is null && _time.IsPlain)
            LearnShape();
        return true;
    }

    private void LearnShape()
    {
        var reader = _rows.Reader;
        var timeCells = _time.CountsRows ? 0 : 1;
        if (reader.FieldCount != timeCells + _columns.Length)
            return;

        var timeLength = _time.CountsRows ? 0 : reader.GetRawSpan(0).Length;
        _shape = RowShape.Of(reader.RawRecord, timeLength, _time.Exponent, _columns.Length);
        if (_shape is null)
            _rows.Gate.Portion = GatePortion.All;
        else if (_rows.Gate.Portion == GatePortion.All)
            _rows.Gate.Portion = GatePortion.LinesAtHand;
        _nextShapeAt = _rowsRead + RowsBetweenShapes;
    }

    private bool ReadLevels(ref ulong levels)
    {
        for (var lane = 0; lane < _columns.Length; lane++)
        {
            var cell = _rows.Cell(_columns[lane]);
            var bit = _bits?[lane];
            var level = bit is null ? LevelOf(cell) : bit.LevelIn(cell);
            if (level == LevelText.Invalid)
            {
                _rows.Reject(bit is null ? "0 or 1" : PodBit.Wanted, cell);
                return false;
            }

            if (level != LevelText.Unknown)
            {
                var otherLanes = levels & ~(1UL << lane);
                levels = otherLanes | ((ulong)level << lane);
            }
        }

        return true;
    }

    private bool ReadPacked(CsvColumn column, ref ulong levels)
    {
        var cell = _rows.Cell(column.Index);
        if (RadixText.Parse(cell, CsvLabels.RadixOf(column.Name)) is not { } word)
        {
            _rows.Reject("a whole number", cell);
            return false;
        }

        levels = word;
        return true;
    }
}
