namespace OledTrace.Detection;

/// <summary>Tells the displays in a window apart.</summary>
internal static class DisplaySplit
{
    // The charge pump, a mode and the switch. Fewer are chatter.
    private const int WordsOfShortSetup = 5;

    // The best wiring with a select may be a wrong one that stands in the way of two right ones.
    private const int MaxSelectsPassedOver = 11;

    // Two lanes that share out the traffic, with a display's worth for each, do not do so by chance.
    private const int BitsOfSplit = 8;

    /// <summary>
    /// The best hypothesis for each display. One that blends several gives way if they score more apart.
    /// </summary>
    public static List<Hypothesis> Distinct(List<Hypothesis> ranked)
    {
        var together = Greedy(ranked);
        var selected = ranked.FindAll(hypothesis =>
            hypothesis.Wiring.Has(PinRole.Cs) || hypothesis.Wiring.Bus == BusKind.I2c
        );
        var ofSameBus = selected.FindAll(hypothesis => Conflicts.DiffersOnlyInSelect(ranked[0], hypothesis));
        return Splits(selected).Concat(Splits(ofSameBus)).Prepend(together).MaxBy(JointScore)!;
    }

    // Displays that share their lines pay for them once.
    public static double JointScore(List<Hypothesis> displays)
    {
        var sharers = displays.Skip(1).Where(display => display.Wiring.Clock == displays[0].Wiring.Clock);
        double SharedBits(Hypothesis display) => Math.Max(0, Math.Min(display.WiringCost, displays[0].WiringCost));
        var refunds = sharers.Sum(display => SharedBits(display) + BitsOfSplit);

        // A set-up that two of them claim is evidence only once.
        var twins = sharers.Where(display => Conflicts.SharedWords(display, displays[0]) >= WordsOfShortSetup);
        var countedTwice = twins.Sum(display =>
            Math.Min(display.Commands.ScoreWithoutRepeats, displays[0].Commands.ScoreWithoutRepeats)
        );
        return displays.Sum(display => display.Score) + refunds - countedTwice;
    }

    private static IEnumerable<List<Hypothesis>> Splits(List<Hypothesis> selected)
    {
        for (var skipped = 0; skipped < selected.Count && skipped <= MaxSelectsPassedOver; skipped++)
        {
            if (Greedy(selected[skipped..]) is { Count: > 1 } displays)
                yield return displays;
        }
    }

    private static List<Hypothesis> Greedy(List<Hypothesis> ranked)
    {
        List<Hypothesis> kept = [];
        foreach (var hypothesis in ranked)
        {
            bool IsRuledOutBy(Hypothesis better) =>
                Conflicts.Compete(better, hypothesis) || Conflicts.IsOtherwiseWired(better, hypothesis);
            if (!kept.Exists(IsRuledOutBy))
                kept.Add(hypothesis);
        }

        return kept;
    }
}
