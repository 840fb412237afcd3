using System.Text.RegularExpressions;
using OledTrace.Captures.Text;

namespace OledTrace.Captures.Listings;

/// <summary>Recognises the tables of Saleae Logic, KingstVIS and DSView, and refuses those without I2C.</summary>
internal static partial class AnalyzerTables
{
    // Far more than any title above a header.
    private const int MaxLinesAboveHeader = 100;

    // Enough to judge the radix and the pauses by.
    private const int MaxRows = 2000;

    // The columns of tables whose header was edited away.
    private static readonly string[] PacketLabels = ["time", "packet id", "address", "data", "read/write", "ack/nak"];
    private static readonly string[] ResultLabels = ["time", "analyzer name", "decoded protocol result"];
    private static readonly string[] SpiLabels = ["time", "packet id", "mosi", "miso"];

    public static Listing? TryOpen(CaptureInput input)
    {
        if (!input.IsText || (FindHeader(input) ?? SupposeHeader(input)) is not { } head)
            return null;

        if (DsViewTable.FindColumn(head) >= 0)
            return new DsViewTable(input, head);
        if (head.Has("address") && head.Has("data") && head.Has("type"))
            return new FrameTable(input, head);
        if (head.Has("address") && head.Has("data") && head.Has("read/write"))
            return new PacketTable(input, head);
        if (head.Has("decoded protocol result") && head.Mentions("Setup "))
            return new ResultTable(input, head);

        var isSpi = head.Labels.Any(label => label.Contains("mosi", StringComparison.Ordinal)) || head.Mentions("MOSI");
        throw new CaptureException(
            isSpi
                ? "This is an SPI analyzer table. It has no D/C# column, so commands cannot be told from pixels. "
                    + "Export the raw data (CSV or binary) with the D/C# channel, or open the saved capture."
                : "This is an analyzer table without I2C traffic. "
                    + "Export the raw data (CSV or binary), or open the saved capture."
        );
    }

    private static TableHead? FindHeader(CaptureInput input)
    {
        using var lines = TextLines.OfHead(input);
        for (var count = 0; count < MaxLinesAboveHeader && lines.Next(); count++)
        {
            var separator = TableRow.SeparatorOf(lines.Current);
            var row = new TableRow(lines, separator);
            row.Split();
            var labels = Array.ConvertAll(CellsOf(row), cell => cell.Trim().ToLowerInvariant());
            if (IsHeader(labels))
                return new TableHead(labels, lines.Number, separator, ReadRows(row));
        }

        return null;
    }

    private static bool IsHeader(string[] labels)
    {
        var isOfDsView = labels is ["id", "time[ns]", var decoder, ..] && decoder.Contains(':');
        return isOfDsView || labels.Any(label => label is "packet id" or "analyzer name" or "start_time");
    }

    private static TableHead? SupposeHeader(CaptureInput input)
    {
        using var lines = TextLines.OfHead(input);
        if (!lines.Next())
            return null;
        var separator = TableRow.SeparatorOf(lines.Current);
        var row = new TableRow(lines, separator);
        row.Split();
        var first = CellsOf(row);
        if (!TimeText.IsTime(first[0]) || LabelsFor(first) is not { } labels)
            return null;
        return new TableHead(labels, Line: 0, separator, [first, .. ReadRows(row)]);
    }

    private static string[]? LabelsFor(string[] cells)
    {
        var direction = cells.ElementAtOrDefault(Array.IndexOf(PacketLabels, "read/write")) ?? "";
        if (CsvLabels.Is(direction, "write") || CsvLabels.Is(direction, "read"))
            return PacketLabels;
        if (cells is [_, _, var result, ..] && Result().IsMatch(result))
            return ResultLabels;
        if (cells is [_, var packet, var mosi, var miso, ..] && packet.All(char.IsAsciiDigit))
            return SpiByte().IsMatch(mosi) || SpiByte().IsMatch(miso) ? SpiLabels : null;
        return null;
    }

    private static List<string[]> ReadRows(TableRow row)
    {
        var rows = new List<string[]>();
        while (rows.Count < MaxRows && row.Next())
            rows.Add(CellsOf(row));
        return rows;
    }

    private static string[] CellsOf(TableRow row) => [.. Enumerable.Range(0, row.Count).Select(row.Text)];

    [GeneratedRegex("^(?:Setup |MOSI:|MISO:)", RegexOptions.IgnoreCase)]
    private static partial Regex Result();

    [GeneratedRegex(@"^(?:0x[0-9a-f]+|0b[01 ]+|'[0-9]+'|.+ \(0x[0-9a-f]+\))$", RegexOptions.IgnoreCase)]
    private static partial Regex SpiByte();
}
