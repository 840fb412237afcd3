using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Picks among hypotheses by their scores.</summary>
internal static class Ranking
{
    private const double ShareOfNearlyAll = 0.95;

    public static Choice? Choose(List<Hypothesis> hypotheses, DecodeOptions options)
    {
        ChargeForI2cChannels(hypotheses);
        ShareDcEvidence(hypotheses);
        hypotheses = hypotheses.FindAll(hypothesis =>
            !hypotheses.Exists(other => LeavesOutSelectOf(hypothesis, other))
        );
        var ranked = hypotheses.OrderByDescending(hypothesis => hypothesis.Score).ToList();
        var displays = DisplaySplit.Distinct(
            ranked.FindAll(hypothesis => hypothesis.IsDisplay && !IsForeignDevice(hypothesis, ranked))
        );
        var wanted = displays.FindAll(display => IsAsked(display.Wiring, options));
        if (wanted.Count == 0)
        {
            var asked = ranked.FindAll(hypothesis => IsAsked(hypothesis.Wiring, options));
            var other = WithoutDisplay(asked, options);
            return other is null ? null : other with { Others = displays };
        }

        var chosen = wanted is [var only] ? only : FirstToBeWritten(wanted, displays);
        return new Choice(chosen, IsDisplay: true)
        {
            Others = displays.FindAll(display =>
                display != chosen && (display.IsCertain || display.Wiring.Bus == BusKind.I2c)
            ),

            RunnerUp = ranked.Find(rival =>
                IsCloseCall(chosen, rival) && displays.Count(display => Conflicts.ClaimSameWords(display, rival)) <= 1
            ),
        };
    }

    /// <summary>
    /// Of several displays, the one that gets traffic first. One that never answers its address comes last.
    /// </summary>
    private static Hypothesis FirstToBeWritten(List<Hypothesis> wanted, List<Hypothesis> displays)
    {
        static bool Answers(Hypothesis display) => display.Trial.Acknowledges || display.Wiring.Bus != BusKind.I2c;
        static IEnumerable<long> WordStarts(Hypothesis display) => display.Trial.WordTimes.Select(word => word.From);

        // Displays that share an init sequence have the same first byte.
        long FirstOwnWord(Hypothesis display) =>
            WordStarts(display)
                .Except(displays.Where(other => other != display).SelectMany(WordStarts))
                .FirstOrDefault(long.MaxValue);

        return wanted.MinBy(display =>
            (!display.IsCertain, !Answers(display), display.Trial.FirstByteTime, FirstOwnWord(display))
        )!;
    }

    /// <summary>Whether a rival gives other bytes, and scores nearly as well.</summary>
    private static bool IsCloseCall(Hypothesis chosen, Hypothesis rival)
    {
        // Floating lines can fake good framing, so a rival with better commands must be beaten by more.
        var leadInCommands = rival.Commands.ScoreWithoutRepeats - chosen.Commands.ScoreWithoutRepeats;
        var dropsThePixels = rival.Repaired.DataBytes * 2 < chosen.Repaired.DataBytes;
        var neededLead = Math.Max(Scores.CloseCall, dropsThePixels ? 0 : 2 * leadInCommands);

        // If D/C# is mistaken for CS#, nearly every pixel byte is dropped. Keep the alternative that has the pixels.
        var hasThePixels =
            chosen.Source == WiringSource.Waveform
            && leadInCommands > 0
            && rival.Repaired.DataBytes > Hypothesis.DataBytesOfDrawing * (chosen.Repaired.DataBytes + 1);
        return rival != chosen
            && rival.IsDisplay
            && (chosen.Score - rival.Score < neededLead || hasThePixels)
            && Conflicts.ClaimSameWords(chosen, rival)
            && (rival.Wiring.Bus != chosen.Wiring.Bus || !chosen.Repaired.SaysTheSameAs(rival.Repaired));
    }

    /// <summary>
    /// Whether a wiring lacks a CS# that plainly frames nearly all its words. If that CS# cuts bytes, the wiring
    /// without it scores better, but only by hiding the fault.
    /// </summary>
    private static bool LeavesOutSelectOf(Hypothesis hypothesis, Hypothesis other) =>
        hypothesis.Wiring.Bus.IsSpi()
        && !hypothesis.Wiring.Has(PinRole.Cs)
        && other.ScoreOfRole(PinRole.Cs) >= Scores.CertainSelect
        && other is { IsCertain: true, HasManyInvalidWords: false }
        && other.Wiring.Bus == hypothesis.Wiring.Bus
        && other.Fault == hypothesis.Fault
        && Conflicts.DiffersOnlyInSelect(hypothesis, other)
        && other.Trial.Bytes >= ShareOfNearlyAll * hypothesis.Trial.Bytes;

    /// <summary>Whether a known device, such as a TFT, explains the same clocks better than any display does.</summary>
    private static bool IsForeignDevice(Hypothesis display, List<Hypothesis> ranked) =>
        ranked.Exists(device =>
            device is { Commands.Foreign: not null, IsBus: true }
            && Conflicts.ClaimSameWords(device, display)
            && (device.Wiring.Has(PinRole.Cs) || !display.Wiring.Has(PinRole.Cs))
            && (device.Score > display.Score || device.FramingScore > display.FramingScore + Scores.InitSequence)
        );

