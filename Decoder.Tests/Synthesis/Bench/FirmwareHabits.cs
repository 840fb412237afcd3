namespace OledTrace.Synthesis.Bench;

/// <summary>Ways of driving a display that work, but that a first decoder does not expect.</summary>
internal static class FirmwareHabits
{
    public static BenchKind[] Kinds =>
        [
            new("select-per-byte", SelectPerByte, Assets.Select | Assets.Display) { Buses = BenchKind.Selected },
            new("select-tied-low", SelectTiedLow, Assets.Display, Assets.Select) { Buses = BenchKind.Selected },
            new("select-not-probed", SelectNotProbed, Assets.Display, Assets.Select) { Buses = BenchKind.Selected },
            new("unaddressed-frames", UnaddressedFrames, Assets.Display, Assets.Addressing),
            new("bit-banging", BitBanging, Assets.Speed),
            new("late-data", LateData, Assets.Speed | Assets.Display),
            new("minutes-of-idle", MinutesOfIdle, Assets.Length | Assets.Display) { Weight = 0.5 },
            new("one-partial-update", OnePartialUpdate, Assets.Display, Assets.Start | Assets.End | Assets.Addressing),
            new("black-screen", BlackScreen, Assets.Display),
            new("sixteen-byte-pieces", SixteenBytePieces, Assets.Display, Assets.Addressing),
            new("gaps-in-update", GapsInUpdate, Assets.Display | Assets.Length, Assets.Transfers),
            new("status-reads", StatusReads, Assets.Display) { Buses = BenchKind.Parallel },
            new("pixel-by-pixel", PixelByPixel, Assets.Display | Assets.Length, Assets.Addressing),
        ];

    private static void SelectPerByte(Scene scene) => scene.Plan.Select = SelectHabit.PerByte;

    private static void SelectTiedLow(Scene scene)
    {
        scene.Plan.Select = SelectHabit.TiedLow;
        scene.Plan.ProbesSelect = scene.Dice.Toss();
    }

    private static void SelectNotProbed(Scene scene) => scene.Plan.ProbesSelect = false;

    /// <summary>The window is set once, so D/C# stays high from then on.</summary>
    private static void UnaddressedFrames(Scene scene)
    {
        scene.Plan.Libraries = scene.Plan.Libraries.Where(library => library.UsesWindow);
        scene.Plan.IsUnaddressed = true;
        scene.Plan.NeedUpdates(2);
    }

    private static void BitBanging(Scene scene) => scene.Plan.Jitter = scene.Dice.Between(0.1, 1);

    /// <summary>Legal, but mostly in the same sample as the edge that reads it.</summary>
    private static void LateData(Scene scene)
    {
        var plan = scene.Plan;
        plan.NeedChip(ChipFacts.TakesLateData);
        plan.Jitter = Math.Max(plan.Jitter, 0.05);
        plan.Period = scene.Bus == BusKind.I2c ? scene.Dice.Pick(4000, 10_000) : scene.Dice.Pick(1000, 2000, 4000);
        plan.DataSetup = scene.Bus switch
        {
            BusKind.I2c => scene.Dice.Between(110, 250),
            BusKind.Spi4 or BusKind.Spi3 => scene.Dice.Between(22, 65),
            _ => scene.Dice.Between(47, 90),
        };
    }

    private static void MinutesOfIdle(Scene scene)
    {
        scene.Plan.NeedUpdates(2);
        var idleTurn = scene.Dice.Number(0, 2);
        scene.Turns.Add(turn =>
        {
            if (turn == idleTurn)
                scene.Now += scene.Dice.Between(60, 200) * Wire.Second;
        });
    }

    /// <summary>Mostly of a display that was set up before the capture.</summary>
    private static void OnePartialUpdate(Scene scene)
    {
        scene.Plan.IsPartial = true;
        scene.Plan.IsUpsideDown = false;
        if (scene.Dice.Chance(0.7))
            scene.StartCuts.Add(() => scene.From = scene.Driver.UpdateStarts[^1] - (20 * Wire.Microsecond));
    }

    private static void BlackScreen(Scene scene) => scene.Plan.IsBlack = true;

    private static void SixteenBytePieces(Scene scene)
    {
        scene.Plan.Libraries = scene.Plan.Libraries.Where(library => !library.UsesWindow);
        scene.Plan.PieceBytes = 16;
        scene.Plan.AddressesPieces = scene.Dice.Toss();
    }

    private static void StatusReads(Scene scene)
    {
        scene.Plan.NeedChip(ChipFacts.HasStatus);
        scene.Plan.ReadsStatus = true;
    }

    private static void PixelByPixel(Scene scene) => scene.Plan.DrawsSingleCells = true;

    private static void GapsInUpdate(Scene scene)
    {
        scene.Plan.PieceBytes ??= scene.Dice.Pick(32, 64, 128);
        scene.Plan.PieceGap = scene.Dice.Between(0.8, 1.5) * Wire.Millisecond;
        scene.Plan.Pause = Math.Max(scene.Plan.Pause, 30 * Wire.Millisecond);
    }
}
