namespace OledTrace;

/// <summary>An input or option that cannot be used. The message names the cause and the remedy.</summary>
public sealed class CaptureException : Exception
{
    /// <summary>Makes one with a message for the user.</summary>
    public CaptureException(string message, Exception? cause = null)
        : base(message, cause) { }

    /// <summary>Whether the input is of no known format, as against a damaged file of a known one.</summary>
    internal bool IsUnrecognised { get; private init; }

    /// <summary>Words any failure of the library for the user, without a stack trace.</summary>
    public static string Explain(Exception failure)
    {
        ArgumentNullException.ThrowIfNull(failure);
        if (failure is CaptureException)
            return failure.Message;

        var cause = SafeText.Printable(failure.Message);
        if (failure is IOException or UnauthorizedAccessException)
            return $"{cause.TrimEnd('.')}. Check the path, its permissions and the free space.";
        return $"oledtrace has a fault of its own ({failure.GetType().Name}: {cause}). "
            + "Please report it, with the capture.";
    }

    internal static CaptureException Unrecognised(string message) => new(message) { IsUnrecognised = true };

    internal static void ThrowUnless(bool holds, string message)
    {
        if (!holds)
            throw new CaptureException(message);
    }
}
