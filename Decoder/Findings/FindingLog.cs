using OledTrace.Basics;

namespace OledTrace.Findings;

/// <summary>
/// Collects the findings, with one entry for each id, variant and severity. Every <c>Add</c> counts an occurrence. It
/// returns the finding only the first time, so that the rule words it only once.
/// </summary>
internal sealed class FindingLog(RuleContext context)
{
    // Pixels that run as commands would give a variant for every opcode. Further ones are counted together.
    private const int MaxVariants = 4;

    private static readonly Comparer<Finding> EarliestFirst = Comparer<Finding>.Create(CompareByTime);

    private readonly Dictionary<(string Id, string Variant, Severity Severity), LoggedFinding> _logged = [];
    private readonly DamageTracker _damage = new(context);

    /// <summary>Call it once the rules have subscribed, so that it hears of each transfer's end after them.</summary>
    public void FollowTransfers() => _damage.Attach();

    /// <summary>
    /// Counts a fault in the bytes that are going by. As a cause it reaches as far as their transfer.
    /// </summary>
    public Finding? Add(FindingKind kind, Severity severity, long tick, long count = 1)
    {
        var soFar = new TickRange(tick, Math.Max(tick, context.Transactions.LastByteEnd));
        var reach = UsualReach(kind, severity, soFar);
        var logged = EntryFor(kind, severity, tick);
        var occurrence = logged.Add(new Origin(soFar), reach, count);
        var spoilsTransfer = reach.Symptoms != Symptoms.None || kind.Is.HasFlag(Symptoms.Framing);
        if (spoilsTransfer && !kind.AffectsWholeCapture)
            _damage.TrackFault(occurrence);
        return IfNew(logged);
    }

    /// <summary>Counts all that a tally holds. Only the first of them is looked at for a cause.</summary>
    public Finding? Add(FindingKind kind, Severity severity, Tally tally) =>
        Add(kind, severity, tally.First, new Origin(TickRange.At(tally.First)), count: tally.Count);

    /// <summary>Counts an occurrence whose origin, and perhaps whose reach, the rule knows.</summary>
    public Finding? Add(
        FindingKind kind,
        Severity severity,
        long tick,
        Origin origin,
        Reach? reach = null,
        long count = 1
    )
    {
        var logged = EntryFor(kind, severity, tick);
        logged.Add(origin, reach ?? UsualReach(kind, severity, origin.Period), count);
        return IfNew(logged);
    }

    /// <summary>Forgets a kind whose occurrences, taken together, prove nothing.</summary>
    public void Withdraw(FindingKind kind)
    {
        foreach (var key in _logged.Keys.Where(key => key.Id == kind.Id).ToList())
            _logged.Remove(key);
    }

    /// <summary>One finding for each id and variant that is not merely a consequence, the gravest first.</summary>
    public List<Finding> Conclude(Func<string, bool> isWaived)
    {
        var logged = _logged.Values.OrderBy(entry => entry.Finding, EarliestFirst).ToList();
        foreach (var entry in logged)
            entry.Finding.IsWaived = isWaived(entry.Kind.Id);
        var gravestOfEachId = CauseGraph
            .Resolve(logged)
            .OrderByDescending(finding => ((int)finding.Severity, finding.WorstConsequence))
            .DistinctBy(finding => (finding.Id, finding.Kind.Variant));

        // The second sort is stable, so findings of one severity stay in the order of the first.
        var inOrderOfTime = gravestOfEachId.Order(EarliestFirst);
        return [.. inOrderOfTime.OrderByDescending(finding => finding.Severity)];
    }

    private static int CompareByTime(Finding one, Finding other)
    {
        var byTime = (one.Line ?? one.TimeNanoseconds).CompareTo(other.Line ?? other.TimeNanoseconds);
        return byTime != 0 ? byTime : string.CompareOrdinal(one.Id, other.Id);
    }

    private static Reach UsualReach(FindingKind kind, Severity severity, TickRange period)
    {
        var symptoms = severity == Severity.Note ? Symptoms.None : kind.Explains;
        return new Reach(kind.AffectsWholeCapture ? TickRange.Always : period, symptoms);
    }

    private static Finding? IfNew(LoggedFinding logged) => logged.Occurrences.Count == 1 ? logged.Finding : null;

    private LoggedFinding EntryFor(FindingKind kind, Severity severity, long tick)
    {
        var isNew = !_logged.ContainsKey((kind.Id, kind.Variant, severity));
        if (
            isNew
            && kind.Variant.Length > 0
            && _logged.Keys.Count(key => key.Id == kind.Id && key.Severity == severity) >= MaxVariants
        )
        {
            kind = kind.For("");
        }

        if (!_logged.TryGetValue((kind.Id, kind.Variant, severity), out var logged))
        {
            logged = new LoggedFinding(new Finding(kind, severity, context.Capture.Time, tick));
            _logged[(kind.Id, kind.Variant, severity)] = logged;
        }

        if (logged.Finding.Ticks.Count < Limits.MarkedOccurrences)
            logged.Finding.Ticks.Add(tick);
        return logged;
    }
}
