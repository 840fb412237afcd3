namespace OledTrace.Basics;

/// <summary>Room on disk for what does not fit in memory.</summary>
internal static class TemporaryFile
{
    private const int UsualBufferBytes = 4096;

    /// <summary>An empty file, of which nothing is left however the process ends.</summary>
    public static FileStream Create(int bufferBytes = UsualBufferBytes)
    {
        // Windows deletes it by itself. Elsewhere an open file outlives its name.
        var path = Path.GetTempFileName();
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferBytes, options);
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }
}
