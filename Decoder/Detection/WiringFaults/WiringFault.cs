using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>The finding that a wiring fault raises.</summary>
/// <param name="Id">Its id, which a rule declares.</param>
/// <param name="IsProven">Whether it is an error, and not only a warning.</param>
/// <param name="Message">What was seen.</param>
/// <param name="Fix">What to change.</param>
internal sealed record FaultFinding(string Id, bool IsProven, string Message, string Fix);

/// <summary>A fault of the host or of its wires, without which the capture makes no sense.</summary>
internal abstract record WiringFault
{
    public abstract FaultFinding Finding { get; }
}

/// <summary>A fault by which the chip gets other words than the firmware means. It is part of a hypothesis.</summary>
internal abstract record HostFault : WiringFault
{
    /// <summary>Those that are tried on a wiring from the options or the names, if its words make no sense.</summary>
    public static HostFault[] OfKnownWirings => [new FallingEdge(), new LowBitFirst(), new DcBitPerBuffer()];

    /// <summary>What assuming the fault takes off the score.</summary>
    public virtual int Cost => Scores.HostFault;

    public abstract bool CanOccurOn(Wiring wiring);

    /// <summary>Recovers the words that the firmware means.</summary>
    public abstract TrialDecode Undo(DetectionContext context, TrialDecode received);
}

/// <summary>
/// A line that does not do its part. The display is decoded without it, and it is looked for afterwards.
/// </summary>
/// <param name="Channel">The name of its channel, fit to print.</param>
internal abstract record LineFault(string Channel) : WiringFault
{
    public static List<LineFault> FindAll(DetectionContext context, Choice choice, int? reset)
    {
        var chosen = choice.Chosen;
        LineFault?[] faults = choice.IsDisplay
            ?
            [
                SelectNeverLow.Find(context, chosen),
                SelectInverted.Find(context, chosen, reset),
                DcStuck.Find(context, chosen),
            ]
            : [SelectNeverLow.Find(context, chosen), DataIdle.Find(context, chosen)];
        return [.. faults.OfType<LineFault>()];
    }
}
