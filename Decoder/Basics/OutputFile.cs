using System.ComponentModel;
using OledTrace.Basics;

namespace OledTrace;

/// <summary>A file that appears whole or not at all. It is written beside its target, then renamed.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class OutputFile : IDisposable
{
    private const int BufferBytes = 1 << 16;

    private readonly string _path;
    private readonly string _target;

    // Null where the target is written directly, and once the file is to stay.
    private string? _scratch;

    /// <summary>Begins a file. One that exists at <paramref name="path"/> stays until <see cref="Commit"/>.</summary>
    /// <exception cref="CaptureException">The file cannot be written.</exception>
    public OutputFile(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        _path = path;
        try
        {
            if (Directory.Exists(path))
                throw new IOException("it is a folder");
            _target = Path.GetFullPath(path);

            // Renaming onto a device such as /dev/stdout, or onto a FIFO, would replace it.
            if (!IsDevice(_target))
            {
                _target = RealPath.Of(_target);
                _scratch = Scratch.Reserve(Path.GetDirectoryName(_target)!);
            }

            var written = _scratch ?? _target;
            Stream = new FileStream(written, FileMode.Create, FileAccess.Write, FileShare.Read, BufferBytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CaptureException(
                $"Cannot write {SafeText.Printable(path)}: {CauseOf(error)}. Choose another output path.",
                error
            );
        }
    }

    /// <summary>Where to write the content.</summary>
    public Stream Stream { get; }

    /// <summary>Removes all the unfinished files and frames of this process, for when it must end at once.</summary>
    public static void DiscardUnfinished() => Scratch.DiscardAll();

    /// <summary>Refuses an output path that leads to one of the inputs, by whatever name or link.</summary>
    /// <param name="path">The file to be written.</param>
    /// <param name="inputs">The files that are read, such as a capture source lists.</param>
    /// <exception cref="CaptureException">Writing the file would destroy an input.</exception>
    public static void RequireNotInput(string path, IEnumerable<string> inputs)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(inputs);
        var output = FileIdentity.Of(path);
        if (output.Kind != FileKind.File)
            return;
        if (inputs.FirstOrDefault(input => FileIdentity.Of(input) == output) is { } same)
        {
            throw new CaptureException(
                $"Writing {SafeText.Printable(path)} would overwrite the input {SafeText.Printable(same)}. "
                    + "Choose another output path."
            );
        }
    }

    /// <summary>Puts the file in place.</summary>
    /// <exception cref="CaptureException">That fails. The content is then kept, and the message says where.</exception>
    public void Commit()
    {
        Stream.Dispose();
        if (_scratch is null)
            return;
        try
        {
            File.Move(_scratch, _target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var remedy = KeepWithoutReplacing() is { } kept
                ? $"The new file is kept as {SafeText.Printable(kept)}"
                : "Its folder or the unfinished file in it was moved or removed meanwhile";

            // Windows reports a target that is held open as a lack of permission.
            var mayBeOpen = OperatingSystem.IsWindows() && error is UnauthorizedAccessException;
            var cause = mayBeOpen ? "it is open in another program, or read-only" : CauseOf(error);
            throw new CaptureException($"Cannot write {SafeText.Printable(_path)}: {cause}. {remedy}.", error);
        }
    }

    /// <summary>Removes what was written, unless it was committed.</summary>
    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        finally
        {
            if (_scratch is not null)
                Scratch.Discard(_scratch);
        }
    }

    internal static void Write(string path, Action<Stream> write)
    {
        using var file = new OutputFile(path);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>
    /// Ends the file and keeps it: at its path if that is free, and otherwise beside it.
    /// Returns where it is, or null if it is gone.
    /// </summary>
    internal string? KeepWithoutReplacing()
    {
        Stream.Dispose();
        if (_scratch is not { } scratch)
            return _path;
        Scratch.Keep(scratch);
        _scratch = null;

        var free = _target;
        for (var number = 1; Path.Exists(free); number++)
            free = Path.ChangeExtension(_target, $"kept-{number}{Path.GetExtension(_target)}");
        try
        {
            File.Move(scratch, free);
            return free;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return File.Exists(scratch) ? scratch : null;
        }
    }

    private static bool IsDevice(string path)
    {
        // The full path of NUL, CON or a named pipe.
        if (OperatingSystem.IsWindows())
            return path.StartsWith(@"\\.\", StringComparison.Ordinal);
        var isInDev = path.StartsWith("/dev/", StringComparison.Ordinal);
        var isInMemory = path.StartsWith("/dev/shm/", StringComparison.Ordinal);
        return (isInDev && !isInMemory) || FileIdentity.KindOf(path) == FileKind.Special;
    }

    private static string CauseOf(Exception error) =>
        error switch
        {
            DirectoryNotFoundException => "its folder does not exist",
            UnauthorizedAccessException => "permission is denied",
            _ => SafeText.Printable(error.Message).TrimEnd('.'),
        };
}
