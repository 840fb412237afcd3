using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>The clock runs, but the serial data line never moves.</summary>
/// <param name="Channel">Its name.</param>
/// <param name="IsNamed">
/// Whether it is given or named as the data line, and is not just one of the idle channels.
/// </param>
/// <param name="IsSpi">Whether the bus is SPI, and not I2C.</param>
internal sealed record DataIdle(string Channel, bool IsNamed, bool IsSpi) : LineFault(Channel)
{
    // No driver opens with so many equal bytes.
    private const int MinSpiBytes = 16;
    private const int ClockEdgesOfI2cAddress = 18;

    public override FaultFinding Finding =>
        new(
            "data-line-idle",
            IsProven: true,
            $"{(IsSpi ? "SCLK clocks whole bytes" : "SCL pulses")}, "
                + $"but {(IsNamed ? $"'{Channel}' never moves" : "no channel carries data")}. "
                + "If the display's data pin gets the same, it stays blank.",
            IsSpi
                ? "Wire the display's SDIN (D1, often marked SDA) to the host's MOSI, not to MISO. "
                    + "Check that the pin is given to the SPI peripheral, and that the probe is on it."
                : "Check SDA's wire, its pull-up and its probe, and that the pin is given to the I2C peripheral."
        );

    public static DataIdle? Find(DetectionContext context, Hypothesis chosen)
    {
        var wiring = chosen.Wiring;
        if ((wiring[PinRole.Sdin] ?? wiring[PinRole.Sda]) is not { } channel || context.EdgesOn(channel) > 0)
            return null;
        var isSpi = wiring.Bus.IsSpi();
        var isClocked = isSpi
            ? chosen.Trial.Bytes >= MinSpiBytes
            : context.EdgesOn(wiring.Clock!.Value) >= ClockEdgesOfI2cAddress;
        var isTied = chosen.Source != WiringSource.Waveform || context.IsNamed(PinRole.Sdin, channel);
        return isClocked ? new DataIdle(context.NameOf(channel), isTied, isSpi) : null;
    }
}
