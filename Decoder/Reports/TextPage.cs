namespace OledTrace;

/// <summary>Why a piece of text should stand out, or not.</summary>
public enum Emphasis
{
    /// <summary>A label or a heading.</summary>
    Heading,

    /// <summary>It matters little.</summary>
    Minor,

    /// <summary>All is well.</summary>
    Good,

    /// <summary>It needs a look.</summary>
    Doubtful,

    /// <summary>It is wrong.</summary>
    Bad,
}

/// <summary>
/// Where reports for people are written. By itself it gives plain ASCII layout with unbroken lines.
/// Derive from it to add colour, wrap prose or draw pictures better.
/// </summary>
public class TextPage(TextWriter writer)
{
    // Fits the longest label, "Registers".
    private const int LabelWidth = 9;
    private const string ColumnGap = "  ";

    private readonly TextWriter _writer = writer ?? throw new ArgumentNullException(nameof(writer));

    /// <summary>Writes a line that is never wrapped.</summary>
    public void WriteLine(string text = "")
    {
        ArgumentNullException.ThrowIfNull(text);
        _writer.Write(text.AsSpan().TrimEnd(' '));
        _writer.Write('\n');
    }

    /// <summary>Writes a label with prose beside it. An empty label continues the field before.</summary>
    public void WriteField(string label, string text)
    {
        ArgumentNullException.ThrowIfNull(label);
        WriteParagraph(Emphasize(label.PadRight(LabelWidth), Emphasis.Heading) + " ", text);
    }

    /// <summary>Writes rows of cells in aligned columns.</summary>
    /// <param name="rows">The cells of each row.</param>
    /// <param name="rightAligned">The indexes of the columns to align on the right. The last one never is.</param>
    public void WriteTable(IReadOnlyList<IReadOnlyList<string>> rows, params int[] rightAligned)
    {
        ArgumentNullException.ThrowIfNull(rows);
        WriteIndentedTable("", rows, rightAligned);
    }

    internal void WriteIndentedTable(string indent, IReadOnlyList<IReadOnlyList<string>> rows, int[] rightAligned)
    {
        var widths = new Dictionary<int, int>();
        foreach (var row in rows)
        {
            foreach (var (column, cell) in row.SkipLast(1).Index())
                widths[column] = Math.Max(widths.GetValueOrDefault(column), WidthOf(cell));
        }

        string Pad(string cell, int column)
        {
            var padding = new string(' ', widths[column] - WidthOf(cell));
            return rightAligned.Contains(column) ? padding + cell : cell + padding;
        }

        foreach (var row in rows)
            WriteLine(indent + string.Join(ColumnGap, row.SkipLast(1).Select(Pad).Concat(row.TakeLast(1))));
    }

    /// <summary>Writes prose, which may be wrapped beside its <paramref name="lead"/>.</summary>
    protected internal virtual void WriteParagraph(string lead, string text) => WriteLine(lead + text);

    /// <summary>Marks a piece of text up. The result is passed back within lines, fields and cells.</summary>
    protected internal virtual string Emphasize(string text, Emphasis emphasis) => text;

    /// <summary>How many columns a text takes, without what <see cref="Emphasize"/> has added.</summary>
    protected virtual int WidthOf(string text) => text.Length;

    /// <summary>Draws a picture: # where it is lit, a dot where it is dark, and ? where it was never written.</summary>
    protected internal virtual void DrawPicture(Picture picture) => Draw(picture, (x, y) => picture[x, y] switch
            {
                Pixel.Lit => '#',
                Pixel.Dark => '.',
                _ => '?',
            });

    /// <summary>Draws what a glass would show that is dark in truth, with a label that says why.</summary>
    protected internal virtual void DrawDarkPicture(Picture picture, string label)
    {
        WriteLine($"[ {label} ]");
        DrawPicture(picture);
    }

    /// <summary>
    /// Draws how two pictures of one size differ: - where a lit pixel is lost, + where one is gained.
    /// </summary>
    protected internal virtual void DrawDifference(Picture expected, Picture actual) =>
        Draw(actual, (x, y) => (expected.IsLit(x, y), actual.IsLit(x, y)) switch
            {
                (true, true) => '#',
                (true, false) => '-',
                (false, true) => '+',
                (false, false) => '.',
            });

    private void Draw(Picture picture, Func<int, int, char> characterAt)
    {
        for (var y = 0; y < picture.Height; y++)
            WriteLine(string.Concat(Enumerable.Range(0, picture.Width).Select(x => characterAt(x, y))));
    }
}
