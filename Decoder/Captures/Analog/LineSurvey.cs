using System.Buffers;
using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Captures.Analog;

/// <summary>Finds the levels, the noise and the steepness of one line in a window of samples.</summary>
internal static class LineSurvey
{
    // So many of the highest and of the lowest samples may be spikes, but no more than one in a hundred.
    private const int MaxSpikes = 8;
    private const int SamplesPerSpike = 100;

    // The highest plateaus must hold this share of all the upper ones' samples, or they are an accident.
    private const double MinShareOfRail = 0.02;

    // Plateaus this close below those are the same rail, seen before the line has quite settled.
    private const double SameRailShare = 0.95;

    // The part of the swing over which the steepness of an edge is taken. It is clear of a weak acknowledge.
    private const double SteepFrom = 0.37;
    private const double SteepTo = 0.63;

    // Levels are given to 10 mV.
    private const int LevelDecimals = 2;

    public static LineLevels Of(SampleWindow window, int lane, TimeBase time)
    {
        var buffer = ArrayPool<float>.Shared.Rent(window.Times.Length);
        var volts = buffer.AsSpan(0, window.Times.Length);
        window.CopyLane(lane, volts);
        var levels = volts.IsEmpty ? new LineLevels() : Of(window.Times, volts, time);
        ArrayPool<float>.Shared.Return(buffer);
        return levels;
    }

    private static LineLevels Of(ReadOnlySpan<long> times, ReadOnlySpan<float> volts, TimeBase time)
    {
        var range = new VoltRange(-Extreme(volts, sign: -1), Extreme(volts, sign: 1));
        var noise = NoiseEstimate.Of(volts, range);
        var rail = Rail(UpperPlateaus(times, volts, range, noise, time));
        var high = rail ?? (range.Highest - (noise / 2));
        var levels = new LineLevels
        {
            Low = Math.Min(high, range.Lowest + (noise / 2)),
            High = Math.Round(high, LevelDecimals),
            IsSettled = rail is not null,
            Noise = noise,
        };
        return range.Swing >= LineLevels.MinSwing ? WithEdges(levels, times, volts, time) : levels;
    }

    /// <summary>The greatest of the samples times a sign, without spikes.</summary>
    private static float Extreme(ReadOnlySpan<float> volts, int sign)
    {
        Span<float> greatest = stackalloc float[1 + Math.Min(MaxSpikes, volts.Length / SamplesPerSpike)];
        greatest.Fill(float.MinValue);
        foreach (var sample in volts)
        {
            if (sign * sample <= greatest[0])
                continue;
            greatest[0] = sign * sample;
            greatest.Sort();
        }

        return greatest[0];
    }

    private static List<Plateau> UpperPlateaus(
        ReadOnlySpan<long> times,
        ReadOnlySpan<float> volts,
        VoltRange range,
        double noise,
        TimeBase time
    )
    {
        var finder = new PlateauFinder(noise, Math.Max(range.Highest, LineLevels.MinSwing));
        var lowest = range.Swing >= LineLevels.MinSwing ? range.Middle : float.MinValue;
        var plateaus = new List<Plateau>();
        for (var i = 0; i <= volts.Length; i++)
        {
            var endsPlateau = i < volts.Length ? finder.Step(times[i], volts[i]) : finder.Finish();
            if (endsPlateau && finder.Found.Volts >= lowest && finder.Found.IsLevel(time.SampleNanoseconds))
                plateaus.Add(finder.Found);
        }

        return plateaus;
    }

    /// <summary>The level of the longest of the highest plateaus, as those have settled best.</summary>
    private static double? Rail(List<Plateau> plateaus)
    {
        var needed = MinShareOfRail * plateaus.Sum(plateau => plateau.Samples);
        foreach (var top in plateaus.OrderByDescending(plateau => plateau.Volts))
        {
            needed -= top.Samples;
            if (needed > 0)
                continue;

            var lowest = Math.Min(top.Volts, SameRailShare * top.Volts);
            var atRail = plateaus.FindAll(plateau => plateau.Volts >= lowest);
            var longest = atRail.Max(plateau => plateau.Samples);
            atRail.RemoveAll(plateau => plateau.Samples * 2 < longest);
            return atRail.Average(plateau => plateau.Volts);
        }

        return null;
    }

    private static LineLevels WithEdges(
        LineLevels levels,
        ReadOnlySpan<long> times,
        ReadOnlySpan<float> volts,
        TimeBase time
    )
    {
        var swing = levels.High - levels.Low;
        var lower = levels.Low + (SteepFrom * swing);
        var upper = levels.Low + (SteepTo * swing);
        List<long> rises = [];
        List<long> falls = [];
        var isHigh = volts[0] > (lower + upper) / 2;
        var left = times[0];
        for (var i = 1; i < volts.Length; i++)
        {
            var isAtOwnSide = isHigh ? volts[i] >= upper : volts[i] <= lower;
            if (isAtOwnSide)
                continue;

            var segment = new Segment(times[i - 1], times[i], volts[i - 1], volts[i]);
            var wasAtOwnSide = isHigh ? volts[i - 1] >= upper : volts[i - 1] <= lower;
            if (wasAtOwnSide)
                left = segment.TimeAt(isHigh ? upper : lower);

            var hasCrossed = isHigh ? volts[i] <= lower : volts[i] >= upper;
            if (!hasCrossed)
                continue;
            var durations = isHigh ? falls : rises;
            durations.Add(segment.TimeAt(isHigh ? lower : upper) - left);
            isHigh = !isHigh;
        }

        var slower = time.Nanoseconds(Math.Max(UpperQuartile(rises), UpperQuartile(falls)));

        // Noise makes a line leave the one level later, and reach the other sooner.
        var span = Math.Max(upper - lower - (levels.Noise / 4), (upper - lower) / 2);
        var perVolt = span > 0 ? slower / span : 0;
        return levels with { Edges = rises.Count + falls.Count, NanosecondsPerVolt = perVolt };
    }

    // The very slowest edges are those of a supply that comes or goes.
    private static long UpperQuartile(List<long> durations)
    {
        durations.Sort();
        return durations.Count == 0 ? 0 : durations[(durations.Count - 1) * 3 / 4];
    }
}
