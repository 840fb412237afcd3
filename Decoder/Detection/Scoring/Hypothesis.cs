using System.Runtime.InteropServices;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Where a wiring comes from.</summary>
internal enum WiringSource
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

    // Test patterns, serial ports and LED panels have all been seen to spell so many valid commands.
    private const int WordsOfChance = 8;

    // Below this, chance explains as much. From the second on, a display is as good as certain.
    private const int BitsOfLikelyDisplay = 5;
    private const int BitsOfCertainDisplay = 14;

    // A transfer to one of two addresses in 128, with one of four control bytes in 256 behind it.
    private const int DisplayAddressBits = 12;

    // Few drivers have this fault.
    private const int MissingControlBits = 8;

    // Two whole transfers. Chatter spells as much by chance, but breaks bytes all around it.
    private const int BitsOfBus = 6;
    private const int MaxBitsOfChatter = 16;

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

    private readonly ControlLineMeter? _steps;
    private readonly double _oddityBits;
    private readonly bool _isChipGiven;
    private bool _sharesDcEvidence;

    /// <param name="context">What it is held against.</param>
    /// <param name="trial">The window, decoded with the wiring.</param>
    /// <param name="source">Where the wiring comes from.</param>
    /// <param name="fault">What keeps the meant words from the chip.</param>
    public Hypothesis(DetectionContext context, TrialDecode trial, WiringSource source, HostFault? fault = null)
    {
        Trial = trial;
        Source = source;
        _isChipGiven = context.Options.GivenChip is not null;
        Fault = fault;
        Repaired = fault?.Undo(context, trial) ?? trial;
        Commands = Read(Repaired);
        var price = new WiringCost(context, Repaired, source);
        IsLatchedBySelect = price.IsLatchedBySelect;
        WiringCost = price.Total() + (fault?.Cost ?? 0);
        _oddityBits = OddWords.PenaltyOf(Repaired, Commands);
        if (Wiring.Bus == BusKind.I2c)
        {
            FramingScore = I2cFraming.ScoreOf(context, trial);
            return;
        }

        var controls = Wiring.Pins.Where(pin => ControlRoles.Contains(pin.Role) && pin.Channel != price.Latch).ToList();
        _steps = new ControlLineMeter(
            context,
            Repaired,
            controls.Select(pin => pin.Channel).AsChannelSet(),
            price.Latch!.Value
        );
        FramingScore = controls.Sum(pin => ScoreOfRole(pin.Role));
    }

    public TrialDecode Trial { get; }

    /// <summary>The trial that holds the words as the firmware meant them.</summary>
    public TrialDecode Repaired { get; }

    public Wiring Wiring => Trial.Wiring;

    public WiringSource Source { get; }

    public CommandStreamScore Commands { get; }

    public HostFault? Fault { get; }

    /// <summary>What the framing saves, whatever the words say.</summary>
    public double FramingScore { get; private set; }

    /// <summary>What it takes to state the wiring.</summary>
    public double WiringCost { get; }

    /// <summary>Whether CS# ends the accesses of a parallel bus.</summary>
    public bool IsLatchedBySelect { get; }

    /// <summary>What another explanation of the same lanes would save, which this one gives up.</summary>
    public double I2cRivalPenalty { get; set; }

    public double Score => Commands.Score + FramingScore - WiringCost - _oddityBits - I2cRivalPenalty;

    /// <summary>By how many bits a display explains the words better than some other device does.</summary>
    public double DisplayEvidence =>
        Commands.ScoreWithoutRepeats - Math.Max(0, WiringCost - BitsThatProveWiring) - I2cRivalPenalty;

    public bool IsDisplay =>
        Commands.Foreign is null && DisplayEvidence >= NeededMargin && !MixesPixelsWithCommands && HasEnoughTraffic;

    public bool IsCertain => IsDisplay && DisplayEvidence >= BitsOfCertainDisplay;

    /// <summary>Too little to convince, but nothing speaks against it: enough where the pins are known.</summary>
    public bool MayBeDisplay =>
        Commands is { Foreign: null, ScoreWithoutRepeats: > 0, InvalidWords: 0 }
        && I2cRivalPenalty == 0
        && !Wiring.LacksDc
        && Trial.Broken * 2 <= Trial.Transfers
        && HasEnoughTraffic;

    /// <summary>Whether the framing fits, whatever the device.</summary>
    public bool IsBus
    {
        get
        {
            // Two channels do not by chance have a whole I2C transfer and not one clock besides.
            var explainsEveryClock = Wiring.Bus == BusKind.I2c && Trial.Clocks is { Unexplained: 0, Ignored: 0 };
            var isGuess = Source == WiringSource.Waveform && !explainsEveryClock;
            var needed = isGuess ? BitsOfBus + Math.Min(MaxBitsOfChatter, Trial.Broken) : 1;
            return (Wiring.Bus == BusKind.Spi4 && FramesWholeWords)
                || (Trial.Bytes + Trial.Transfers > 0 && FramingScore - I2cRivalPenalty >= needed);
        }
    }

    /// <summary>Whether a select frames many transfers of whole SPI words.</summary>
    public bool FramesWholeWords =>
        Wiring.Bus.IsSpi() && Trial.Transfers >= BitsOfBus + (2 * Trial.Broken) && I2cRivalPenalty == 0;

    // A wiring's price is for the chance that one of many fits. It is waived as far as the lines show that they are a
    // bus.
    private double BitsThatProveWiring
    {
        get
        {
            var isFlawless =
                Commands.InvalidWords == 0 && Repaired.Broken == 0 && Repaired.DataBytes >= DataBytesOfDrawing;
            if (
                !isFlawless
                || Commands.ScoreWithoutRepeats < BitsOfCertainDisplay
                || Wiring.Bus == BusKind.I2c
                || Wiring.LacksDc
            )
                return 0;
            return Math.Max(0, FramingScore) + (Wiring.Bus.IsParallel() && Wiring.HasAdjacentData ? StrobeBits : 0);
        }
    }

    // Any two lanes can be tried without D/C#, and chatter on some of them spells a command or two.
    private int NeededMargin =>
        Source == WiringSource.Waveform && Wiring.LacksDc ? BitsOfCertainDisplay : BitsOfLikelyDisplay;

    /// <summary>Any device spells a command or two by chance, above all among bytes that are mostly broken.</summary>
    private bool HasEnoughTraffic
    {
        get
        {
            if (_isChipGiven || Commands.ScoreWithoutRepeats >= CommandStreamScore.InitSequenceScore)
                return true;
            if (Wiring.Bus == BusKind.I2c)
                return Trial.Broken <= Trial.Transfers / 2 || Repaired.DataBytes >= DataBytesOfDrawing;
            return Repaired.Words.Count > WordsOfChance;
        }
    }

    private bool MixesPixelsWithCommands =>
        Wiring.LacksDc
        && Commands.ScoreWithoutRepeats < CommandStreamScore.InitSequenceScore
        && Commands.InvalidWords * WordsPerNonsenseOfCommands > Repaired.Words.Count;

    /// <summary>What a control line's own edges say for its role.</summary>
    public double ScoreOfRole(PinRole role)
    {
        if (Wiring[role] is not { } channel || _steps is null)
            return 0;

        // Without reads, a select keeps the same step. Reads of any length are chatter, which any floating line joins.
        if (role is PinRole.Rw or PinRole.Rd)
            return Repaired.Pace.HasEvenReads
                ? Math.Min(
                    ControlLineMeter.CertainBits / 2,
                    _steps.ScoreAsDc(channel, Pulse.EdgeCount * Repaired.Pace.Reads)
                )
                : 0;
        return role == PinRole.Dc
            ? _steps.ScoreAsDc(channel, Repaired.DcChanges)
            : _steps.ScoreAsSelect(channel, Repaired.Broken);
    }

    /// <summary>Credits its D/C# with what that line shows in another hypothesis, which lets in more of the bus.</summary>
    public void ShareDcEvidence(Hypothesis unselected)
    {
        var own = ScoreOfRole(PinRole.Dc);
        if (own >= 0 && !_sharesDcEvidence)
            FramingScore += Math.Max(0, unselected.ScoreOfRole(PinRole.Dc) - own);
        _sharesDcEvidence = true;
    }

    private static CommandStreamScore Read(TrialDecode trial)
    {
        var words = CollectionsMarshal.AsSpan(trial.Words);
        if (trial.Wiring.Bus != BusKind.I2c)
            return CommandStreamScore.Of(words);
        var reading = CommandStreamScore.Of(words, words.IsEmpty ? 0 : DisplayAddressBits);
        if (trial.OddTransfers == 0 || reading.Foreign is not null)
            return reading;
        var bare = CommandStreamScore.Of(CollectionsMarshal.AsSpan(trial.Payload));
        var bareBits = bare.ScoreWithoutRepeats - MissingControlBits;
        return bareBits > reading.ScoreWithoutRepeats
            ? bare with
            {
                Score = bare.Score - MissingControlBits,
                ScoreWithoutRepeats = bareBits,
            }
            : reading;
    }
}
