namespace OledTrace.Captures.Text;

/// <summary>Finds the columns of a CSV file that hold levels or volts, and names them.</summary>
internal sealed class ChannelColumnFinder(CsvTable table, TimeColumn time)
{
    // A row loses the empty cells that end it, so the width is taken from several.
    private const int RowsForWidth = 20;

    // Fewer cells may rise by chance.
    private const int MinRowNumbers = 3;

    // A few bad cells do not make a logic column analog. They are left for the reader to report by line.
    private const int MaxStrayNumbersPercent = 2;

    public List<CsvColumn> Find()
    {
        var width = table.Rows.Take(RowsForWidth).Max(row => row.Cells.Length);
        var columns = new List<CsvColumn>();
        for (var index = 0; index < width; index++)
        {
            if (index == time.Index)
                continue;
            if (CsvLabels.PodOf(table.Label(index)) is { } pod)
                columns.AddRange(PodChannels(index, pod.First, pod.Count));
            else if (Classify(index) is { } column)
                columns.Add(column);
        }

        return columns;
    }

    private static IEnumerable<CsvColumn> PodChannels(int index, int first, int count) =>
        Enumerable
            .Range(0, count)
            .Select(place => new CsvColumn(index, $"D{first + place}", ColumnKind.Logic)
            {
                Bit = new PodBit(place, count),
            });

    private static bool HoldsLevels(List<string> cells)
    {
        var strayNumbers = cells.Count(cell => DecimalText.IsNumber(cell) && !LevelText.IsLevel(cell));
        var hasFewStrays = strayNumbers * 100 <= cells.Count * MaxStrayNumbersPercent;
        var isMostlyLevels = cells.Count(LevelText.IsLevel) * 2 > cells.Count;
        return hasFewStrays && isMostlyLevels;
    }

    /// <summary>Null if the column is no channel.</summary>
    private CsvColumn? Classify(int index)
    {
        var label = table.Label(index);

        // "Raw Data" is the title of WaveForms' packed export.
        if (CsvLabels.IsPacked(label) || table.Mentions("Logic Analyzer Raw Data"))
        {
            var holdsCharacters = label.Contains("ascii", StringComparison.OrdinalIgnoreCase);
            return holdsCharacters ? null : new CsvColumn(index, label, ColumnKind.Packed);
        }

        var cells = table.Rows.Select(row => row[index]).Where(cell => cell.Length > 0).ToList();
        if (cells.Count == 0 || CsvLabels.IsTimeAxis(label))
            return null;

        var holdsRowNumbers = index < time.Index && cells.Count >= MinRowNumbers && table.Rises(index);
        if (holdsRowNumbers)
            return null;

        // A WaveForms decoder column rests at X, and would pass for levels. One bad cell may be a row cut short.
        var numbers = cells.Count(DecimalText.IsNumber);
        var isDecoderColumn = table.Mentions("WaveForms") && numbers < cells.Count - 1;
        if (isDecoderColumn)
            return null;

        var isLabelledVolts = CsvLabels.HasVoltSuffix(label) || CsvLabels.IsVoltUnit(table.Unit(index));
        if (!isLabelledVolts && HoldsLevels(cells))
            return new CsvColumn(index, NameOf(index), ColumnKind.Logic);

        var isMostlyNumbers = numbers * 2 > cells.Count;
        return isMostlyNumbers ? DescribeAnalog(index) : null;
    }

    private CsvColumn DescribeAnalog(int index)
    {
        var label = table.Label(index);
        var unit = CsvLabels.WithoutBrackets(table.Unit(index));
        if (CsvLabels.IsVoltUnit(label))
            unit = CsvLabels.WithoutBrackets(label);
        else if (unit.Length == 0 && (label.EndsWith(')') || label.EndsWith(']')))
            unit = CsvLabels.UnitOf(label);

        var isForeign = unit.Length > 0 && !CsvLabels.IsVoltUnit(unit);
        return new CsvColumn(index, NameOf(index), ColumnKind.Analog)
        {
            VoltsPerUnit = CsvLabels.VoltsPer(unit),
            ForeignUnit = isForeign ? unit : null,
        };
    }

    private string NameOf(int index)
    {
        // By default sigrok labels a column with its unit alone, and lists the names in a comment.
        var label = table.Label(index);
        var isOnlyUnit = CsvLabels.Is(label, "logic") || CsvLabels.IsVoltUnit(label);
        if (label.Length > 0 && !isOnlyUnit)
            return CsvLabels.WithoutVoltSuffix(label);

        var followsTime = !time.CountsRows && index > time.Index;
        var channel = followsTime ? index - 1 : index;
        return channel < table.ListedNames.Length ? table.ListedNames[channel] : $"Channel {channel}";
    }
}
