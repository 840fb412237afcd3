namespace OledTrace.Captures.Text;

/// <summary>CSV with a row per change or per sample, and a column per logic channel or one packed number.</summary>
internal sealed class LogicCsvCapture : Capture
{
    public const int Unknown = 2;
    public const int Invalid = 3;

    private const int PackedChannels = 32;

    // The first rows pass even if they change nothing, as their times show the sample grid.
    private const int GridRows = 1024;

    private readonly CsvRows _rows;
    private readonly TimeColumn _time;
    private readonly int[] _columns;
    private readonly CsvColumn? _packed;
    private ulong _levels;
    private long _latest;
    private long _count;
    private bool _ended;

    public LogicCsvCapture(CsvRows rows, CsvLayout layout)
        : base(layout.Format)
    {
        (_rows, _time) = (Own(rows), layout.Time);
        _packed = layout.Columns.Find(column => column.Kind == ColumnKind.Packed);
        _columns = [.. layout.Columns.Select(column => column.Index)];
        Limits.RequireLanes(_columns.Length);
        Channels.AddRange(_packed is null
            ? layout.Columns.Select((column, lane) => new Channel(column.Name, lane))
            : Enumerable.Range(0, PackedChannels).Select(lane => new Channel($"Channel {lane}", lane)));
        if (_time.SampleRate is { } rate)
            Time = new TimeBase((long)Math.Round(rate));
    }

    /// <summary>0, 1, <see cref="Unknown"/> or <see cref="Invalid"/>. An undriven line counts as pulled up.</summary>
    public static int Level(ReadOnlySpan<byte> cell)
    {
        if (cell.Length == 1)
            return (cell[0] | 0x20) switch { '0' or 'l' => 0, '1' or 'h' or 'z' => 1, 'x' => Unknown, _ => Invalid };
        if (DecimalText.TryParse(cell, out var number))
            return number.ToDouble() switch { 0 => 0, 1 => 1, _ => Invalid };
        return Ascii.EqualsIgnoreCase(cell, "true"u8) || Ascii.EqualsIgnoreCase(cell, "high"u8) ? 1
            : Ascii.EqualsIgnoreCase(cell, "false"u8) || Ascii.EqualsIgnoreCase(cell, "low"u8) ? 0
            : Invalid;
    }

    public override bool Read(EdgeBlock block)
    {
        for (var budget = 1 << 22; block.Room > 0 && !_ended; budget--)
        {
            var levels = _levels;
            long time = 0;
            _ended = !_rows.Next() || !_time.TryRead(_rows, out time) || !(_packed is null ? ReadLevels(ref levels) : ReadPacked(ref levels));
            if (_ended || budget == 0)
            {
                if (!_ended)
                    (_latest, _levels) = (time, levels);
                if (_count > 0)
                    block.Add(_latest, _levels);
                break;
            }

            if (levels != _levels || _count < GridRows)
            {
                // Of rows with one time, the last holds.
                if (time == _latest && block.Count > 0 && block.Edges[^1].Time == time)
                    block.Count--;
                block.Add(time, levels);
            }

            (_latest, _levels) = (time, levels);
            _count++;
        }

        if (_rows.Warning is { } warning)
            Warn(warning);
        return block.Count > 0;
    }

    private bool ReadLevels(ref ulong levels)
    {
        for (var lane = 0; lane < _columns.Length; lane++)
        {
            var cell = _rows.Cell(_columns[lane]);
            var level = cell.Length == 1 && (uint)(cell[0] - '0') <= 1 ? cell[0] - '0' : Level(cell);
            if (level == Invalid)
            {
                _rows.Reject("0 or 1", cell);
                return false;
            }

            if (level != Unknown)
                levels = (levels & ~(1UL << lane)) | ((ulong)level << lane);
        }

        return true;
    }

    private bool ReadPacked(ref ulong levels)
    {
        var cell = _rows.Cell(_packed!.Index);
        var radix = _packed.Name.Contains("hex", StringComparison.OrdinalIgnoreCase) ? 16 : _packed.Name.Contains("bin", StringComparison.OrdinalIgnoreCase) ? 2 : 10;
        if (RadixText.Parse(cell, radix) is not { } word)
        {
            _rows.Reject("a whole number", cell);
            return false;
        }

        levels = word;
        return true;
    }
}
