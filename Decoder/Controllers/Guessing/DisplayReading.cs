namespace OledTrace.Controllers;

/// <summary>The display's bytes in a stretch of a capture.</summary>
/// <param name="Words">The commands and data, in order.</param>
/// <param name="BeginsWithReset">Whether RES# is low before the first pixels.</param>
/// <param name="CutTransferEnd">When the transfer that the capture's start has cut ends, if others follow it.</param>
internal sealed record TrafficSample(List<Word> Words, bool BeginsWithReset, long? CutTransferEnd)
{
    /// <summary>
    /// Whether the wait for the first word is far longer than the gaps between the next ones, so that the capture's
    /// start has not cut the burst of commands that it belongs to.
    /// </summary>
    public bool FollowsSilence { get; init; }

    /// <summary>Whether the first word is known not to be an argument of a command from before the capture.</summary>
    public bool BeginsAtOpcode => BeginsWithReset || FollowsSilence;
}

/// <summary>What the user has said about the display, and what its wiring shows.</summary>
internal sealed record DisplayHints(Chip? Chip, Glass? Glass, PanelSize? Panel)
{
    public BusKind? Bus { get; init; }

    /// <summary>The channels that move but have no role, and so may be further data lines.</summary>
    public int SpareChannels { get; init; }
}

/// <summary>The display that the traffic and the hints point to.</summary>
/// <param name="Chip">The likeliest chip.</param>
/// <param name="LookAlikes">The other chips that the traffic fits as well.</param>
/// <param name="Glass">The panel.</param>
/// <param name="Start">The state in which the capture finds the chip.</param>
internal sealed record DisplayReading(Chip Chip, IReadOnlyList<Chip> LookAlikes, Glass Glass, StartingState Start)
{
    /// <summary>
    /// How many data bytes could still change the guess. If the sample had fewer, identify again with more.
    /// </summary>
    public int DataBytesToSettle { get; init; }

    /// <summary>Why the traffic cannot be decoded although it is this chip's, if so.</summary>
    public string? Refusal { get; init; }

    /// <summary>Null if the user has named the chip.</summary>
    public ChipGuess? ChipGuess { get; init; }

    /// <summary>Null if the user has named the panel or the module.</summary>
    public PanelGuess? PanelGuess { get; init; }

    /// <summary>Null if the capture holds the init sequence.</summary>
    public AssumedStart? AssumedStart { get; init; }
}

/// <summary>Why the chip was chosen.</summary>
/// <param name="Reason">A clause, such as "pixels go to pages above 7".</param>
internal sealed record ChipGuess(string Reason);

/// <summary>Why the glass was chosen.</summary>
/// <param name="Reason">A clause, such as "the mux ratio is 32".</param>
/// <param name="Columns">The RAM columns that show on it, where those were guessed as well.</param>
internal sealed record PanelGuess(string Reason, (int First, int Last)? Columns = null);

/// <summary>What is assumed in place of a missing init sequence, besides a display that is on and upright.</summary>
/// <param name="Mode">The addressing mode. Null for the grey and colour chips, which always fill a window.</param>
/// <param name="FramesBeginAtTopLeft">Whether that is assumed too, because no command moves the pointer.</param>
internal sealed record AssumedStart(AddressingMode? Mode, bool FramesBeginAtTopLeft);
