using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Detection;

namespace OledTrace.Findings;

/// <summary>Words the faults that detection has needed to make sense of the capture.</summary>
internal sealed class WiringRules(RuleContext context, FindingLog log) : Rule(context, log)
{
    private static readonly FindingKind NeverSelected = new("chip-select-never-low");
    private static readonly FindingKind InvertedSelect = new("chip-select-inverted");
    private static readonly FindingKind DataIdle = new("data-line-idle", Explains: Symptoms.Silence | Symptoms.All)
    {
        SpoilsWholeCapture = true,
    };
    private static readonly FindingKind LowBitFirst = new("low-bit-first", Explains: Symptoms.All)
    {
        SpoilsWholeCapture = true,
    };

    public static FindingKind[] Kinds => [NeverSelected, InvertedSelect, DataIdle, LowBitFirst];

    public override void Finish(CaptureExtent extent)
    {
        var first = Detected.Clock.FirstEdge == TimeBase.Never ? extent.Start : Detected.Clock.FirstEdge;
        foreach (var fault in Detected.LineFaults)
        {
            if (fault.Kind == LineFaultKind.SelectNeverLow)
                ReportIdleSelect(fault, first);
            else if (fault.Kind == LineFaultKind.SelectInverted)
                ReportInvertedSelect(fault, first);
            else if (fault.Kind == LineFaultKind.DataIdle)
                ReportIdleData(fault, first);
        }

        if (Detected.HostFault == HostFault.LowBitFirst)
            ReportLowBitFirst(first);
    }

    private void ReportIdleSelect(LineFault fault, long time) =>
        Log.Add(NeverSelected, Severity.Warning, time)
            ?.Explain(
                $"'{fault.Channel}' stays high. If that is the display's CS#, it ignores all "
                    + "traffic and stays blank; the picture here shows what it would draw.",
                "Drive CS# low around each transfer, or tie it low for a lone display."
            );

    // Without a name, it may as well be a pin with which the firmware marks its transfers.
    private void ReportInvertedSelect(LineFault fault, long time) =>
        Log.Add(InvertedSelect, fault.IsTied ? Severity.Error : Severity.Warning, time)
            ?.Explain(
                $"'{fault.Channel}' is high during every transfer, and low between them. "
                    + (fault.IsTied ? "So the display " : "If that is the display's CS#, it ")
                    + "ignores all traffic and stays blank; the picture here shows what it would draw.",
                "Make the select active low: take it low before each transfer, and high after it."
            );

    private void ReportIdleData(LineFault fault, long time)
    {
        var isSpi = Wiring.Bus.IsSpi();
        var clocked = isSpi ? $"SCLK clocks {Units.Count(Context.Transactions.Bytes, "byte")}" : "SCL pulses";
        var idle = fault.IsTied ? $"'{fault.Channel}' never moves" : "no channel carries data";
        Log.Add(DataIdle, Severity.Error, time)
            ?.Explain(
                $"{clocked}, but {idle}. If the display's data pin gets the same, it stays blank.",
                isSpi
                    ? "Wire the display's SDIN (D1, often marked SDA) to the host's MOSI, not to MISO. "
                        + "Check that the pin is given to the SPI peripheral, and that the probe is on it."
                    : "Check SDA's wire, its pull-up and its probe, and that the pin is given to the I2C peripheral."
            );
    }

    private void ReportLowBitFirst(long time) =>
        Log.Add(LowBitFirst, Severity.Error, time)
            ?.Explain(
                "The bytes read as a set-up only with their bits reversed. The chip takes the top bit first, "
                    + "so it gets other commands and stays blank.",
                "Set the SPI peripheral, or the bit-banging loop, to send the most significant bit first."
            );
}
