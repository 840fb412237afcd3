using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>The hypothesis that was chosen.</summary>
/// <param name="Chosen">The display to show, or the likeliest bus if there is none.</param>
/// <param name="IsDisplay">Whether its traffic is taken for a display's.</param>
internal sealed record Choice(Hypothesis Chosen, bool IsDisplay)
{
    /// <summary>The other displays in the window.</summary>
    public IReadOnlyList<Hypothesis> Others { get; init; } = [];

    /// <summary>Every hypothesis that reads as a display, the best first.</summary>
    public IReadOnlyList<Hypothesis> Contenders { get; init; } = [];

    /// <summary>A wiring that explains the window about as well, and gives other bytes.</summary>
    public Hypothesis? RunnerUp { get; init; }

    /// <summary>Whether more traffic may show a second display, whose first words it takes for its own.</summary>
    public bool MayShareBus { get; init; }

    /// <summary>The pulses that had to be removed before the bytes made sense.</summary>
    public Spikes? Spikes { get; init; }
}

/// <summary>Picks among hypotheses by their scores.</summary>
internal static class Ranking
{
    /// <summary>Odds of less than 16 to 1.</summary>
    public const int BitsOfCloseCall = 4;

    // Floating lines keep step with their own chatter, so framing is the weaker witness where the words say otherwise.
    private const int BitsPerOverruledBit = 2;

    // Two displays may be selected together for their set-up, but not for more.
    private const int WordsPerSharedWord = 8;

    // The charge pump, a mode and the switch. Fewer are chatter.
    private const int WordsOfShortSetup = 5;

    // The best wiring with a select may be a wrong one that stands in the way of two right ones.
    private const int MostSelectsPassedOver = 11;

    // Two lanes that share out the traffic, with a display's worth for each, do not do so by chance.
    private const int BitsOfSplit = 8;

    // A copy is late by less than a bit, and two hosts do not keep such step for long.
    private const int LagsPerWord = 10;
    private const int WordsOfEcho = 32;

    public static Choice? Choose(List<Hypothesis> hypotheses, DecodeOptions options)
    {
        ChargeForI2cLanes(hypotheses);
        var ranked = hypotheses.OrderByDescending(hypothesis => hypothesis.Score).ToList();
        var likely = ranked.FindAll(hypothesis => hypothesis.IsDisplay && !IsMisreading(hypothesis, ranked));
        bool Qualifies(Hypothesis hypothesis) =>
            likely.Contains(hypothesis) || likely.Exists(display => ExplainsBetter(hypothesis, display));
        var displays = Distinct(ranked.FindAll(Qualifies));
        var wanted = displays.FindAll(display => IsAsked(display.Wiring, options));
        if (wanted.Count == 0)
        {
            var asked = ranked.FindAll(hypothesis => IsAsked(hypothesis.Wiring, options));
            var other = WithoutDisplay(asked, options);
            return other is null ? null : other with { Others = displays };
        }

        // A display that never answers its address is one only if there is no other.
        var chosen = wanted
            .OrderByDescending(display => display.IsCertain)
            .ThenByDescending(display => display.Trial.Acknowledges || display.Wiring.Bus != BusKind.I2c)
            .ThenBy(display => display.Trial.FirstByte)
            .First();
        return new Choice(chosen, IsDisplay: true)
        {
            Others = displays.FindAll(display =>
                display != chosen && (display.IsCertain || display.Wiring.Bus == BusKind.I2c)
            ),
            Contenders = [.. ranked.Where(hypothesis => hypothesis.IsDisplay)],
            MayShareBus = !chosen.Wiring.Has(PinRole.Cs) && ranked.Exists(rival => KeepsOutRepeats(chosen, rival)),
            RunnerUp = ranked.Find(rival => IsCloseCall(chosen, rival) && !IsOutscoredBlend(rival, displays)),
        };
    }

