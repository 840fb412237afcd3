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
        ShareDcEvidence(hypotheses);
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
        long FirstOwnWord(Hypothesis display) =>
            display
                .Trial.WordTimes.Select(word => word.From)
                .Except(
                    displays
                        .Where(other => other != display)
                        .SelectMany(other => other.Trial.WordTimes)
                        .Select(word => word.From)
                )
                .FirstOrDefault(long.MaxValue);

        var chosen = wanted.MinBy(display =>
            (
                !display.IsCertain,
                !Answers(display),
                display.Trial.FirstByte,
                wanted.Count > 1 ? FirstOwnWord(display) : 0
            )
        )!;
        return new Choice(chosen, IsDisplay: true)
        {
            Others = displays.FindAll(display =>
                display != chosen && (display.IsCertain || display.Wiring.Bus == BusKind.I2c)
            ),
            Contenders = [.. ranked.Where(hypothesis => hypothesis.IsDisplay)],

            RunnerUp = ranked.Find(rival =>
                CloseCalls.IsCloseCall(chosen, rival)
                && displays.Count(display => Conflicts.Compete(display, rival)) <= 1
            ),
        };
    }

    /// <summary>Whether the evidence for a display is better explained as another device's traffic.</summary>
    private static bool IsMisreading(Hypothesis display, List<Hypothesis> ranked)
    {
        bool FramesBetter(Hypothesis device) =>
            device.FramingScore > display.FramingScore && device.IsBus && Conflicts.Compete(device, display);
        var isScantAndFaulty =
            display.Commands is { ScoreWithoutRepeats: < CommandStreamScore.InitSequenceScore, InvalidWords: > 0 };
        if (isScantAndFaulty && ranked.Exists(device => device.Commands.Foreign is not null && FramesBetter(device)))
            return true;

        // A device needs no signature if it outscores every display, although its words mean less.
        var leaders = ranked.TakeWhile(hypothesis => !hypothesis.IsDisplay);
        if (
            leaders.Any(device =>
                device is { Commands.Foreign: not null, IsBus: true }
                && Conflicts.Compete(device, display)
                && (device.Wiring.Has(PinRole.Cs) || !display.Wiring.Has(PinRole.Cs))
            )
        )
            return true;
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

    // Devices on one bus share D/C#. That it keeps step with another's bytes too is no reason to let those in.
    private static void ShareDcEvidence(List<Hypothesis> hypotheses)
    {
        foreach (
            var unselected in hypotheses.Where(found => found.Wiring.Has(PinRole.Dc) && !found.Wiring.Has(PinRole.Cs))
        )
        {
            foreach (
                var selected in hypotheses.Where(found =>
                    found.ScoreOfRole(PinRole.Cs) > 0 && Conflicts.DiffersOnlyInSelect(unselected, found)
                )
            )
                selected.ShareDcEvidence(unselected);
        }
    }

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

    /// <summary>Nothing reads as a display by itself. The pins or a named chip may still vouch for one.</summary>
    private static Choice? WithoutDisplay(List<Hypothesis> ranked, DecodeOptions options)
    {
        var known = ranked.FindAll(hypothesis => hypothesis.Source != WiringSource.Waveform);
        if (known.Find(hypothesis => hypothesis.MayBeDisplay) is { } plausible)
            return new Choice(plausible, IsDisplay: true);

        var bus = LikeliestBus(ranked, known);
        bool FitsNamedChip(Hypothesis hypothesis) =>
            options.GivenChip is not null
            && hypothesis is { Trial.Words.Count: > 0, Wiring.LacksDc: false, I2cRivalPenalty: 0 }
            && (
                hypothesis == bus
                || (
                    hypothesis.Commands.InvalidWords == 0 && hypothesis.Wiring.Clock == (bus ?? hypothesis).Wiring.Clock
                )
            );
        if (ranked.Where(FitsNamedChip).MinBy(hypothesis => hypothesis.Source == WiringSource.Waveform) is { } named)
            return new Choice(named, IsDisplay: true) { IsUnconfirmed = named.Source == WiringSource.Waveform };
        return bus is null ? null : new Choice(bus, IsDisplay: false);
    }

    /// <summary>The bus of another device. Its framing counts before the names of the channels.</summary>
    private static Hypothesis? LikeliestBus(List<Hypothesis> ranked, List<Hypothesis> known)
    {
        // Any bytes also fill nine-bit words with padding, so three wires are the last resort.
        static bool IsNineBit(Hypothesis hypothesis) => hypothesis.Wiring.Bus == BusKind.Spi3;
        static bool ExplainsMostClocks(Hypothesis hypothesis) =>
            hypothesis.Trial.Clocks is var clocks && clocks.Unexplained * 2 <= clocks.Total;

        bool IsKnownDevice(Hypothesis hypothesis) =>
            hypothesis is { Commands.Foreign: not null, I2cRivalPenalty: 0 }
            && (hypothesis.IsBus || hypothesis.Wiring.Bus is BusKind.Spi4 or BusKind.I2c);
        return ranked.Find(IsKnownDevice)
            ?? ranked.Find(hypothesis => hypothesis.IsBus && !IsNineBit(hypothesis))
            ?? ranked.Where(hypothesis => hypothesis.FramesWholeWords).MaxBy(hypothesis => hypothesis.Trial.Bytes)
            ?? known.MaxBy(hypothesis =>
                (
                    !IsNineBit(hypothesis),
                    hypothesis.Trial.Bytes + hypothesis.Trial.Broken > 0,
                    ExplainsMostClocks(hypothesis)
                )
            );
    }
}
