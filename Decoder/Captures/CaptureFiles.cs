using OledTrace.Captures.Analog;
using OledTrace.Captures.Archives;

namespace OledTrace.Captures;

/// <summary>Lists the files that make up a capture, where each channel may have its own.</summary>
internal static class CaptureFiles
{
    private static readonly string[] Extensions =
    [
        ".sr",
        ".sal",
        ".dsl",
        ".kvdat",
        ".vcd",
        ".csv",
        ".tsv",
        ".gz",
        ".logicdata",
        ".fst",
        ".trc",
    ];

    public static bool HasCaptureExtension(string path) =>
        Extensions.Contains(Path.GetExtension(path).ToLowerInvariant());

    /// <summary>Every file that opening <paramref name="path"/> may read.</summary>
    public static List<string> At(string path)
    {
        try
        {
            if (Directory.Exists(path))
                return [.. SaleaeExport.MembersOf(path), .. WrappedCaptures.SessionFilesIn(path), .. CsvFilesIn(path)];
            if (SaleaeExportMember.IsAt(path))
                return [path, .. SaleaeExport.MembersOf(Path.GetDirectoryName(Path.GetFullPath(path))!)];
            return [path, .. ScopeFiles.SetOf(path)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Opening the capture reports it.
            return [path];
        }
    }

    public static List<string> CsvFilesIn(string folder) =>
        [
            .. Directory
                .EnumerateFiles(folder)
                .Where(file => file.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
                .Order(StringComparer.Ordinal),
        ];
}