    /// <summary>Whether the evidence for a display is better explained as another device's traffic.</summary>
    private static bool IsMisreading(Hypothesis display, List<Hypothesis> ranked)
    {
        bool FramesBetter(Hypothesis device) =>
            device.FramingBits > display.FramingBits && device.IsBus && Compete(device, display);
        var isScantAndFaulty = display.Reading is { NovelBits: < Reading.SetupBits, Nonsense: > 0 };
        if (isScantAndFaulty && ranked.Exists(device => device.Reading.Foreign is not null && FramesBetter(device)))
            return true;

        // A device needs no signature if it outscores every display, although its words mean less.
        var leaders = ranked.TakeWhile(hypothesis => !hypothesis.IsDisplay);
        return display.Basis == Basis.Waveform
            && leaders.Any(device => device.Reading.NovelBits < display.Reading.NovelBits && FramesBetter(device));
    }

    /// <summary>
    /// Once scant evidence shows a display at all, its best explanation counts, even if that could not have shown it.
    /// </summary>
    private static bool ExplainsBetter(Hypothesis other, Hypothesis display) =>
        !display.IsCertain
        && other.Reading.Foreign is null
        && other.Reading.NovelBits >= display.Reading.NovelBits
        && other.Score > display.Score + BitsOfCloseCall
        && Compete(other, display);

    /// <summary>Whether two hypotheses claim the same words on the wires.</summary>
    private static bool Compete(Hypothesis a, Hypothesis b)
    {
        if (
            a.Wiring.Bus == BusKind.I2c
            && b.Wiring.Bus == BusKind.I2c
            && a.Wiring.Lanes == b.Wiring.Lanes
            && a.Wiring.Clock == b.Wiring.Clock
        )
        {
            return a.Wiring.Address == b.Wiring.Address && a.Wiring.Branch == b.Wiring.Branch;
        }

        var sharesLanes = (a.Wiring.Lanes & b.Wiring.Lanes) != 0;
        if (!sharesLanes)
            return IsEcho(a, b);

        var shared = SharedWords(a, b);

        // D/C# read as a select also shares just the commands, so a shared set-up counts only where both have D/C#.
        if (a.Wiring.LacksDc || b.Wiring.LacksDc)
            return shared > 0;
        return shared * WordsPerSharedWord > Math.Min(a.Meant.Words.Count, b.Meant.Words.Count);
    }

    private static int SharedWords(Hypothesis a, Hypothesis b)
    {
        var others = b.Meant.WordTimes;
        var shared = 0;
        var at = 0;
        foreach (var word in a.Meant.WordTimes)
        {
            while (at < others.Count && others[at].To < word.From)
                at++;
            shared += at < others.Count && others[at].From <= word.To ? 1 : 0;
        }

        return shared;
    }

    /// <summary>Whether open probes beside one bus repeat its words, at the same moments.</summary>
    private static bool IsEcho(Hypothesis a, Hypothesis b)
    {
        if (a.Wiring.Bus != b.Wiring.Bus || !a.IsCertain || !b.IsCertain)
            return false;
        var words = a.Meant.WordTimes.Take(WordsOfEcho).ToList();
        bool IsInStep(TickRange word) =>
            words.Exists(other => Math.Abs(other.From - word.From) * LagsPerWord <= word.To - word.From);
        return b.Meant.WordTimes.Take(WordsOfEcho).Count(IsInStep) * 2 > WordsOfEcho;
    }

    private static bool IsAsked(Wiring wiring, DecodeOptions options) =>
        wiring.Bus != BusKind.I2c
        || (
            (options.SevenBitAddress ?? wiring.Address) == wiring.Address
            && (options.Branch is null || options.Branch == wiring.Branch?.Number)
        );

    private static bool IsCloseCall(Hypothesis chosen, Hypothesis rival) =>
        rival != chosen
        && rival.IsDisplay
        && (
            rival.Score > chosen.Score - LeadThatSettles(chosen, rival)
            || IsStricterSelect(chosen, rival)
            || HasThePixels(chosen, rival)
        )
        && Compete(chosen, rival)
        && (rival.Wiring.Bus != chosen.Wiring.Bus || !chosen.Meant.SaysTheSameAs(rival.Meant));

