using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>Tells the displays in a window apart.</summary>
internal static class DisplaySplit
{
    /// <summary>
    /// The best hypothesis for each display. A wiring without CS# mixes up the displays on its bus, so it is replaced
    /// by one wiring per CS# if their total score is higher.
    /// </summary>
    public static List<Hypothesis> Distinct(List<Hypothesis> ranked)
    {
        var byRank = BestWithoutConflicts(ranked);

        // A CS# scores below 0 if its edges speak against it, and above 0 if they speak for it. Those come first.
        bool HasOwnSelect(Hypothesis other) =>
            other.Wiring.Has(PinRole.Cs)
            && other.ScoreOfRole(PinRole.Cs) >= 0
            && Conflicts.DiffersOnlyInSelect(ranked[0], other);
        var bySelect = BestWithoutConflicts([
            .. ranked.Where(HasOwnSelect).OrderByDescending(other => other.ScoreOfRole(PinRole.Cs) > 0),
        ]);
        return bySelect.Count > 1 && JointScore(bySelect) > ranked[0].Score
            ? BestWithoutConflicts([.. bySelect, .. ranked])
            : byRank;
    }

    /// <summary>
    /// The total score of displays on one bus. The cost of the shared lines, and the score of shared words, count only
    /// once. Named channels can make a cost negative, and then there is nothing to refund.
    /// </summary>
    private static double JointScore(List<Hypothesis> displays)
    {
        var first = displays[0];
        double ScoreBeyondFirst(Hypothesis display)
        {
            Word[] shared = [.. Conflicts.SharedWords(display, first)];
            return display.Score
                + Math.Max(0, display.WiringCost)
                + Scores.SecondDisplayBonus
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
                Conflicts.ClaimSameWords(better, hypothesis)
                || Conflicts.DisagreeOnRoles(better, hypothesis)
                || IsOtherTraffic(hypothesis, better);
            if (!kept.Exists(Excludes))
                kept.Add(hypothesis);
        }

        return kept;
    }
}
