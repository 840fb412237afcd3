using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Diagnosing;

/// <summary>A departure with its rank and, if its fix was replayed, the pictures before and after that.</summary>
internal sealed record Candidate(
    Departure Departure,
    double Score,
    string Grounds,
    Picture? Before = null,
    Picture? After = null
);

/// <summary>Replays the fix of each departure, and scores it by the picture that comes out.</summary>
/// <param name="bench">The traffic as captured, on the hardware that is given or guessed.</param>
/// <param name="departures">What may be wrong.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class Search(Replay bench, IReadOnlyList<Departure> departures, CancellationToken cancellation)
{
    /// <summary>The score of a fix after which the replay shows the expected image.</summary>
    public const double Restores = 50;

    // Saving a tenth of the description weighs about as much as a setting that no driver sends.
    private const double PointsOfGain = 40;
    private const double MostGain = 0.4;

    // No picture of a working driver gains this much by any departure, and none with less ink is judged.
    private const double SureGain = 0.3;
    private const int LeastInk = 100;
    private const double ShareOfInkKept = 0.98;

    // People name what they see loosely, so a fix that plainly mends the picture is listed for any symptom.
    private const double OtherSymptom = -8;

    private const double LeastScore = -4;

    // Only the few best fixes are combined with a second one.
    private const int FirstFixesTried = 3;

    // Noise along an edge is seen, but a few stray pixels are not.
    private const int LeastNoise = 32;

    private readonly Coherence _asCaptured = Coherence.Of(bench.Picture);

    /// <summary>The departures that fit a symptom or, without one, that plainly mend the picture.</summary>
    public IEnumerable<Candidate> BySymptom(Symptom? symptom) =>
        departures
            .Where(departure => symptom is not null || (departure.Bench is null && departure.CanBeReplayed))
            .Select(departure => Weigh(departure, symptom))
            .OfType<Candidate>()
            .Where(candidate => candidate.Score >= LeastScore);

    /// <summary>The smallest changes after which the replay comes nearest to an image. Empty if none helps.</summary>
    public List<Candidate> Towards(ExpectedImage image, Symptom? symptom)
    {
        var own = departures.Where(departure => departure is { CanBeReplayed: true, Bench: null }).ToList();
        var tried = own.ConvertAll(departure => (Departure: departure, Distance: image.Distance(Fixed(departure))));
        var before = image.Distance(bench.Picture);
        if (tried.TrueForAll(trial => trial.Distance > 0))
        {
            var firsts = tried
                .OrderBy(trial => trial.Distance)
                .DistinctBy(trial => trial.Departure.Id)
                .Take(FirstFixesTried);
            var suspects = tried.Where(trial => trial.Departure.Prior >= Odds.Suspect).Take(FirstFixesTried);
            var pairs =
                from first in firsts.Union(suspects).Select(trial => trial.Departure).ToList()
                from second in own
                where
                    second.Id != first.Id
                    && (
                        second.Prior > Odds.Remote
                        || first.Rewrite is null && second.Rewrite is null && first.Settings[0].Register.ShowsAtOnce()
                    )
                select first.And(second) with
                {
                    Prior = Math.Min(first.Prior, second.Prior),
                };

            // Two changes can fit more of any image by chance, so they count only if they leave nothing.
            tried.AddRange(pairs.Where(pair => image.Distance(Fixed(pair)) == 0).Select(pair => (pair, 0)).ToList());
        }

        var least = tried.Select(trial => trial.Distance).DefaultIfEmpty(before).Min();
        if (least > before / 2)
            return [];
        var grounds =
            least == 0
                ? "the fix gives the expected image"
                : $"the fix mends {100 - (100L * least / before)}% of the difference";
        return
        [
            .. tried
                .Where(trial => trial.Distance == least)
                .Select(trial => trial.Departure)
                .Select(departure => new Candidate(
                    departure,
                    Restores + departure.Prior + (departure.Symptoms.Any(fit => fit == symptom) ? 1 : 0),
                    grounds,
                    bench.Picture,
                    Fixed(departure)
                )),
        ];
    }

    /// <summary>The other hardware that would spoil an image which the traffic draws rightly.</summary>
    public IEnumerable<Candidate> OtherHardwareFor(ExpectedImage image) =>
        from departure in departures
        where departure.Bench is not null
        let after = Fixed(departure)
        where image.Distance(after) <= image.Distance(bench.Picture)
        select new Candidate(departure, departure.Prior, "a guess", departure.Bench!.Picture, after);

    /// <summary>Whether the two pictures of a departure show a symptom, whatever it is known for.</summary>
    private static bool Shows(Symptom? symptom, Picture before, Picture after) =>
        symptom switch
        {
            Symptom.Noise => before.Count(Pixel.Unknown) >= after.Count(Pixel.Unknown) + LeastNoise,
            Symptom.Blank => before.Count(Pixel.Dark) == before.Pixels.Length && after.Has(Pixel.Lit),
            _ => false,
        };

    private Picture Fixed(Departure departure)
    {
        cancellation.ThrowIfCancellationRequested();
        return (departure.Bench ?? bench).PictureWith(departure.Settings, departure.Rewrite);
    }

    private Candidate? Weigh(Departure departure, Symptom? symptom)
    {
        var isKnownFor = departure.Symptoms.Any(fit => fit == symptom);
        if (!departure.CanBeReplayed)
        {
            return isKnownFor
                ? new Candidate(
                    departure,
                    departure.Prior,
                    departure.Prior >= Odds.Suspect ? "the traffic suggests it" : "a guess"
                )
                : null;
        }

        var before = (departure.Bench ?? bench).Picture;
        var after = Fixed(departure);
        var changesSupply = departure.Settings.Any(setting => setting.Register == Register.Pump);
        if (before.ShowsSameAs(after) && !changesSupply)
            return null;

        // Other hardware always spoils the picture, so it gains only by showing more than the guessed hardware does.
        var coherence = Coherence.Of(after);
        var gain = coherence.GainOver(_asCaptured);
        if (departure.Bench is not null)
            gain = (coherence with { Unwritten = _asCaptured.Unwritten }).GainOver(_asCaptured);
        var isSure =
            Math.Min(gain, (coherence with { Ink = _asCaptured.Ink }).GainOver(_asCaptured)) >= SureGain
            && Math.Min(coherence.Ink, _asCaptured.Ink) >= LeastInk
            && departure.Bench is null
            && coherence.Ink >= ShareOfInkKept * _asCaptured.Ink
            && departure.Prior > Odds.Remote
            && !Coherence.IsPattern(before);
        var fits = isKnownFor || Shows(symptom, before, after);
        if (!fits && !isSure)
            return null;
        var score =
            departure.Prior + (PointsOfGain * Math.Min(gain, MostGain)) + (fits || symptom is null ? 0 : OtherSymptom);
        var grounds =
            isSure ? "the fix gives a far more regular picture"
            : departure.Prior >= Odds.Suspect ? "the traffic suggests it"
            : "a guess";
        return new Candidate(departure, score, grounds, before, after);
    }
}