    // A wiring that takes the words or the lanes of several displays has to match them all together.
    private static bool IsOutscoredBlend(Hypothesis rival, List<Hypothesis> displays)
    {
        var blended = displays.FindAll(display => Compete(display, rival) || IsOtherwiseWired(display, rival));
        return blended.Count > 1 && rival.Score <= JointScore(blended) - BitsOfCloseCall;
    }

    private static int LeadThatSettles(Hypothesis chosen, Hypothesis rival)
    {
        var wordsForRival = rival.Reading.NovelBits - chosen.Reading.NovelBits;
        return Math.Max(BitsOfCloseCall, BitsPerOverruledBit * wordsForRival);
    }

    // D/C# keeps step as well as a select does, and in that role it leaves the pixels to no one.
    private static bool HasThePixels(Hypothesis chosen, Hypothesis rival) =>
        chosen is { Basis: Basis.Waveform, Meant.DataBytes: 0 }
        && rival.Meant.DataBytes >= Hypothesis.DataBytesOfDrawing
        && rival.Reading.NovelBits > chosen.Reading.NovelBits;

    // Another device's latch keeps step with a shared clock too. It shows by letting in words that explain nothing.
    private static bool IsStricterSelect(Hypothesis chosen, Hypothesis rival)
    {
        var losesNothing =
            rival.Reading.Bits >= chosen.Reading.Bits && rival.Meant.Words.Count < chosen.Meant.Words.Count;
        var keepsSteadierPace = rival.Meant.Pace.ChangesOfPace < chosen.Meant.Pace.ChangesOfPace;
        return DiffersOnlyInSelect(chosen, rival)
            && losesNothing
            && (rival.BitsOfRole(PinRole.Cs) > 0 || keepsSteadierPace);
    }

    private static bool KeepsOutRepeats(Hypothesis chosen, Hypothesis rival) =>
        DiffersOnlyInSelect(chosen, rival)
        && rival.BitsOfRole(PinRole.Cs) > 0
        && rival.Reading.NovelBits >= chosen.Reading.NovelBits;

    private static bool DiffersOnlyInSelect(Hypothesis first, Hypothesis other) =>
        first.Wiring.Pins.All(pin => pin.Role == PinRole.Cs || other.Wiring[pin.Role] == pin.Lane);

    // Any I2C device's bytes also read as nine-bit words, but that leaves its STARTs and acknowledges unexplained.
    private static void ChargeForI2cLanes(List<Hypothesis> hypotheses)
    {
        var buses = hypotheses.FindAll(hypothesis =>
            hypothesis.Wiring.Bus == BusKind.I2c && hypothesis.IsBus && hypothesis.FramingBits > hypothesis.Trial.Broken
        );
        foreach (var hypothesis in hypotheses.Where(hypothesis => hypothesis.Wiring.Bus != BusKind.I2c))
        {
            var rivals = buses.Where(bus => (bus.Wiring.Lanes & hypothesis.Wiring.Lanes & ~bus.Wiring.SideLanes) != 0);
            hypothesis.ForgoneBits = rivals.Select(bus => Forgone(hypothesis, bus)).DefaultIfEmpty().Max();
        }
    }

    // On the very same lanes, whatever the words say is also what the I2C device is told, so they prove nothing.
    private static double Forgone(Hypothesis hypothesis, Hypothesis bus)
    {
        var readsSameBits =
            hypothesis.Wiring.Clock == bus.Wiring.Clock && hypothesis.Wiring[PinRole.Sdin] == bus.Wiring[PinRole.Sda];
        var lead = bus.FramingBits - Math.Max(0, hypothesis.FramingBits);
        if (lead <= 0)
            return 0;
        var isSound = lead > I2cFraming.BrokenTransferBits * bus.Trial.Broken;
        if (!readsSameBits && !isSound)
            return 0;
        return readsSameBits && hypothesis.FramingBits <= 0 && isSound ? lead + hypothesis.Reading.Bits : lead;
    }

