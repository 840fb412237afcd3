namespace OledTrace.Synthesis.Bench;

/// <summary>Signals that are not clean, on a logic analyzer and on an oscilloscope.</summary>
internal static class SignalQuality
{
    private const Assets AllOfScope = Assets.Speed | Assets.Channels | Assets.Length;

    public static BenchKind[] Kinds =>
        [
            new("slow-edges", SlowEdges, Assets.Speed) { Buses = BenchKind.I2c, Weight = 0.5 },
            new("ringing", Ringing, Assets.Speed) { Weight = 0.5 },
            new("hidden-starts", HiddenStarts, Assets.Display | Assets.Speed | Assets.Wiring) { Buses = BenchKind.I2c },
            new("weak-acknowledge", WeakAcknowledge, Assets.Display | Assets.Channels) { Buses = BenchKind.I2c },
            new("missing-pull-up", MissingPullUp, Assets.Display | Assets.Channels, Assets.Wiring)
            {
                Buses = BenchKind.I2c,
                Weight = BenchKind.Rare,
            },
            OnScope("scope-noise", Noise, [.. BenchKind.I2c, .. BenchKind.Spi]),
            OnScope("scope-weak-acknowledge", HalfAcknowledge, BenchKind.I2c),
            OnScope("scope-weak-pull-up", WeakPullUp, BenchKind.I2c),
            OnScope("scope-5v-channel", FiveVoltChannel, [BusKind.I2c, BusKind.Spi3]),
        ];

    private static BenchKind OnScope(string name, Action<Scene, Scope> apply, BusKind[] buses) =>
        new(name, scene => apply(scene, Scope.Attach(scene)), Assets.Display | Assets.Wiring, AllOfScope)
        {
            Buses = buses,
            Weight = BenchKind.Rare,
        };

    private static void SlowEdges(Scene scene) =>
        AddBounces(scene, () => [scene.Host.Clock, scene.I2c.Sda], risesOnly: true);

    private static void Ringing(Scene scene) => AddBounces(scene, () => [scene.Host.Clock], scene.Dice.Toss());

    /// <summary>The fall of SDA couples into SCL, which reads low in that very sample. The chip ignores it.</summary>
    private static void HiddenStarts(Scene scene)
    {
        var share = scene.Dice.Pick(0.02, 0.1, 0.5);
        scene.Deserved.Add("glitch");
        scene.Distortions.Add(() =>
        {
            var host = scene.I2c;
            var step = scene.Plan.SamplePeriod / (1 + scene.Plan.CrystalError);
            var starts = host.Starts.FindAll(time => time > scene.From + step && time < scene.Until);
            if (starts.Count == 0)
                return;
            var surely = scene.Dice.Pick(starts);
            foreach (var start in starts.Where(time => time == surely || scene.Dice.Chance(share)))
            {
                // Midway between two samples, no skew of the probes parts the two edges.
                var fall = scene.From + ((Math.Floor((start - scene.From) / step) + 0.5) * step);
                host.Sda.Toggles[host.Sda.Toggles.IndexOf(start)] = fall;
                host.Clock.Toggles.AddRange([fall, fall + step]);
            }

            host.Clock.Toggles.Sort();
        });
    }

    /// <summary>The glass's resistance keeps the acknowledge above the threshold, and the host carries on.</summary>
    private static void WeakAcknowledge(Scene scene)
    {
        scene.Plan.HidesAcknowledge = true;
        scene.Deserved.Add("address-not-acknowledged");
    }

    /// <summary>Only leakage lifts SDA, so it gets high only where it is left alone for several bits.</summary>
    private static void MissingPullUp(Scene scene)
    {
        scene.IsMiswired = true;
        scene.Distortions.Add(() =>
        {
            var sda = scene.I2c.Sda;
            var driven = sda.Restart(true);
            var riseTime = scene.Plan.Period * scene.Dice.Between(2, 6);
            for (var index = 0; index < driven.Toggles.Count; index++)
            {
                var time = driven.Toggles[index];
                var isLast = index == driven.Toggles.Count - 1;
                if (!driven.LevelAfter(index + 1))
                    sda.Set(time, false);
                else if (isLast || driven.Toggles[index + 1] > time + riseTime)
                    sda.Set(time + riseTime, true);
            }
        });
    }

    private static void Noise(Scene scene, Scope scope)
    {
        scope.NoiseVolts = scene.Dice.Between(0.08, 0.2);
        scope.Overshoot = scene.Dice.Between(0.08, 0.18);
    }

    private static void HalfAcknowledge(Scene scene, Scope scope)
    {
        scope.AcknowledgeVolts = scene.Dice.Between(0.7, 1.2);
        scene.Deserved.Add("logic-level");
    }

    /// <summary>Only the host's internal pull-ups are there.</summary>
    private static void WeakPullUp(Scene scene, Scope scope)
    {
        scene.Plan.Period = 10_000;
        scene.Plan.Rate = 5_000_000;
        scope.RiseConstant = scene.Dice.Between(500, 900);
        scene.Deserved.Add("tR");
    }

    private static void FiveVoltChannel(Scene scene, Scope scope) =>
        scene.Bystanders.Add(() =>
        {
            var line = scene.AddWire("5 V signal", false);
            var period = scene.Until / scene.Dice.Between(3, 40);
            for (var time = period / 3; time < scene.Until; time += period)
                line.Pulse(time, period / 2);
            scope.FiveVoltWire = line;
        });

    /// <summary>Some edges cross the threshold, go back for about a sample, and cross it again.</summary>
    private static void AddBounces(Scene scene, Func<Wire[]> wires, bool risesOnly)
    {
        var share = scene.Dice.Pick(0.005, 0.05, 0.3);
        scene.Plan.NeedRate(24e6);
        scene.Plan.MinSamplesPerClock = 20;
        scene.Deserved.Add("glitch");
        scene.Doubt = "the chip may or may not have counted the spikes on its clock";
        scene.Distortions.Add(() =>
        {
            foreach (var wire in wires())
            {
                var clean = wire.Restart(wire.Initial);
                foreach (var time in clean.Toggles)
                {
                    wire.Flip(time);
                    var width = scene.Plan.SamplePeriod * scene.Dice.Between(0.6, 1.1);
                    if ((wire.Level || !risesOnly) && scene.Dice.Chance(share))
                        wire.Pulse(time + width, width);
                }
            }
        });
    }
}
