using System.ComponentModel;
using System.Globalization;
using System.Text;

namespace OledTrace;

/// <summary>Keeps text from a capture or a file name from acting on a terminal or breaking XML.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SafeText
{
    // Enough to recognise the input, and short enough to leave the message on a line or two.
    private const int LongestQuote = 40;

    // More than the longest quote can take in UTF-8.
    private const int LongestQuoteBytes = 5 * LongestQuote;

    /// <summary>Spells out control and direction characters, line breaks included.</summary>
    public static string Printable(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var result = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
            result.Append(IsUnsafe(rune) ? $"\\u{rune.Value:X4}" : rune.ToString());
        return result.ToString();
    }

    /// <summary>A short, printable excerpt of input, in quotes, for an error message.</summary>
    public static string Quote(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var excerpt = text.Length > LongestQuote ? text[..LongestQuote] + "..." : text;
        return $"'{Printable(excerpt)}'";
    }

    internal static string Quote(ReadOnlySpan<byte> utf8) =>
        Quote(Encoding.UTF8.GetString(utf8[..Math.Min(utf8.Length, LongestQuoteBytes)]));

    private static bool IsUnsafe(Rune rune)
    {
        var isBarredFromXml = rune.Value is 0xFFFE or 0xFFFF;
        var isInvisible =
            Rune.GetUnicodeCategory(rune)
            is UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator;
        return isBarredFromXml || isInvisible;
    }
}
