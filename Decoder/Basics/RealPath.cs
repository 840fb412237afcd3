using System.ComponentModel;

namespace OledTrace;

/// <summary>Finds where a path leads.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class RealPath
{
    // As many as Linux follows before it takes them for a circle.
    private const int MaxLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The full path with every link in it followed. Its end need not exist.</summary>
    /// <exception cref="IOException">The links lead in a circle.</exception>
    /// <exception cref="UnauthorizedAccessException">A folder on the way may not be entered.</exception>
    public static string Of(string path)
    {
        var linksLeft = MaxLinks;
        return Follow(folder: "", Path.GetFullPath(path), ref linksLeft);
    }

    // Name by name, as ".." in a link's target is the parent of the folder that really holds the link.
    private static string Follow(string folder, string path, ref int linksLeft)
    {
        var root = Path.GetPathRoot(path) ?? "";
        var reached = root.Length > 0 ? root : folder;
        foreach (var name in path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
        {
            var next = Path.GetFullPath(Path.Join(reached, name));
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                reached = next;
                continue;
            }

            linksLeft--;
            if (linksLeft < 0)
                throw new IOException("its links lead in a circle");
            reached = Follow(reached, target, ref linksLeft);
        }

        return reached;
    }
}
