namespace OledTrace.Reports.Html.Lots;

/// <summary>Finds the margins that stand apart from a lot by more than sampling can explain.</summary>
internal static class OutlierRule
{
    /// <summary>Of fewer readings, two odd ones would move the median.</summary>
    public const int FewestReadings = 5;

    // Iglewicz and Hoaglin's bound on the modified z-score.
    private const double Deviations = 3.5;

    // Turns the median absolute deviation of a normal distribution into its standard deviation.
    private const double SigmaPerMad = 1.4826;

    // A femtosecond, so that bars that just touch are not parted by rounding.
    private const double SlackNanoseconds = 1e-6;

    public static string Statement =>
        "A margin is an outlier if the gap between its uncertainty range and that of its plot's median exceeds "
        + $"{Units.Number(Deviations)} robust standard deviations ({Units.Number(SigmaPerMad, "0.####")} times the "
        + $"median absolute deviation). The rule needs {FewestReadings} captures in a plot. It changes no verdict.";

    public static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
    }

    public static IEnumerable<Reading> Find(IReadOnlyList<Reading> readings)
    {
        if (readings.Count < FewestReadings)
            return [];

        var median = Median(readings.Select(reading => reading.Margin));
        var sigma = SigmaPerMad * Median(readings.Select(reading => Math.Abs(reading.Margin - median)));
        var reach = (Deviations * sigma) + SlackNanoseconds;

        // The median of the true margins lies between the medians of their bounds.
        var floor = Median(readings.Select(reading => reading.Lowest)) - reach;
        var ceiling = Median(readings.Select(reading => reading.Highest)) + reach;
        return readings.Where(reading => reading.Highest < floor || reading.Lowest > ceiling);
    }
}
