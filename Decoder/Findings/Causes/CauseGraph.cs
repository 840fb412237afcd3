namespace OledTrace.Findings;

/// <summary>
/// Leaves out the findings that are only consequences of others, so that the user sees the cause.
/// - One occurrence causes another if its <see cref="Reach"/> covers the other's <see cref="Origin"/>: in time, in the
/// kind of symptom, and in the settings concerned.
/// - A finding is left out only if every occurrence of it has a cause. That cause then names it.
/// - A cause is as grave as the gravest finding that it explains, unless it is a flaw of the capture.
/// - A waived cause explains nothing, so its consequences are listed again.
/// </summary>
internal sealed class CauseGraph
{
    private readonly List<Node> _nodes;

    private CauseGraph(IEnumerable<LoggedFinding> logged)
    {
        _nodes = [.. logged.Select(entry => new Node(entry))];
        foreach (var effect in _nodes)
        {
            foreach (var cause in _nodes)
                Link(cause, effect);
        }
    }

    /// <summary>The findings that remain, each as grave as what it stands for, which it names.</summary>
    public static List<Finding> Resolve(List<LoggedFinding> logged)
    {
        var graph = new CauseGraph(logged);
        var idle = graph._nodes.FindAll(graph.IsIdleCause);
        if (idle.Count > 0)
            graph = new CauseGraph(logged.Except(idle.Select(node => node.Logged)));
        return graph._nodes.FindAll(node => !node.IsLeftOut).ConvertAll(graph.Conclude);
    }

    private static void Link(Node cause, Node effect)
    {
        // Of two findings that could each explain the other, the first link holds.
        if (cause.Finding.Id == effect.Finding.Id || cause.FollowsFrom(effect))
            return;
        var spoilsLooks = cause.Logged.Kind.MisplacesPixels && cause.OwnSeverity != Severity.Note;
        var explainsAll = spoilsLooks && effect.Logged.Kind.Is == Symptoms.Scrambled;
        var symptoms = effect.Logged.Kind.Is;
        var candidates = cause.Logged.Occurrences.FindAll(seen => (seen.Reach.Symptoms & symptoms) != 0);
        if (!explainsAll && candidates.Count == 0)
            return;
        var occurrences = effect.Logged.Occurrences;
        for (var index = 0; index < occurrences.Count; index++)
        {
            if (explainsAll || AnyCauses(candidates, occurrences[index]))
                effect.AddCause(cause, index);
        }
    }

    // A plain loop, as this runs for every pair of findings and each of a thousand occurrences.
    private static bool AnyCauses(List<Occurrence> candidates, Occurrence effect)
    {
        foreach (var candidate in candidates)
        {
            if (candidate.Causes(effect))
                return true;
        }

        return false;
    }

    private static Severity Gravest(IEnumerable<Severity> severities) => severities.DefaultIfEmpty().Max();

    private bool IsIdleCause(Node node) =>
        node.Logged.Kind.IsReportedOnlyAsCause
        && !_nodes.Exists(other => other.OwnSeverity != Severity.Note && other.FollowsFrom(node));

    private Finding Conclude(Node node)
    {
        var finding = node.Finding;
        if (finding.IsWaived)
            return finding;
        var consequences = _nodes.FindAll(other => other.IsLeftOut && other.FollowsFrom(node));
        finding.WorstConsequence = Gravest(
            from other in consequences
            where !other.Finding.IsWaived
            select other.OwnSeverity
        );
        if (!node.IsFlawOfCapture)
            finding.Severity = SeverityOf(node);
        var named = consequences.Where(other => other.OwnSeverity != Severity.Note).Select(other => other.Finding.Id);
        var ids = string.Join(", ", named.Distinct());
        if (ids.Length > 0)
            finding.Message += $" It would also explain: {ids}.";
        return finding;
    }

    // Waived consequences still count here, so that waiving one id never lowers the severity of another.
    private Severity SeverityOf(Node cause)
    {
        var consequences = _nodes.Where(other => other.IsProvenEffectOf(cause));
        return Gravest(consequences.Select(SeverityOf).Append(cause.OwnSeverity));
    }

    private sealed class Node(LoggedFinding logged)
    {
        // Null for an occurrence that nothing explains.
        private readonly List<Node>?[] _causesByOccurrence = new List<Node>?[logged.Occurrences.Count];
        private readonly HashSet<Node> _causes = [];

        public LoggedFinding Logged => logged;

        public Finding Finding => logged.Finding;

        public Severity OwnSeverity { get; } = logged.Finding.Severity;

        public bool IsFlawOfCapture => logged.Kind.IsFlawOfCapture;

        public bool IsLeftOut
        {
            get
            {
                // A waived cause does not count, unless it is itself the consequence of another finding.
                var inForce = _causes.Where(cause => !cause.Finding.IsWaived || cause.IsLeftOut).ToHashSet();
                return Array.TrueForAll(_causesByOccurrence, causes => causes is not null && inForce.Overlaps(causes));
            }
        }

        public void AddCause(Node cause, int occurrence)
        {
            var causes = _causesByOccurrence[occurrence] ??= [];
            causes.Add(cause);
            _causes.Add(cause);
        }

        public bool FollowsFrom(Node other) => _causes.Any(cause => cause == other || cause.FollowsFrom(other));

        /// <summary>Whether the cause explains an occurrence that no flaw of the capture explains as well.</summary>
        public bool IsProvenEffectOf(Node cause) =>
            Array.Exists(_causesByOccurrence, causes =>
                causes is not null
                && causes.Contains(cause)
                && !causes.Exists(any => any.IsFlawOfCapture && !any.Finding.IsWaived)
            );
    }
}
