namespace OledTrace.Controllers;

/// <summary>The chip's state at the start of the capture, as far as it must be assumed.</summary>
internal sealed record StartingState
{
    /// <summary>
    /// Whether a reset or a whole init sequence comes before the first pixels, so that registers start at their reset
    /// values.
    /// </summary>
    public bool StartsFromReset { get; init; }

    /// <summary>The value that each of these registers is assumed to have until a command sets it.</summary>
    public Dictionary<Register, int> AssumedSettings { get; init; } = [];

    /// <summary>Whether the pointer's row is unknown until a command sets it.</summary>
    public bool AwaitsRow { get; init; }

    /// <summary>The same for its column.</summary>
    public bool AwaitsColumn { get; init; }

    /// <summary>Whether frames are sent with no command that places the pointer.</summary>
    public bool IsUnaddressed { get; init; }

    /// <summary>How many of the first command bytes are arguments of an opcode from before the capture.</summary>
    public int CutArguments { get; init; }

    /// <summary>Data before this time belongs to a transfer or a frame whose beginning is missing.</summary>
    public long UnplacedUntil { get; init; } = long.MinValue;
}
