using System.Runtime.InteropServices;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Guesses which spare channel is RES#: the one that is high for every word, and whose every low pulse is followed by
/// an init sequence.
/// </summary>
internal sealed class ResetGuess(DetectionContext context, TrialDecode trial, ChipFamily family)
{
    // The longest that drivers wait between the reset and the init sequence, with room to spare.
    private const double LongestWaitNanoseconds = 1e9;

    // The init sequence may start this many words after the pulse, as some drivers send odd commands first.
    private const int WordsOfOpening = 6;

    // A driver may pulse the line twice, and it may float before that. A busier line is something else.
    private const int MaxEdgesPerInit = 5;

    private readonly List<int> _initSequences = InitSequenceFinder.Find(trial, family);

    /// <summary>The only spare channel that behaves so, if there is one.</summary>
    public int? Find()
    {
        if (_initSequences.Count == 0)
            return null;
        var channels = context.Active.FindAll(channel => IsSpare(channel) && Fits(channel) && Pulses(channel));
        return channels is [var only] ? only : null;
    }

    /// <summary>
    /// Whether the channel is high for every word, and an init sequence is the first thing after each time it is low.
    /// </summary>
    private bool Fits(int channel)
    {
        var lowSince = context.Window.First.Levels.Has(channel) ? (long?)null : context.Window.First.Time;
        foreach (var edge in context.Window.EdgesOf(channel))
        {
            if (edge.After.Has(channel) && !InitSequenceFollows(lowSince!.Value, edge.Time))
                return false;
            lowSince = edge.After.Has(channel) ? null : edge.Time;
        }

        return lowSince is null;
    }

    private bool IsSpare(int channel) =>
        !trial.Wiring.Uses(channel) && !context.Named.Any(pin => pin.Value == channel && !pin.Key.IsDataBit());

    // Whether it has a real low pulse. A line that only rises once before the first byte may as well be a supply.
    private bool Pulses(int channel)
    {
        bool IsJudged(ChannelEdge edge) => !trial.Wiring.Chatter.Any(noise => noise.Contains(edge.Time));
        var most = MaxEdgesPerInit * _initSequences.Count;
        var edges = context.Window.EdgesOf(channel);
        if (edges.Where(IsJudged).Skip(most).Any())
            return false;

        // A pulse with an edge in chatter does not count. A boot loader's CS# has such pulses.
        var isWholePulse = edges.Zip(edges.Skip(1)).Any(pulse => IsJudged(pulse.First) && IsJudged(pulse.Second));
        return isWholePulse || edges.First().Time > trial.FirstByteTime;
    }

    private bool InitSequenceFollows(long fall, long rise)
    {
        var times = trial.WordTimes;
        var next = times.FindIndex(word => word.From >= rise);
        if (next < 0 || context.Time.Nanoseconds(times[next].From - rise) > LongestWaitNanoseconds)
            return false;
        var hidesWords = next > 0 && times[next - 1].From >= fall;
        return (!hidesWords || AreAnotherDevices(next))
            && _initSequences.Exists(start => Math.Abs(start - next) < WordsOfOpening);
    }

    /// <summary>
    /// Whether the words before the pulse's end open the capture and are no display's. RES# may be low for those.
    /// </summary>
    private bool AreAnotherDevices(int end)
    {
        var words = CollectionsMarshal.AsSpan(trial.Words)[..end];
        return !trial.Wiring.Has(PinRole.Cs)
            && trial.Wiring.Bus != BusKind.I2c
            && _initSequences[0] > end - WordsOfOpening
            && CommandStreamScore.Of(words).InvalidWords > 0;
    }
}
