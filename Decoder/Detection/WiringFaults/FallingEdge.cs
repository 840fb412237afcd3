using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>The data is steady on the falling clock edge, as in SPI modes 1 and 2.</summary>
internal sealed record FallingEdge : HostFault
{
    public const string Consequence = "Bytes arrive shifted by a bit, or right only by luck.";
    public const string RightModes = "SPI mode 0 (CPOL 0, CPHA 0) or mode 3 (CPOL 1, CPHA 1)";

    public override FaultFinding Finding =>
        new(
            "spi-mode",
            IsProven: true,
            $"SDIN changes on the rising clock edge, which is when the chip samples it. {Consequence}",
            $"Use {RightModes}, and settle the idle level before CS# falls."
        );

    public override bool CanOccurOn(Wiring wiring) => wiring.Bus.IsSpi();

    public override TrialDecode Undo(DetectionContext context, TrialDecode received) =>
        TrialDecode.Run(context, received.Wiring, inverted: received.Wiring.Mask(PinRole.Sclk));
}
