using OledTrace.Signals;

namespace OledTrace.Captures.Analog;

/// <summary>Estimates a line's noise from the calm parts of its pulses.</summary>
internal static class NoiseEstimate
{
    // One sample in 30,000 is further off to one side, and a wrong verdict needs both ends of an interval to be.
    private const double Deviations = 4;

    // The part of a pulse that is past the ringing of one edge and short of the next.
    private const double CalmFrom = 0.45;
    private const double CalmTo = 0.85;

    // An oscilloscope's bandwidth makes adjacent samples agree, so those compared are further apart where they can be.
    private const int WidestSpacing = 16;
    private const int SpacingsPerPulse = 10;

    // The shortest pulse that has three samples clear of its edges.
    private const int ShortestPulse = 5;

    // Enough to know the deviation within a few percent.
    private const int ResidualsWanted = 4096;

    // Where the lows or the highs are this much rougher than the others, slow edges reach into their calm part.
    private const double MaxOverCalmerSide = 1.3;
    private const int MinResiduals = 48;

    // The longest pulses are the calmest, so far shorter ones are used only where those give too little.
    private const double MinShareOfLongest = 0.25;

    // Gaussian noise stays within three times its upper quartile. What is beyond is crosstalk or a step.
    private const double OutlierQuartiles = 3;

    // A sample less the mean of two others has 1.5 times the variance of one.
    private const double ResidualVariance = 1.5;

    // Five bits over the line's height. Coarser steps are the edges of a noiseless line.
    private const double CoarsestStepShare = 1.0 / 32;

    /// <summary>How far noise and quantisation may put a sample from the truth, in volts.</summary>
    public static double Of(ReadOnlySpan<float> volts, VoltRange range)
    {
        var step = QuantisationStep(volts, range);
        var lows = Residuals(volts, range, ofHighs: false);
        var highs = Residuals(volts, range, ofHighs: true);
        var deviation = Deviation([.. lows, .. highs], step);
        foreach (var side in (List<float>[])[lows, highs])
        {
            if (side.Count >= MinResiduals)
                deviation = Math.Min(deviation, MaxOverCalmerSide * Deviation(side, step));
        }

        return (Deviations * deviation) + (step / 2);
    }

    private static double QuantisationStep(ReadOnlySpan<float> volts, VoltRange range)
    {
        var least = float.MaxValue;
        for (var i = 1; i < volts.Length; i++)
        {
            var step = Math.Abs(volts[i] - volts[i - 1]);
            if (step > 0 && step < least)
                least = step;
        }

        var height = Math.Max(Math.Max(range.Swing, range.Highest), LineLevels.MinSwing);
        return least <= CoarsestStepShare * height ? least : 0;
    }

    /// <summary>How far samples are from the straight line between a sample before and one after them.</summary>
    private static List<float> Residuals(ReadOnlySpan<float> volts, VoltRange range, bool ofHighs)
    {
        var pulses = Pulses(volts, range, ofHighs);
        pulses.Sort((first, second) => second.Length.CompareTo(first.Length));
        var stride = 1 + (int)(volts.Length * (CalmTo - CalmFrom) / ResidualsWanted);
        var residuals = new List<float>();
        foreach (var pulse in pulses)
        {
            var isFarShorter = pulse.Length < MinShareOfLongest * pulses[0].Length;
            if (isFarShorter && residuals.Count >= MinResiduals)
                break;
            AddResiduals(volts.Slice(pulse.Start, pulse.Length), stride, residuals);
        }

        return residuals;
    }

    private static List<Run> Pulses(ReadOnlySpan<float> volts, VoltRange range, bool areHigh)
    {
        var middle = range.Swing >= LineLevels.MinSwing ? range.Middle : float.MaxValue;
        var pulses = new List<Run>();
        var start = 0;
        for (var end = 1; end <= volts.Length; end++)
        {
            var isHigh = volts[start] >= middle;
            if (end < volts.Length && (volts[end] >= middle) == isHigh)
                continue;
            if (end - start >= ShortestPulse && isHigh == areHigh)
                pulses.Add(new Run(start, end - start));
            start = end;
        }

        return pulses;
    }

    private static void AddResiduals(ReadOnlySpan<float> pulse, int stride, List<float> residuals)
    {
        var spacing = Math.Clamp(pulse.Length / SpacingsPerPulse, 1, WidestSpacing);
        var first = (int)(CalmFrom * pulse.Length) + spacing;
        var last = Math.Max(first, (int)(CalmTo * pulse.Length) - spacing);
        for (var i = last; i >= first; i -= stride)
        {
            var expected = (pulse[i - spacing] + pulse[i + spacing]) / 2;
            residuals.Add(Math.Abs(pulse[i] - expected));
        }
    }

    private static double Deviation(List<float> residuals, double step)
    {
        if (residuals.Count == 0)
            return 0;

        residuals.Sort();
        var upperQuartile = residuals[residuals.Count * 3 / 4];
        var greatest = (OutlierQuartiles * upperQuartile) + step;
        var meanSquare = residuals.TakeWhile(residual => residual <= greatest).Average(residual => residual * residual);
        return Math.Sqrt(meanSquare / ResidualVariance);
    }

    private readonly record struct Run(int Start, int Length);
}
