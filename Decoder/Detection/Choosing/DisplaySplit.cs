using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>Tells the displays in a window apart.</summary>
internal static class DisplaySplit
{
    /// <summary>
    /// The best hypothesis for each display. A wiring without CS# blends the displays on its bus, and gives way if they
    /// score more with a select each.
    /// </summary>
    public static List<Hypothesis> Distinct(List<Hypothesis> ranked)
    {
        var together = BestWithoutConflicts(ranked);
        bool HasOwnSelect(Hypothesis other) =>
            other.Wiring.Has(PinRole.Cs)
            && other.ScoreOfRole(PinRole.Cs) >= 0
            && Conflicts.DiffersOnlyInSelect(ranked[0], other);
        var apart = BestWithoutConflicts([
            .. ranked.Where(HasOwnSelect).OrderByDescending(other => other.ScoreOfRole(PinRole.Cs) > 0),
        ]);
        return apart.Count > 1 && JointScore(apart) > ranked[0].Score
            ? BestWithoutConflicts([.. apart, .. ranked])
            : together;
    }

    /// <summary>Displays on one bus pay once for the lines that they share, and score once for the words.</summary>
    private static double JointScore(List<Hypothesis> displays)
    {
        var first = displays[0];
        double ScoreBeyondFirst(Hypothesis display)
        {
            Word[] shared = [.. Conflicts.SharedWords(display, first)];
            return display.Score
                + Math.Max(0, display.WiringCost)
                + Scores.SecondDisplay
                - CommandStreamScore.Of(shared).Score;
        }

        return first.Score + displays.Skip(1).Sum(ScoreBeyondFirst);
    }

    // A slow signal that is taken for CS# lets in some of the display's words, and other devices' bytes with them.
    private static bool IsOtherTraffic(Hypothesis hypothesis, Hypothesis display) =>
        hypothesis.HasManyInvalidWords
        && hypothesis.Wiring.Bus != BusKind.I2c
        && hypothesis.Wiring.Clock == display.Wiring.Clock;

    private static List<Hypothesis> BestWithoutConflicts(List<Hypothesis> ranked)
    {
        List<Hypothesis> kept = [];
        foreach (var hypothesis in ranked)
        {
            bool Excludes(Hypothesis better) =>
                Conflicts.Compete(better, hypothesis)
                || Conflicts.IsOtherwiseWired(better, hypothesis)
                || IsOtherTraffic(hypothesis, better);
            if (!kept.Exists(Excludes))
                kept.Add(hypothesis);
        }

        return kept;
    }
}
