using System.Text;

namespace OledTrace.Cli;

/// <summary>What the reader's terminal can do. The default is plain text of any size.</summary>
internal sealed record TextStyle(
    bool UsesColour = false,
    int Columns = int.MaxValue,
    int Rows = int.MaxValue,
    bool HasTrueColour = false,
    bool TakesEscapes = true
);

/// <summary>The library's reports on a terminal: colour where it is wanted, wrapped prose and drawn pictures.</summary>
internal sealed class TerminalPage(TextWriter writer, TextStyle style) : TextPage(writer)
{
    // The summary's text, which should fit on the screen with its picture.
    private const int SummaryLines = 20;

    public TextStyle Style => style;

    public string Paint(string text, Emphasis emphasis)
    {
        if (!style.UsesColour)
            return text;
        var code = emphasis switch
        {
            Emphasis.Heading => AnsiCode.Bold,
            Emphasis.Minor => AnsiCode.Faint,
            Emphasis.Good => AnsiCode.Green,
            Emphasis.Doubtful => AnsiCode.Yellow,
            _ => AnsiCode.Red,
        };
        return $"\e[{(int)code}m{text}\e[0m";
    }

    protected override string Emphasize(string text, Emphasis emphasis) => Paint(text, emphasis);

    /// <summary>
    /// Later lines are indented as far as the lead is long. Piped text has no width, so it can be searched.
    /// </summary>
    protected override void WriteParagraph(string lead, string text)
    {
        var line = new StringBuilder(lead);
        var indent = WidthOf(lead);
        var width = indent;
        foreach (var word in text.Split(' '))
        {
            if (width > indent && width + WidthOf(word) >= style.Columns)
            {
                WriteLine(line.ToString());
                line.Clear().Append(' ', indent);
                width = indent;
            }

            line.Append(word).Append(' ');
            width += WidthOf(word) + 1;
        }

        WriteLine(line.ToString());
    }

    protected override int WidthOf(string text)
    {
        var width = text.Length;
        for (var escape = text.IndexOf('\e'); escape >= 0; escape = text.IndexOf('\e', escape + 1))
            width -= text.IndexOf('m', escape) - escape + 1;
        return width;
    }

    protected override void DrawPicture(Picture picture) =>
        TerminalPicture.Draw(this, picture, SummaryLines, canScroll: true);

    protected override void DrawDarkPicture(Picture picture, string label) =>
        TerminalPicture.Draw(this, picture, SummaryLines, canScroll: true, label);

    protected override void DrawDifference(Picture expected, Picture actual) =>
        TerminalPicture.DrawDifference(this, expected, actual);

    private enum AnsiCode
    {
        Bold = 1,
        Faint = 2,
        Red = 31,
        Green = 32,
        Yellow = 33,
    }
}
