namespace OledTrace.Synthesis.Bench;

/// <summary>Chooses what part of the glass an update draws.</summary>
internal sealed class UpdateAreas(Scene scene, Display display)
{
    /// <summary>A usual one-bit screen. A colour one has up to 32 times that, which is slow to make and read.</summary>
    public const int MaxWindowBytes = 1024;

    // A few letters of text.
    private const int MinWindowWidth = 16;
    private const int MinWindowHeight = 8;

    private Dice Dice => scene.Dice;

    public Area Next(bool isFirst)
    {
        if (display.HasShades)
            return isFirst && scene.Plan.FillsShadedScreen && !scene.Plan.IsPartial ? display.Whole : Window();
        return scene.Plan.IsPartial ? Pages() : display.Whole;
    }

    /// <summary>One page or two, and at least half of the width.</summary>
    private Area Pages()
    {
        var width = display.Whole.Columns;
        var columns = Dice.Toss() ? width : Dice.Number(width / 2, width);
        return Anywhere(columns, Dice.Number(1, 2));
    }

    private Area Window()
    {
        var format = display.Format;
        var cells = MaxWindowBytes / format.Bytes;
        var widest = Math.Min(display.Whole.Columns, cells / MinWindowHeight);
        var columns = Dice.Toss() ? widest : Dice.Number(MinWindowWidth / format.Width, widest);
        var tallest = Math.Min(display.Whole.Rows, cells / columns);
        return Anywhere(columns, Dice.Number(MinWindowHeight, tallest));
    }

    private Area Anywhere(int columns, int rows)
    {
        var left = Dice.Number(0, display.Whole.Columns - columns);
        return new Area(left, columns, Dice.Number(0, display.Whole.Rows - rows), rows);
    }
}
