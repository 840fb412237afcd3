using OledTrace.Detection;

namespace OledTrace.Diagnosing;

/// <summary>What is known of a capture when the search for a cause begins.</summary>
/// <param name="Detected">The display and its wiring.</param>
/// <param name="Tape">Its traffic.</param>
/// <param name="Findings">The findings that put the picture in doubt, the gravest first.</param>
/// <param name="StillLines">The channels that never move.</param>
/// <param name="Picture">The last picture, as it is shown. Null if there is no display.</param>
/// <param name="Degrees">How far that is turned.</param>
internal sealed record Evidence(
    DetectionResult Detected,
    Tape Tape,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<StillLine> StillLines,
    Picture? Picture,
    int Degrees
);

/// <summary>Puts the findings, the results of the search and what no capture shows into one list of causes.</summary>
internal sealed class Diagnostician(Evidence evidence, Symptom? symptom, CancellationToken cancellation)
{
    private const int MostCauses = 5;
    private const int MostUnseen = 2;

    // An error is proven. A warning ranks with what the traffic suggests, and below a fix that mends the picture.
    private const double ScoreOfError = 100;
    private const double ScoreOfWarning = Odds.Suspect + 1;

    private readonly List<string> _remarks = [];

    // The causes that are known to look otherwise than the symptom.
    private readonly HashSet<string> _unfitting = [];
    private Hardware? _hardware;

    private DetectionResult Detected => evidence.Detected;

    public Diagnosis Diagnose(Picture? expected)
    {
        if (Detected.Uncertainty is { } uncertainty)
            _remarks.Add(uncertainty);
        var candidates = Detected.IsDisplay ? Searched(expected) : [];
        var ranked = WithFindings([.. candidates.OrderByDescending(candidate => candidate.Score)])
            .OrderByDescending(candidate => candidate.Score)
            .DistinctBy(candidate => (candidate.Departure.Id, candidate.Departure.Variant))
            .DistinctBy(candidate =>
                candidate.Departure.Commands.Length > 0
                    ? string.Join(',', candidate.Departure.Commands.Order())
                    : candidate.Departure.Message
            )
            .Take(MostCauses)
            .ToList();
        var isSettled = ranked.Exists(candidate => candidate.Score > Search.Restores + Odds.Remote - 1);
        var unseen = BenchDepartures
            .Unseen(Detected)
            .Where(departure => !isSettled && departure.Symptoms.Any(fit => fit == symptom));
        ranked.AddRange(
            unseen.Take(MostUnseen).Select(departure => new Candidate(departure, departure.Prior, "a guess"))
        );
        return new Diagnosis(ranked.ConvertAll(ToCause), _remarks);
    }

    private List<Candidate> Searched(Picture? expected)
    {
        _hardware = new Hardware(Detected.Chip, Detected.Glass);
        var bench = new Replay(evidence.Tape, _hardware);
        if (!bench.Picture.Turned(evidence.Degrees).Pixels.AsSpan().SequenceEqual(evidence.Picture!.Pixels))
        {
            _remarks.Add(
                "Only the start of the capture and its last updates are replayed, so the pictures lack "
                    + "what was drawn between them."
            );
        }

        ExpectedImage? image = null;
        if (expected is not null)
        {
            // The size of the image says more about the glass than the traffic does.
            image = new ExpectedImage(
                expected,
                Detected.GlassIsGiven ? [Detected.Glass] : [Detected.Glass, .. Detected.Chip.KnownGlasses]
            );
            _hardware = _hardware with { Glass = image.Glass };
            bench = new Replay(evidence.Tape, _hardware);
        }

        Departure[] departures =
        [
            .. SettingDepartures.Of(bench).Where(departure => departure.CanBeReplayed),
            .. new WindowDepartures(bench).All(),
            .. PixelDepartures.Of(bench),
            .. symptom is null && image is null ? [] : new HardwareDepartures(bench, Detected).All(),
            .. RhythmDepartures.Of(bench),
            .. DriveDepartures.Of(bench),
            .. BenchDepartures.OfStillLines(Detected, evidence.StillLines),
        ];
        if (symptom is { } seen)
        {
            _unfitting.UnionWith(
                departures
                    .GroupBy(departure => departure.Id)
                    .Where(kind => !kind.Any(departure => departure.Symptoms.Contains(seen)))
                    .Select(kind => kind.Key)
            );
        }

        var search = new Search(bench, departures, cancellation);
        return image is null ? [.. search.BySymptom(symptom)] : Towards(image, bench, search);
    }

    private List<Candidate> Towards(ExpectedImage image, Replay bench, Search search)
    {
        if (image.Distance(bench.Picture) == 0)
        {
            _remarks.Add(
                $"On an {bench.Chip.Name} with {bench.Glass.Size} glass, this traffic shows the expected image."
            );
            return [.. symptom is null ? search.OtherHardwareFor(image) : search.BySymptom(symptom)];
        }

        var nearest = search.Towards(image, symptom);
        var rest = image.Compare(nearest.MaxBy(candidate => candidate.Score)?.After ?? bench.Picture);
        if (!rest.IsEqual)
        {
            _remarks.Add(
                $"No change explains {(nearest.Count > 0 ? "the rest" : "the difference")}, so the "
                    + $"firmware may have drawn it so: {rest.Summary}"
            );
        }

        return nearest.Count > 0 ? nearest : [.. search.BySymptom(symptom)];
    }

    /// <summary>A finding keeps its own words, and takes the replay of the best candidate for the same fault.</summary>
    private IEnumerable<Candidate> WithFindings(List<Candidate> candidates)
    {
        foreach (var finding in evidence.Findings)
        {
            var isError = finding.Severity == Severity.Error;
            var (score, grounds) = isError ? (ScoreOfError, "proven") : (ScoreOfWarning, "the traffic suggests it");
            if (!isError && _unfitting.Contains(finding.Id))
                score = Odds.Rare;
            var twin = candidates.Find(candidate =>
                candidate.Departure.Id == finding.Id && candidate.Departure.Bench is null
            );
            yield return twin is null
                ? new Candidate(
                    new Departure(finding.Id, [], score, finding.Message, finding.Fix, "")
                    {
                        Variant = finding.Kind.Variant,
                    },
                    score,
                    grounds
                )
                : twin with
                {
                    Departure = twin.Departure with { Message = finding.Message },
                    Score = Math.Max(score, twin.Score),
                    Grounds = isError ? grounds : twin.Grounds,
                };
        }

        foreach (var candidate in candidates)
            yield return candidate;
    }

    private Cause ToCause(Candidate candidate) =>
        new(candidate.Departure, candidate.Departure.Bench?.Hardware ?? _hardware)
        {
            Grounds = candidate.Grounds,
            OnBench = Shown(candidate.Before),
            AfterFix = Shown(candidate.After),
        };

    private Picture? Shown(Picture? picture) => picture?.Turned(evidence.Degrees);
}
