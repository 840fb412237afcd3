using System.IO.Compression;
using OledTrace.Basics;

namespace OledTrace.Captures.Archives;

/// <summary>Captures as they arrive from a bug tracker: inside a ZIP, or with their own ZIP unpacked.</summary>
internal static class WrappedCaptures
{
    private const int MaxNamed = 5;

    /// <summary>The one capture among the members of an archive that is no session itself.</summary>
    public static string FindMember(Archive archive)
    {
        // macOS adds a hidden twin of each file.
        var files = archive
            .Names.Where(name => Path.GetFileName(name) is [not '.', ..])
            .Order(StringComparer.Ordinal)
            .ToList();
        var captures = files.FindAll(name => CaptureFiles.HasCaptureExtension(name));
        if (captures is [var capture])
            return capture;
        if (files is [var file] && Path.GetExtension(file).ToLowerInvariant() is ".txt" or ".log" or ".bin" or ".zip")
            return file;
        if (captures.Count == 0)
        {
            throw CaptureException.Unrecognised(
                "This ZIP archive is no sigrok, Saleae or DSView capture. Unpack it and name the capture inside."
            );
        }

        var names = string.Join(", ", captures.Take(MaxNamed).Select(name => SafeText.Quote(name)));
        throw new CaptureException(
            $"This ZIP archive holds {captures.Count} captures: "
                + $"{names}{(captures.Count > MaxNamed ? " and more" : "")}. Unpack it and name one."
        );
    }

    /// <summary>The files of a .sr or .sal that was unpacked into a folder. Empty for any other folder.</summary>
    public static List<string> SessionFilesIn(string folder)
    {
        bool Has(string name) => File.Exists(Path.Join(folder, name));
        if (
            !(Has("metadata") && Has("version"))
            && !(Has("meta.json") && Directory.EnumerateFiles(folder, "*-*.bin").Any())
        )
        {
            return [];
        }

        return [.. Directory.EnumerateFiles(folder).Where(IsOfSession).Order(StringComparer.Ordinal)];
    }

    /// <summary>Packs such files again, so that the session readers need to know only archives.</summary>
    public static Stream Pack(List<string> files)
    {
        var packed = TemporaryFile.Create();
        try
        {
            using (var zip = new ZipArchive(packed, ZipArchiveMode.Create, leaveOpen: true))
            {
                foreach (var path in files)
                {
                    using var file = InputFile.OpenChannelFile(path);
                    using var member = zip.CreateEntry(Path.GetFileName(path), CompressionLevel.NoCompression).Open();
                    file.CopyTo(member);
                }
            }

            packed.Position = 0;
            return packed;
        }
        catch
        {
            packed.Dispose();
            throw;
        }
    }

    private static bool IsOfSession(string path)
    {
        var name = Path.GetFileName(path);
        return name is "metadata" or "version" or "meta.json"
            || name.Split('-') is ["logic" or "analog" or "digital", _, ..];
    }
}
