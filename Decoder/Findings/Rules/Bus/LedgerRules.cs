using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Findings;

/// <summary>Clock edges that gave no bytes, and transfers that gave theirs only after a repair.</summary>
internal sealed class LedgerRules : Rule
{
    private const int ClocksOfByte = 8;

    // Enough to find the places, and short enough for one line.
    private const int MaxListedTimes = 5;

    private static readonly FindingKind Undecoded = new(
        "undecoded-traffic",
        Symptoms.Framing,
        Symptoms.WrongBytes | Symptoms.Picture
    )
    {
        IsFlawOfCapture = true,
        MayMisreadBytes = true,
    };

    private static readonly FindingKind Repaired = new("transfer-repaired");

    private readonly List<long> _firstTimes = [];
    private Finding? _finding;
    private long _clocks;
    private Tally _repairs;

    public LedgerRules(RuleContext context)
        : base(context) => Controller.Signalled += OnSignal;

    public static FindingKind[] Kinds => [Undecoded, Repaired];

    public override void Finish(CaptureExtent extent)
    {
        // Without CS#, a single spare clock shifts every byte after it.
        var mayHoldByte = _clocks >= ClocksOfByte || !IsI2c;
        if (mayHoldByte)
            ExplainUndecoded();
        else
            Log.Withdraw(Undecoded);

        if (_repairs.IsEmpty)
            return;
        Log.Add(Repaired, Severity.Note, _repairs)
            ?.Explain(
                "A START or a STOP is hidden by a dip of SCL, or by two edges in one sample. "
                    + "Only one reading gives whole bytes, so the transfer is repaired and nothing is lost.",
                "Sample faster. If SCL really dips when SDA moves, shorten the wires or add a ground lead."
            );
    }

    private void OnSignal(BusEvent signal)
    {
        var isSpikeOnData = signal.Line() == PinRole.Sda;
        if (signal.Is(BusTraits.Repaired) && !isSpikeOnData)
            _repairs.Add(signal.Time);
        if (signal.Kind != BusEventKind.Undecoded)
            return;

        _clocks += signal.Clocks;
        if (_firstTimes.Count < MaxListedTimes)
            _firstTimes.Add(signal.Time);

        // Without CS#, the clock that was lost or added may be any earlier one.
        var lost = new TickRange(Wiring.Bus.IsSpi() ? long.MinValue : signal.Time, signal.End);
        var reach = new Reach(lost, Undecoded.Explains);
        var finding = Log.Add(Undecoded, Severity.Warning, signal.Time, new Origin(lost), reach);
        _finding ??= finding;
    }

    private void ExplainUndecoded()
    {
        var times = string.Join(", ", _firstTimes.Select(Time.Moment));
        var more = _finding?.Count > _firstTimes.Count ? " and later" : "";
        _finding?.Explain(
            $"{Units.Count(_clocks, "clock")} at {times}{more} could not be read as whole bytes. "
                + "If the display took them, its picture differs from the one here.",
            "Look at the waveform there. Capture again at a higher rate, with short probe leads and a ground lead."
        );
    }
}
