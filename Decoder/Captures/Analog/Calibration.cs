using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Captures.Analog;

/// <summary>
/// Keeps each channel's levels and threshold up to date. Which lines are the display's shows only after detection, so
/// every line's high level is a candidate for VDD, and slopes are measured against all of them.
/// </summary>
internal sealed class Calibration(List<Channel> channels, AnalogLine[] lines, TimeBase time, ReadOptions options)
{
    // The usual supply, for a line that shows none.
    private const double DefaultVdd = 3.3;

    // High levels within this share of each other are one candidate.
    private const double SameSupplyShare = 0.01;

    // A line with this many edges has shown its traffic, and not only its supply coming up.
    private const int EdgesOfTraffic = 32;

    // Bounds the work and the memory for a line that never shows that many.
    private const int MaxSurveys = 32;

    // A survey with a high level this many volts above the last one's has seen the rail, which the last had not.
    private const double HigherRail = LineLevels.MinSwing / 2;

    // A threshold must be this share of the high level away from both of the line's levels.
    private const double MinClearance = 0.15;

    private readonly Surveyed?[] _surveyed = new Surveyed?[channels.Count];
    private float[] _supplies = [];

    /// <summary>Prepares the lines for the window's batch.</summary>
    public void Update(SampleWindow window, List<Slope> slopes)
    {
        var analog = channels.FindAll(channel => channel.IsAnalog);
        var hasChanged = false;
        foreach (var channel in analog)
            hasChanged |= Survey(window, channel.Lane, slopes);
        if (!hasChanged)
            return;

        _supplies = options.Vdd is { } vdd ? [(float)vdd] : Candidates();
        var now = window.BatchRows > 0 ? time.Nanoseconds(window.Times[0]) : 0;
        foreach (var channel in analog)
        {
            var levels = _surveyed[channel.Lane]!.Levels;
            var supplies = levels.IsPanelSupply ? [] : _supplies;
            lines[channel.Lane].Adjust(levels, supplies, options.Vdd is null ? SameSupplyShare : 0);
            channel.History!.Add(now, levels, _supplies);
        }
    }

    /// <summary>Surveys a lane if the batch may tell something new about it, and returns whether it did.</summary>
    private bool Survey(SampleWindow window, int lane, List<Slope> slopes)
    {
        var range = window.RangeOf(lane);
        var known = _surveyed[lane];
        if (known is not null && !known.MayLearnFrom(range))
            return false;

        var levels = LineSurvey.Of(window, lane, time);
        levels = levels with { Threshold = ThresholdFor(levels) };
        if (known is null)
        {
            _surveyed[lane] = new Surveyed(levels, range, Surveys: 1);
            return true;
        }

        var isBetter = levels.Edges > known.Levels.Edges || levels.High > known.Levels.High + HigherRail;
        _surveyed[lane] = new Surveyed(
            isBetter ? levels : known.Levels,
            range.Including(known.Range),
            known.Surveys + 1
        );
        if (isBetter)
            lines[lane].EndPlateau(slopes);
        return isBetter;
    }

    private double ThresholdFor(LineLevels levels)
    {
        // A panel supply has its own swing, to which the options do not apply.
        if (levels.IsPanelSupply)
            return levels.High / 2;
        if (options.Threshold is { } given)
            return given;
        if (!levels.ShowsLogicSupply)
            return (options.Vdd ?? DefaultVdd) / 2;
        if (levels.Edges == 0)
            return Math.Min(options.Vdd ?? levels.High, levels.High) / 2;

        var clearance = MinClearance * levels.High;
        bool Parts(double threshold) => threshold >= levels.Low + clearance && threshold <= levels.High - clearance;

        if (options.Vdd is { } vdd && Parts(vdd / 2))
            return vdd / 2;
        return Parts(levels.High / 2) ? levels.High / 2 : (levels.Low + levels.High) / 2;
    }

    private float[] Candidates()
    {
        var highs = _surveyed
            .Select(surveyed => surveyed?.Levels)
            .OfType<LineLevels>()
            .Where(levels => levels.ShowsLogicSupply)
            .Select(levels => (float)levels.High)
            .OrderDescending()
            .ToList();

        // One that is in use stays, so that the slopes before and after now can be judged together.
        var supplies = _supplies.Where(supply => highs.Exists(high => StandsFor(supply, high))).ToList();
        foreach (var high in highs)
        {
            if (!supplies.Exists(supply => StandsFor(supply, high)))
                supplies.Add(high);
        }

        return [.. supplies];
    }

    private static bool StandsFor(float supply, float high) => Math.Abs(supply - high) <= SameSupplyShare * supply;

    /// <summary>A lane's best survey, and the extremes of all batches that were surveyed.</summary>
    private sealed record Surveyed(LineLevels Levels, VoltRange Range, int Surveys)
    {
        public bool MayLearnFrom(VoltRange batch)
        {
            var goesFurther = batch.Including(Range).Swing >= Math.Max(0, Range.Swing) + HigherRail;
            var mayShowTraffic = Levels.Edges < EdgesOfTraffic && batch.Swing >= LineLevels.MinSwing;
            return Surveys < MaxSurveys && (goesFurther || mayShowTraffic || Range.Swing < 0);
        }
    }
}
