using System.Runtime.InteropServices;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Where a wiring comes from.</summary>
internal enum Basis
{
    Waveform,
    Names,

    /// <summary>The user's word, or an analyzer table that holds one bus.</summary>
    Given,
}

/// <summary>
/// One explanation of a window: a wiring, and a display or another device on it. Its score is the bits that it saves
/// over calling every channel unrelated, less the bits that it takes to state. docs/detection.md has the model.
/// </summary>
internal sealed class Hypothesis
{
    /// <summary>Two characters. Any bus with many lanes spells less by chance.</summary>
    public const int DataBytesOfDrawing = 12;

    // Below this, chance explains as much. From the second on, a display is as good as certain.
    private const int BitsOfLikelyDisplay = 5;
    private const int BitsOfCertainDisplay = 14;

    // A transfer to one of two addresses in 128, with one of four control bytes in 256 behind it.
    private const int DisplayAddressBits = 12;

    // Few drivers have this fault.
    private const int MissingControlBits = 8;

    // Two whole transfers. Chatter spells as much by chance, but breaks bytes all around it.
    private const int BitsOfBus = 6;
    private const int MostBitsOfChatter = 16;

    // Eight neighbouring lanes that are steady whenever a ninth pulses.
    private const int StrobeBits = 12;

    // Without D/C#, pixels read as nonsense, and spell less than a set-up. With this little, there are only commands.
    private const int WordsPerNonsenseOfCommands = 8;

    private static readonly PinRole[] ControlRoles =
    [
        PinRole.Dc,
        PinRole.Cs,
        PinRole.E,
        PinRole.Rw,
        PinRole.Rd,
        PinRole.Wr,
    ];

    private readonly StepMeter? _steps;
    private readonly double _oddityBits;

    /// <param name="scene">What it is held against.</param>
    /// <param name="trial">The window, decoded with the wiring.</param>
    /// <param name="basis">Where the wiring comes from.</param>
    /// <param name="fault">What keeps the meant words from the chip.</param>
    public Hypothesis(Scene scene, Trial trial, Basis basis, HostFault fault = HostFault.None)
    {
        Trial = trial;
        Basis = basis;
        Fault = fault;
        Meant = MeantWords.Of(scene, trial, fault);
        Reading = Read(Meant);
        var price = new WiringPrice(scene, Meant, basis);
        IsLatchedBySelect = price.IsLatchedBySelect;
        WiringBits = price.Bits() + MeantWords.Price(fault);
        _oddityBits = Oddity.BitsOf(Meant, Reading);
        if (Wiring.Bus == BusKind.I2c)
        {
            FramingBits = I2cFraming.BitsOf(scene, trial);
            return;
        }

        var controls = Wiring.Pins.Where(pin => ControlRoles.Contains(pin.Role) && pin.Lane != price.Latch).ToList();
        _steps = new StepMeter(scene, Meant, controls.Select(pin => pin.Lane).AsLaneSet(), price.Latch!.Value);
        FramingBits = controls.Sum(pin => BitsOfRole(pin.Role));
    }

    public Trial Trial { get; }

    /// <summary>The trial that holds the words as the firmware meant them.</summary>
    public Trial Meant { get; }

    public Wiring Wiring => Trial.Wiring;

    public Basis Basis { get; }

    public Reading Reading { get; }

    public HostFault Fault { get; }

    /// <summary>What the framing saves, whatever the words say.</summary>
    public double FramingBits { get; }

    /// <summary>What it takes to state the wiring.</summary>
    public double WiringBits { get; }

    /// <summary>Whether CS# ends the accesses of a parallel bus.</summary>
    public bool IsLatchedBySelect { get; }

    /// <summary>What another explanation of the same lanes would save, which this one gives up.</summary>
    public double ForgoneBits { get; set; }

    public double Score => Reading.Bits + FramingBits - WiringBits - _oddityBits - ForgoneBits;

