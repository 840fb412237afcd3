namespace OledTrace.Synthesis.Bench;

/// <summary>An I2C bus on which nothing answers, as when the display has no supply.</summary>
internal static class Refusals
{
    // Every address but the general call and the last.
    private const int ScannedAddresses = 126;

    public static BenchKind[] Kinds =>
        [Refused("one-refused-address", OneTry), Refused("many-refused-addresses", Many)];

    private static BenchKind Refused(string name, Action<Scene> play)
    {
        void Apply(Scene scene)
        {
            scene.OtherDevice = () => play(scene);
            scene.RequiredFinding = "address-not-acknowledged";
        }

        return new(name, Apply, Assets.Channels | Assets.Start | Assets.End, Assets.Display)
        {
            Buses = BenchKind.I2c,
            Weight = 0.5,
        };
    }

    private static void OneTry(Scene scene) => Try(scene, scene.I2c.Address);

    /// <summary>A scan of the bus, or a driver that tries again and again.</summary>
    private static void Many(Scene scene)
    {
        var scans = scene.Dice.Toss();
        for (var address = 1; address <= ScannedAddresses; address++)
            Try(scene, scans ? address : scene.I2c.Address);
    }

    private static void Try(Scene scene, int address)
    {
        scene.I2c.Start();
        scene.I2c.Byte(address << 1, acknowledged: false);
        scene.I2c.Stop();
        scene.Wait(10, 200);
    }
}
