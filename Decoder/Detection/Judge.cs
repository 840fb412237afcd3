using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Turns a wiring into the hypotheses that it allows, each with its alignment and its start-up noise.
/// </summary>
internal sealed class Judge(Scene scene, bool isStartOfCapture = true)
{
    /// <summary>What the displays answer to, by the level of their SA0 pin.</summary>
    public static readonly int[] DisplayAddresses = [0x3C, 0x3D];

    /// <summary>One hypothesis, or on I2C one for each display that the traffic may be for.</summary>
    public List<Hypothesis> Consider(Wiring wiring, Basis basis, bool isAligned = false)
    {
        if (wiring.Bus.IsSpi() && !isAligned)
            wiring = SpiAlignment.Align(scene, wiring);
        if (wiring.Bus.IsParallel())
        {
            var orders = LatchOrder.Possible(scene, wiring).Select(leads => wiring with { DataLeadsLatch = leads });
            List<Hypothesis> readings =
            [
                .. orders.Select(ordered => AllowingForPixels(WithoutNoise(Trial.Run(scene, ordered), basis))),
            ];
            return readings is [var usual, var other] && usual.Trial.SaysTheSameAs(other.Trial) ? [usual] : readings;
        }

        var trial = Trial.Run(scene, wiring);
        if (wiring.Bus != BusKind.I2c)
            return [AllowingForPixels(OnSpi(trial, basis))];
        return PlacesOnBus(trial).ToList().ConvertAll(place => WithoutNoise(trial.For(place), basis));
    }

    /// <summary>The same for a later stretch of a capture, in which a word is known to begin at some time.</summary>
    public Hypothesis Reconsider(Wiring wiring, long wordStart)
    {
        var skipped = wiring.Bus.IsSpi() ? SpiAlignment.BitsToSkip(scene, wiring, wordStart) : 0;
        return WithoutNoise(Trial.Run(scene, wiring with { Disregarded = [], SkippedBits = skipped }), Basis.Waveform);
    }

    public Hypothesis Consider(Wiring wiring, Basis basis, HostFault fault) =>
        new(scene, Trial.Run(scene, wiring), basis, fault);

    private Hypothesis OnSpi(Trial trial, Basis basis)
    {
        var aligned = WithoutNoise(trial, basis);
        if (trial.Wiring.SkippedBits == 0 || !LacksSelect(trial.Wiring) || !aligned.Reading.MayHoldSetup)
            return aligned;

        // The skipped bits may be chatter, or the alignment that of a second boot after a restart in mid-word.
        var fromFirstClock = trial.Wiring with { SkippedBits = 0 };
        if (aligned.Wiring.Disregarded.Count == 0 && !HasStrayClocks(fromFirstClock, aligned.Reading.Family))
            return aligned;
        var restarted = WithoutNoise(Trial.Run(scene, fromFirstClock), basis, aligned.Reading);
        return restarted.Score >= aligned.Score ? restarted : aligned;
    }

    private bool HasStrayClocks(Wiring wiring, ChipFamily family) =>
        SpiAlignment.StrayClocks(scene, wiring, family).Count > 0;

    /// <summary>Without D/C#, the selections may still tell the pixels from the commands.</summary>
    private Hypothesis AllowingForPixels(Hypothesis asCommands)
    {
        var mayHavePixels = asCommands is { Wiring.LacksDc: true, Reading.Nonsense: > 0 };
        var hasNamedDc = scene.Named.TryGetValue(PinRole.Dc, out var dc) && !scene.StaysHigh(dc);
        if (!mayHavePixels || !asCommands.Wiring.Has(PinRole.Cs) || hasNamedDc)
            return asCommands;
        var sorted = new Hypothesis(scene, asCommands.Trial, asCommands.Basis, HostFault.NoDc);
        return sorted.IsCertain && sorted.Score > asCommands.Score && !HasSpareDc(sorted) ? sorted : asCommands;
    }

    // A D/C# that moves at the wrong moment spoils the words, and must not be left out for that.
    private bool HasSpareDc(Hypothesis sorted)
    {
        var spare = scene.Informative.FindAll(lane => !sorted.Wiring.Uses(lane));
        var changes = sorted.Meant.DcChanges;
        bool MovesAsOften(int lane) => scene.EdgesOn(lane) * 2 > changes && scene.EdgesOn(lane) <= (2 * changes) + 1;
        var steps = new StepMeter(scene, sorted.Meant, spare.AsLaneSet(), sorted.Wiring.Clock!.Value);
        return changes >= StepMeter.LeastChangesOfDc
            && spare.Exists(lane => MovesAsOften(lane) && steps.IsNearWords(lane));
    }

    private bool LacksSelect(Wiring wiring) =>
        wiring.Bus.IsSpi() && (wiring[PinRole.Cs] is not { } select || scene.EdgesOn(select) == 0);

    private IEnumerable<Wiring> PlacesOnBus(Trial trial)
    {
        var addressed = trial.Addresses(refused: false).Concat(trial.Addresses(refused: true));
        List<int> addresses = [.. DisplayAddresses.Intersect(addressed)];
        if (scene.Options.SevenBitAddress is { } given && !addresses.Contains(given))
            addresses.Add(given);
        if (addresses.Count == 0)
            return [trial.Wiring];
        return addresses.SelectMany(address =>
            I2cSwitches.Places(trial, trial.Wiring with { Address = address }, scene.Options.Branch)
        );
    }

    private Hypothesis WithoutNoise(Trial trial, Basis basis, Reading? onceAligned = null)
    {
        var hypothesis = new Hypothesis(scene, trial, basis);
        var reading = onceAligned ?? hypothesis.Reading;
        if (reading.Foreign is not null || !reading.MayHoldSetup)
            return hypothesis;
        var family = reading.Family;
        var wiring = trial.Wiring;
        List<TickRange> strays = LacksSelect(wiring) ? SpiAlignment.StrayClocks(scene, wiring, family) : [];
        if (strays.Count > 0)
            trial = Trial.Run(scene, wiring with { Disregarded = strays });
        var noise = new PowerUp(trial, family).Noise(scene.Window, isStartOfCapture);
        if (noise.Count > 0)
            trial = Trial.Run(scene, wiring with { Disregarded = TickRange.Merge([.. strays, .. noise]) });
        return trial == hypothesis.Trial ? hypothesis : new Hypothesis(scene, trial, basis);
    }
}
