using OledTrace.Basics;

namespace OledTrace.Timing;

/// <summary>Turns what a meter has seen into a verdict.</summary>
internal static class TimingJudge
{
    public const string ExactClockNote = "this is within the error of the analyzer's own clock";

    // Where the worst value equals the limit, the suggested rate would show a margin of this share of the limit.
    private const double AssumedMargin = 0.05;

    // Femtoseconds: finer than any capture, yet rounding error does not turn a margin of zero into a tiny one.
    private const int MarginDecimals = 6;

    // A reading is within one sample of the truth, and must clear the limit by another.
    private const double SamplesPerMargin = 2;

    private const double NanosecondsPerSecond = 1e9;

    public static TimingRow Judge(IntervalMeter meter)
    {
        var bound = meter.Shortest is { } shortest ? JudgeMin(meter, shortest) : null;
        if (JudgeMax(meter) is { } max && (bound is null || max.IsWorseThan(bound)))
            bound = max;
        if (bound?.Verdict != TimingVerdict.Fail && meter.Doubtful is { } doubtful)
            bound = JudgeDoubtful(meter, doubtful);

        // Half of such a row cannot be judged, so it can fail but never pass.
        if (bound is null || (meter.Limit.HasInvisibleMax && bound.Verdict != TimingVerdict.Fail))
            return new TimingRow(meter);

        return Describe(meter, bound);
    }

    private static JudgedBound JudgeDoubtful(IntervalMeter meter, Instance doubtful)
    {
        var length = meter.Time.Nanoseconds(doubtful.Length);
        var isShort = length < meter.Limit.Min;
        var limit = isShort ? meter.Limit.Min!.Value : meter.Limit.Max!.Value;
        return new JudgedBound(limit, TimingVerdict.Inconclusive, doubtful, -Math.Abs(length - limit));
    }

    private static JudgedBound JudgeMin(IntervalMeter meter, Instance shortest)
    {
        // One instance that fails is plainer evidence than the mean of a run.
        var worst = shortest;
        if (meter.TooShort == 0 && meter.FastestRun is { } run)
            worst = run;

        var min = meter.Limit.Min;
        var margin = min is null ? double.MaxValue : MeanNanoseconds(worst, meter.Time) - min.Value;
        var verdict = VerdictOf(failed: meter.TooShort + meter.InFastRuns, notPassed: meter.BelowPass);
        return new JudgedBound(min ?? 0, verdict, worst, margin);
    }

    private static JudgedBound? JudgeMax(IntervalMeter meter)
    {
        if (meter.Longest is not { } longest || meter.Limit.Max is not { } max)
            return null;

        var margin = max - meter.Time.Nanoseconds(longest.Length);
        var verdict = VerdictOf(failed: meter.TooLong, notPassed: meter.AbovePass);
        return new JudgedBound(max, verdict, longest, margin);
    }

    private static TimingVerdict VerdictOf(long failed, long notPassed)
    {
        if (failed > 0)
            return TimingVerdict.Fail;
        return notPassed > 0 ? TimingVerdict.Inconclusive : TimingVerdict.Pass;
    }

    private static double MeanNanoseconds(Instance instance, TimeBase time) =>
        time.Nanoseconds(instance.Length) / instance.Cycles;

    private static TimingRow Describe(IntervalMeter meter, JudgedBound bound)
    {
        var time = meter.Time;
        var worst = bound.Worst;
        var margin = Math.Round(bound.Margin, MarginDecimals);
        var tooShort = meter.TooShort > 0 ? meter.TooShort : meter.InFastRuns;
        var failures = tooShort + meter.TooLong;
        var notPassed = Math.Min(meter.Count, meter.BelowPass + meter.AbovePass);
        var row = new TimingRow(meter)
        {
            Verdict = bound.Verdict,
            Worst = worst,
            NearestLimit = bound.Limit,
            WorstNanoseconds = MeanNanoseconds(worst, time),
            UncertaintyNanoseconds = time.SampleNanoseconds / worst.Cycles,
            MarginNanoseconds = margin,
            TimeNanoseconds = time.WholeNanoseconds(worst.FirstEdge),
            Failures = failures,
            Undecided = notPassed - failures,
        };

        if (worst.IsRun)
            row.Note = $"proven by the mean of {worst.Cycles} consecutive cycles";
        else if (worst == meter.Doubtful)
            row.Note = Explain(meter.Doubt);
        else if (row.Verdict == TimingVerdict.Fail && RestsOnExactClock(meter, bound))
            row.Note = ExactClockNote;
        else if (row.Verdict == TimingVerdict.Inconclusive)
            SuggestRate(row, Math.Abs(margin), bound.Limit, meter.Time);
        else if (row.Verdict == TimingVerdict.Pass && meter.WasExcusedFromMax)
            row.Note = "the maximum does not bind a clock this slow, which counts as stretched";
        return row;
    }

    private static bool RestsOnExactClock(IntervalMeter meter, JudgedBound bound) =>
        meter.ClockError > 0 && Math.Abs(bound.Margin) - meter.Time.SampleNanoseconds < bound.Limit * meter.ClockError;

    private static string Explain(Doubt doubt) =>
        doubt == Doubt.Spike
            ? $"it rests on a spike that the chip may not see; {Terms.Deglitch} judges the bus without it"
            : "the maximum may not bind, as the clock's low period is within a sample of counting as stretched";

    private static void SuggestRate(TimingRow row, double margin, double limit, TimeBase time)
    {
        var readsTheLimit = margin == 0;
        var marginToShow = readsTheLimit ? AssumeMargin(limit, time) : margin;
        var hertz = Units.RoundRateUp(SamplesPerMargin * NanosecondsPerSecond / marginToShow);
        var rate = Units.Frequency(hertz);
        row.SettlingRate = hertz;
        var tooClose = $"too close to tell at {Units.Frequency(time.SampleRate)}";
        row.Note = readsTheLimit
            ? $"it reads exactly the limit, {tooClose}; add some margin, or sample at {rate}"
            : $"sample at {rate} or more to settle it";
    }

    // At most half a sample, so that the suggested rate is well above the capture's own.
    private static double AssumeMargin(double limit, TimeBase time)
    {
        var halfSample = time.SampleNanoseconds / 2;
        return limit > 0 ? Math.Min(AssumedMargin * limit, halfSample) : halfSample;
    }

    /// <summary>How the instances stand against a minimum or a maximum. Times are nanoseconds.</summary>
    private sealed record JudgedBound(double Limit, TimingVerdict Verdict, Instance Worst, double Margin)
    {
        public bool IsWorseThan(JudgedBound other)
        {
            if (Verdict == other.Verdict)
                return Margin < other.Margin;
            return Verdict == TimingVerdict.Fail || other.Verdict == TimingVerdict.Pass;
        }
    }
}
