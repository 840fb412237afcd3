namespace OledTrace.Synthesis.Bench;

/// <summary>Probes and wires that are not where they would be expected.</summary>
internal static class WiringFaults
{
    private const Assets Needs = Assets.Display | Assets.Start | Assets.End;

    public static BenchKind[] Kinds =>
        [
            new("shuffled-data", ShuffledData) { Buses = BenchKind.Parallel },
            new("spi-named-scl-sda", NamedAsI2c, Assets.Channels) { Buses = BenchKind.Spi },
            new("wire-on-wrong-pin", WireOnWrongPin, Needs, Assets.Wiring | Assets.Select) { Weight = BenchKind.Rare },
            new("inverted-select", InvertedSelect, Needs, Assets.Wiring | Assets.Select)
            {
                Buses = BenchKind.Selected,
                Weight = BenchKind.Rare,
            },
        ];

    private static void ShuffledData(Scene scene) => scene.Plan.ShufflesData = true;

    /// <summary>Many SPI modules print SCL and SDA beside these pins, and the user copies that.</summary>
    private static void NamedAsI2c(Scene scene) =>
        scene.Finishes.Add(() =>
        {
            scene.Host.Clock.Label = "SCL";
            scene.Host.Data[0].Label = "SDA";
            if (scene.Dice.Toss())
                return;
            foreach (var (role, wire) in scene.Host.Pins)
                wire.Label ??= role.ToString().ToUpperInvariant();
        });

    /// <summary>Not CS#: one that never moves looks just like one that is not probed.</summary>
    private static void WireOnWrongPin(Scene scene)
    {
        scene.IsMiswired = true;
        scene.Distortions.Add(() =>
        {
            var host = scene.Host;
            List<Wire> needed = [scene.Dice.Pick(host.Data)];

            // A select around each access reads just like a strobe.
            if (host is not ParallelHost || scene.Plan.Select != SelectHabit.PerByte)
                needed.Add(host.Clock);
            if (host.Pins.TryGetValue(PinRole.Dc, out var dc))
                needed.Add(dc);
            var wire = scene.Dice.Pick(needed);
            wire.Restart(scene.Dice.Toss());
            wire.IsTied = true;
        });
    }

    private static void InvertedSelect(Scene scene)
    {
        scene.IsMiswired = true;
        scene.Distortions.Add(() => scene.Host.Select!.Invert());
    }
}
