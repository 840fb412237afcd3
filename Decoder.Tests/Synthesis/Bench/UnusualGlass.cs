namespace OledTrace.Synthesis.Bench;

/// <summary>Set-ups and modules that mislead a guess at the glass.</summary>
internal static class UnusualGlass
{
    private const int RamColumns = 128;
    private const int RamPages = 8;

    public static BenchKind[] Kinds =>
        [
            new("mux-ratio-replaced", MuxRatioReplaced, Assets.Display | Assets.Start),
            new("small-glass-elsewhere", Elsewhere, Assets.Display | Assets.Start | Assets.End | Assets.Addressing)
            {
                Weight = 0.5,
            },
        ];

    /// <summary>The library's set-up is for other glass, and the application corrects it before it draws.</summary>
    private static void MuxRatioReplaced(Scene scene)
    {
        var plan = scene.Plan;
        plan.Libraries = plan.Libraries.Where(library => library.SetUp.Contains("MUX", StringComparison.Ordinal));
        plan.ReplacesMuxRatio = true;
    }

    /// <summary>Narrow glass off the middle columns, and perhaps on later pages, which the start line shows.</summary>
    private static void Elsewhere(Scene scene)
    {
        var dice = scene.Dice;
        scene.Plan.NeedChip(chip => chip == Chips.Ssd1306 || chip == Chips.Ssd1315);
        scene.Plan.NeedPanel(size => size.Width < RamColumns);
        scene.Plan.Place = display =>
        {
            var spareColumns = RamColumns - display.Whole.Columns;
            var columns = Enumerable.Range(0, spareColumns + 1).Where(column => column != display.FirstColumn);
            return display with
            {
                FirstColumn = dice.Pick([.. columns]),
                FirstPage = dice.Toss() ? 0 : dice.Number(1, RamPages - display.Whole.Rows),
            };
        };
    }
}
