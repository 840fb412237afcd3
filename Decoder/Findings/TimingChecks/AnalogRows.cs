using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Timing;

namespace OledTrace.Findings;

/// <summary>Says in a timing row what the noise of analog samples does to it.</summary>
internal static class AnalogRows
{
    // A reading is within one sample of the truth, and must clear the limit by another.
    private const double SamplesPerMargin = 2;

    private const double NanosecondsPerSecond = 1e9;

    public static void Amend(TimingRow row, AnalogWiring analog)
    {
        var time = row.Meter.Time;
        if (row.Worst?.SlopeDoubt is { } doubt)
            AmendSlope(row, doubt, analog);
        else if (analog.NoiseOf(row.Meter.Limit) is > 0 and var noise)
            Resuggest(row, time.Nanoseconds(noise) / (row.Worst?.Cycles ?? 1));
    }

    private static void AmendSlope(TimingRow row, SlopeDoubt doubt, AnalogWiring analog)
    {
        // The doubt is lopsided, so the row shows the side that faces the limit.
        var isLongerThanLimit = row.WorstNanoseconds > row.MaxNanoseconds;
        var ticks = isLongerThanLimit ? doubt.Shorter : doubt.Longer ?? doubt.Shorter;
        var noise = row.Meter.Time.Nanoseconds(ticks);
        row.UncertaintyNanoseconds += noise;
        if (doubt.Longer is not null || (isLongerThanLimit && row.Verdict != TimingVerdict.Fail))
        {
            Resuggest(row, noise);
            return;
        }

        row.SettlingRate = null;
        row.Note =
            analog.Origin == VddOrigin.Guessed
                ? $"no line settles at its rail, so it may be longer; give {Terms.Vdd}"
                : "the line is not seen to get clear of both 0.2 and 0.8 VDD, so it may be longer";
    }

    /// <summary>
    /// A faster sample rate does not shrink the noise, so only the rest of the margin is left for it.
    /// </summary>
    private static void Resuggest(TimingRow row, double noise)
    {
        if (row.SettlingRate is not { } suggested || row.MarginNanoseconds is not { } margin)
            return;

        var room = Math.Abs(margin) - noise;
        if (room <= 0)
        {
            row.SettlingRate = null;
            row.Note = $"noise alone leaves {Units.Duration(noise)} open; capture with less noise, and sample faster";
            return;
        }

        var hertz = Units.RoundRateUp(SamplesPerMargin * NanosecondsPerSecond / room);
        if (hertz <= suggested)
            return;
        row.SettlingRate = hertz;
        row.Note = $"sample at {Units.Frequency(hertz)} or more to settle it";
    }
}
