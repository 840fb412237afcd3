using System.Runtime.InteropServices;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Where a wiring comes from.</summary>
internal enum WiringSource
{
    Waveform,
    Names,

    /// <summary>The user's options, or an analyzer's table that holds one bus.</summary>
    Given,
}

/// <summary>
/// One possible wiring, and how well it explains the window. Its score is what the commands and the framing earn, less
/// the cost of the pin assignment and of invalid words. <see cref="Scores"/> has the terms.
/// </summary>
internal sealed class Hypothesis
{
    /// <summary>Two characters of text. Fewer data bytes can come from chance.</summary>
    public const int DataBytesOfDrawing = 12;

    // Test patterns, serial ports and LED panels have all been seen to read as so many valid commands.
    private const int WordsOfChance = 8;

    private const int MinWordsPerInvalidWord = 8;

    // Interrupts alone make one access in so many overlong.
    private const int WordsPerInterrupt = 128;

    private static readonly PinRole[] ControlRoles =
    [
        PinRole.Dc,
        PinRole.Cs,
        PinRole.E,
        PinRole.Rw,
        PinRole.Rd,
        PinRole.Wr,
    ];

    private readonly ControlLineMeter? _controlLines;
    private readonly double _costOfOddWords;
    private readonly bool _isChipGiven;
    private bool _sharesDcEvidence;

    public Hypothesis(DetectionContext context, TrialDecode trial, WiringSource source, HostFault? fault = null)
    {
        Trial = trial;
        Source = source;
        Fault = fault;
        _isChipGiven = context.Options.GivenChip is not null;
        Repaired = fault?.Undo(context, trial) ?? trial;
        Commands = ScoreCommands(Repaired);
        _costOfOddWords = CostOfOddWords();

        var cost = new WiringCost(context, Repaired, source);
        IsLatchedBySelect = cost.IsLatchedBySelect;
        WiringCost = cost.Total() + (fault?.Cost ?? 0);
        if (Wiring.Bus == BusKind.I2c)
        {
            FramingScore = I2cFraming.ScoreOf(trial);
            return;
        }

        var controls = Wiring.Pins.Where(pin => ControlRoles.Contains(pin.Role) && pin.Channel != cost.Latch).ToList();
        var channels = controls.Select(pin => pin.Channel).AsChannelSet();
        _controlLines = new ControlLineMeter(context, Repaired, channels, cost.Latch!.Value);
        FramingScore = controls.Sum(pin => ScoreOfRole(pin.Role));
    }

    /// <summary>The window, decoded as the chip receives it.</summary>
    public TrialDecode Trial { get; }

    /// <summary>The same with <see cref="Fault"/> undone, so as the firmware meant it.</summary>
    public TrialDecode Repaired { get; }

    public Wiring Wiring => Trial.Wiring;

    public WiringSource Source { get; }

    /// <summary>The fault that must be assumed for the words to make sense, such as the wrong SPI mode.</summary>
    public HostFault? Fault { get; }

    public CommandStreamScore Commands { get; }

    /// <summary>What STARTs, acknowledges and control lines earn, whatever the words say.</summary>
    public double FramingScore { get; private set; }

    public double WiringCost { get; }

    /// <summary>Whether CS#, and not the strobe, ends each parallel access.</summary>
    public bool IsLatchedBySelect { get; }

    /// <summary>The cost of reading as SPI two channels that are framed like I2C.</summary>
    public double I2cRivalPenalty { get; set; }

    /// <summary>Ranks the hypotheses.</summary>
    public double Score => Commands.Score + FramingScore - WiringCost - _costOfOddWords - I2cRivalPenalty;

    /// <summary>Says whether the device is a display at all. Framing is left out, as any device has it.</summary>
    public double DisplayEvidence =>
        Commands.ScoreWithoutRepeats - Math.Max(0, WiringCost - EvidenceForWiring) - I2cRivalPenalty;

    public bool IsDisplay =>
        Commands.Foreign is null && DisplayEvidence >= NeededEvidence && !ReadsPixelsAsCommands && HasEnoughTraffic;

    public bool IsCertain => IsDisplay && DisplayEvidence >= Scores.CertainDisplay;

    /// <summary>
    /// Too little to convince, but nothing speaks against it. That is enough where the pins are known.
    /// </summary>
    public bool MayBeDisplay =>
        Commands is { Foreign: null, ScoreWithoutRepeats: > 0, InvalidWords: 0 }
        && I2cRivalPenalty == 0
        && !Wiring.LacksDc
        && Trial.Broken * 2 <= Trial.Transfers
        && HasEnoughTraffic;

    /// <summary>
    /// Whether it has more invalid commands than a faulty driver sends, as pixels or foreign bytes give.
    /// </summary>
    public bool HasManyInvalidWords => Commands.InvalidWords * MinWordsPerInvalidWord > Repaired.Words.Count;