    /// <summary>
    /// The best hypothesis for each display. One that blends several gives way if they score more apart.
    /// </summary>
    private static List<Hypothesis> Distinct(List<Hypothesis> ranked)
    {
        var together = Greedy(ranked);
        var selected = ranked.FindAll(hypothesis =>
            hypothesis.Wiring.Has(PinRole.Cs) || hypothesis.Wiring.Bus == BusKind.I2c
        );
        var ofSameBus = selected.FindAll(hypothesis => DiffersOnlyInSelect(ranked[0], hypothesis));
        return Splits(selected).Concat(Splits(ofSameBus)).Prepend(together).MaxBy(JointScore)!;
    }

    private static IEnumerable<List<Hypothesis>> Splits(List<Hypothesis> selected) =>
        Enumerable
            .Range(0, Math.Min(selected.Count, MostSelectsPassedOver + 1))
            .Select(skipped => Greedy([.. selected.Skip(skipped)]))
            .Where(displays => displays.Count > 1);

    // Displays that share their lines pay for them once.
    private static double JointScore(List<Hypothesis> displays)
    {
        var sharers = displays.Skip(1).Where(display => display.Wiring.Clock == displays[0].Wiring.Clock);
        double SharedBits(Hypothesis display) => Math.Max(0, Math.Min(display.WiringBits, displays[0].WiringBits));
        var refunds = sharers.Sum(display => SharedBits(display) + BitsOfSplit);

        // A set-up that two of them claim is evidence only once.
        var twins = sharers.Where(display => SharedWords(display, displays[0]) >= WordsOfShortSetup);
        var countedTwice = twins.Sum(display => Math.Min(display.Reading.NovelBits, displays[0].Reading.NovelBits));
        return displays.Sum(display => display.Score) + refunds - countedTwice;
    }

    private static List<Hypothesis> Greedy(List<Hypothesis> ranked)
    {
        List<Hypothesis> kept = [];
        foreach (var hypothesis in ranked)
        {
            if (!kept.Exists(better => Compete(better, hypothesis) || IsOtherwiseWired(better, hypothesis)))
                kept.Add(hypothesis);
        }

        return kept;
    }

    // Displays may share a bus, but no lane has one role for one and another for the other.
    private static bool IsOtherwiseWired(Hypothesis a, Hypothesis b)
    {
        var sharesLanes = (a.Wiring.Lanes & b.Wiring.Lanes & ~a.Wiring.SideLanes) != 0;
        var changesRole = a.Wiring.Pins.Any(pin => b.Wiring.Uses(pin.Lane) && b.Wiring[pin.Role] != pin.Lane);
        return sharesLanes && (changesRole || a.Wiring.Bus != b.Wiring.Bus || a.Wiring.Clock != b.Wiring.Clock);
    }

    private static Choice? WithoutDisplay(List<Hypothesis> ranked, DecodeOptions options)
    {
        var known = ranked.FindAll(hypothesis => hypothesis.Basis != Basis.Waveform);
        bool IsNamedDisplay(Hypothesis hypothesis) =>
            options.GivenChip is not null
            && hypothesis.Trial.Words.Count > 0
            && !hypothesis.Wiring.LacksDc
            && hypothesis.ForgoneBits == 0;
        if (known.Find(hypothesis => hypothesis.MayBeDisplay) is { } plausible)
            return new Choice(plausible, IsDisplay: true);
        var bus = ranked.Find(hypothesis =>
            hypothesis.Reading.Foreign is not null
            && hypothesis.ForgoneBits == 0
            && (hypothesis.IsBus || hypothesis.Wiring.Bus != BusKind.Spi3)
        )
            ?? ranked.Find(hypothesis => hypothesis.IsBus && hypothesis.Wiring.Bus != BusKind.Spi3)
            ?? known
                .Where(hypothesis => hypothesis.Wiring.Bus != BusKind.Spi3)
                .MaxBy(hypothesis => hypothesis.Trial.Bytes + hypothesis.Trial.Broken > 0)
            ?? known.FirstOrDefault();
        return bus is null ? null : new Choice(bus, IsDisplay: bus.Basis != Basis.Waveform && IsNamedDisplay(bus));
    }
}
