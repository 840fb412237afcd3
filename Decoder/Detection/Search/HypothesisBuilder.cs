using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>
/// Decodes the window with a wiring and makes hypotheses of it. On the way it settles what the pins leave open: the
/// byte boundaries on SPI, the display's address on I2C, and which stretches are chatter.
/// </summary>
internal sealed class HypothesisBuilder(DetectionContext context)
{
    /// <summary>What the displays answer to, by the level of their SA0 pin.</summary>
    public static readonly int[] DisplayAddresses = [0x3C, 0x3D];

    /// <summary>One hypothesis, or on I2C one for each display that the traffic may be for.</summary>
    public List<Hypothesis> Consider(Wiring wiring, WiringSource source, bool isAligned = false)
    {
        if (wiring.Bus.IsSpi() && !isAligned)
            wiring = SpiAlignment.Align(context, wiring);
        if (wiring.Bus.IsParallel())
        {
            var orders = LatchOrder.Possible(context, wiring).Select(leads => wiring with { DataLeadsLatch = leads });
            List<Hypothesis> readings =
            [
                .. orders.Select(ordered =>
                    AllowingForPixels(WithoutChatter(TrialDecode.Run(context, ordered), source))
                ),
            ];
            return readings is [var usual, var other] && usual.Trial.SaysTheSameAs(other.Trial) ? [usual] : readings;
        }

        var trial = TrialDecode.Run(context, wiring);
        if (wiring.Bus != BusKind.I2c)
            return [AllowingForPixels(OnSpi(trial, source))];
        return PlacesOnBus(trial).ToList().ConvertAll(place => WithoutChatter(trial.For(place), source));
    }

    public Hypothesis Consider(Wiring wiring, WiringSource source, HostFault? fault) =>
        new(context, TrialDecode.Run(context, wiring), source, fault);

    private Hypothesis OnSpi(TrialDecode trial, WiringSource source)
    {
        var aligned = WithoutChatter(trial, source);
        if (trial.Wiring.SkippedBits == 0 || !LacksSelect(trial.Wiring) || !aligned.Commands.MayHoldInitSequence)
            return aligned;

        // If the host restarts in mid-word, the skipped bits suit only the second boot. Try from the first clock too.
        var fromFirstClock = TrialDecode.Run(context, trial.Wiring with { SkippedBits = 0 });
        var restarted = WithoutChatter(fromFirstClock, source, aligned.Commands);
        var hasChatter = aligned.Wiring.Chatter.Count + restarted.Wiring.Chatter.Count > 0;
        return hasChatter && restarted.Score >= aligned.Score ? restarted : aligned;
    }

    /// <summary>With no D/C#, tries taking long transfers for pixels and short ones for commands.</summary>
    private Hypothesis AllowingForPixels(Hypothesis asCommands)
    {
        var fault = new MissingDc();
        var hasNamedDc = context.Named.TryGetValue(PinRole.Dc, out var dc) && !context.StaysHigh(dc);
        if (!fault.CanOccurOn(asCommands.Wiring) || asCommands.Commands.InvalidWords == 0 || hasNamedDc)
            return asCommands;
        var sorted = new Hypothesis(context, asCommands.Trial, asCommands.Source, fault);
        return sorted.IsCertain && sorted.Score > asCommands.Score && !HasSpareDc(sorted) ? sorted : asCommands;
    }

    // A D/C# that moves at the wrong moment spoils the words. That is a finding, and no reason to leave the line out.
    private bool HasSpareDc(Hypothesis sorted)
    {
        var changes = sorted.Repaired.DcChanges;
        var spare = context.NonPeriodic.FindAll(channel => !sorted.Wiring.Uses(channel));
        var meter = new ControlLineMeter(context, sorted.Repaired, spare.AsChannelSet(), sorted.Wiring.Clock!.Value);
        bool MovesAsOften(int channel) => Math.Abs(context.EdgesOn(channel) - changes) <= changes / 2;
        return spare.Exists(channel => MovesAsOften(channel) && meter.ScoreAsDc(channel, changes) > 0);
    }

    private bool LacksSelect(Wiring wiring) =>
        wiring.Bus.IsSpi() && (wiring[PinRole.Cs] is not { } select || context.EdgesOn(select) == 0);

    private IEnumerable<Wiring> PlacesOnBus(TrialDecode trial)
    {
        var addressed = trial.Addresses(refused: false).Concat(trial.Addresses(refused: true));
        int Attempts(int address) =>
            trial.Events.Count(next => next.Kind == BusEventKind.Address && next.Value == address);

        // Of equal scores the first wins. A scan tries every address once, and the driver its own again and again.
        List<int> addresses = [.. DisplayAddresses.Intersect(addressed).OrderByDescending(Attempts)];
        if (context.Options.SevenBitAddress is { } given && !addresses.Contains(given))
            addresses.Add(given);
        if (addresses.Count == 0)
            return [trial.Wiring];
        return addresses.SelectMany(address =>
            I2cSwitches.Places(trial, trial.Wiring with { Address = address }, context.Options.Branch)
        );
    }

    private Hypothesis WithoutChatter(TrialDecode trial, WiringSource source, CommandStreamScore? alignedScore = null)
    {
        var hypothesis = new Hypothesis(context, trial, source);
        var commands = alignedScore ?? hypothesis.Commands;
        if (commands.Foreign is not null || !commands.MayHoldInitSequence)
            return hypothesis;
        var family = commands.Family;
        var wiring = trial.Wiring;
        List<TickRange> strays = LacksSelect(wiring) ? SpiAlignment.StrayClocks(context, wiring, family) : [];
        if (strays.Count > 0)
            trial = TrialDecode.Run(context, wiring with { Chatter = strays });
        var noise = new ChatterFinder(context, trial).Find(family);
        if (noise.Count > 0)
            trial = TrialDecode.Run(context, wiring with { Chatter = TickRange.Merge([.. strays, .. noise]) });
        return trial == hypothesis.Trial ? hypothesis : new Hypothesis(context, trial, source);
    }
}
