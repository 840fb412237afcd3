using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;
using OledTrace.Basics;

namespace OledTrace.Captures.Text;

/// <summary>CsvHelper's reader with line numbers, the line limit, and one policy for unusable rows.</summary>
internal sealed partial class CsvRows : IDisposable
{
    // Enough for a spreadsheet's error value and the separator after it.
    private const int SpreadsheetErrorBytes = 12;

    /// <summary>What an empty row may consist of. 1A is the end-of-file mark of DOS.</summary>
    public static readonly SearchValues<byte> Blank = SearchValues.Create(" \t,;|\"\x1A"u8);

    private readonly long _firstLine;
    private readonly bool _holdsSamples;
    private readonly CsvReaderOptions _options;
    private long _rowsOfEarlierPortions;

    public CsvRows(Stream stream, char separator, long firstLine, bool holdsSamples)
    {
        _firstLine = firstLine;
        _holdsSamples = holdsSamples;
        _options = new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            Encoding = Encoding.UTF8,
            SkipEmptyLines = false,
            AllowLineBreaksInQuotes = !holdsSamples,
            TrackLineNumbers = !holdsSamples,
            MaxRecordSize = Limits.LineBytes,
        };
        Gate = new LineGate(stream);
        Reader = NewReader();
    }

    /// <summary>Holds the current row. Each portion from <see cref="Gate"/> has a reader of its own.</summary>
    public CsvReader Reader { get; private set; }

    public LineGate Gate { get; }

    /// <summary>The rows that were taken from <see cref="Gate"/> and not through <see cref="Reader"/>.</summary>
    public long RowsBypassed { get; set; }

    /// <summary>Whether the row after the current one is still behind <see cref="Gate"/>.</summary>
    public bool CanBypass => Gate.IsLastLine(Reader.ByteOffset + Reader.RawRecord.Length);

    // Among the samples every record is one line, which spares CsvHelper the counting.
    public long Line => _firstLine - 1 + (_holdsSamples ? RowsSoFar : Reader.LineNumber);

    /// <summary>Set once <see cref="Reject"/> has left out the last row.</summary>
    public string? Warning { get; private set; }

    private static ReadOnlySpan<byte> NoBreakSpace => "\u00A0"u8;

    private long RowsSoFar => _rowsOfEarlierPortions + RowsBypassed + Reader.RowNumber;

    public static CaptureException LineTooLong(long line) =>
        new(
            $"Line {line} is longer than {Limits.LineBytes / 1024} KiB or has an unclosed quote, "
                + "so this is no capture in CSV form. Export it again."
        );

    public static CaptureException Misplaced(long line, string wanted, string cell)
    {
        var found = cell.Length == 0 ? "an empty cell" : SafeText.Quote(cell);
        return new CaptureException(
            $"Line {line} has {found} where {wanted} belongs. Mend the line, or export the capture again."
        );
    }

    /// <summary>A spreadsheet's error values, such as #DIV/0!, are no comments.</summary>
    public static bool IsComment(ReadOnlySpan<byte> line)
    {
        if (line.StartsWith("; "u8))
            return true;
        if (!line.StartsWith("#"u8))
            return false;

        var start = line[..Math.Min(line.Length, SpreadsheetErrorBytes)];
        return !SpreadsheetError().IsMatch(Encoding.Latin1.GetString(start));
    }

    /// <summary>A cell of the current row, without padding.</summary>
    public ReadOnlySpan<byte> Cell(int column)
    {
        var cell = Reader.GetSpan(column);
        if (cell.Length == 0 || (IsVisibleAscii(cell[0]) && IsVisibleAscii(cell[^1])))
            return cell;
        return Trim(cell);
    }

    /// <summary>Moves to the next row. False at the end.</summary>
    public bool Next()
    {
        try
        {
            return NextRecord() && SkipFiller();
        }
        catch (CsvFormatException)
        {
            throw NextLineTooLong();
        }
    }

    /// <summary>Moves to the next line, even a blank one. False at the end.</summary>
    public bool NextRecord()
    {
        var rowsOfPortion = Reader.RowNumber;
        if (Reader.Read())
            return true;
        if (!Gate.IsShut)
            return false;

        _rowsOfEarlierPortions += rowsOfPortion;
        Reader.Dispose();
        Gate.Open();
        Reader = NewReader();
        return Reader.Read();
    }

    /// <summary>Moves on from a blank line or a comment among the samples. False at the end.</summary>
    public bool SkipFiller()
    {
        while (_holdsSamples && IsFiller(Reader.RawRecord))
        {
            if (!NextRecord())
                return false;
        }

        return true;
    }

    /// <summary>What a <see cref="CsvFormatException"/> from <see cref="Reader"/> means.</summary>
    public CaptureException NextLineTooLong() => LineTooLong(_firstLine + RowsSoFar);

    /// <summary>
    /// Ends the capture with a warning if this is its last row, as after an interrupted export. Otherwise refuses the
    /// file.
    /// </summary>
    public void Reject(string wanted, ReadOnlySpan<byte> cell)
    {
        // Looking for another row replaces both of these.
        var line = Line;
        var found = Encoding.UTF8.GetString(cell);
        Warning = RejectRow(line, wanted, found, isLast: !Next());
    }

    /// <summary>Returns the warning for a bad last row, and refuses the file for any other.</summary>
    public static string RejectRow(long line, string wanted, string found, bool isLast) =>
        isLast
            ? $"The last row (line {line}) is cut short or cannot be read, and is left out."
            : throw Misplaced(line, wanted, found);

    public void Dispose()
    {
        Reader.Dispose();
        Gate.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsVisibleAscii(byte character) => character is > (byte)' ' and < 0x80;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsFiller(ReadOnlySpan<byte> line)
    {
        // Nearly every row begins with a digit, and needs no search.
        if (line is [>= (byte)'0' and <= (byte)'9', ..])
            return false;
        return !line.ContainsAnyExcept(Blank) || IsComment(line);
    }

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell)
    {
        cell = cell.Trim(" \t\x1A"u8);
        if (cell.StartsWith(NoBreakSpace))
            return cell[NoBreakSpace.Length..].Trim(" \t"u8);
        if (cell.EndsWith(NoBreakSpace))
            return cell[..^NoBreakSpace.Length].Trim(" \t"u8);

        // The reader takes quotes off only where no padding stands before them.
        return cell is [(byte)'"', .. var quoted, (byte)'"'] ? quoted : cell;
    }

    private CsvReader NewReader() => CsvReader.Create(Gate, _options, leaveOpen: true);

    [GeneratedRegex("^#(?:[A-Z/0]+[!?]|N/A|#+[,;\t])")]
    private static partial Regex SpreadsheetError();
}
