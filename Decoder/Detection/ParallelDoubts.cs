using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>The signs that a parallel bus lacks a line, or has another signal in its place.</summary>
internal sealed class ParallelDoubts(Scene scene, Hypothesis chosen)
{
    // A strobe's pulse is as long for pixels as for a command, whereas a select's grows with the transfer.
    private const int MostCommandsPerPixelAccess = 2;

    // A set-up.
    private const int AccessesLookedAt = Reading.SetupWords;

    // Each of its two edges may bounce once.
    private const int MostEdgesOfRingingPulse = 6;

    private readonly List<int> _dataLanes = [.. Wiring.DataRoles.Select(role => chosen.Wiring[role]!.Value)];

    private Wiring Wiring => chosen.Wiring;

    private Trial Trial => chosen.Trial;

    private string Strobe => scene.NameOf(Wiring.Clock!.Value);

    public string? First() =>
        FaultyData() ?? RestlessDc() ?? (Wiring.Has(PinRole.Cs) ? null : InnerStrobe() ?? SelectForStrobe());

    private string? FaultyData()
    {
        var stuckBit = Enumerable.Range(0, _dataLanes.Count).FirstOrDefault(SeemsStuck, -1);
        if (stuckBit >= 0)
        {
            return $"D{stuckBit} on {scene.NameOf(_dataLanes[stuckBit])} never moves, and some commands are odd. "
                + $"Check that wire and its probe, or {Doubts.Remedy}";
        }

        if (chosen.Reading.Nonsense == 0 || chosen.Basis != Basis.Waveform || Wiring.HasAdjacentData)
            return null;
        return "The order of the data lines is a guess, and some commands make no sense. "
            + $"To settle it, {Doubts.Remedy}";
    }

    // Only a set-up proves that such a line is a D/C# with bad timing, and not one of a processor's address lines.
    private string? RestlessDc()
    {
        var movesInAccesses = chosen.BitsOfRole(PinRole.Dc) <= -StepMeter.CertainBits;
        if (chosen.Basis != Basis.Waveform || !movesInAccesses || chosen.Reading.Nonsense == 0)
            return null;
        if (new SetupFinder(Trial, chosen.Reading.Family).Find().Count > 0)
            return null;
        return $"{scene.NameOf(Wiring[PinRole.Dc]!.Value)} moves within many accesses, and some commands are odd, "
            + $"so it may not be D/C#. To settle it, {Doubts.Remedy}";
    }

    private bool SeemsStuck(int bit) =>
        scene.EdgesOn(_dataLanes[bit]) == 0 && (chosen.Reading.Nonsense > 0 || ReadsBetterWithOther(bit));

    /// <summary>Whether one of the first commands would be far likelier with the other value of a bit.</summary>
    private bool ReadsBetterWithOther(int bit)
    {
        Word[] words = [.. Trial.Words.Take(AccessesLookedAt)];
        int BitsWithOtherAt(int at)
        {
            Word[] changed = [.. words];
            changed[at] = words[at] with { Value = (byte)(words[at].Value ^ (1 << bit)) };
            return Reading.Of(changed).Bits;
        }

        var needed = Reading.Of(words).Bits + Ranking.BitsOfCloseCall;
        return Enumerable.Range(0, words.Length).Any(at => !words[at].IsData && BitsWithOtherAt(at) >= needed);
    }

    private string? InnerStrobe()
    {
        if (Trial.WordTimes.Count == 0)
            return null;
        var inner = scene.Informative.FindIndex(lane => !Wiring.Uses(lane) && PulsesInEveryAccess(lane));
        if (inner < 0)
            return null;
        return $"{scene.NameOf(scene.Informative[inner])} pulses within each pulse of {Strobe}, "
            + $"so it may be the strobe, and that CS#. To settle it, {Doubts.Remedy}";
    }

    private bool PulsesInEveryAccess(int lane)
    {
        var accesses = Trial.WordTimes.Take(AccessesLookedAt).ToList();
        var edges = scene
            .Window.EdgesOf(lane)
            .Select(edge => edge.Time)
            .TakeWhile(time => time <= accesses[^1].To)
            .ToList();
        bool HoldsPulse(TickRange access) =>
            edges.FindAll(access.Contains) is [var begin, .., var end] and { Count: <= MostEdgesOfRingingPulse }
            && end - begin > scene.CrosstalkTicks;
        return accesses.TrueForAll(HoldsPulse);
    }

    private string? SelectForStrobe()
    {
        var dataOutrunsStrobe = Trial.Pace.OverlongWords > 0 && _dataLanes.Exists(OutrunsAccesses);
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
        return command > 0 && MedianOf(isData: true) > MostCommandsPerPixelAccess * (command + scene.Time.Resolution);
    }

    private bool OutrunsAccesses(int lane) =>
        scene.Window.EdgesOf(lane).Count(edge => edge.Time > Trial.FirstByte) > Trial.Bytes;
}
