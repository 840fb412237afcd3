namespace OledTrace.Synthesis.Bench;

/// <summary>Captures in which the display's clock has more than one speed.</summary>
internal static class BusSpeeds
{
    private const Assets AnySpeed = Assets.Display | Assets.Speed;

    // Enough that even the shortest period is proved too short.
    private const int SamplesPerFastClock = 8;

    public static BenchKind[] Kinds =>
        [
            new("slow-set-up", scene => TwoSpeeds(scene, setUpIsSlow: true), AnySpeed, Assets.OneSpeed),
            new("slow-frames", scene => TwoSpeeds(scene, setUpIsSlow: false), AnySpeed, Assets.OneSpeed),
            new("too-fast-boot-loader", TooFastBootLoader, Assets.Display | Assets.Start | Assets.Wiring, Assets.Speed)
            {
                Weight = 0.5,
            },
        ];

    /// <summary>The faster clock is the one that the sample rate is chosen for. Both are legal.</summary>
    private static void TwoSpeeds(Scene scene, bool setUpIsSlow)
    {
        var ratio = scene.Bus == BusKind.I2c ? scene.Dice.Pick(2, 4, 10) : scene.Dice.Pick(2, 4, 16, 40);
        var fast = 0.0;
        scene.BeforeSetUp.Add(() =>
        {
            fast = scene.Plan.Period;
            scene.SetPeriod(setUpIsSlow ? fast * ratio : fast);
        });
        scene.AfterSetUp.Add(() => scene.SetPeriod(setUpIsSlow ? fast : fast * ratio));
    }

    /// <summary>A whole set-up at a steady clock that no chip allows. The application then does it legally.</summary>
    private static void TooFastBootLoader(Scene scene)
    {
        var tooShort = scene.Bus switch
        {
            BusKind.I2c => 1000,
            BusKind.Spi4 or BusKind.Spi3 => 40,
            _ => 100,
        };
        scene.Plan.NeedRate(SamplesPerFastClock * Wire.Second / tooShort);
        scene.BreaksTiming = true;
        scene.EarlierBoots.Add(() =>
        {
            var legal = scene.Plan.Period;
            scene.SetPeriod(tooShort);
            scene.Driver.SetUp();
            scene.SetPeriod(legal);
            scene.Wait(5000, 200_000);
            if (scene.Dice.Toss())
                scene.Reset();
        });
    }
}
