using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>Tells an unnamed RES# by what it does: each of its pulses is followed by a whole set-up.</summary>
internal sealed class ResetGuess(DetectionContext context, TrialDecode trial, ChipFamily family)
{
    // The longest that drivers wait between the reset and the set-up, with room to spare.
    private const double LongestWaitNanoseconds = 1e9;

    // A driver may pulse the line twice, and it may float before that. A busier line is something else.
    private const int MaxEdgesPerSetup = 5;

    private readonly List<int> _setups = new InitSequenceFinder(trial, family).Find();

    /// <summary>The only spare lane that behaves so, if there is one.</summary>
    public int? Find()
    {
        if (_setups.Count == 0)
            return null;
        var channels = context.Active.FindAll(channel => IsSpare(channel) && Pulses(channel) && Fits(channel));
        return channels is [var only] ? only : null;
    }

    /// <summary>
    /// Whether the lane is high for every word, and a set-up is the first thing after each time it is low.
    /// </summary>
    public bool Fits(int channel)
    {
        var lowSince = context.Window.First.Levels.Has(channel) ? (long?)null : context.Window.First.Time;
        foreach (var edge in context.Window.EdgesOf(channel))
        {
            if (edge.After.Has(channel) && !SetupFollows(lowSince!.Value, edge.Time))
                return false;
            lowSince = edge.After.Has(channel) ? null : edge.Time;
        }

        return lowSince is null;
    }

    private bool IsSpare(int channel) =>
        !trial.Wiring.Uses(channel) && !context.Named.Any(pin => pin.Value == channel && !pin.Key.IsDataBit());

    // A line that only rises at power-up is as likely to be a supply.
    private bool Pulses(int channel)
    {
        bool IsJudged(ChannelEdge edge) => !trial.Wiring.Chatter.Any(noise => noise.Contains(edge.Time));
        var most = MaxEdgesPerSetup * _setups.Count;
        var edges = context.Window.EdgesOf(channel);
        if (edges.Where(IsJudged).Skip(most).Any())
            return false;

        // A boot loader's select begins just before the noise and ends just after it, but no one pulse does both.
        return edges.Zip(edges.Skip(1)).Any(pulse => IsJudged(pulse.First) && IsJudged(pulse.Second));
    }

    private bool SetupFollows(long fall, long rise)
    {
        var next = trial.WordTimes.FindIndex(word => word.From >= fall);
        if (next < 0 || trial.WordTimes[next].From < rise)
            return false;
        var isSoon = context.Time.Nanoseconds(trial.WordTimes[next].From - rise) <= LongestWaitNanoseconds;
        return isSoon
            && _setups.Exists(setup => setup >= next && setup - next < CommandStreamScore.InitSequenceWords / 4);
    }
}
