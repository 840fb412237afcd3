namespace OledTrace.Synthesis.Bench;

/// <summary>What the analyzer does to a good signal.</summary>
internal static class Sampling
{
    private const double LongestSkew = 5;

    // Just inside the 100 ppm that are allowed for, as a rate that is that much low lengthens a sample by a little
    // more.
    private const double CrystalError = 99.9e-6;

    public static BenchKind[] Kinds =>
        [
            new("fast-spi-at-24mhz", FastSpi, Takes: Assets.Speed) { Buses = BenchKind.Spi, Weight = 0.5 },
            new("fast-i2c-at-1mhz", FastI2c, Takes: Assets.Speed) { Buses = BenchKind.I2c, Weight = 0.5 },
            new("probe-skew", ProbeSkew),
            new("crystal-off", CrystalOff),
            new("export-without-rate", ExportWithoutRate, Takes: Assets.Length) { Weight = BenchKind.Rare },
        ];

    private static void FastSpi(Scene scene)
    {
        scene.Plan.NeedChip(ChipFacts.IsFast);
        Undersample(scene, period: scene.Dice.Pick(100, 125), rate: 24_000_000);
    }

    private static void FastI2c(Scene scene) => Undersample(scene, period: 2500, rate: 1_000_000);

    private static void ProbeSkew(Scene scene) =>
        scene.Finishes.Add(() => scene.Wires.ForEach(wire => wire.Skew = scene.Dice.Between(0, LongestSkew)));

    private static void CrystalOff(Scene scene)
    {
        scene.Plan.CrystalError = scene.Dice.Pick(-CrystalError, CrystalError);
        scene.Plan.RunsAtLimit = true;
    }

    private static void ExportWithoutRate(Scene scene) => scene.Plan.StatesRate = false;

    private static void Undersample(Scene scene, double period, long rate)
    {
        scene.Plan.Period = period;
        scene.Plan.Rate = rate;
        scene.Deserved.Add("undersampled");
        scene.Doubt = "a phase of the clock may be a single sample";
    }
}
