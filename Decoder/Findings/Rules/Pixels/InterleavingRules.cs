using OledTrace.Basics;

namespace OledTrace.Findings;

/// <summary>
/// Finds two tasks that draw at once. Task A is interrupted in mid-write, task B sets its own address and writes, and
/// then the rest of A's bytes follow B's. So one burst is too long by exactly what an earlier one lacks.
/// </summary>
internal sealed class InterleavingRules : Rule
{
    // How many earlier bursts are compared. Two writers of whole screens cut each other off several times.
    private const int BurstsRemembered = 4;

    // One match against a burst's usual length may be text that has moved to the next line, so two are needed.
    private const int MinCoincidences = 2;

    // A smaller excess is padding for the few extra columns of wider chips.
    private const int MinBytesMoved = 5;

    private static readonly FindingKind Interleaved = new("interleaved-writers", Symptoms.Addressing);

    private readonly List<Cut> _cuts = [];

    // The usual length of a burst at each address.
    private readonly Dictionary<RamAddress, long> _usualBytes = [];
    private long _lastWholeBytes;
    private int _coincidences;
    private bool _isProven;

    public InterleavingRules(RuleContext context)
        : base(context)
    {
        Bursts.Ended += OnBurst;
    }

    public static FindingKind[] Kinds => [Interleaved];

    public override void Finish(CaptureExtent extent)
    {
        if (Bursts.Current.Bytes > 0 && !extent.EndsInTransfer)
            OnBurst(Bursts.Current);
        if (!_isProven && _coincidences < MinCoincidences)
            Log.Withdraw(Interleaved);
    }

    private void OnBurst(Burst burst)
    {
        var address = new RamAddress(burst.Row, burst.Column);
        var room = burst.Room;
        var usual = _usualBytes.GetValueOrDefault(address);
        if (burst.FollowsUnusedAddress && _lastWholeBytes > 0 && burst.Bytes - room == _lastWholeBytes && usual == room)
            _cuts.Add(new Cut(burst with { Bytes = 0 }, _lastWholeBytes, WasWholeBefore: true));
        if (CutThatLacks(burst.Bytes - room) is { } cut)
        {
            _isProven = true;
            Report(cut, burst, burst.Bytes - room);
            return;
        }

        if (usual > 0 && CutThatLacks(burst.Bytes - usual) is { WasWholeBefore: true } likely)
        {
            _coincidences++;
            Report(likely, burst, burst.Bytes - usual);
            return;
        }

        _cuts.Add(new Cut(burst, Math.Max(0, room - burst.Bytes), WasWholeBefore: usual == room));
        if (_cuts.Count > BurstsRemembered)
            _cuts.RemoveRange(0, _cuts.Count - BurstsRemembered);
        if (burst.Bytes == room)
            _lastWholeBytes = room;
        if (usual != room)
            _usualBytes[address] = burst.Bytes;
    }

    /// <summary>The recent burst that is short of so many bytes, alone or with those after it.</summary>
    private Cut? CutThatLacks(long bytes)
    {
        var together = 0L;
        for (var at = _cuts.Count - 1; at >= 0 && bytes >= MinBytesMoved; at--)
        {
            together += _cuts[at].Lacks;
            if (_cuts[at].Lacks == bytes || together == bytes)
                return _cuts[at];
        }

        return null;
    }

    private void Report(Cut cut, Burst burst, long excess)
    {
        _cuts.Clear();
        var noun = Chip.Family.RowNoun;
        var period = new TickRange(cut.Burst.Time, burst.End);
        var stop =
            cut.Burst.Bytes == 0
                ? "An address is replaced before its pixels come"
                : $"The write to {noun} {cut.Burst.Row} stops after {cut.Burst.Bytes} bytes";
        Log.Add(Interleaved, Severity.Warning, period.From, new Origin(period), new Reach(period, Symptoms.Addressing))
            ?.Explain(
                $"{stop}, and exactly the {excess} that it lacks follow the write to {noun} {burst.Row}, column "
                    + $"{burst.Column}. Two tasks seem to draw at once, so fragments land in the wrong place.",
                "Hold one lock from an update's first address to its last pixel, or draw from one task only."
            );
    }

    private readonly record struct Cut(Burst Burst, long Lacks, bool WasWholeBefore);
}
