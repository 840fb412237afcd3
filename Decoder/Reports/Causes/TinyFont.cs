namespace OledTrace.Reports.Causes;

/// <summary>Capitals and digits of three by five dots, for labels in images.</summary>
internal static class TinyFont
{
    public const int Height = 5;

    private const int Width = 3;
    private const string Characters = "abcdefghijklmnopqrstuvwxyz0123456789-";

    // An octal digit for each row, from the top.
    private static readonly string[] Glyphs = (
        "25755 65656 34443 65556 74647 74644 34553 55755 72227 11152 55655 44447 57755 65555 25552 65644 25563 65655 "
        + "34216 72222 55557 55552 55775 55255 55222 71247 75557 26227 61247 61216 55711 74616 34757 "
        + "71222 75757 75716 00700"
    ).Split(' ');

    /// <summary>The dots of a text in lower case. Any other character is a space.</summary>
    public static IEnumerable<(int X, int Y)> Dots(string text) =>
        from entry in text.Index()
        let glyph = Characters.IndexOf(entry.Item, StringComparison.Ordinal)
        where glyph >= 0
        from y in Enumerable.Range(0, Height)
        from x in Enumerable.Range(0, Width)
        where (((Glyphs[glyph][y] - '0') >> (Width - 1 - x)) & 1) == 1
        select ((entry.Index * (Width + 1)) + x, y);
}
