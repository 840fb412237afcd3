namespace OledTrace.Controllers.Paged;

/// <summary>
/// Scores every pair of a chip and a glass against the traffic, and picks the best. Points come from the commands
/// (<see cref="ChipClue"/>) and from where the pixels go (<see cref="GlassFit"/>).
/// </summary>
internal sealed class PagedDisplayGuess
{
    // One command that a chip does not accept outweighs its being the commoner chip, and a hint for it.
    private const int Fault = -(ChipClue.Hint + 1);

    // Four screens: the library may clear the RAM, and the application again, before a picture is drawn.
    private const int DataBytesToFirstPicture = 4 * PagedChip.FullWidth * PagedChip.Pages;

    private readonly TrafficSample _sample;
    private readonly DisplayHints _hints;
    private readonly TrafficProfile _traffic;
    private readonly GlassFit _fit;
    private readonly Dictionary<PagedChip, int> _faults;
    private readonly bool _startsFromReset;

    public PagedDisplayGuess(TrafficSample sample, DisplayHints hints)
    {
        _sample = sample;
        _hints = hints;
        _traffic = new TrafficProfile(sample);
        _startsFromReset = sample.BeginsWithReset || _traffic.BeginsWithWholeInitSequence;
        _fit = new GlassFit(_traffic, _startsFromReset);
        var chips = hints.Chip is PagedChip given ? [given] : PagedFamily.Members;
        _faults = chips.ToDictionary(chip => chip, _traffic.FaultsOn);
    }

    public DisplayReading Identify()
    {
        var best = _faults.Keys.SelectMany(Candidates).MaxBy(candidate => candidate.Points)!;
        var chip = best.Chip;
        List<Chip> lookAlikes = [.. RelativesOf(chip).Where(other => other != chip && _faults[other] == _faults[chip])];
        var given = _hints.Glass ?? (_hints.Panel is { } size ? chip.PanelDrivenBy(size, _traffic) : null);
        var glass = given ?? best.Panel.Glass;
        var start = new StartingStateGuess(_sample, _traffic, chip, glass);
        var drivenRows = given is null ? best.Panel.DrivenRows : start.RowsDrivenOnGivenGlass();
        return new DisplayReading(
            chip,
            lookAlikes,
            glass,
            _startsFromReset ? start.AfterReset() : start.WithoutInitSequence(drivenRows)
        )
        {
            ChipGuess = _hints.Chip is null ? new ChipGuess(ReasonForChip(best)) : null,
            PanelGuess = given is null ? ExplainGlass(best) : null,
            AssumedStart = _startsFromReset ? null : start.Assumptions,
            DataBytesToSettle = _traffic.SettingsAreFinal ? 0 : DataBytesToFirstPicture,
        };
    }

    /// <summary>The chips whose RAM is addressed alike, which only their commands tell apart.</summary>
    private IEnumerable<PagedChip> RelativesOf(PagedChip chip) =>
        _faults.Keys.Where(other => other.HasWindows == chip.HasWindows && other.Columns == chip.Columns);

    private IEnumerable<Candidate> Candidates(PagedChip chip)
    {
        // An SH1106 is often sent an SSD1306's commands and still works, and the other way round. So bad commands count
        // only against chips whose RAM is addressed alike.
        var extraFaults = _faults[chip] - RelativesOf(chip).Min(other => _faults[other]);
        var chipPoints = chip.PriorPoints + chip.CluesIn(_traffic).Sum(clue => clue.Points) + (extraFaults * Fault);
        var panels = new GlassCandidates(chip, _traffic, _startsFromReset);
        foreach (var panel in panels.All())
        {
            if (_fit.Points(chip, panel, heightIsKnown: panels.DrivenRows is not null) is { } points)
                yield return new Candidate(chip, panel, chipPoints + points);
        }
    }

    private string ReasonForChip(Candidate best)
    {
        var chip = best.Chip;
        if (chip.CluesIn(_traffic).MaxBy(clue => clue.Points) is { Points: > 0 } strongest)
            return strongest.Reason;
        if (chip == Chips.Commonest)
            return "it is the commonest chip that the traffic fits";
        if (!chip.IsWide)
            return "its command table fits the traffic best";
        var shown = best.Panel.Shown;
        return $"what is drawn fits columns {shown.Left} to {shown.Right}, where its glass lies";
    }

    private PanelGuess ExplainGlass(Candidate best)
    {
        var shown = best.Panel.Shown;
        var rows = _traffic.Drawn.Rows;
        var drawn =
            rows.Count == 0
                ? ""
                : $", and columns {rows.Min(row => row.First)} to {rows.Max(row => row.Last)} are drawn";
        return new PanelGuess(ReasonForHeight(best) + drawn, (shown.Left, shown.Right));
    }

    private string ReasonForHeight(Candidate best)
    {
        var panel = best.Panel;
        if (!panel.IsOverdriven && _traffic.Settings.ContainsKey(Register.Multiplex))
            return $"the mux ratio is {panel.DrivenRows}";
        if (panel.Glass.Height == best.Chip.Rows)
            return "no mux ratio is sent";
        if (_traffic.Drawn.IsDoubleBuffered)
            return "the two halves of the RAM are drawn and shown in turn";
        if (_fit.PassesOver(panel.Shown) > 0)
            return $"only pages {panel.Shown.Top} to {panel.Shown.Bottom} are drawn";
        if (_traffic.Pixels.RepeatsAtHalfScreen)
            return "the pixels repeat after half of the RAM";
        return "it fits the set-up and the rows best";
    }

    private sealed record Candidate(PagedChip Chip, GlassCandidate Panel, int Points);
}
