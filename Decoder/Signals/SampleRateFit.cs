using OledTrace.Basics;

namespace OledTrace.Signals;

/// <summary>
/// Recovers a sample rate from rounded picosecond timestamps. It supposes that the shortest gap is 1, 2, 3 or more
/// samples long, and takes the first of these periods that all longer spans agree with.
/// </summary>
internal static class SampleRateFit
{
    // Fewer different gaps fit too many periods.
    private const int MinDifferentGaps = 3;

    // Bounds the search.
    private const int MaxSamplesInShortestGap = 5000;

    // A period must be this many printing steps long to show through the rounding.
    private const double MinStepsPerPeriod = 2.5;

    // Lets a period of exactly that length pass, although its range reaches a little below it.
    private const double MinPeriodSlack = 0.999;

    // Thousands of periods are tried, so each must be very unlikely to fit by luck.
    private const double MaxChanceOfLuck = 1e-9;

    // Keeps floating-point error from shutting out a round rate at the very end of the range.
    private const double RateSlack = 1e-13;

    // From here on, rounding to whole hertz changes a rate by less than 0.01 %.
    private const double MinRoundableHertz = 1e4;

    /// <summary>The lowest rate whose sample instants explain every timestamp, if it cannot do so by chance.</summary>
    public static long? Find(IReadOnlyList<long> times, long tolerance)
    {
        var gaps = SortedPositive(times.Zip(times.Skip(1), (earlier, later) => later - earlier));
        if (gaps.Count < MinDifferentGaps)
            return null;
        var distancesFromFirst = times.Skip(1).Select(time => time - times[0]);
        var spans = SortedPositive(gaps.Concat(distancesFromFirst));

        var shortestGap = gaps[0];
        for (var samples = 1; samples <= MaxSamplesInShortestGap; samples++)
        {
            var showsThroughRounding = shortestGap >= samples * MinStepsPerPeriod * tolerance;
            if (!showsThroughRounding)
                break;
            var supposed = new PeriodRange(
                Shortest: (shortestGap - tolerance) / (double)samples,
                Longest: (shortestGap + tolerance) / (double)samples
            );
            if (Narrow(supposed, spans, tolerance) is { } periods)
                return RoundestRate(periods);
        }

        return null;
    }

    private static List<long> SortedPositive(IEnumerable<long> spans) =>
        [.. spans.Where(span => span > 0).Distinct().Order()];

    /// <summary>The periods that make every span a whole number of samples, or null if that proves nothing.</summary>
    private static PeriodRange? Narrow(PeriodRange supposed, List<long> spans, long tolerance)
    {
        var shortest = supposed.Shortest;
        var longest = supposed.Longest;
        double chanceOfLuck = 1;
        foreach (var span in spans)
        {
            var fewestSamples = Math.Ceiling((span - tolerance) / longest);
            var maxSamples = Math.Floor((span + tolerance) / shortest);
            if (fewestSamples > maxSamples)
                return null;

            // Only a span with one possible number of samples says anything about the period.
            if (fewestSamples < maxSamples || fewestSamples < 1)
                continue;
            var samples = maxSamples;

            // A random span fits if it ends within this window, of which there is one in each period.
            var window = (2 * tolerance) + (samples * (longest - shortest));
            chanceOfLuck *= Math.Min(1, window / shortest);
            shortest = Math.Max(shortest, (span - tolerance) / samples);
            longest = Math.Min(longest, (span + tolerance) / samples);
        }

        var isNoLuck = chanceOfLuck < MaxChanceOfLuck;
        var showsThroughRounding = shortest >= MinStepsPerPeriod * tolerance * MinPeriodSlack;
        return isNoLuck && showsThroughRounding ? new PeriodRange(shortest, longest) : null;
    }

    /// <summary>The rate in the range that ends in the most zeros, as analyzers sample at round rates.</summary>
    private static long? RoundestRate(PeriodRange periods)
    {
        var lowest = TimeBase.PicosecondsPerSecond / periods.Longest;
        var highest = TimeBase.PicosecondsPerSecond / periods.Shortest;
        for (var step = TimeBase.PicosecondsPerSecond; step > 0; step /= 10)
        {
            var rate = (long)Math.Ceiling(lowest * (1 - RateSlack) / step) * step;
            if (rate <= highest * (1 + RateSlack))
                return rate;
        }

        return lowest >= MinRoundableHertz ? (long)Math.Round(lowest) : null;
    }

    /// <summary>The sample periods that are still possible, in picoseconds.</summary>
    private readonly record struct PeriodRange(double Shortest, double Longest);
}
