using System.Runtime.CompilerServices;
using CsvHelper;
using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Captures.Text;

/// <summary>CSV with a row per change or per sample, and a column per logic channel or one packed number.</summary>
internal sealed partial class LogicCsvCapture : Capture
{
    // A packed number does not say how many channels it holds, so each of its bits gets a lane.
    private const int PackedChannels = 32;

    // A long idle stretch ends the block, so that progress and Ctrl-C get their turn.
    private const int RowsPerBlock = 1 << 22;

    // The first rows pass even if they change nothing, as their times show the sample grid.
    private const int GridRows = 1024;

    private readonly CsvRows _rows;
    private readonly TimeColumn _time;
    private readonly int[] _columns;
    private readonly CsvColumn? _packed;

    // Null unless some channels share a column.
    private readonly PodBit?[]? _bits;
    private ulong _levels;
    private long _latestTime;
    private long _gapBegan;
    private long _rowsRead;
    private bool _hasLevels;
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
        if (_packed is null && _bits is null && _columns.Length < Limits.Lanes)
            GapLine = Edge.GapLine;
        if (_packed is null && _bits is null)
            rows.Gate.Portion = GatePortion.LinesAtHand;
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
            if (_rowsRead >= GridRows && _rows.CanBypass && (_levels & GapLine) == 0)
                BypassParser(block);
            if (!_rows.NextRecord() || !ReadByCells(block))
                return false;
        }

        return true;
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

        if ((_levels & ~levels & GapLine) != 0)
            WarnOfGap(_gapBegan, time);
        if ((levels & ~_levels & GapLine) != 0)
            _gapBegan = time;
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
        return true;
    }

    private bool ReadLevels(ref ulong levels)
    {
        var isGap = true;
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
                isGap = false;
                var otherLanes = levels & ~(1UL << lane);
                levels = otherLanes | ((ulong)level << lane);
            }
        }

        // Saleae writes X in every column where the analyzer has lost data.
        _hasLevels |= !isGap;
        levels = isGap && _hasLevels ? levels | GapLine : levels & ~GapLine;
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
