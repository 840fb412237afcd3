namespace OledTrace.Synthesis.Bench;

/// <summary>Chooses what part of the glass an update draws.</summary>
internal sealed class UpdateAreas(Scene scene, Display display)
{
    /// <summary>A usual one-bit screen. A colour one has up to 32 times that, which is slow to make and read.</summary>
    public const int MaxWindowBytes = 1024;

    // With an address for each, these are as many bytes as a window.
    private const int MaxSingleCells = 160;

    // A few letters of text.
    private const int MinWindowWidth = 16;
    private const int MinWindowHeight = 8;

    private Dice Dice => scene.Dice;

    public Area Next(bool isFirst)
    {
        if (scene.Plan.DrawsSingleCells)
            return display.HasShades ? Window(MaxSingleCells) : Pages();
        if (display.HasShades)
        {
            var isWhole = isFirst && scene.Plan.FillsShadedScreen && !scene.Plan.IsPartial;
            return isWhole ? display.Whole : Window(MaxWindowBytes / display.Format.Bytes);
        }

        return scene.Plan.IsPartial ? Pages() : display.Whole;
    }

    /// <summary>One page or two, and at least half of the width.</summary>
    private Area Pages()
    {
        var width = display.Whole.Columns;
        var columns = Dice.Toss() ? width : Dice.Number(width / 2, width);
        return Anywhere(columns, Dice.Number(1, 2));
    }

    private Area Window(int cells)
    {
        var widest = Math.Min(display.Whole.Columns, cells / MinWindowHeight);
        var columns = Dice.Toss() ? widest : Dice.Number(MinWindowWidth / display.Format.Width, widest);
        var tallest = Math.Min(display.Whole.Rows, cells / columns);
        return Anywhere(columns, Dice.Number(MinWindowHeight, tallest));
    }

    private Area Anywhere(int columns, int rows)
    {
        var left = Dice.Number(0, display.Whole.Columns - columns);
        return new Area(left, columns, Dice.Number(0, display.Whole.Rows - rows), rows);
    }
}
