namespace OledTrace.Detection;

/// <summary>The channel that is given or named as D/C# stays high.</summary>
internal sealed record DcStuck(string Channel) : LineFault(Channel)
{
    public override FaultFinding Finding =>
        new(
            "dc-never-moves",
            IsProven: true,
            $"'{Channel}' stays high, so the chip takes every command for pixels and stays blank.",
            MissingDc.HowToDriveDc
        );

    public static DcStuck? Find(DetectionContext context, Hypothesis chosen) =>
        chosen.Wiring.LacksDc && context.ChannelNamedAs(PinRole.Dc) is { } channel && context.EdgesOn(channel) == 0
            ? new DcStuck(context.NameOf(channel))
            : null;
}
