using System.Text.RegularExpressions;

namespace OledTrace.Captures.Text;

/// <summary>The head of a CSV file, divided into preamble, header, row of units and rows of samples.</summary>
internal sealed partial class CsvTable
{
    // Times printed with few digits repeat now and then, and a bad row is left for the reader to report by line.
    private const int MinRisingPercent = 90;

    private readonly string _preambleText;
    private readonly CsvLine? _header;
    private readonly CsvLine? _units;

    private CsvTable(List<CsvLine> lines, int firstRow)
    {
        Preamble = lines[..firstRow];
        Rows = [.. lines.Skip(firstRow).Where(line => !line.IsComment)];
        _preambleText = string.Join('\n', Preamble.Select(line => line.Raw));
        ListedNames = FindListedNames(_preambleText);

        // The header and the row of units, if there are any.
        var labelLines = Preamble.Where(line => !line.IsComment).TakeLast(2).ToList();

        // sigrok's channels may be named 0, 1, 2, and their header then passes for samples.
        var firstRowIsHeader = labelLines.Count == 0 && Rows.Count > 1 && Rows[0].Cells.SequenceEqual(ListedNames);
        if (firstRowIsHeader)
        {
            labelLines.Add(Rows[0]);
            Rows.RemoveAt(0);
        }

        _units = FindUnits(labelLines);
        var header = _units is null ? labelLines.LastOrDefault() : labelLines[0];
        if (header is not null && IsWideEnough(header, Rows[0].Cells.Length))
            _header = header;
    }

    /// <summary>All lines above the samples.</summary>
    public List<CsvLine> Preamble { get; }

    /// <summary>The first rows of samples, at least one.</summary>
    public List<CsvLine> Rows { get; }

    /// <summary>The names in sigrok's comment "Channels (2/8): D0, D1".</summary>
    public string[] ListedNames { get; }

    /// <summary>The cells of the header. Empty if there is none.</summary>
    public string[] Labels => _header?.Cells ?? [];

    /// <summary>The rate in a comment such as "Samplerate: 500 kHz", or in sigrok-cli's META line.</summary>
    public long? CommentedRate => Units.ParseHertz(RateComment().Match(_preambleText).Groups["rate"].Value);

    /// <summary>Null if the file holds no table of samples.</summary>
    public static CsvTable? TryFind(CsvHead head)
    {
        var lines = head.Lines;
        var rowsByWidth = lines.Where(IsSampleRow).CountBy(line => line.Cells.Length).ToList();
        if (rowsByWidth.Count == 0)
            return null;

        var usualWidth = rowsByWidth.MaxBy(entry => entry.Value).Key;
        var firstRow = lines.FindIndex(line => IsSampleRow(line) && IsWideEnough(line, usualWidth));

        // Prose with a number here and there is no table.
        var tableLines = lines.Skip(firstRow).Count(line => line.IsComment || IsSampleRow(line));
        var isMostlyTable = tableLines * 2 > lines.Count - firstRow;
        return isMostlyTable ? new CsvTable(lines, firstRow) : null;
    }

    /// <summary>A column's cell in the header, or empty.</summary>
    public string Label(int column) => _header?[column] ?? "";

    /// <summary>A column's cell in the row of units, or empty.</summary>
    public string Unit(int column) => _units?[column] ?? "";

    /// <summary>Whether the preamble holds this text, in any letter case.</summary>
    public bool Mentions(string text) => _preambleText.Contains(text, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a column grows from row to row, as times and row numbers do.</summary>
    public bool Rises(int column)
    {
        var values = Rows.ConvertAll(row => DecimalText.ValueOf(row[column]));

        // A stamp, or a number with a unit of time, can be nothing else.
        if (values[0] is null)
            return TimeText.IsTime(Rows[0][column]);

        var isOnlyColumn = Rows[0].Cells.Length <= 1;
        if (isOnlyColumn || Rows.TrueForAll(row => LevelText.IsLevel(row[column])))
            return false;

        var steps = values.Count - 1;
        var risingSteps = values.Zip(values.Skip(1)).Count(step => step.Second > step.First);
        return risingSteps * 100 >= steps * MinRisingPercent;
    }

    private static bool IsSampleRow(CsvLine line)
    {
        if (line.IsComment)
            return false;
        if (TektronixTbs.IsSampleRow(line) || TimeText.IsTime(line[0]))
            return true;

        // The time may stand after levels that are words.
        return line.Cells.Any(TimeText.IsTime)
            && line.Cells.All(cell => TimeText.IsTime(cell) || LevelText.IsLevel(cell));
    }

    // A lone cell above a wider table is a title.
    private static bool IsWideEnough(CsvLine line, int tableWidth) => line.Cells.Length >= Math.Min(tableWidth, 2);

    private static string[] FindListedNames(string preamble)
    {
        var list = ListedChannels().Match(preamble).Groups[1].Value;
        return list.Split(
            [',', ';', '\t', '"'],
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
    }

    private static CsvLine? FindUnits(List<CsvLine> labelLines)
    {
        if (labelLines is not [var upper, var lower])
            return null;

        // Keysight gives a pod no unit, so that "second" stands alone.
        var isLoneTimeUnit = lower.Cells is [var cell] && Units.PicosecondsExponent(cell) is not null;
        var isBelowPod = upper.Cells.Any(label => CsvLabels.PodOf(label) is not null);
        var hasBrackets = lower.Cells.Length > 1 && CsvLabels.IsBracketed(lower[0]);
        if (isLoneTimeUnit || hasBrackets || (isBelowPod && !lower.Cells.Any(LevelText.IsLevel)))
            return lower;
        if (!IsHeaderOf(upper, lower))
            return lower.Cells.Any(CsvLabels.IsVoltUnit) ? lower : null;

        // Levels are no units: this is the first row of samples, and its time is bad.
        if (lower.Cells.Any(LevelText.IsLevel))
        {
            var badTime = lower.Cells.FirstOrDefault(cell => !LevelText.IsLevel(cell)) ?? "";
            throw CsvRows.Misplaced(lower.Number, "a time", badTime);
        }

        return lower;
    }

    private static bool IsHeaderOf(CsvLine upper, CsvLine lower)
    {
        var upperIsHeader = upper.Cells.Length > 1 && upper.Cells.Any(CsvLabels.IsTimeAxis);
        var lowerIsHeader = lower.Cells.Any(CsvLabels.IsTimeAxis);

        // A row of units may give the time's unit alone.
        var widthsAgree = lower.Cells.Length == 1 || Math.Abs(lower.Cells.Length - upper.Cells.Length) <= 1;
        return upperIsHeader && !lowerIsHeader && widthsAgree;
    }

    [GeneratedRegex(@"Channels \([0-9]+/[0-9]+\):(.*)", RegexOptions.IgnoreCase)]
    private static partial Regex ListedChannels();

    [GeneratedRegex(
        @"Sample ?rate: *(?<rate>[0-9.e+]+ *[kmg]?Hz)|META samplerate: *(?<rate>[0-9]+)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RateComment();
}
