using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>Says whether two hypotheses can both be true.</summary>
internal static class Conflicts
{
    // Two wirings that have more of their words in common are two readings of one display.
    private const int WordsPerSharedWord = 8;

    // A row of pixels with its address.
    private const int MinOwnWords = 64;

    /// <summary>Whether two hypotheses claim the same words on the wires.</summary>
    public static bool ClaimSameWords(Hypothesis a, Hypothesis b)
    {
        var isOneI2cBus =
            a.Wiring.Bus == BusKind.I2c
            && b.Wiring.Bus == BusKind.I2c
            && a.Wiring.Channels == b.Wiring.Channels
            && a.Wiring.Clock == b.Wiring.Clock;
        if (isOneI2cBus)
            return a.Wiring.Address == b.Wiring.Address && a.Wiring.Branch == b.Wiring.Branch;

        var sharesChannels = (a.Wiring.Channels & b.Wiring.Channels) != 0;
        if (!sharesChannels)
            return false;

        var shared = SharedWords(a, b).Count();

        // If D/C# is mistaken for CS#, just the commands are shared. That is no second display.
        if (a.Wiring.LacksDc || b.Wiring.LacksDc)
            return shared > 0;
        var fewerWords = Math.Min(a.Repaired.Words.Count, b.Repaired.Words.Count);

        // Two displays may be set up and cleared together, if each has a real CS# and words of its own.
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

    // Displays may share a bus, but no channel has one role for one and another for the other.
    public static bool DisagreeOnRoles(Hypothesis a, Hypothesis b)
    {
        var sharesChannels = (a.Wiring.BusChannels & b.Wiring.Channels) != 0;
        var changesRole = a.Wiring.Pins.Any(pin => b.Wiring.Uses(pin.Channel) && b.Wiring[pin.Role] != pin.Channel);
        return sharesChannels && (changesRole || a.Wiring.Bus != b.Wiring.Bus || a.Wiring.Clock != b.Wiring.Clock);
    }

    public static bool DiffersOnlyInSelect(Hypothesis first, Hypothesis other) =>
        first.Wiring.Pins.All(pin => pin.Role == PinRole.Cs || other.Wiring[pin.Role] == pin.Channel);
}