    /// <summary>By how many bits a display explains the words better than some other device does.</summary>
    public double DisplayMargin => Reading.NovelBits - Math.Max(0, WiringBits - BitsThatProveWiring) - ForgoneBits;

    public bool IsDisplay => Reading.Foreign is null && DisplayMargin >= NeededMargin && !MixesPixelsWithCommands;

    public bool IsCertain => IsDisplay && DisplayMargin >= BitsOfCertainDisplay;

    /// <summary>Too little to convince, but nothing speaks against it: enough where the pins are known.</summary>
    public bool MayBeDisplay =>
        Reading is { Foreign: null, NovelBits: > 0, Nonsense: 0 }
        && ForgoneBits == 0
        && !Wiring.LacksDc
        && Trial.Broken * 2 <= Trial.Transfers;

    /// <summary>Whether the framing fits, whatever the device.</summary>
    public bool IsBus
    {
        get
        {
            var framesWholeBytes =
                Wiring is { Bus: BusKind.Spi4 }
                && Trial.Transfers >= BitsOfBus + (2 * Trial.Broken)
                && ForgoneBits == 0;
            var neededBits = Basis == Basis.Waveform ? BitsOfBus + Math.Min(MostBitsOfChatter, Trial.Broken) : 1;
            return framesWholeBytes || (Trial.Bytes + Trial.Transfers > 0 && FramingBits - ForgoneBits >= neededBits);
        }
    }

    // A wiring's price is for the chance that one of many fits. It is waived as far as the lines show that they are a
    // bus.
    private double BitsThatProveWiring
    {
        get
        {
            var isFlawless = Reading.Nonsense == 0 && Meant.Broken == 0 && Meant.DataBytes >= DataBytesOfDrawing;
            if (!isFlawless || Reading.NovelBits < BitsOfCertainDisplay || Wiring.Bus == BusKind.I2c || Wiring.LacksDc)
                return 0;
            return Math.Max(0, FramingBits) + (Wiring.Bus.IsParallel() && Wiring.HasAdjacentData ? StrobeBits : 0);
        }
    }

    // Any two lanes can be tried without D/C#, and chatter on some of them spells a command or two.
    private int NeededMargin => Basis == Basis.Waveform && Wiring.LacksDc ? BitsOfCertainDisplay : BitsOfLikelyDisplay;

    private bool MixesPixelsWithCommands =>
        Wiring.LacksDc
        && Reading.NovelBits < Reading.SetupBits
        && Reading.Nonsense * WordsPerNonsenseOfCommands > Meant.Words.Count;

    /// <summary>What a control line's own edges say for its role.</summary>
    public double BitsOfRole(PinRole role)
    {
        if (Wiring[role] is not { } lane || _steps is null)
            return 0;

        // Without reads, a select keeps the same step. Reads of any length are chatter, which any floating line joins.
        if (role is PinRole.Rw or PinRole.Rd && !Meant.Pace.HasEvenReads)
            return 0;
        return role == PinRole.Dc ? _steps.BitsOfDc(lane, Meant.DcChanges) : _steps.BitsOfSelect(lane, Meant.Broken);
    }

    private static Reading Read(Trial trial)
    {
        var words = CollectionsMarshal.AsSpan(trial.Words);
        if (trial.Wiring.Bus != BusKind.I2c)
            return Reading.Of(words);
        var reading = Reading.Of(words, words.IsEmpty ? 0 : DisplayAddressBits);
        if (trial.OddTransfers == 0 || reading.Foreign is not null)
            return reading;
        var bare = Reading.Of(CollectionsMarshal.AsSpan(trial.Payload));
        var bareBits = bare.NovelBits - MissingControlBits;
        return bareBits > reading.NovelBits
            ? bare with
            {
                Bits = bare.Bits - MissingControlBits,
                NovelBits = bareBits,
            }
            : reading;
    }
}
