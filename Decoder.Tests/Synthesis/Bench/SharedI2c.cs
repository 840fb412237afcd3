namespace OledTrace.Synthesis.Bench;

/// <summary>Other devices on the display's I2C bus.</summary>
internal static class SharedI2c
{
    private const Assets Shared = Assets.Display | Assets.Length;

    public static BenchKind[] Kinds =>
        [
            new("fast-sensors", FastSensors, Shared | Assets.Speed) { Buses = BenchKind.I2c },
            new("address-scan", AddressScan, Shared | Assets.Start) { Buses = BenchKind.I2c },
            new("high-speed-mode", HighSpeedMode, Shared | Assets.Speed) { Buses = BenchKind.I2c },
            new("ten-bit-addresses", TenBitAddresses, Shared) { Buses = BenchKind.I2c },
            new("i2c-switch", Switch, Shared | Assets.Start, Assets.Switch) { Buses = BenchKind.I2c },
        ];

    private static void FastSensors(Scene scene)
    {
        const double Period = 1000;
        const int EdgesPerPoll = 300;
        var dice = scene.Dice;
        var firstPolls = dice.Chance(0.15) ? Neighbours.LongWaitEdges / EdgesPerPoll : dice.Number(1, 30);
        scene.Plan.NeedRate(10e6);
        scene.Turns.Add(turn =>
        {
            scene.I2c.Period = Period;
            for (var polls = turn == 0 ? firstPolls : dice.Number(1, 20); polls > 0; polls--)
            {
                scene.I2c.ReadFrom(0x68, [0x3B], dice.Bytes(6));
                scene.I2c.ReadFrom(0x76, [0xF7], dice.Bytes(3));
            }

            scene.I2c.Period = scene.Plan.Period;
        });
    }

    private static void AddressScan(Scene scene) =>
        scene.BeforeSetUp.Add(() =>
        {
            const int FirstAddress = 0x08;
            const int LastAddress = 0x77;
            var host = scene.I2c;
            var sensor = scene.Dice.Pick(0x23, 0x48, 0x68, 0x76);
            for (var address = FirstAddress; address <= LastAddress; address++)
            {
                var isDisplay = address == host.Address && !scene.Plan.HidesAcknowledge;
                host.Start();
                host.Byte(address << 1, acknowledged: isDisplay || address == sensor);
                host.Stop();
            }
        });

    /// <summary>A master code that nobody acknowledges, then a repeated START and 3.4 MHz until the STOP.</summary>
    private static void HighSpeedMode(Scene scene)
    {
        const double Period = 294;
        var masterCode = 0x08 | scene.Dice.Number(1, 7);
        scene.Plan.NeedRate(24e6);
        scene.Turns.Add(_ =>
        {
            var host = scene.I2c;
            for (var reads = scene.Dice.Number(1, 10); reads > 0; reads--)
            {
                host.Start();
                host.Byte(masterCode, acknowledged: false);
                host.Period = Period;
                host.ReadFrom(0x48, [0x00], scene.Dice.Bytes(scene.Dice.Number(2, 16)));
                host.Period = scene.Plan.Period;
            }
        });
    }

    private static void TenBitAddresses(Scene scene)
    {
        var prefix = 0x78 | scene.Dice.Number(0, 3);

        // The second byte of the address may be the very byte that addresses a display.
        var lowByte = scene.Dice.Pick<byte>(0x78, 0x3C, scene.Dice.Byte());
        scene.Turns.Add(_ =>
        {
            for (var polls = scene.Dice.Number(1, 10); polls > 0; polls--)
            {
                scene.I2c.WriteTo(prefix, [lowByte, scene.Dice.Pick<byte>(0x00, 0x40), .. scene.Dice.Bytes(3)]);
                scene.I2c.ReadFrom(prefix, [lowByte], scene.Dice.Bytes(2));
            }
        });
    }

    /// <summary>A TCA9548A, with a display at the same address on each branch. The truth is the first one's.</summary>
    private static void Switch(Scene scene)
    {
        var address = scene.Dice.Number(0x70, 0x77);
        var branches = scene.Dice.Shuffled(Enumerable.Range(0, 8))[..scene.Dice.Pick(2, 2, 3)];
        var others = new Dictionary<int, Driver>();
        void Open(int branch) => scene.I2c.WriteTo(address, (byte)(1 << branch));

        scene.Plan.UsualUpdates = Math.Min(scene.Plan.UsualUpdates, 2);
        scene.BeforeSetUp.Add(() => Open(branches[0]));
        scene.Turns.Add(turn =>
        {
            if (turn == 0)
                return;
            foreach (var branch in branches.Skip(1))
            {
                Open(branch);
                if (others.TryAdd(branch, new Driver(scene, scene.Driver.Display)))
                    others[branch].SetUp();
                else
                    others[branch].Update();
            }

            if (turn <= scene.Plan.Updates)
                Open(branches[0]);
        });
    }
}
