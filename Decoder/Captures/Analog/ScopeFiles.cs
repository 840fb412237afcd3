using System.Text.RegularExpressions;
using OledTrace.Basics;
using OledTrace.Captures.Text;

namespace OledTrace.Captures.Analog;

/// <summary>
/// Finds the files of an oscilloscope that saves each channel by itself, as F0000CH1.CSV and F0000CH2.CSV.
/// </summary>
internal static partial class ScopeFiles
{
    // Oscilloscopes number their analog channels from 1, and have at most eight.
    private const int MaxChannels = 8;

    /// <summary>
    /// The files beside <paramref name="path"/> whose names differ only in the channel number, itself included, in
    /// order.
    /// </summary>
    public static List<string> SetOf(string path)
    {
        var name = Path.GetFileName(path);
        var match = ChannelNumber().Match(name);
        if (!match.Success)
            return [path];

        var digitAt = path.Length - name.Length + match.Groups["digit"].Index;
        var before = path[..digitAt];
        var after = path[(digitAt + 1)..];
        var candidates = Enumerable.Range(1, MaxChannels).Select(number => $"{before}{number}{after}");
        return [.. candidates.Where(file => file == path || IsChannelFile(file))];
    }

    /// <summary>Whether the file is read as part of the capture that an earlier channel's file begins.</summary>
    public static bool IsLaterChannel(string path)
    {
        var files = SetOf(path);
        var followsAnother = files.Count > 1 && files[0] != path;
        return followsAnother && HoldsOneAnalogChannel(path) && HoldsOneAnalogChannel(files[0]);
    }

    // A FIFO that nobody has named would be waited for without end.
    private static bool IsChannelFile(string path) =>
        File.Exists(path) && FileIdentity.KindOf(path) != FileKind.Special;

    private static bool HoldsOneAnalogChannel(string path)
    {
        try
        {
            using var input = new CaptureInput(InputFile.Open(path), path, new ReadOptions());
            if (!input.IsText)
                return false;
            var layout = CsvLayout.TryFind(new CsvHead(input), input.Options);
            return layout?.Columns is [{ Kind: ColumnKind.Analog }];
        }
        catch (CaptureException)
        {
            // The file then stands by itself, and its fault is reported when it is opened.
            return false;
        }
    }

    // The last "CH1", "channel_1" or "C1" in a name.
    [GeneratedRegex(
        "(?:ch|channel|(?<![a-z])c)[ _-]?(?<digit>[1-8])(?![0-9])",
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft
    )]
    private static partial Regex ChannelNumber();
}
