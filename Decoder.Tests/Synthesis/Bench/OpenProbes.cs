namespace OledTrace.Synthesis.Bench;

/// <summary>What a probe that is connected to nothing picks up.</summary>
internal static class OpenProbes
{
    public static BenchKind[] Kinds =>
        [
            new("clock-copy", ClockCopy, Assets.Channels),
            new("data-copy", DataCopy, Assets.Channels),
            new("edge-spikes", EdgeSpikes, Assets.Channels),
            new("mains-hum", MainsHum, Assets.Channels | Assets.Length),
        ];

    private static void ClockCopy(Scene scene) => scene.Bystanders.Add(() => Copy(scene, scene.Host.Clock));

    private static void DataCopy(Scene scene) =>
        scene.Bystanders.Add(() => Copy(scene, scene.Dice.Pick(scene.Host.Data)));

    private static void EdgeSpikes(Scene scene) =>
        scene.Bystanders.Add(() =>
        {
            var probe = scene.AddWire("spikes at clock edges", scene.Dice.Chance(0.3));
            var share = scene.Dice.Pick(0.01, 0.1, 0.5, 0.9);
            foreach (var time in scene.Host.Clock.Toggles)
            {
                if (scene.Dice.Chance(share))
                    probe.Pulse(time, scene.Plan.SamplePeriod * scene.Dice.Between(0.3, 1.1));
            }
        });

    private static void MainsHum(Scene scene)
    {
        var dice = scene.Dice;
        var period = Wire.Second / dice.Pick(50, 60);
        scene.Plan.Pause = Math.Max(scene.Plan.Pause, period);
        scene.Bystanders.Add(() =>
        {
            var probe = scene.AddWire("mains hum", false);
            var high = period * dice.Between(0.3, 0.5);
            var raggedFor = dice.Between(5, 200) * Wire.Microsecond;
            var maxBounces = scene.Until > 10 * Wire.Second ? 2 : 20;
            void Cross(double time)
            {
                probe.Chatter(dice, time - raggedFor, time, 2 * dice.Number(0, maxBounces));
                probe.Flip(time);
            }

            for (var time = -dice.Between(0, period); time < scene.Until; time += period)
            {
                Cross(time);
                Cross(time + high);
            }
        });
    }

    /// <summary>
    /// The copy is always at least a sample late, which tells it from the line even if it loses nothing.
    /// </summary>
    private static void Copy(Scene scene, Wire source)
    {
        // More than the skew between two probes can undo.
        const double MinLag = 6;
        var probe = scene.AddWire($"copy of {source.Name}", source.Initial);
        var delay = MinLag + (scene.Plan.SamplePeriod * scene.Dice.Between(1, 1.6));
        var lostShare = scene.Dice.Pick(0, 0.002, 0.02, 0.1, 0.3);
        for (var index = 0; index < source.Toggles.Count; index++)
        {
            if (!scene.Dice.Chance(lostShare))
                probe.Set(source.Toggles[index] + delay, source.LevelAfter(index + 1));
        }
    }
}
