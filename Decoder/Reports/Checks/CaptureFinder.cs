using System.Text;
using OledTrace.Basics;
using OledTrace.Captures;
using OledTrace.Captures.Analog;
using OledTrace.Captures.Archives;

namespace OledTrace.Reports.Checks;

/// <summary>One thing to check.</summary>
/// <param name="Path">A file, a folder that holds one capture, or the name of <see cref="Source"/>.</param>
internal sealed record CheckTarget(string Path)
{
    public CaptureSource? Source { get; init; }

    /// <summary>Whether it was found in a folder under a name that need not be a capture's.</summary>
    public bool IsOptional { get; init; }

    /// <summary>Why there is nothing to open, if so.</summary>
    public string? Problem { get; init; }
}

/// <summary>One search for captures. It follows links, enters each folder once, and lists them by name.</summary>
/// <param name="leaveOut">Told the path and the reason where something that might be a capture is passed over.</param>
internal sealed class CaptureFinder(Action<string, string> leaveOut)
{
    // Room for the longest signature after some blank lines.
    private const int HeadBytes = 64;

    private static readonly string[] RawExtensions = [".bin", ".raw"];
    private static readonly string[] PossibleExtensions = ["", ".txt", ".log", ".ann", ".dat", .. RawExtensions];
    private static readonly string[] Signatures =
    [
        "PK\u0003\u0004",
        "\u001F\u008B",
        "$date",
        "$version",
        "$comment",
        "$timescale",
        "Time [s],",
        "Time[s],",
        "Id,Time[",
        "i2c-1: ",
    ];

    private readonly HashSet<FileIdentity> _entered = [];

    public List<CheckTarget> Targets { get; } = [];

    public static bool IsNamedRaw(string path) => RawExtensions.Contains(ExtensionOf(path));

    /// <summary>Adds the captures in a folder and below it. Any other path is taken for a capture.</summary>
    public void AddNamed(string path)
    {
        if (Directory.Exists(path))
            AddFolder(path);
        else
            Targets.Add(new CheckTarget(path));
    }

    /// <summary>Adds what a pattern has matched, where any file is taken for a capture.</summary>
    public void AddMatch(string path) => AddFound(path, addFile: AddNamed);

    private static string ExtensionOf(string path) => Path.GetExtension(path).ToLowerInvariant();

    private static bool IsHidden(string path) => Path.GetFileName(path).StartsWith('.');

    // macOS keeps a file's attributes beside it as ._NAME.
    private static bool IsHiddenCapture(string path) =>
        CaptureFiles.HasCaptureExtension(path) && !Path.GetFileName(path).StartsWith("._", StringComparison.Ordinal);

    /// <summary>Null if the folder cannot be read.</summary>
    private static List<string>? EntriesOf(string folder)
    {
        try
        {
            var names = Directory.EnumerateFileSystemEntries(folder).Select(entry => Path.GetFileName(entry));
            return [.. names.Order(StringComparer.Ordinal).Select(name => Path.Join(folder, name))];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private void AddFound(string path, Action<string> addFile)
    {
        switch (FileIdentity.KindOf(path))
        {
            case FileKind.Folder:
                AddFolder(path);
                break;
            case FileKind.File:
                addFile(path);
                break;
            case FileKind.Special:
                leaveOut(path, "It is a FIFO, socket or device, which is read only if it is named itself.");
                break;
            default:
                AddUnreachable(path);
                break;
        }
    }

    private void AddFolder(string folder)
    {
        if (!_entered.Add(FileIdentity.Of(folder)))
            return;
        if (EntriesOf(folder) is not { } entries)
        {
            Targets.Add(new CheckTarget(folder) { Problem = "The folder may not be read. Check its permissions." });
            return;
        }

        var exportMembers = entries
            .Where(SaleaeExportMember.IsAt)
            .Union(WrappedCaptures.SessionFilesIn(folder))
            .ToList();
        if (exportMembers.Count > 0)
            Targets.Add(new CheckTarget(folder));
        foreach (var entry in entries.Except(exportMembers))
        {
            if (!IsHidden(entry))
                AddFound(entry, AddIfCapture);
            else if (IsHiddenCapture(entry))
                leaveOut(entry, "It is hidden, and is read only if it is named itself.");
        }
    }

    // Under the name of a capture or of a folder, it must not let the batch pass.
    private void AddUnreachable(string path)
    {
        var reason = Path.Exists(path)
            ? "The link leads to nothing that can be read. Mend or remove it."
            : "It cannot be reached. Check the permissions of its folder, and that its name is UTF-8.";
        var extension = ExtensionOf(path);
        if (CaptureFiles.HasCaptureExtension(path) || PossibleExtensions.Contains(extension))
            Targets.Add(new CheckTarget(path) { Problem = reason });
        else
            leaveOut(path, reason);
    }

    private void AddIfCapture(string file)
    {
        var extension = ExtensionOf(file);

        // An oscilloscope's further channels are opened with its first.
        if (extension == ".csv" && ScopeFiles.IsLaterChannel(file))
            return;
        if (CaptureFiles.HasCaptureExtension(file))
        {
            Targets.Add(new CheckTarget(file));
            return;
        }

        var hasContent = new FileInfo(RealPath.Of(file)) is { Exists: true, Length: > 0 };
        if (hasContent && (PossibleExtensions.Contains(extension) || BeginsLikeCapture(file)))
            Targets.Add(new CheckTarget(file) { IsOptional = true });
    }

    // Too much else reads as CSV, so under other names only the formats with a signature count.
    private bool BeginsLikeCapture(string path)
    {
        try
        {
            using var file = InputFile.Open(path);
            var head = new byte[HeadBytes];
            var length = file.Read(head);
            var text = Encoding.Latin1.GetString(head, 0, length).TrimStart();
            return Array.Exists(Signatures, signature => text.StartsWith(signature, StringComparison.Ordinal));
        }
        catch (Exception error) when (error is CaptureException or IOException)
        {
            leaveOut(path, CaptureException.Explain(error));
            return false;
        }
    }
}
