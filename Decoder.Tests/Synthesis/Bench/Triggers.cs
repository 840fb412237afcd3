namespace OledTrace.Synthesis.Bench;

/// <summary>Where a capture begins and ends.</summary>
internal static class Triggers
{
    // The first sample comes after the edge has reached even the slowest probe.
    private const double TriggerDelay = 6;

    private const Assets LongTransfers = Assets.Display | Assets.Length | Assets.Addressing | Assets.Transfers;

    // The glass that takes 1,024 bytes.
    private const int MinLongTransferPixels = 128 * 64;

    public static BenchKind[] Kinds =>
        [
            new("starts-on-first-edge", StartsOnFirstEdge, Takes: Assets.Start),
            new("starts-in-set-up", StartsInSetUp, Assets.Display, Assets.Start),
            new("starts-in-frame", StartsInFrame, Assets.Display, Assets.Start),
            new("starts-in-long-transfer", StartsInLongTransfer, LongTransfers, Assets.Start) { Buses = BenchKind.I2c },
            new("ends-anywhere", EndsAnywhere, Takes: Assets.End),
        ];

    private static void StartsOnFirstEdge(Scene scene)
    {
        scene.StartsOnFirstEdge = true;
        scene.StartCuts.Add(() =>
            scene.From = scene.Host.Trigger.Toggles.First(time => time >= scene.TrafficStart) + TriggerDelay
        );
    }

    private static void StartsInSetUp(Scene scene)
    {
        scene.Plan.IsUpsideDown = false;
        scene.StartCuts.Add(() =>
        {
            var command = scene.Dice.Pick(scene.Driver.SetUpCommands);
            scene.From = scene.Dice.Between(command.Start, command.End);
        });
    }

    private static void StartsInFrame(Scene scene)
    {
        scene.Plan.NeedUpdates(2);
        scene.StartCuts.Add(() =>
        {
            // Mostly a whole update follows.
            var latest = scene.Dice.Chance(0.9) ? scene.Driver.UpdateStarts[^1] : scene.Until;
            var pixels = scene.Dice.Pick(scene.Driver.Pixels.FindAll(sent => sent.Start < latest));
            scene.From = scene.Dice.Between(pixels.Start, pixels.End);
        });
    }

    /// <summary>The first screen is one transfer, so no START comes for a long time. Another update follows.</summary>
    private static void StartsInLongTransfer(Scene scene)
    {
        var plan = scene.Plan;
        plan.Libraries = plan.Libraries.Where(library => library.UsesWindow && library.I2cPiece == int.MaxValue);
        plan.NeedPanel(size => size.Width * size.Height >= MinLongTransferPixels);
        plan.FillsShadedScreen = true;
        plan.UsualUpdates = 2;
        plan.NeedUpdates(2);
        scene.StartCuts.Add(() =>
        {
            var pixels = scene.Dice.Pick(scene.Driver.Pixels[..scene.Driver.Display.Whole.Cells]);
            scene.From = scene.Dice.Between(pixels.Start, pixels.End);
        });
    }

    private static void EndsAnywhere(Scene scene) =>
        scene.EndCuts.Add(() =>
        {
            if (scene.OtherDevice is not null)
            {
                scene.Until = scene.Dice.Between((scene.TrafficStart + scene.Until) / 2, scene.Until);
                return;
            }

            // Without one whole boot in it, a capture that ends before AF would not show whether the display is on.
            var driver = scene.Driver;
            var isOneBoot = scene.From == 0 && scene.EarlierBoots.Count == 0;
            var switchedOn = driver.Commands.Last(command => command.Bytes[0] == Driver.DisplayOn).End;
            var earliest = isOneBoot ? scene.TrafficStart : Math.Max(scene.From, switchedOn);
            List<double> moments =
            [
                .. driver.Commands.Select(command => command.End),
                .. driver.Pixels.Select(pixels => pixels.End),
            ];
            moments.RemoveAll(time => time <= earliest);
            if (moments.Count > 0)
                scene.Until = scene.Dice.Pick(moments) + scene.Dice.Between(0, 9 * scene.Plan.Period);
        });
}
