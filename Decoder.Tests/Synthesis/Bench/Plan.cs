namespace OledTrace.Synthesis.Bench;

internal enum SelectHabit
{
    PerTransfer,
    PerUpdate,
    PerByte,
    TiedLow,
}

/// <summary>What a bench is like. The kinds set what they need, and the rest is left to chance.</summary>
internal sealed class Plan(Dice dice, BusKind bus)
{
    private const int RatesToChooseFrom = 4;

    // Rare, as a whole grey or colour screen costs as much as a dozen other captures.
    private const double FilledScreenShare = 0.08;

    private static readonly int[] AnalyzerMegahertz = [1, 2, 4, 8, 10, 12, 16, 20, 24, 25, 48, 50, 100, 200, 500];

    private readonly List<Func<PanelSize, bool>> _panelNeeds = [];
    private int _minUpdates;

    public IEnumerable<Library> Libraries { get; set; } = Library.All;

    public IEnumerable<Chip> Chips { get; set; } = OledTrace.Chips.All.Where(chip => ChipFacts.Has(chip, bus));

    /// <summary>Moves the glass from its usual place in the RAM.</summary>
    public Func<Display, Display> Place { get; set; } = display => display;

    /// <summary>Whether the set-up has a wrong mux ratio, and the right one follows it.</summary>
    public bool ReplacesMuxRatio { get; set; }

    /// <summary>Whether the host reads the status before each write, on a parallel bus.</summary>
    public bool ReadsStatus { get; set; }

    /// <summary>Whether each cell of the RAM gets an address of its own.</summary>
    public bool DrawsSingleCells { get; set; }

    /// <summary>How many updates there are, unless a kind needs more.</summary>
    public int UsualUpdates { get; set; } = dice.Number(1, 3);

    public int Updates => IsPartial ? 1 : Math.Max(UsualUpdates, _minUpdates);

    /// <summary>Between updates.</summary>
    public double Pause { get; set; } = dice.Pick(0.05, 0.3, 2, 16, 40) * Wire.Millisecond;

    /// <summary>Of the display's clock. 0 until it is chosen.</summary>
    public double Period { get; set; }

    /// <summary>Whether the clock is the fastest that the chip allows.</summary>
    public bool RunsAtLimit { get; set; }

    /// <summary>The most by which a phase of the clock is longer than it should be, as a share of it.</summary>
    public double Jitter { get; set; }

    /// <summary>From a change of the data to the edge that samples it. Null changes it early.</summary>
    public double? DataSetup { get; set; }

    public SelectHabit Select { get; set; } = dice.Chance(0.3) ? SelectHabit.PerUpdate : SelectHabit.PerTransfer;

    public bool ProbesSelect { get; set; } = true;

    public bool ProbesReset { get; set; } = dice.Chance(bus == BusKind.I2c ? 0.15 : 0.6);

    /// <summary>Whether an I2C command byte that is sent alone gets the control byte 80.</summary>
    public bool MarksSingleCommands { get; } = dice.Toss();

    public bool HidesAcknowledge { get; set; }

    /// <summary>Whether the firmware turns the picture by 180 degrees, where the glass allows.</summary>
    public bool IsUpsideDown { get; set; } = dice.Chance(0.1);

    public bool IsBlack { get; set; }

    public bool IsPartial { get; set; }

    /// <summary>Whether the first update of a grey or colour display is whole. The others fill a window.</summary>
    public bool FillsShadedScreen { get; set; }

    public bool IsUnaddressed { get; set; }

    /// <summary>The most pixel bytes in a transfer. Null leaves it to the library.</summary>
    public int? PieceBytes { get; set; }

    public bool AddressesPieces { get; set; }

    /// <summary>The pause after each piece of an update.</summary>
    public double PieceGap { get; set; }

    public bool ShufflesData { get; set; }

    /// <summary>The sample rate that the capture states. 0 until it is chosen.</summary>
    public long Rate { get; set; }

    public double MinRate { get; set; }

    public int MinSamplesPerClock { get; set; } = bus == BusKind.I2c ? 10 : 8;

    /// <summary>By what share the analyzer samples faster than it states.</summary>
    public double CrystalError { get; set; }

    public bool StatesRate { get; set; } = true;

    /// <summary>Null for a logic analyzer.</summary>
    public Scope? Scope { get; set; }

    public double SamplePeriod => Wire.Second / Rate;

    public void NeedChip(Func<Chip, bool> suits) => Chips = Chips.Where(suits);

    public void NeedPanel(Func<PanelSize, bool> suits) => _panelNeeds.Add(suits);

    public void NeedUpdates(int least) => _minUpdates = Math.Max(_minUpdates, least);

    public void NeedRate(double least) => MinRate = Math.Max(MinRate, least);

    /// <summary>A named part takes the same throws as a drawn one, so the details stay the same.</summary>
    public Display ChooseDisplay(BenchParts parts)
    {
        bool Fits(PanelSize size) => _panelNeeds.TrueForAll(suits => suits(size)) && Allows(parts.Panel, $"{size}");

        List<Chip> chips = [.. Chips.Where(chip => Allows(parts.Chip, chip.Id))];
        var named = Libraries.Where(library => Allows(parts.Driver, library.Name));
        List<Library> libraries = [.. named.Where(one => one.Chips.Intersect(chips).Any() && one.Panels.Any(Fits))];
        if (libraries.Count == 0)
            throw new ArgumentException($"No display suits ({parts}).", nameof(parts));
        var library = dice.Pick(libraries);
        var chip = dice.Pick([.. library.Chips.Intersect(chips)]);
        List<PanelSize> panels = [.. library.Panels.Where(Fits)];
        var glass = chip.GenericPanel(dice.Chance(0.4) ? panels[0] : dice.Pick(panels))!;
        var isCentred = glass.FirstColumn(chip, remapped: true) == glass.FirstColumn(chip, remapped: false);
        var canTurn = isCentred && (glass.Width == 128 || glass.Size == library.Panels[0]);
        var display = new Display(library, chip, glass, IsUpsideDown && canTurn);
        if (display.HasShades)
            FillsShadedScreen |= dice.Chance(FilledScreenShare);
        return Place(display);
    }

    public void ChooseSpeeds(Chip chip)
    {
        if (Period == 0)
        {
            var periods = ChipFacts.LegalPeriods(chip, bus);
            Period = RunsAtLimit ? periods[0] : dice.Pick(periods);
        }

        if (Rate != 0)
            return;
        var least = Math.Max(MinRate, MinSamplesPerClock * Wire.Second / Period);
        var rates = AnalyzerMegahertz.Select(megahertz => megahertz * 1_000_000L).Where(rate => rate >= least);
        Rate = dice.Pick([.. rates.Take(RatesToChooseFrom)]);
    }

    private static bool Allows(string? named, string name) => named is null || named == name;
}
