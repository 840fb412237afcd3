using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>Gaps in the recording, in which any command may have gone by unseen.</summary>
internal sealed class GapRules : Rule
{
    private static readonly FindingKind Gap = new("recording-gap")
    {
        IsFlawOfCapture = true,
        IsReportedOnlyAsCause = true,
    };

    public GapRules(RuleContext context)
        : base(context) => Controller.Signalled += OnSignal;

    public static FindingKind[] Kinds => [Gap];

    private void OnSignal(BusEvent signal)
    {
        if (signal.Kind != BusEventKind.Gap)
            return;
        var period = new TickRange(signal.Time, signal.End);
        var reach = new Reach(period, Symptoms.WrongBytes | Symptoms.Picture);
        Log.Add(Gap, Severity.Note, signal.Time, new Origin(period), reach)
            ?.Explain(
                $"Nothing is recorded for {Time.Duration(signal.End - signal.Time)}, so commands may be missing.",
                "Record without a gap."
            );
    }
}