    private static bool IsAsked(Wiring wiring, DecodeOptions options) =>
        wiring.Bus != BusKind.I2c
        || (
            (options.SevenBitAddress ?? wiring.Address) == wiring.Address
            && (options.Branch is null || options.Branch == wiring.Branch?.Number)
        );

    // Devices on one bus share D/C#, so it earns more in a wiring without CS#. That must not count against CS#.
    private static void ShareDcEvidence(List<Hypothesis> hypotheses)
    {
        var selected = hypotheses.FindAll(found => found.ScoreOfRole(PinRole.Cs) > 0);
        foreach (var other in hypotheses.Where(found => found.Wiring.Has(PinRole.Dc) && !found.Wiring.Has(PinRole.Cs)))
        {
            foreach (var found in selected.Where(found => Conflicts.DiffersOnlyInSelect(other, found)))
                found.ShareDcEvidence(other);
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
            hypothesis.I2cRivalPenalty = rivals.Select(bus => PenaltyAgainst(hypothesis, bus)).DefaultIfEmpty().Max();
        }
    }

    /// <summary>What a hypothesis loses by ignoring the framing of an I2C bus on its channels.</summary>
    private static double PenaltyAgainst(Hypothesis hypothesis, Hypothesis bus)
    {
        var lead = bus.FramingScore - Math.Max(0, hypothesis.FramingScore);
        if (lead <= 0)
            return 0;

        // With the same clock and data and no control line to show, its commands are just the I2C device's bytes.
        var hasSameLines =
            hypothesis.Wiring.Clock == bus.Wiring.Clock && hypothesis.Wiring[PinRole.Sdin] == bus.Wiring[PinRole.Sda];
        var hasNoOwnEvidence = hasSameLines && hypothesis.FramingScore <= 0;
        var busIsHealthy = lead > Scores.BrokenTransfer * bus.Trial.Broken;
        if (!busIsHealthy)
            return hasNoOwnEvidence ? lead : 0;
        return hasNoOwnEvidence ? lead + hypothesis.Commands.Score : lead;
    }

    /// <summary>The traffic alone shows no display. Known pins or a named chip may still make it one.</summary>
    private static Choice? WithoutDisplay(List<Hypothesis> ranked, DecodeOptions options)
    {
        var known = ranked.FindAll(hypothesis => hypothesis.Source != WiringSource.Waveform);
        if (known.Find(hypothesis => hypothesis.MayBeDisplay) is { } plausible)
            return new Choice(plausible, IsDisplay: true);

        var bus = LikeliestBus(ranked, known);
        bool IsOnThatBus(Hypothesis hypothesis) => bus is null || hypothesis.Wiring.Clock == bus.Wiring.Clock;
        bool FitsNamedChip(Hypothesis hypothesis) =>
            options.GivenChip is not null
            && hypothesis is { Trial.Words.Count: > 0, Wiring.LacksDc: false, I2cRivalPenalty: 0 }
            && (hypothesis == bus || (hypothesis.Commands.InvalidWords == 0 && IsOnThatBus(hypothesis)));
        if (ranked.Where(FitsNamedChip).MinBy(hypothesis => hypothesis.Source == WiringSource.Waveform) is { } named)
            return new Choice(named, IsDisplay: true) { IsUnconfirmed = named.Source == WiringSource.Waveform };
        return bus is null ? null : new Choice(bus, IsDisplay: false);
    }

    /// <summary>The bus of another device. Its framing counts before the names of the channels.</summary>
    private static Hypothesis? LikeliestBus(List<Hypothesis> ranked, List<Hypothesis> known)
    {
        // Any bytes also fill nine-bit words with padding, so three wires are the last resort.
        static bool IsNineBit(Hypothesis hypothesis) => hypothesis.Wiring.Bus == BusKind.Spi3;
        static bool HasBytes(Hypothesis hypothesis) => hypothesis.Trial.Bytes + hypothesis.Trial.Broken > 0;
        static bool ExplainsMostClocks(Hypothesis hypothesis) =>
            hypothesis.Trial.Clocks is var clocks && clocks.Unexplained * 2 <= clocks.Total;

        bool IsKnownDevice(Hypothesis hypothesis) =>
            hypothesis is { Commands.Foreign: not null, I2cRivalPenalty: 0 }
            && (hypothesis.IsBus || hypothesis.Wiring.Bus is BusKind.Spi4 or BusKind.I2c);
        return ranked.Find(IsKnownDevice)
            ?? ranked.Find(hypothesis => hypothesis.IsBus && !IsNineBit(hypothesis))
            ?? ranked.Where(hypothesis => hypothesis.FramesWholeWords).MaxBy(hypothesis => hypothesis.Trial.Bytes)
            ?? known.MaxBy(hypothesis =>
                (!IsNineBit(hypothesis), HasBytes(hypothesis), ExplainsMostClocks(hypothesis))
            );
    }
}
