using System.Text;
using System.Text.Unicode;
using OledTrace.Basics;

namespace OledTrace.Captures.Text;

/// <summary>The first lines of a CSV file, split into cells, from which its layout is worked out.</summary>
internal sealed class CsvHead
{
    // Far more than any preamble, which leaves enough rows to judge the columns by.
    private const int MaxLines = 2000;

    // The separator is judged by the last lines of the head, which are samples rather than preamble.
    private const int SeparatorLines = 200;

    // Splitting off the first lines leaves all the rest as one piece, which this length keeps out of the count.
    private const int LongestSeparatorLine = 4096;

    // In order of precedence: a comma may be a decimal mark, and a space may be padding.
    private const string Separators = "\t;|, ";

    private readonly char _separator;

    public CsvHead(CaptureInput input)
    {
        var text = input.WholeLinesOfHead;
        if (text.IsEmpty)
            throw CsvRows.LineTooLong(1);

        _separator = FindSeparator(Encoding.UTF8.GetString(text));
        using var rows = new CsvRows(new MemoryStream(text.ToArray()), _separator, firstLine: 1, holdsSamples: false);
        while (Lines.Count < MaxLines && rows.Next())
        {
            var cells = ReadCells(rows);
            if (cells.Length > 0)
                Lines.Add(new CsvLine(cells, Decode(rows.Reader.RawRecord), (int)rows.Reader.ByteOffset, rows.Line));
        }
    }

    /// <summary>Without blank lines.</summary>
    public List<CsvLine> Lines { get; } = [];

    /// <summary>Opens the whole file for reading, from one of these lines on.</summary>
    public CsvRows OpenAt(CaptureInput input, CsvLine first) =>
        new(input.Open(first.Offset), _separator, first.Number, holdsSamples: true);

    /// <summary>Like <see cref="OpenAt"/>, for a file that is read more than once.</summary>
    public CsvRows OpenAgainAt(CaptureInput input, CsvLine first) =>
        new(input.OpenAgain(first.Offset), _separator, first.Number, holdsSamples: true);

    private static string[] ReadCells(CsvRows rows)
    {
        if (rows.Reader.FieldCount > Limits.Columns)
        {
            throw new CaptureException(
                $"Line {rows.Line} has more than {Limits.Columns} columns. Export only the display's lines."
            );
        }

        var cells = new string[rows.Reader.FieldCount];
        for (var column = 0; column < cells.Length; column++)
            cells[column] = Decode(rows.Reader.GetSpan(column)).Trim();
        var lastFilled = Array.FindLastIndex(cells, cell => cell.Length > 0);
        return cells[..(lastFilled + 1)];
    }

    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        const char NoBreakSpace = '\u00A0';
        const string ByteOrderMark = "\uFEFF";

        // Names in a legacy code page are most often Western, and only ever shown.
        var encoding = Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1;
        var text = encoding.GetString(bytes);
        return text.Replace(NoBreakSpace, ' ').Replace(ByteOrderMark, "", StringComparison.Ordinal);
    }

    private static char FindSeparator(string text)
    {
        const StringSplitOptions NoBlanks = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        var lines = text.Split(['\r', '\n'], MaxLines, NoBlanks);
        var rows = lines.Where(MayHoldSamples).TakeLast(SeparatorLines).ToList();
        foreach (var separator in Separators)
        {
            var isInMostRows = rows.Count(row => row.Contains(separator)) * 2 > rows.Count;
            if (isInMostRows)
                return separator;
        }

        return ',';
    }

    private static bool MayHoldSamples(string line)
    {
        var isComment = line.StartsWith("; ", StringComparison.Ordinal) || line[0] == '#';
        return !isComment && line.Length < LongestSeparatorLine && line.Any(char.IsAsciiDigit);
    }
}
