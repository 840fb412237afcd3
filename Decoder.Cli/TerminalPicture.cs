namespace OledTrace.Cli;

/// <summary>
/// Draws pictures with block characters. Where the terminal is too small for those, one-bit pictures are drawn in
/// braille, and others are shrunk.
/// </summary>
internal static class TerminalPicture
{
    public const char NeverWritten = '░';

    // The frame takes a column on each side, and a line above and below.
    private const int FrameSize = 2;

    // Indexed by the upper pixel in bit 0 and the lower in bit 1.
    private const string HalfBlocks = " ▀▄█";
    private const char BlankBraille = '\u2800';

    private static readonly CellSize BlockCell = new(Across: 1, Down: 2);
    private static readonly CellSize BrailleCell = new(Across: 2, Down: 4);

    // The bit of each braille dot, row by row.
    private static readonly int[] BrailleDots = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

    /// <param name="page">Where to draw.</param>
    /// <param name="picture">What to draw.</param>
    /// <param name="otherLines">How many lines of the screen are needed for text.</param>
    /// <param name="canScroll">Whether the picture may be taller than the screen.</param>
    /// <param name="darkLabel">Why the real glass is dark, if it is. It is written across the picture.</param>
    public static void Draw(
        TerminalPage page,
        Picture picture,
        int otherLines,
        bool canScroll,
        string? darkLabel = null
    )
    {
        if (picture.HasShades)
        {
            DrawShaded(page, picture, canScroll ? int.MaxValue : page.Style.Rows - otherLines, darkLabel);
            return;
        }

        var fitsDown = (picture.Height / BlockCell.Down) + FrameSize + otherLines <= page.Style.Rows;
        var cell = FitsAcross(page, picture) && fitsDown ? BlockCell : BrailleCell;
        var legend = HasUnknownPixels(picture) ? $" {NeverWritten} never written " : "";
        DrawCells(page, picture, cell, legend, (x, y) => Character(picture, cell, x, y).ToString(), darkLabel);
    }

    public static void DrawDifference(TerminalPage page, Picture expected, Picture actual)
    {
        var cell = FitsAcross(page, actual) ? BlockCell : BrailleCell;
        var legend = " - lost  + gained  x mixed ";
        if (expected.HasShades || actual.HasShades)
            cell = CellThatFits(actual, page.Style.Columns, int.MaxValue);
        if (expected.HasShades && actual.HasShades)
            legend += " ~ other shade ";

        DrawCells(page, actual, cell, legend, (x, y) => Change(page, expected, actual, cell, x, y));
    }

    private static void DrawShaded(TerminalPage page, Picture picture, int rows, string? darkLabel)
    {
        var cell = CellThatFits(picture, page.Style.Columns, rows);
        var mark = page.Style.UsesColour ? "violet:" : NeverWritten.ToString();
        var legend = HasUnknownPixels(picture) ? $" {mark} never written " : "";
        if (cell.Across > 1)
            legend += $" shrunk 1:{cell.Across} ";
        DrawFramed(page, picture, cell, legend, new ShadedLines(picture, cell.Across, page.Style).LineAt, darkLabel);
    }

    private static CellSize CellThatFits(Picture picture, int columns, int rows)
    {
        var across = CellsFor(picture.Width, Math.Max(1, columns - FrameSize));
        var down = CellsFor(CellsFor(picture.Height, BlockCell.Down), Math.Max(1, rows - FrameSize));
        var side = Math.Max(across, down);
        return new CellSize(side, BlockCell.Down * side);
    }

    private static int CellsFor(int pixels, int perCell) => ((pixels - 1) / perCell) + 1;

    private static bool FitsAcross(TerminalPage page, Picture picture) =>
        picture.Width + FrameSize <= page.Style.Columns;

    private static bool HasUnknownPixels(Picture picture)
    {
        for (var y = 0; y < picture.Height; y++)
        {
            for (var x = 0; x < picture.Width; x++)
            {
                if (picture[x, y] == Pixel.Unknown)
                    return true;
            }
        }

        return false;
    }

