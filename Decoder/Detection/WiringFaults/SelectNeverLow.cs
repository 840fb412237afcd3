namespace OledTrace.Detection;

/// <summary>The channel that is given or named as CS# stays high.</summary>
/// <param name="Channel">Its name.</param>
/// <param name="IsGiven">Whether the user says so. A name alone may be that of another device's select.</param>
internal sealed record SelectNeverLow(string Channel, bool IsGiven) : LineFault(Channel)
{
    public override FaultFinding Finding =>
        new(
            "chip-select-never-low",
            IsProven: IsGiven,
            $"'{Channel}' stays high. {(IsGiven ? "So the display" : "If that is the display's CS#, it")} ignores all "
                + "traffic and stays blank; the picture here shows what it would draw.",
            "Drive CS# low around each transfer, or tie it low for a lone display."
        );

    public static SelectNeverLow? Find(DetectionContext context, Hypothesis chosen)
    {
        var lacksSelect = chosen.Wiring.Bus != BusKind.I2c && !chosen.Wiring.Has(PinRole.Cs);
        if (!lacksSelect || context.ChannelNamedAs(PinRole.Cs) is not { } channel || !context.StaysHigh(channel))
            return null;
        return new SelectNeverLow(context.NameOf(channel), context.Given.ContainsKey(PinRole.Cs));
    }
}
