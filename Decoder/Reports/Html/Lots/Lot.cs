namespace OledTrace.Reports.Html.Lots;

/// <summary>The captures of a batch, grouped by the table and the criteria that they were held to.</summary>
internal sealed class Lot
{
    /// <summary>The ids of the verdicts. The lot has the first that any of its captures has.</summary>
    public static readonly string[] WorstFirst =
    [
        Verdict.Fail.Id(),
        CheckResult.ErrorId,
        Verdict.Inconclusive.Id(),
        Verdict.Pass.Id(),
    ];

    private readonly OrderedDictionary<string, LotTable> _tables = [];

    public List<LotCapture> Captures { get; } = [];

    public IEnumerable<LotTable> Tables => _tables.Values;

    public IEnumerable<MarginSeries> Plots =>
        Tables.SelectMany(table => table.Series).Where(series => series.Readings.Count > 0);

    /// <summary>Each waiver that was given, and the captures in which it covers a deviation.</summary>
    public OrderedDictionary<string, List<LotCapture>> Waivers { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Each set of criteria in words, and how many captures were held to it.</summary>
    public OrderedDictionary<string, int> Criteria { get; } = [];

    /// <summary>An empty lot proves nothing.</summary>
    public string VerdictId =>
        Array.Find(WorstFirst, id => Captures.Exists(capture => capture.VerdictId == id)) ?? Verdict.Inconclusive.Id();

    public void Add(CheckResult result, LotPicture? picture)
    {
        var capture = new LotCapture(Captures.Count + 1, result, picture);
        Captures.Add(capture);
        if (result.Analysis is not { } analysis)
            return;

        var criteria = Describe(analysis.Criteria);
        Criteria[criteria] = Criteria.GetValueOrDefault(criteria) + 1;
        AddWaivers(capture, analysis.Criteria);
        if (analysis.Detected.ShouldCheckTiming)
            TableNamed(analysis.Table()).Add(capture, analysis);
    }

    public void MarkOutliers()
    {
        foreach (var reading in Plots.SelectMany(series => OutlierRule.Find(series.Readings)))
            reading.IsOutlier = true;
    }

    private static string Describe(Criteria criteria)
    {
        var strictness = criteria.IsStrict
            ? "Strict: warnings and inconclusive rows fail."
            : "Not strict: only proven faults fail.";
        var picture = criteria.ExpectedPicture is { } expected
            ? $"The last picture must equal a given image of {expected.Width}x{expected.Height}."
            : "The last picture is not compared with an expected one.";
        return string.Join(' ', [strictness, picture, .. criteria.Terms()]);
    }

    private void AddWaivers(LotCapture capture, Criteria criteria)
    {
        foreach (var waiver in criteria.Waivers.Distinct(StringComparer.OrdinalIgnoreCase))
        {
            Waivers.TryAdd(waiver, []);
            if (
                capture.Deviations.Any(deviation =>
                    deviation.IsWaived && OledTrace.Criteria.Covers(waiver, deviation.Name)
                )
            )
            {
                Waivers[waiver].Add(capture);
            }
        }
    }

    private LotTable TableNamed(string title)
    {
        if (!_tables.ContainsKey(title))
            _tables.Add(title, new LotTable(_tables.Count + 1, title));
        return _tables[title];
    }
}
