using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Picks among hypotheses by their scores.</summary>
internal static class Ranking
{
    /// <summary>Odds of less than 16 to 1.</summary>
    public const int BitsOfCloseCall = 4;

    public static Choice? Choose(List<Hypothesis> hypotheses, DecodeOptions options)
    {
        ChargeForI2cChannels(hypotheses);
        var ranked = hypotheses.OrderByDescending(hypothesis => hypothesis.Score).ToList();
        var likely = ranked.FindAll(hypothesis => hypothesis.IsDisplay && !IsMisreading(hypothesis, ranked));
        bool Qualifies(Hypothesis hypothesis) =>
            likely.Contains(hypothesis) || likely.Exists(display => ExplainsBetter(hypothesis, display));
        var displays = DisplaySplit.Distinct(ranked.FindAll(Qualifies));
        var wanted = displays.FindAll(display => IsAsked(display.Wiring, options));
        if (wanted.Count == 0)
        {
            var asked = ranked.FindAll(hypothesis => IsAsked(hypothesis.Wiring, options));
            var other = WithoutDisplay(asked, options);
            return other is null ? null : other with { Others = displays };
        }

        // A display that never answers its address is one only if there is no other.
        static bool Answers(Hypothesis display) => display.Trial.Acknowledges || display.Wiring.Bus != BusKind.I2c;
        var chosen = wanted.MinBy(display => (!display.IsCertain, !Answers(display), display.Trial.FirstByte))!;
        return new Choice(chosen, IsDisplay: true)
        {
            Others = displays.FindAll(display =>
                display != chosen && (display.IsCertain || display.Wiring.Bus == BusKind.I2c)
            ),
            Contenders = [.. ranked.Where(hypothesis => hypothesis.IsDisplay)],
            MayShareBus =
                !chosen.Wiring.Has(PinRole.Cs) && ranked.Exists(rival => CloseCalls.KeepsOutRepeats(chosen, rival)),
            RunnerUp = ranked.Find(rival =>
                CloseCalls.IsCloseCall(chosen, rival) && !CloseCalls.IsOutscoredBlend(rival, displays)
            ),
        };
    }

    /// <summary>Whether the evidence for a display is better explained as another device's traffic.</summary>
    private static bool IsMisreading(Hypothesis display, List<Hypothesis> ranked)
    {
        bool FramesBetter(Hypothesis device) =>
            device.FramingScore > display.FramingScore && device.IsBus && Conflicts.Compete(device, display);
        var isScantAndFaulty =
            display.Commands is { ScoreWithoutRepeats: < CommandStreamScore.InitSequenceScore, Nonsense: > 0 };
        if (isScantAndFaulty && ranked.Exists(device => device.Commands.Foreign is not null && FramesBetter(device)))
            return true;

        // A device needs no signature if it outscores every display, although its words mean less.
        var leaders = ranked.TakeWhile(hypothesis => !hypothesis.IsDisplay);
        return display.Source == WiringSource.Waveform
            && leaders.Any(device =>
                device.Commands.ScoreWithoutRepeats < display.Commands.ScoreWithoutRepeats && FramesBetter(device)
            );
    }

    /// <summary>
    /// Once scant evidence shows a display at all, its best explanation counts, even if that could not have shown it.
    /// </summary>
    private static bool ExplainsBetter(Hypothesis other, Hypothesis display) =>
        !display.IsCertain
        && other.Commands.Foreign is null
        && other.Commands.ScoreWithoutRepeats >= display.Commands.ScoreWithoutRepeats
        && other.Score > display.Score + BitsOfCloseCall
        && Conflicts.Compete(other, display);

    private static bool IsAsked(Wiring wiring, DecodeOptions options) =>
        wiring.Bus != BusKind.I2c
        || (
            (options.SevenBitAddress ?? wiring.Address) == wiring.Address
            && (options.Branch is null || options.Branch == wiring.Branch?.Number)
        );

    // Any I2C device's bytes also read as nine-bit words, but that leaves its STARTs and acknowledges unexplained.
    private static void ChargeForI2cChannels(List<Hypothesis> hypotheses)
    {
        var buses = hypotheses.FindAll(hypothesis =>
            hypothesis.Wiring.Bus == BusKind.I2c
            && hypothesis.IsBus
            && hypothesis.FramingScore > hypothesis.Trial.Broken
        );
        foreach (var hypothesis in hypotheses.Where(hypothesis => hypothesis.Wiring.Bus != BusKind.I2c))
        {
            var rivals = buses.Where(bus => (bus.Wiring.BusChannels & hypothesis.Wiring.Channels) != 0);
            hypothesis.I2cRivalPenalty = rivals.Select(bus => Forgone(hypothesis, bus)).DefaultIfEmpty().Max();
        }
    }

    // On the very same lanes, whatever the words say is also what the I2C device is told, so they prove nothing.
    private static double Forgone(Hypothesis hypothesis, Hypothesis bus)
    {
        var readsSameBits =
            hypothesis.Wiring.Clock == bus.Wiring.Clock && hypothesis.Wiring[PinRole.Sdin] == bus.Wiring[PinRole.Sda];
        var lead = bus.FramingScore - Math.Max(0, hypothesis.FramingScore);
        if (lead <= 0)
            return 0;
        var isSound = lead > I2cFraming.BrokenTransferBits * bus.Trial.Broken;
        var hasNoCaseOfItsOwn = readsSameBits && hypothesis.FramingScore <= 0;
        if (!isSound)
            return hasNoCaseOfItsOwn ? lead : 0;
        return hasNoCaseOfItsOwn ? lead + hypothesis.Commands.Score : lead;
    }

    private static Choice? WithoutDisplay(List<Hypothesis> ranked, DecodeOptions options)
    {
        var known = ranked.FindAll(hypothesis => hypothesis.Source != WiringSource.Waveform);
        bool IsNamedDisplay(Hypothesis hypothesis) =>
            options.GivenChip is not null
            && hypothesis.Trial.Words.Count > 0
            && !hypothesis.Wiring.LacksDc
            && hypothesis.I2cRivalPenalty == 0;
        if (known.Find(hypothesis => hypothesis.MayBeDisplay) is { } plausible)
            return new Choice(plausible, IsDisplay: true);
        var bus = ranked.Find(hypothesis =>
            hypothesis.Commands.Foreign is not null
            && hypothesis.I2cRivalPenalty == 0
            && (hypothesis.IsBus || hypothesis.Wiring.Bus != BusKind.Spi3)
        )
            ?? ranked.Find(hypothesis => hypothesis.IsBus && hypothesis.Wiring.Bus != BusKind.Spi3)
            ?? known
                .Where(hypothesis => hypothesis.Wiring.Bus != BusKind.Spi3)
                .MaxBy(hypothesis => hypothesis.Trial.Bytes + hypothesis.Trial.Broken > 0)
            ?? known.FirstOrDefault();
        return bus is null
            ? null
            : new Choice(bus, IsDisplay: bus.Source != WiringSource.Waveform && IsNamedDisplay(bus));
    }
}
