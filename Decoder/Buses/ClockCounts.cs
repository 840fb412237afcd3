namespace OledTrace;

/// <summary>
/// What became of each latching edge of the bus's clock or strobe. Every edge is in exactly one of the four counts.
/// </summary>
public sealed class ClockCounts
{
    internal ClockCounts() { }

    /// <summary>All latching edges. 0 for a source that has bytes and no edges.</summary>
    public long Total => Display + Other + Ignored + Unexplained;

    /// <summary>The edges in transfers of the display.</summary>
    public long Display { get; internal set; }

    /// <summary>The edges in well-framed transfers of other devices.</summary>
    public long Other { get; internal set; }

    /// <summary>
    /// The edges that the chip took nothing from: it was in reset, unpowered or deselected, or they are chatter before
    /// its init sequence, or their transfer is cut by a restart or by an end of the capture.
    /// </summary>
    public long Ignored { get; internal set; }

    /// <summary>The remaining edges. They may have carried bytes for the display that are missing here.</summary>
    public long Unexplained { get; internal set; }

    /// <summary>The number of transfers, not of edges, whose START or STOP was repaired.</summary>
    public long Repaired { get; internal set; }

    /// <summary>The same, where the decoded bytes have turned out to be another device's.</summary>
    internal ClockCounts WithoutDisplay()
    {
        Other += Display;
        Display = 0;
        return this;
    }
}
