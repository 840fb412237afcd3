using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>The host shifts each byte out with its least significant bit first.</summary>
internal sealed record LowBitFirst : HostFault
{
    public override FaultFinding Finding =>
        new(
            "low-bit-first",
            IsProven: true,
            "The bytes read as a set-up only with their bits reversed. The chip takes the top bit first, "
                + "so it gets other commands and stays blank.",
            "Set the SPI peripheral, or the bit-banging loop, to send the most significant bit first."
        );

    public override bool CanOccurOn(Wiring wiring) => wiring.Bus == BusKind.Spi4;

    public override TrialDecode Undo(DetectionContext context, TrialDecode received) =>
        received.With(received.Events.ConvertAll(Reversed));

    private static BusEvent Reversed(BusEvent next) =>
        next.Kind == BusEventKind.Byte ? next with { Value = Bits.Reversed(next.Value) } : next;
}
