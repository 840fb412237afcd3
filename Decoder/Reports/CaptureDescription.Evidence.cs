using OledTrace.Reports;

namespace OledTrace;

public sealed partial class CaptureDescription
{
    /// <summary>What each choice rests on, in sentences.</summary>
    public IReadOnlyList<string> Evidence => field ??= [.. CaptureWording.EvidenceSentences(_facts)];
}
