using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>The signs that a parallel bus lacks a line, or has another signal in its place.</summary>
internal sealed class ParallelDoubts(DetectionContext context, Hypothesis chosen)
{
    // A strobe's pulse is as long for pixels as for a command, whereas a select's grows with the transfer.
    private const int MaxCommandsPerPixelAccess = 2;

    // A set-up.
    private const int AccessesLookedAt = CommandStreamScore.InitSequenceWords;

    // Each of its two edges may bounce once.
    private const int MaxEdgesOfRingingPulse = 6;

    private readonly List<int> _dataChannels = [.. Wiring.DataRoles.Select(role => chosen.Wiring[role]!.Value)];

    private Wiring Wiring => chosen.Wiring;

    private TrialDecode Trial => chosen.Trial;

    private string Strobe => context.NameOf(Wiring.Clock!.Value);

    public string? First() =>
        FaultyData() ?? RestlessDc() ?? (Wiring.Has(PinRole.Cs) ? null : InnerStrobe() ?? SelectForStrobe());

    private string? FaultyData()
    {
        var stuckBit = Enumerable.Range(0, _dataChannels.Count).FirstOrDefault(SeemsStuck, -1);
        if (stuckBit >= 0)
        {
            return $"D{stuckBit} on {context.NameOf(_dataChannels[stuckBit])} never moves, and some commands are odd. "
                + $"Check that wire and its probe, or {Doubts.Remedy}";
        }

        if (chosen.Commands.InvalidWords == 0 || chosen.Source != WiringSource.Waveform || Wiring.HasAdjacentData)
            return null;
        return "The order of the data lines is a guess, and some commands make no sense. "
            + $"To settle it, {Doubts.Remedy}";
    }

    // Only a set-up proves that such a line is a D/C# with bad timing, and not one of a processor's address lines.
    private string? RestlessDc()
    {
        var movesInAccesses = chosen.ScoreOfRole(PinRole.Dc) <= -ControlLineMeter.CertainBits;
        if (chosen.Source != WiringSource.Waveform || !movesInAccesses || chosen.Commands.InvalidWords == 0)
            return null;
        if (InitSequenceFinder.Find(Trial, chosen.Commands.Family).Count > 0)
            return null;
        return $"{context.NameOf(Wiring[PinRole.Dc]!.Value)} moves within many accesses, and some commands are odd, "
            + $"so it may not be D/C#. To settle it, {Doubts.Remedy}";
    }

    private bool SeemsStuck(int bit) =>
        context.EdgesOn(_dataChannels[bit]) == 0 && (chosen.Commands.InvalidWords > 0 || ReadsBetterWithOther(bit));

    /// <summary>Whether one of the first commands would be far likelier with the other value of a bit.</summary>
    private bool ReadsBetterWithOther(int bit)
    {
        Word[] words = [.. Trial.Words.Take(AccessesLookedAt)];
        int BitsWithOtherAt(int at)
        {
            Word[] changed = [.. words];
            changed[at] = words[at] with { Value = (byte)(words[at].Value ^ (1 << bit)) };
            return CommandStreamScore.Of(changed).Score;
        }

        var needed = CommandStreamScore.Of(words).Score + Ranking.BitsOfCloseCall;
        return Enumerable.Range(0, words.Length).Any(at => !words[at].IsData && BitsWithOtherAt(at) >= needed);
    }

    private string? InnerStrobe()
    {
        if (Trial.WordTimes.Count == 0)
            return null;
        var inner = context.Informative.FindIndex(channel => !Wiring.Uses(channel) && PulsesInEveryAccess(channel));
        if (inner < 0)
            return null;
        return $"{context.NameOf(context.Informative[inner])} pulses within each pulse of {Strobe}, "
            + $"so it may be the strobe, and that CS#. To settle it, {Doubts.Remedy}";
    }

    private bool PulsesInEveryAccess(int channel)
    {
        var accesses = Trial.WordTimes.Take(AccessesLookedAt).ToList();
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

    private string? SelectForStrobe()
    {
        var dataOutrunsStrobe = Trial.Pace.OverlongWords > 0 && _dataChannels.Exists(OutrunsAccesses);
        if (!dataOutrunsStrobe && !PixelsTakeLonger())
            return null;
        return $"The pulses on {Strobe} seem to hold several bytes each, so that may be CS#, "
            + $"with the strobe stuck or not probed. Check the probes, or {Doubts.Remedy}";
    }

    private bool PixelsTakeLonger()
    {
        var accesses = Trial.Words.Zip(Trial.WordTimes, (word, time) => (word.IsData, time.Length));
        var lengths = accesses.ToLookup(access => access.IsData, access => access.Length);
        long MedianOf(bool isData) => lengths[isData].Order().ElementAtOrDefault(lengths[isData].Count() / 2);
        var command = MedianOf(isData: false);
        return command > 0 && MedianOf(isData: true) > MaxCommandsPerPixelAccess * (command + context.Time.Resolution);
    }

    private bool OutrunsAccesses(int channel) =>
        context.Window.EdgesOf(channel).Count(edge => edge.Time > Trial.FirstByte) > Trial.Bytes;
}
