namespace OledTrace.Synthesis.Bench;

/// <summary>
/// Two displays that get one set-up at once, and then different pictures. The truth is the first to get its own.
/// </summary>
internal static class SharedSetUp
{
    private const Assets Needs = Assets.Display | Assets.Start | Assets.Length;

    // The turn after the first display's first update.
    private const int FirstOwnTurn = 2;

    public static BenchKind[] Kinds =>
        [
            new("set-up-to-two-selects", TwoSelects, Needs | Assets.Select | Assets.Channels)
            {
                Buses = BenchKind.Selected,
            },
            new("set-up-to-two-branches", TwoBranches, Needs, Assets.Switch) { Buses = BenchKind.I2c },
        ];

    private static void TwoSelects(Scene scene)
    {
        var select = scene.AddWire("twin display's select", true);
        scene.AfterSetUp.Add(() => select.Follow(scene.Host.Select!, scene.TrafficStart));
        AddTwin(scene, twin => scene.Host.Through(select, twin.Update));
    }

    private static void TwoBranches(Scene scene)
    {
        var address = scene.Dice.Number(0x70, 0x77);
        var branches = scene.Dice.Shuffled(Enumerable.Range(0, 8));
        var own = 1 << branches[0];
        var other = 1 << branches[1];
        void Open(int mask) => scene.I2c.WriteTo(address, (byte)mask);

        scene.Branch = branches[0];
        scene.BeforeSetUp.Add(() => Open(own | other));
        scene.AfterSetUp.Add(() => Open(own));
        AddTwin(scene, twin =>
        {
            Open(other);
            twin.Update();
            Open(own);
        });
    }

    private static void AddTwin(Scene scene, Action<Driver> update)
    {
        Driver? twin = null;
        scene.Plan.UsualUpdates = Math.Min(scene.Plan.UsualUpdates, 2);
        scene.AfterSetUp.Add(() => twin = scene.Driver.Twin());
        scene.Turns.Add(turn =>
        {
            if (turn >= FirstOwnTurn)
                update(twin!);
        });
    }
}
