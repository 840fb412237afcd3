using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>What the clock's pulses look like at the start of the display's traffic. Lengths are ticks.</summary>
internal sealed record ClockShape
{
    // Ringing and crosstalk die away within this.
    private const double LongestGlitchNanoseconds = 200;

    // With fewer cycles, the usual width of a pulse is not known.
    private const int CyclesToKnowWidths = 16;

    // The 20th percentile of the widths stands for a short but real pulse. A glitch is under a third of that.
    private const int ShortPulseRank = 5;
    private const int GlitchesPerShortPulse = 3;

    // A data line moves at most once in a cycle, which is half as often as the clock.
    private const double MaxDataEdgesPerClockEdge = 0.75;
    private const int DataEdgesWorthComparing = 64;

    public int Pulses { get; private init; }

    /// <summary>The median cycle.</summary>
    public long Period { get; private init; }

    public long FirstEdge { get; private init; }

    /// <summary>The share of the cycles with a phase of a single sample.</summary>
    public double SingleSampleShare { get; private init; }

    /// <summary>
    /// Whether a serial data line moves more often than its clock, as it does when most clock pulses fall between
    /// samples.
    /// </summary>
    public bool DataOutrunsClock { get; private init; }

    /// <summary>Where in the clock's cycle SDIN moves.</summary>
    public DataPhase DataPhase { get; private init; } = new(resolution: 1);

    public GlitchLimits GlitchBelow { get; private init; }

    public static ClockShape Of(ActivityWindow window, Wiring wiring, TimeBase time)
    {
        if (wiring.Clock is null)
            return new ClockShape();

        var survey = ClockSurvey.Of(window.Blocks, wiring, time);
        var cycles = survey.Lows.Zip(survey.Highs, Math.Min).ToList();
        if (cycles.Count == 0)
            return new ClockShape { FirstEdge = survey.FirstEdge };

        var lows = survey.Lows;
        var highs = survey.Highs;
        lows.Sort();
        highs.Sort();
        var maxDataEdges = Math.Max(DataEdgesWorthComparing, survey.ClockEdges * MaxDataEdgesPerClockEdge);
        var knowsWidths = cycles.Count >= CyclesToKnowWidths;
        return new ClockShape
        {
            DataOutrunsClock = survey.DataEdges > maxDataEdges,
            Pulses = cycles.Count,
            FirstEdge = survey.FirstEdge,
            Period = lows[lows.Count / 2] + highs[highs.Count / 2],
            SingleSampleShare = cycles.Count(shorterPhase => shorterPhase <= time.Resolution) / (double)cycles.Count,
            DataPhase = survey.DataPhase,
            GlitchBelow = knowsWidths ? new GlitchLimits(GlitchLimit(lows, time), GlitchLimit(highs, time)) : default,
        };
    }

    // Each bound has a sample to spare for quantisation.
    private static long GlitchLimit(List<long> sortedWidths, TimeBase time)
    {
        var shortPulse = sortedWidths[sortedWidths.Count / ShortPulseRank];
        var besideClock = ((shortPulse - time.Resolution) / GlitchesPerShortPulse) + 1;
        return Math.Min(time.Ticks(LongestGlitchNanoseconds) + time.Resolution, besideClock);
    }
}
