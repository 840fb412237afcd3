using System.Buffers.Text;
using System.Text.RegularExpressions;
using OledTrace.Basics;

namespace OledTrace.Captures.Listings;

/// <summary>
/// The annotations of PulseView, "120-184 I²C: Address/Data: Data write: AE", and of sigrok-cli, "i2c-1: Data write:
/// AE". The range of samples may be absent, and neither program states the rate.
/// </summary>
internal sealed partial class SigrokListing : AnnotatedListing
{
    // A command line or a title may stand above the annotations, but a document that quotes some is no listing.
    private const int MaxLinesAbove = 10;

    private const string Samples = "(?<range>[0-9]+-[0-9]+[ \t]+)";
    private const string Instance = "(?<instance>[a-z][a-z0-9_]*-[0-9]+)";
    private const string I2cRow = "[^:]+: (?:Address/[Dd]ata|Bits)";

    private readonly bool _hasSamples;

    private SigrokListing(CaptureInput input, string format, long firstLine, bool hasSamples)
        : base(format, new TextLines(input.Open()))
    {
        Lines.SkipTo(firstLine - 1);
        _hasSamples = hasSamples;
        var rate = hasSamples ? input.Options.SampleRate : null;
        Time = rate is { } hertz ? new TimeBase(hertz) : TimeBase.LineNumbers;
        if (rate is not null)
            return;

        var remedy = hasSamples
            ? $"Give the rate of its sample numbers with {Terms.SampleRate}."
            : $"For times, add --protocol-decoder-samplenum to sigrok-cli, and give {Terms.SampleRate} here.";
        Warn($"The listing has no times, so nothing that rests on a wait is checked. {remedy}");
        if (!hasSamples)
            WarnOfIdleRate(input.Options);
    }

    public static Listing? TryOpen(CaptureInput input)
    {
        if (!input.IsText)
            return null;

        using var lines = TextLines.OfHead(input);
        var lineAbove = 0L;
        for (var count = 0; count <= MaxLinesAbove && lines.Next(); count++)
        {
            if (Prefix().Match(lines.ToString()) is not { Success: true } match)
            {
                lineAbove = lines.Number;
                continue;
            }

            RequireI2c(lines);
            var program = match.Groups["instance"].Success ? "sigrok-cli" : "PulseView";
            return new SigrokListing(input, $"{program} I2C listing", lineAbove + 1, match.Groups["range"].Success);
        }

        return null;
    }

    protected override bool ReadLine()
    {
        if (!Lines.Next())
            return false;

        var line = Trimmed(Lines.Current);
        var position = Lines.Number;
        if (_hasSamples && !TakeRange(ref line, out position))
            return Reject("a range of samples", Lines.Current);

        var annotation = Find(line, out var source);
        if (source.IsEmpty)
            return Reject(Annotation.Wanted, Lines.Current);
        var isBit = source.EndsWith(": Bits"u8) || annotation is { Kind: AnnotationKind.Detail };
        if (isBit)
            return true;

        // Other decoders have a Start and a Stop too.
        var showsI2c = annotation is { IsByte: true } || (annotation is not null && NamesI2c(source));
        if (!IsOwnSource(source, showsI2c))
            return true;
        if (annotation is null)
            return Reject(Annotation.Wanted, Lines.Current);
        Add(annotation.Value, position);
        return true;
    }

    private static void RequireI2c(TextLines lines)
    {
        do
        {
            // PulseView writes row after row, so the head of a real export holds nothing but bits.
            var annotation = Find(Trimmed(lines.Current), out var source);
            if (annotation is { IsByte: true } || source.EndsWith("I²C: Bits"u8) || source.EndsWith("I2C: Bits"u8))
                return;
        } while (lines.Next());

        throw CaptureException.Unrecognised(
            "This is a decoder's listing without I2C bytes. One of SPI lacks D/C#. Save the session as .sr instead."
        );
    }

    private static bool NamesI2c(ReadOnlySpan<byte> source) =>
        source.StartsWith("i2c-"u8) || source.EndsWith(": Address/Data"u8) || source.EndsWith(": Address/data"u8);

    private static ReadOnlySpan<byte> Trimmed(ReadOnlySpan<byte> line) => line.Trim(" \t\"\x1A"u8);

    /// <summary>Splits "decoder: text" or "decoder: row: text". The source is empty if the line is neither.</summary>
    private static Annotation? Find(ReadOnlySpan<byte> line, out ReadOnlySpan<byte> source)
    {
        var separator = ": "u8;
        var end = line.IndexOf(separator);
        source = [];
        if (end < 0)
            return null;

        // sigrok-cli numbers its decoders, and names no row.
        var isInstance = line[..end].TrimEnd("0123456789"u8) is [.., (byte)'-'];
        var rowLength = line[(end + separator.Length)..].IndexOf(separator);
        if (!isInstance && rowLength >= 0)
            end += separator.Length + rowLength;
        source = line[..end];
        return Annotation.Parse(Trimmed(line[(end + separator.Length)..]));
    }

    private static bool TakeRange(ref ReadOnlySpan<byte> line, out long first)
    {
        if (!Utf8Parser.TryParse(line, out first, out var length) || first is < 0 or >= Limits.Ticks)
            return false;
        if (line[length..] is not [(byte)'-', .. var rest] || !Utf8Parser.TryParse(rest, out ulong _, out length))
            return false;
        line = Trimmed(rest[length..]);
        return true;
    }

    [GeneratedRegex($"^[ \t\"]*(?:{Samples}?(?:{Instance}|{I2cRow})|{Samples}[^:]+: [^:]+): ")]
    private static partial Regex Prefix();
}
