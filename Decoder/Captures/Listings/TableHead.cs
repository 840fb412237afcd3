using OledTrace.Captures.Text;

namespace OledTrace.Captures.Listings;

/// <summary>The header of an analyzer's table, and the rows after it that the head of the file holds.</summary>
/// <param name="Labels">In lower case.</param>
/// <param name="Line">The header's line, or 0 if it was edited away.</param>
/// <param name="Separator">What stands between cells.</param>
/// <param name="Rows">The cells of each row.</param>
internal sealed record TableHead(string[] Labels, long Line, byte Separator, List<string[]> Rows)
{
    public bool HasTimes => Labels is not ["analyzer name", "decoded protocol result"];

    public int TimeColumn =>
        Math.Max(0, Array.FindIndex(Labels, label => label.Contains("time", StringComparison.Ordinal)));

    /// <summary>The power of ten from the time column's unit to picoseconds.</summary>
    public int TimeExponent
    {
        get
        {
            var unit = CsvLabels.UnitOf(Labels[TimeColumn]);
            if (unit is "" or "time")
                return TimeText.SecondsExponent;
            return Units.PicosecondsExponent(unit)
                ?? throw new CaptureException(
                    $"The time unit {SafeText.Quote(unit)} is unknown. Head the column 'Time [s]', or use ms, us or ns."
                );
        }
    }

    /// <summary>-1 if the table lacks it.</summary>
    public int Column(string label) => Array.IndexOf(Labels, label);

    public bool Has(string label) => Column(label) >= 0;

    public IEnumerable<string> Cells(int column) => Rows.Select(row => row.ElementAtOrDefault(column) ?? "");

    public bool Mentions(string text) =>
        Rows.Exists(row => Array.Exists(row, cell => cell.Contains(text, StringComparison.OrdinalIgnoreCase)));
}
