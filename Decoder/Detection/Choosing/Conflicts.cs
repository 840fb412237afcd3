using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>Says whether two hypotheses can both be true.</summary>
internal static class Conflicts
{
    // Two wirings that have more of their words in common are two readings of one display.
    private const int WordsPerSharedWord = 8;

    // A row of pixels with its address.
    private const int MinOwnWords = 64;

    // A copy is late by less than a bit, and two hosts do not keep such step for long.
    private const int LagsPerWord = 10;
    private const int WordsOfEcho = 32;

    /// <summary>Whether two hypotheses claim the same words on the wires.</summary>
    public static bool Compete(Hypothesis a, Hypothesis b)
    {
        if (
            a.Wiring.Bus == BusKind.I2c
            && b.Wiring.Bus == BusKind.I2c
            && a.Wiring.Channels == b.Wiring.Channels
            && a.Wiring.Clock == b.Wiring.Clock
        )
        {
            return a.Wiring.Address == b.Wiring.Address && a.Wiring.Branch == b.Wiring.Branch;
        }

        var sharesChannels = (a.Wiring.Channels & b.Wiring.Channels) != 0;
        if (!sharesChannels)
            return IsEcho(a, b);

        var shared = SharedWords(a, b).Count();

        // D/C# read as a select also shares just the commands, so a shared set-up counts only where both have D/C#.
        if (a.Wiring.LacksDc || b.Wiring.LacksDc)
            return shared > 0;
        var fewerWords = Math.Min(a.Repaired.Words.Count, b.Repaired.Words.Count);

        // Two displays may be set up and cleared together, if each has a select that keeps step and words of its own.
        var haveOwnSelects =
            DiffersOnlyInSelect(a, b) && a.ScoreOfRole(PinRole.Cs) > 0 && b.ScoreOfRole(PinRole.Cs) > 0;
        if (haveOwnSelects && fewerWords - shared >= MinOwnWords)
            return false;
        return shared * WordsPerSharedWord > fewerWords;
    }

    /// <summary>The words of one hypothesis that are on the bus while the other has a word too.</summary>
    public static IEnumerable<Word> SharedWords(Hypothesis a, Hypothesis b)
    {
        var others = b.Repaired.WordTimes;
        var at = 0;
        foreach (var (index, word) in a.Repaired.WordTimes.Index())
        {
            while (at < others.Count && others[at].To < word.From)
                at++;
            if (at < others.Count && others[at].From <= word.To)
                yield return a.Repaired.Words[index];
        }
    }

    // Displays may share a bus, but no lane has one role for one and another for the other.
    public static bool IsOtherwiseWired(Hypothesis a, Hypothesis b)
    {
        var sharesChannels = (a.Wiring.BusChannels & b.Wiring.Channels) != 0;
        var changesRole = a.Wiring.Pins.Any(pin => b.Wiring.Uses(pin.Channel) && b.Wiring[pin.Role] != pin.Channel);
        return sharesChannels && (changesRole || a.Wiring.Bus != b.Wiring.Bus || a.Wiring.Clock != b.Wiring.Clock);
    }

    public static bool DiffersOnlyInSelect(Hypothesis first, Hypothesis other) =>
        first.Wiring.Pins.All(pin => pin.Role == PinRole.Cs || other.Wiring[pin.Role] == pin.Channel);

    /// <summary>Whether open probes beside one bus repeat its words, at the same moments.</summary>
    private static bool IsEcho(Hypothesis a, Hypothesis b)
    {
        if (a.Wiring.Bus != b.Wiring.Bus || !a.IsCertain || !b.IsCertain)
            return false;
        var words = a.Repaired.WordTimes.Take(WordsOfEcho).ToList();
        bool IsInStep(TickRange word) =>
            words.Exists(other => Math.Abs(other.From - word.From) * LagsPerWord <= word.To - word.From);
        return b.Repaired.WordTimes.Take(WordsOfEcho).Count(IsInStep) * 2 > WordsOfEcho;
    }
}
