namespace OledTrace.Synthesis.Bench;

/// <summary>Works out what a capture can tell, from what was sent and from where the capture begins and ends.</summary>
internal sealed class TruthBuilder
{
    // Fewer addressed bytes, without a set-up, could be any device's.
    private const int MinPixelBytes = 32;

    // One pulse round all of the traffic could be any signal.
    private const int MinSelectChanges = 4;

    // Rows of the usual one-bit glass, and of the tallest that is not the whole of a RAM with 128.
    private const int UsualHeight = 64;
    private const int ShortGlassHeight = 96;

    // The SSD1327's 96x96 glass.
    private const int NarrowGlassLeft = 8;
    private const int NarrowGlassRight = 55;

    private readonly Scene _scene;
    private readonly Probes _probes;
    private readonly List<SentPixels> _placed;
    private readonly bool _holdsSetUp;
    private readonly List<Chip> _chips;

    public TruthBuilder(Scene scene, Probes probes)
    {
        _scene = scene;
        _probes = probes;
        _placed = scene.Driver.Pixels.FindAll(pixels => Holds(pixels.Addressed, pixels.End));
        var setUp = scene.Driver.SetUpCommands;
        _holdsSetUp = setUp.Count > 0 && Holds(setUp[0].Opened, setUp[^1].End);
        var held = scene.Driver.Commands.FindAll(command => Holds(command.Opened, command.End));
        _chips = FittingChips.Of(Display, scene.Bus, held.ConvertAll(command => command.Bytes), _placed);
    }

    private Display Display => _scene.Driver.Display;

    public BenchTruth Testify(IReadOnlyList<string> kinds)
    {
        var truth = new BenchTruth(_scene.Bus, kinds)
        {
            Channels = [.. _probes.Wires.Select(wire => $"{_probes.NameOf(wire)}={wire.Name}")],
            Deserved = _scene.Deserved,
            Doubt = _scene.Doubt,
            BreaksTiming = _scene.BreaksTiming,
            RequiredFinding = _scene.RequiredFinding,
            ShowsWordLength = _scene.ShowsWordLength,
            Branch = _scene.Branch,
        };
        if (_scene.OtherDevice is not null)
            return truth;
        var probed = _scene.Host.Pins.Where(pin => pin.Value.IsProbed);
        return truth with
        {
            Display = Display,
            Pins = probed.ToDictionary(pin => pin.Key, pin => Pin(pin.Key, pin.Value)),
            Chips = _chips,
            GlassIsDeterminable = ShowsGlass(),
            Picture = LastPicture(),
            PictureIsDeterminable = _holdsSetUp || _placed.Count > 0,
            IsMiswired = _scene.IsMiswired,
            Doubt = _scene.Doubt ?? FindDoubt(),
        };
    }

    /// <summary>Whether all of a stretch is in the capture, with a sample to spare at the end.</summary>
    private bool Holds(double start, double end)
    {
        var from = _scene.StartsOnFirstEdge ? _scene.TrafficStart : _scene.From;
        return start >= from && end + _scene.Plan.SamplePeriod <= _scene.Until;
    }

    private TruePin Pin(PinRole role, Wire wire)
    {
        var channel = _probes.NameOf(wire);
        if (role == PinRole.Res)
            return new TruePin(channel, [channel], IsDeterminable: false);

        // The 8080 bus may as well be strobed by CS# inside WR#.
        var alike = _probes.Twins(wire);
        var isPerByte = _scene.Bus == BusKind.Parallel8080 && _scene.Plan.Select == SelectHabit.PerByte;
        if (isPerByte && !_scene.Plan.ReadsStatus && role is PinRole.Cs or PinRole.Wr)
            alike.Add(_probes.NameOf(_scene.Host.Pins[role == PinRole.Cs ? PinRole.Wr : PinRole.Cs]));

        // Only what a line does while the display is written to shows its role.
        var starts = _scene
            .Driver.Commands.Select(command => command.Start)
            .Concat(_scene.Driver.Pixels.Select(pixels => pixels.Start));
        var firstByte = starts.Where(start => start >= _scene.From).DefaultIfEmpty(_scene.From).Min();
        var startsLate = _scene.From > _scene.Driver.Commands[0].Opened;
        var first =
            startsLate && role == PinRole.Cs ? firstByte : Math.Max(_scene.From, _scene.Driver.Commands[0].Opened);
        var changes = wire.Toggles.Count(time => time > first && time < _scene.Until);
        var isNeverUsed = role is PinRole.Rd or PinRole.Rw && !_scene.Plan.ReadsStatus;
        var least = role == PinRole.Cs ? MinSelectChanges : 1;
        return new TruePin(channel, alike, !isNeverUsed && Math.Min(changes, _probes.Changes(wire)) >= least);
    }

    private bool ShowsGlass()
    {
        var size = Display.Glass.Size;
        if (Display.Chip == Chips.Sh1107)
            return _holdsSetUp || (size.Width == size.Height && DrawsEveryColumn() && DrawsFromRow(UsualHeight));
        if (Display.HasShades)
            return _chips.Count == 1 && ShowsShadedGlass();
        var showsHeight = _holdsSetUp || DrawsFromRow(UsualHeight - Display.Format.Height);
        var fillsRam = size.Height == UsualHeight && !_chips.Intersect(FittingChips.WideRam).Any();
        return showsHeight && (fillsRam || DrawsEveryColumn());
    }

    private bool ShowsShadedGlass()
    {
        if (Display.Chip != Chips.Ssd1327)
            return Display.Chip != Chips.Ssd1351 || DrawsFromRow(ShortGlassHeight);
        if (Display.Glass.Height > ShortGlassHeight)
            return _holdsSetUp || DrawsFromRow(ShortGlassHeight);
        var isWide = _placed.Any(pixels => pixels.Column is < NarrowGlassLeft or > NarrowGlassRight);
        return _holdsSetUp && (isWide || DrawsEveryColumn());
    }

    private bool DrawsFromRow(int y) => _placed.Any(pixels => pixels.Row * Display.Format.Height >= y);

    private bool DrawsEveryColumn() => _placed.DistinctBy(pixels => pixels.Column).Count() == Display.Whole.Columns;

    private SentPicture LastPicture()
    {
        var picture = new SentPicture(Display.Format);
        foreach (var pixels in _scene.Driver.Pixels)
        {
            if (pixels.End > _scene.From && pixels.Start < _scene.Until)
                picture.Write(pixels, isSure: Holds(pixels.Addressed, pixels.End));
        }

        var switchOn = _scene.Driver.Commands.Last(command => command.Bytes[0] == Driver.DisplayOn);
        if (switchOn.Start >= _scene.Until)
            picture.SwitchOff();
        else if (switchOn.End + _scene.Plan.SamplePeriod > _scene.Until)
            picture.AllowDark();
        return picture;
    }

    private string? FindDoubt()
    {
        if (_scene.IsMiswired)
            return "the traffic does not reach the display";
        if (_placed.Count * Display.Format.Bytes < MinPixelBytes)
            return "the capture holds next to no addressed pixels";
        if (_chips.Exists(chip => ChipFacts.FormatOf(chip) != Display.Format))
            return "the windows fit a grey chip as well as a colour one";
        if (_holdsSetUp || _scene.Host is not ParallelHost)
            return null;
        if (_scene.Plan.ShufflesData)
            return "only a set-up shows the order of the data lines";
        var hidesLine = _scene.Host.Data.Any(wire => _probes.Changes(wire) == 0 || _probes.Twins(wire).Count > 1);
        return hidesLine ? "some data lines never move, or move as one" : null;
    }
}
