using OledTrace.Timing;

namespace OledTrace.Reports.Html.Lots;

/// <summary>The readings of one limit of one table, in the order of the captures.</summary>
internal sealed class MarginSeries(LotTable table, int number, Reading first)
{
    public LotTable Table { get; } = table;

    public string Id { get; } = $"m{table.Number}-{number}";

    public string Key { get; } = first.Limit.Key;

    public string Description { get; } = Parameters.Describe(first.Limit.Symbol);

    public string LimitText { get; } = first.LimitText;

    /// <summary>Why the first capture that lacks a reading does.</summary>
    public string? WhyUnmeasured { get; set; }

    public List<Reading> Readings { get; } = [];

    public double Median => OutlierRule.Median(Readings.Select(reading => reading.Margin));
}

/// <summary>The captures that were held to one AC table on one bus. Only their margins can be compared.</summary>
internal sealed class LotTable(int number, string title)
{
    private readonly OrderedDictionary<TimingLimit, MarginSeries> _series = [];

    public int Number { get; } = number;

    public string Title { get; } = title;

    public int Captures { get; private set; }

    /// <summary>For how many captures the table follows from a guess at the chip.</summary>
    public int Guesses { get; private set; }

    /// <summary>How many captures are in no plot, as their readings may be of the wrong lines or device.</summary>
    public int Unplotted { get; private set; }

    /// <summary>Each note on the table, and how many captures have it.</summary>
    public OrderedDictionary<string, int> Notes { get; } = [];

    public IEnumerable<MarginSeries> Series => _series.Values;

    public void Add(LotCapture capture, Analysis analysis)
    {
        Captures++;
        if (!analysis.Detected.ChipIsGiven)
            Guesses++;
        foreach (var note in analysis.TableNotes)
            Notes[note] = Notes.GetValueOrDefault(note) + 1;
        if (analysis.Uncertainty is not null || !analysis.Detected.IsDisplay)
        {
            Unplotted++;
            return;
        }

        foreach (var reading in capture.Readings)
            Plot(reading);
    }

    private void Plot(Reading reading)
    {
        if (!_series.TryGetValue(reading.Limit, out var series))
        {
            series = new MarginSeries(this, _series.Count + 1, reading);
            _series.Add(reading.Limit, series);
        }

        if (!reading.IsMeasured)
        {
            series.WhyUnmeasured ??= reading.Note;
            return;
        }

        series.Readings.Add(reading);
        reading.Series = series;
    }
}
