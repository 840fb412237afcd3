namespace OledTrace.Synthesis.Bench;

/// <summary>What firmware puts on a screen, as the bytes of its frame buffer.</summary>
internal static class Pictures
{
    private static readonly string[] Words = ["TEMP 21.5", "MENU", "BATT 87%", "HELLO", "WIFI OK", "12.04", "RPM 900"];

    public static byte[] Any(Dice dice, PanelSize size) =>
        dice.Pick<Func<Dice, PanelSize, byte[]>>(Dashboard, Dashboard, Text, Text, Menu, Dithered)(dice, size);

    /// <summary>A new picture for an area, as the value of the RAM cell at each column and row of the glass.</summary>
    public static Func<int, int, int> Cells(Dice dice, Display display, Area area)
    {
        if (display.HasShades)
            return Shaded(dice, display.Format, area);
        var frame = Any(dice, display.Glass.Size);
        return (column, page) => frame[(page * display.Glass.Width) + column];
    }

    /// <summary>Ink on black, on a plain ground or on a gradient, or a photograph.</summary>
    private static Func<int, int, int> Shaded(Dice dice, CellFormat format, Area area)
    {
        const int PageRows = 8;
        const double PhotographShare = 0.15;
        var size = new PanelSize(area.Columns * format.Width, (area.Rows + PageRows - 1) / PageRows * PageRows);
        var top = (1 << format.PixelBits) - 1;
        var art = Any(dice, size);
        var ink = dice.Pick(top, dice.Number(1, top));
        var ground = dice.Pick(0, 0, dice.Number(0, top));
        var slope = dice.Pick(0, 0, 1);
        var grain = dice.Chance(PhotographShare) ? dice.Bytes(size.Width * size.Height) : null;
        int Shade(int x, int y)
        {
            if (grain is not null)
                return (ground + (x * y) + grain[(y * size.Width) + x]) & top;
            var isInk = ((art[(y / PageRows * size.Width) + x] >> (y % PageRows)) & 1) == 1;
            return isInk ? ink : (ground + (slope * (x + y) / PageRows)) & top;
        }

        return (column, row) =>
            Enumerable
                .Range((column - area.Left) * format.Width, format.Width)
                .Aggregate(0, (cell, x) => (cell << format.PixelBits) | Shade(x, row - area.Top));
    }

    private static byte[] Dashboard(Dice dice, PanelSize size) =>
        Canvas.Dashboard(size.Width, size.Height, dice.Pick(Words), dice.Number(0, 50)).Bytes();

    private static byte[] Text(Dice dice, PanelSize size)
    {
        var canvas = new Canvas(size.Width, size.Height);
        var scale = dice.Number(1, 2);
        for (var top = dice.Number(0, 2); top < size.Height; top += 7 * scale)
            canvas.Text(dice.Number(0, 8), top, $"{dice.Pick(Words)} {dice.Pick(Words)} {dice.Pick(Words)}", scale);
        return canvas.Bytes();
    }

    /// <summary>Text with one page shown inverted.</summary>
    private static byte[] Menu(Dice dice, PanelSize size)
    {
        var bytes = Text(dice, size);
        foreach (ref var value in bytes.AsSpan(dice.Number(0, (size.Height / 8) - 1) * size.Width, size.Width))
            value = (byte)~value;
        return bytes;
    }

    /// <summary>A photograph's bytes are close to random.</summary>
    private static byte[] Dithered(Dice dice, PanelSize size) => dice.Bytes(size.Width * size.Height / 8);
}
