using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>The signs that a parallel bus lacks a line, or has another signal in its place.</summary>
internal sealed class ParallelDoubts(DetectionContext context, Hypothesis chosen)
{
    // An init sequence. No unrelated channel pulses inside so many accesses in a row.
    private const int AccessesLookedAt = 24;

    // A pulse has two edges, and ringing can make three of each.
    private const int MaxEdgesOfRingingPulse = 6;

    // A strobe is as long for a pixel as for a command, give or take jitter. CS# is longer by the number of bytes.
    private const int MaxDataToCommandPulseRatio = 2;

    private Wiring Wiring => chosen.Wiring;

    public string? FirstDoubt() => FaultyDataLines() ?? SelectTakenForStrobe();

    private string? FaultyDataLines()
    {
        if (chosen.Commands.InvalidWords == 0)
            return null;

        var stuckBit = Array.FindIndex(Wiring.DataRoles, role => context.EdgesOn(Wiring[role]!.Value) == 0);
        if (stuckBit >= 0)
        {
            var channel = context.NameOf(Wiring[Wiring.DataRoles[stuckBit]]!.Value);
            return $"D{stuckBit} on {channel} never moves, and some commands are odd. "
                + $"Check that wire and its probe, or {Doubts.Remedy}";
        }

        if (chosen.Source != WiringSource.Waveform || Wiring.HasAdjacentData)
            return null;
        return "The order of the data lines is a guess, and some commands make no sense. "
            + $"To settle it, {Doubts.Remedy}";
    }

    private string? SelectTakenForStrobe()
    {
        if (Wiring.Has(PinRole.Cs) || chosen.Trial.WordTimes.Count == 0)
            return null;

        var strobe = context.NameOf(Wiring.Clock!.Value);
        if (
            MedianPulseTicks(isData: true)
            > MaxDataToCommandPulseRatio * (MedianPulseTicks(isData: false) + context.Time.Resolution)
        )
        {
            return $"The pulses on {strobe} seem to hold several bytes each, so that may be CS#, "
                + $"with the strobe stuck or not probed. Check the probes, or {Doubts.Remedy}";
        }

        var inner = context.NonPeriodic.FindIndex(channel => !Wiring.Uses(channel) && PulsesInEveryAccess(channel));
        if (inner < 0)
            return null;
        var channel = context.NameOf(context.NonPeriodic[inner]);
        return $"{channel} pulses within each pulse of {strobe}, so {channel} may be the strobe and "
            + $"{strobe} may be CS#. "
            + $"To settle it, {Doubts.Remedy}";
    }

    private long? MedianPulseTicks(bool isData)
    {
        var accesses = chosen.Trial.WordTimes.Where((_, index) => chosen.Trial.Words[index].IsData == isData);
        List<long> lengths = [.. accesses.Select(access => access.Length).Order()];
        return lengths.Count == 0 ? null : lengths[lengths.Count / 2];
    }

    private bool PulsesInEveryAccess(int channel)
    {
        var accesses = chosen.Trial.WordTimes.Take(AccessesLookedAt).ToList();
        var edges = context
            .Window.EdgesOf(channel)
            .Select(edge => edge.Time)
            .TakeWhile(time => time <= accesses[^1].To)
            .ToList();
        bool HoldsPulse(TickRange access) =>
            edges.FindAll(access.Contains) is [var begin, .., var end] and { Count: <= MaxEdgesOfRingingPulse }
            && end - begin > context.CrosstalkTicks;
        return accesses.TrueForAll(HoldsPulse);
    }
}