    /// <summary>The pixel with this index, row by row, in the cell at x and y. Beyond the picture it is dark.</summary>
    private static Pixel PixelOf(Picture picture, CellSize cell, int x, int y, int index)
    {
        var column = x + (index % cell.Across);
        var row = y + (index / cell.Across);
        return column < picture.Width && row < picture.Height ? picture[column, row] : Pixel.Dark;
    }

    private static char Character(Picture picture, CellSize cell, int x, int y)
    {
        var isBraille = cell == BrailleCell;
        var dots = 0;
        var hasUnknown = false;
        for (var index = 0; index < cell.Pixels; index++)
        {
            var pixel = PixelOf(picture, cell, x, y, index);
            if (pixel == Pixel.Lit)
                dots |= isBraille ? BrailleDots[index] : 1 << index;
            hasUnknown |= pixel == Pixel.Unknown;
        }

        if (dots == 0)
            return hasUnknown ? NeverWritten : ' ';
        return isBraille ? (char)(BlankBraille + dots) : HalfBlocks[dots];
    }

    private static string Change(TerminalPage page, Picture expected, Picture actual, CellSize cell, int x, int y)
    {
        var hasLost = false;
        var hasGained = false;
        var hasLit = false;
        for (var index = 0; index < cell.Pixels; index++)
        {
            var wasLit = PixelOf(expected, cell, x, y, index) == Pixel.Lit;
            var isLit = PixelOf(actual, cell, x, y, index) == Pixel.Lit;
            hasLost |= wasLit && !isLit;
            hasGained |= isLit && !wasLit;
            hasLit |= isLit;
        }

        if (hasLost && hasGained)
            return page.Paint("x", Emphasis.Doubtful);
        if (hasLost)
            return page.Paint("-", Emphasis.Bad);
        if (hasGained)
            return page.Paint("+", Emphasis.Good);
        if (HasOtherShade(expected, actual, cell, x, y))
            return page.Paint("~", Emphasis.Doubtful);
        return hasLit ? "·" : " ";
    }

    private static bool HasOtherShade(Picture expected, Picture actual, CellSize cell, int left, int top)
    {
        if (!expected.HasShades || !actual.HasShades)
            return false;
        for (var y = top; y < Math.Min(top + cell.Down, actual.Height); y++)
        {
            for (var x = left; x < Math.Min(left + cell.Across, actual.Width); x++)
            {
                if (expected.GetColour(x, y) != actual.GetColour(x, y))
                    return true;
            }
        }

        return false;
    }

    private static void DrawCells(
        TerminalPage page,
        Picture picture,
        CellSize cell,
        string legend,
        Func<int, int, string> cellAt,
        string? darkLabel = null
    )
    {
        var columns = Enumerable.Range(0, CellsFor(picture.Width, cell.Across));
        string LineAt(int y) => string.Concat(columns.Select(column => cellAt(column * cell.Across, y)));
        DrawFramed(page, picture, cell, legend, LineAt, darkLabel);
    }

    private static void DrawFramed(
        TerminalPage page,
        Picture picture,
        CellSize cell,
        string legend,
        Func<int, string> lineAt,
        string? darkLabel
    )
    {
        var width = CellsFor(picture.Width, cell.Across);
        var side = page.Paint("│", Emphasis.Minor);
        page.WriteLine(page.Paint($"┌{new string('─', width)}┐", Emphasis.Minor));
        var middle = CellsFor(picture.Height, cell.Down) / 2 * cell.Down;
        for (var y = 0; y < picture.Height; y += cell.Down)
        {
            var line = lineAt(y);
            if (darkLabel is not null && y == middle)
                line = page.Paint(darkLabel.PadLeft((width + darkLabel.Length) / 2).PadRight(width), Emphasis.Bad);
            else if (darkLabel is not null && !picture.HasShades)
                line = page.Paint(line, Emphasis.Minor);
            page.WriteLine(side + line + side);
        }

        var caption = legend.Length <= width ? legend : "";
        page.WriteLine(page.Paint($"└{caption.PadRight(width, '─')}┘", Emphasis.Minor));
    }

    /// <summary>The pixels that one character stands for.</summary>
    private sealed record CellSize(int Across, int Down)
    {
        public int Pixels => Across * Down;
    }
}
