using OledTrace.Sessions;

namespace OledTrace;

/// <summary>Analyses a file in one call. <see cref="CaptureSession"/> offers everything else.</summary>
public static class Analyzer
{
    /// <summary>Streams a capture of any supported format, and gives its picture, timing and findings.</summary>
    /// <param name="path">A capture file, a folder that holds one capture, or <c>-</c> for standard input.</param>
    /// <param name="options">What is known beforehand.</param>
    /// <param name="onCommand">
    /// Called for each controller command, in order and one at a time, but not always on the calling thread.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="CaptureException">
    /// The capture is unreadable, an option is wrong, or no bus is found.
    /// </exception>
    /// <exception cref="IOException">The file system fails while the capture is read.</exception>
    public static Analysis Analyze(
        string path,
        CaptureOptions? options = null,
        Action<DisplayCommand>? onCommand = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        var source = CaptureSource.FromPath(path);
        if (onCommand is null)
        {
            return CaptureSession.AnalyzeOnly(
                source,
                options?.Parse(),
                new RunSettings { Cancellation = cancellationToken },
                new Criteria()
            );
        }

        using var session = CaptureSession.Open(source, options?.Parse(), cancellationToken);
        session.CommandDecoded += onCommand;
        return session.Analyze(cancellationToken: cancellationToken);
    }
}
