using OledTrace.Basics;

namespace OledTrace.Findings;

/// <summary>
/// Raises the findings of the wiring faults that detection has found. The faults that the traffic can show in other
/// ways too are raised by the rule for that traffic.
/// </summary>
internal sealed class WiringRules(RuleContext context) : Rule(context)
{
    public static FindingKind[] Kinds { get; } =
    [
        new("chip-select-never-low"),
        new("chip-select-inverted"),
        new("data-line-idle", Explains: Symptoms.NoTraffic | Symptoms.All) { AffectsWholeCapture = true },
        new("low-bit-first", Explains: Symptoms.All) { AffectsWholeCapture = true },
    ];

    public override void Finish(CaptureExtent extent)
    {
        var first = Detected.Clock.FirstEdge == TimeBase.Never ? extent.Start : Detected.Clock.FirstEdge;
        foreach (var fault in Detected.Faults)
        {
            if (Array.Find(Kinds, kind => kind.Id == fault.Finding.Id) is { } kind)
                Report(kind, fault, first);
        }
    }
}