    /// <summary>Whether the framing fits, whatever the device.</summary>
    public bool IsBus
    {
        get
        {
            if (Wiring.Bus == BusKind.Spi4 && FramesWholeWords)
                return true;

            // Two channels do not by chance have a whole I2C transfer and not one clock besides.
            var explainsEveryClock = Wiring.Bus == BusKind.I2c && Trial.Clocks is { Unexplained: 0, Ignored: 0 };
            var isGuess = Source == WiringSource.Waveform && !explainsEveryClock;
            var needed = isGuess ? Scores.Bus + Math.Min(Scores.MaxChatter, Trial.Broken) : 1;
            return Trial.Bytes + Trial.Transfers > 0 && FramingScore - I2cRivalPenalty >= needed;
        }
    }

    /// <summary>Whether CS# frames many transfers of whole SPI words.</summary>
    public bool FramesWholeWords =>
        Wiring.Bus.IsSpi() && Trial.Transfers >= Scores.Bus + (2 * Trial.Broken) && I2cRivalPenalty == 0;

    // A wiring's cost allows for one of many wirings fitting by chance. Flawless traffic that is well framed offsets
    // it.
    private double EvidenceForWiring
    {
        get
        {
            var isFlawless =
                Commands.InvalidWords == 0 && Repaired.Broken == 0 && Repaired.DataBytes >= DataBytesOfDrawing;
            var hasControlLines = Wiring.Bus != BusKind.I2c && !Wiring.LacksDc;
            if (!isFlawless || !hasControlLines || Commands.ScoreWithoutRepeats < Scores.CertainDisplay)
                return 0;
            var hasAdjacentData = Wiring.Bus.IsParallel() && Wiring.HasAdjacentData;
            return Math.Max(0, FramingScore) + (hasAdjacentData ? Scores.AdjacentDataLines : 0);
        }
    }

    // Any two channels can be tried without D/C#, and noise on some of them reads as a command or two.
    private int NeededEvidence =>
        Source == WiringSource.Waveform && Wiring.LacksDc ? Scores.CertainDisplay : Scores.LikelyDisplay;

    // Any device sends a valid command or two by chance, above all among bytes that are mostly broken.
    private bool HasEnoughTraffic
    {
        get
        {
            if (_isChipGiven || Commands.ScoreWithoutRepeats >= Scores.InitSequence)
                return true;
            if (Wiring.Bus == BusKind.I2c)
                return Trial.Broken <= Trial.Transfers / 2 || Repaired.DataBytes >= DataBytesOfDrawing;
            return Repaired.Words.Count > WordsOfChance;
        }
    }

    private bool ReadsPixelsAsCommands =>
        Wiring.LacksDc && Commands.ScoreWithoutRepeats < Scores.InitSequence && HasManyInvalidWords;

    /// <summary>How well the edges of a control line fit its role.</summary>
    public double ScoreOfRole(PinRole role)
    {
        if (Wiring[role] is not { } channel || _controlLines is null)
            return 0;
        if (role == PinRole.Dc)
            return _controlLines.ScoreAsDc(channel, Repaired.DcChanges);
        if (role is not (PinRole.Rw or PinRole.Rd))
            return _controlLines.ScoreAsSelect(channel, Repaired.Broken);

        // Without real reads, the channel is more likely a select or a floating pin.
        if (!Repaired.Pace.HasEvenReads)
            return 0;
        return _controlLines.ScoreAsDc(channel, Pulse.EdgeCount * Repaired.Pace.Reads);
    }

    /// <summary>Raises the score of D/C# to what it earns in the same wiring without CS#.</summary>
    public void ShareDcEvidence(Hypothesis withoutSelect)
    {
        var own = ScoreOfRole(PinRole.Dc);
        if (own >= 0 && !_sharesDcEvidence)
            FramingScore += Math.Max(0, withoutSelect.ScoreOfRole(PinRole.Dc) - own);
        _sharesDcEvidence = true;
    }

    private static CommandStreamScore ScoreCommands(TrialDecode trial)
    {
        var words = CollectionsMarshal.AsSpan(trial.Words);
        if (trial.Wiring.Bus != BusKind.I2c)
            return CommandStreamScore.Of(words);

        var usual = CommandStreamScore.Of(words, headStart: words.IsEmpty ? 0 : Scores.DisplayAddress);
        if (trial.OddTransfers == 0 || usual.Foreign is not null)
            return usual;

        // The driver may have forgotten the control byte, so the raw bytes are tried as commands too.
        var raw = CommandStreamScore.Of(CollectionsMarshal.AsSpan(trial.Payload)).Less(Scores.MissingControlByte);
        return raw.ScoreWithoutRepeats > usual.ScoreWithoutRepeats ? raw : usual;
    }

    /// <summary>The cost of the words that this wiring gives to the display, and that no host would send.</summary>
    private double CostOfOddWords()
    {
        var cost = Wiring.LacksDc && Repaired.DataBytes == 0 ? Scores.CommandsOnly : 0;
        var invalid = Commands.InvalidWords + Repaired.DataReads;
        if (!Wiring.Bus.IsParallel())
            return cost + Math.Min(Scores.MaxInvalidWords, invalid);

        var overlong = Math.Max(0, Repaired.Pace.OverlongWrites - (Repaired.Bytes / WordsPerInterrupt));
        cost += Math.Min(Scores.MaxOverlongAccesses, overlong * Scores.OverlongAccess);
        return cost + Math.Min(Scores.MaxInvalidWords, invalid + Repaired.Pace.UnevenReads);
    }
}
