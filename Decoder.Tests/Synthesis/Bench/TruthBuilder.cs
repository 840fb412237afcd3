using OledTrace.Controllers.Paged;

namespace OledTrace.Synthesis.Bench;

/// <summary>Works out what a capture can tell, from what was sent and from where the capture begins and ends.</summary>
internal sealed class TruthBuilder
{
    // Fewer addressed bytes, without a set-up, could be any device's.
    private const int MinPixelBytes = 32;

    // One pulse round all of the traffic could be any signal.
    private const int MinSelectChanges = 4;

    private const int FullWidth = 128;
    private const int FullPages = 8;

    private static readonly Chip[] Pumped = [Chips.Ssd1306, Chips.Ssd1315];
    private static readonly Chip[] Solomon = [.. Pumped, Chips.Ssd1309, Chips.Ssd1305];
    private static readonly Chip[] SinoWealth = [Chips.Sh1106, Chips.Ch1116];
    private static readonly Chip[] WideRam = [.. SinoWealth, Chips.Ssd1305];

    private readonly Scene _scene;
    private readonly Probes _probes;
    private readonly List<SentPixels> _placed;
    private readonly bool _holdsSetUp;

    public TruthBuilder(Scene scene, Probes probes)
    {
        _scene = scene;
        _probes = probes;
        _placed = scene.Driver.Pixels.FindAll(pixels => Holds(pixels.Addressed, pixels.End));
        var setUp = scene.Driver.SetUpCommands;
        _holdsSetUp = setUp.Count > 0 && Holds(setUp[0].Opened, setUp[^1].End);
    }

    private Display Display => _scene.Driver.Display;

    public BenchTruth Testify(IReadOnlyList<string> kinds)
    {
        var truth = new BenchTruth(_scene.Bus, kinds)
        {
            Channels = [.. _probes.Wires.Select(wire => $"{_probes.NameOf(wire)}={wire.Name}")],
            Deserved = _scene.Deserved,
            Doubt = _scene.Doubt,
        };
        if (_scene.OtherDevice is not null)
            return truth;
        var probed = _scene.Host.Pins.Where(pin => pin.Value.IsProbed);
        return truth with
        {
            Display = Display,
            Pins = probed.ToDictionary(pin => pin.Key, pin => Pin(pin.Key, pin.Value)),
            Chips = FittingChips(),
            GlassIsDeterminable = ShowsGlass(),
            Picture = LastPicture(),
            PictureIsDeterminable = _holdsSetUp || _placed.Count > 0,
            IsMiswired = _scene.IsMiswired,
            Doubt = _scene.Doubt ?? FindDoubt(),
        };
    }

    /// <summary>The chips whose datasheets have a command, where not all do.</summary>
    private static Chip[] ChipsWith(byte[] command) =>
        command switch
        {
            [0x8D, 0x95] => [Chips.Ssd1315],
            [0x8D, _] or [0xAD, 0x30] => Pumped,
            [0xFD, _] => [Chips.Ssd1309],
            [0xAD, 0x8E] or [0xD8 or 0x91, ..] => [Chips.Ssd1305],
            [0xAD, 0x8B] or [0x32] => SinoWealth,
            [0x20 or 0x21 or 0x22, ..] => Solomon,
            _ => [.. PagedFamily.Members],
        };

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
        if (isPerByte && role is PinRole.Cs or PinRole.Wr)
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
        var isNeverUsed = role is PinRole.Rd or PinRole.Rw;
        var least = role == PinRole.Cs ? MinSelectChanges : 1;
        return new TruePin(channel, alike, !isNeverUsed && Math.Min(changes, _probes.Changes(wire)) >= least);
    }

    private List<Chip> FittingChips()
    {
        List<Chip> fitting =
        [
            .. PagedFamily.Members.Where(chip => _scene.Bus != BusKind.Spi3 || chip != Chips.Ssd1305),
        ];
        foreach (var command in _scene.Driver.Commands.Where(command => Holds(command.Opened, command.End)))
        {
            // A command that the chip itself lacks is a habit of its driver, and rules nothing out.
            var knowing = ChipsWith(command.Bytes);
            if (knowing.Contains(Display.Chip))
                fitting.RemoveAll(chip => !knowing.Contains(chip));
        }

        if (_placed.Any(pixels => pixels.Column >= FullWidth))
            fitting.RemoveAll(chip => !WideRam.Contains(chip));
        return fitting;
    }

    private bool ShowsGlass()
    {
        var showsHeight = _holdsSetUp || _placed.Any(pixels => pixels.Page == FullPages - 1);
        var fillsRam = Display.Pages == FullPages && !FittingChips().Intersect(WideRam).Any();
        var showsWidth = fillsRam || _placed.DistinctBy(pixels => pixels.Column).Count() == Display.Glass.Width;
        return showsHeight && showsWidth;
    }

    private SentPicture LastPicture()
    {
        var picture = new SentPicture();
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
        if (_placed.Count < MinPixelBytes)
            return "the capture holds next to no addressed pixels";
        if (_holdsSetUp || _scene.Host is not ParallelHost)
            return null;
        if (_scene.Plan.ShufflesData)
            return "only a set-up shows the order of the data lines";
        var hidesLine = _scene.Host.Data.Any(wire => _probes.Changes(wire) == 0 || _probes.Twins(wire).Count > 1);
        return hidesLine ? "some data lines never move, or move as one" : null;
    }
}
