using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>The bits that it takes to state a wiring: the more unusual it is, the more.</summary>
internal sealed class WiringCost
{
    // A name is right far more often than not.
    private const int NameBits = 2;

    // Few lanes are low during every word, so there is little to choose from.
    private const double MaxSelectBits = 2.5;

    // Few drivers read the chip.
    private const int ReadLineBits = 16;

    // A late copy can read better than its line, as where it shows the first edge of a triggered capture.
    private const int EchoBits = 40;

    // A strobe that latches is inactive while D/C# and CS# change.
    private const int ActiveRestBits = 20;
    private const int ChangesThatShowRest = 5;

    // Longer than an interrupt holds up an access.
    private const int StepsOfRest = 100;

    // Outside simulations, a strobe rests now and then unless a select picks out its pulses.
    private const int FreeStrobeBits = 6;

    // A latch has two edges for each word, and chatter adds to them.
    private const int MaxLatchEdgesPerWord = 3;

    // Eight lanes that are not in a row: which they are, and their order.
    private const int ShuffledDataBits = 18;

    // No host moves a line several times for one bit. A program that loops spells more than a set-up by chance.
    private const int RestlessLineBits = 2 * CommandStreamScore.InitSequenceScore;

    // D/C# may float, so this only decides between lanes that sort the words alike.
    private const double BitsPerDoublingOfIdleEdges = 0.05;

    private readonly DetectionContext _context;
    private readonly TrialDecode _trial;
    private readonly WiringSource _source;
    private readonly bool _strobeRestsActive;

    public WiringCost(DetectionContext context, TrialDecode trial, WiringSource source)
    {
        _context = context;
        _trial = trial;
        _source = source;
        if (!Wiring.Bus.IsParallel())
            return;

        // CS# counts double, as D/C# may float while the display is deselected.
        _strobeRestsActive = VotesForActiveRest(PinRole.Dc) + (2 * VotesForActiveRest(PinRole.Cs)) > 0;
        var mayLatch =
            HasBusySelect
            && context.EdgesOn(Wiring[PinRole.Cs]!.Value)
                <= (MaxLatchEdgesPerWord * trial.Bytes) + ControlLineMeter.EdgesOfChatter;
        IsLatchedBySelect = mayLatch && (_strobeRestsActive || LatchOrder.SelectLatches(context, trial));
    }

    public bool IsLatchedBySelect { get; }

    /// <summary>The lane that ends each word.</summary>
    public int? Latch => IsLatchedBySelect ? Wiring[PinRole.Cs] : Wiring.Clock;

    private Wiring Wiring => _trial.Wiring;

    private bool HasBusySelect =>
        Wiring[PinRole.Cs] is { } select && select != Wiring.Clock && _context.EdgesOn(select) >= _trial.Bytes;

    public double Total()
    {
        if (_source == WiringSource.Given)
            return 0;
        var pins = Wiring.Pins.Where(pin => !pin.Role.IsSideLine()).ToList();
        var bits = pins.Sum(pin => BitsOfPlace(pin.Role, pin.Channel) + BitsOfEcho(pin.Role, pin.Channel));
        if (_source == WiringSource.Names)
            return bits;
        bits += DataOutrunsClock() || DcOutrunsClock() ? RestlessLineBits : 0;
        bits += BitsOfIdleDcEdges();
        if (!Wiring.Bus.IsParallel())
            return bits;
        bits += (_strobeRestsActive && !IsLatchedBySelect) || RestsInAccess() ? ActiveRestBits : 0;
        bits += _context.Informative.Contains(Wiring.Clock!.Value) || HasBusySelect ? 0 : FreeStrobeBits;

        // A strobe that is read upside down keeps step with the words whatever latches them.
        if (
            IsLatchedBySelect
            && _context.EdgesOn(Wiring.Clock!.Value) >= _trial.Bytes
            && VotesForActiveRest(PinRole.Dc) > 0
        )
        {
            bits += ControlLineMeter.CertainBits;
        }

        return bits + (Wiring.HasAdjacentData ? 0 : ShuffledDataBits);
    }

    /// <summary>Whether the bus spends its longest rest inside an access, as it does if two lines are read upside down.</summary>
    private bool RestsInAccess()
    {
        var words = _trial.WordTimes;
        if (words.Count < 2)
            return false;
        var end = _context.Window.Last.Time;
        var pause = words
            .Zip(words.Skip(1), (word, next) => new TickRange(word.From, next.From))
            .Append(new TickRange(words[^1].From, end))
            .MaxBy(step => step.Length);
        var resting = _context.Window.LevelsAt(pause.From + (pause.Length / 2));
        var usualStep = words[words.Count / 2].From - words[(words.Count / 2) - 1].From;
        var isActive =
            (resting & (Wiring.Mask(PinRole.Cs) | Wiring.Mask(PinRole.Wr))) == 0
            && (~resting & Wiring.Mask(PinRole.E)) == 0;
        return isActive && pause.Length > StepsOfRest * usualStep;
    }

    private double BitsOfIdleDcEdges()
    {
        var idle = Wiring[PinRole.Dc] is { } dc ? _context.EdgesOn(dc) - _trial.DcChanges : 0;
        return BitsPerDoublingOfIdleEdges * Math.Log2(1 + Math.Max(0, idle));
    }

    private bool DcOutrunsClock() =>
        Wiring[PinRole.Dc] is { } dc
        && _context.EdgesOn(dc) > _context.EdgesOn(Latch!.Value) + ControlLineMeter.EdgesOfChatter;

    private bool DataOutrunsClock()
    {
        if (Wiring[PinRole.Sdin] is { } data)
            return _context.EdgesOn(data) > _context.EdgesOn(Wiring.Clock!.Value);
        if (!Wiring.Bus.IsParallel())
            return false;
        var isActiveHigh = Latch == Wiring[PinRole.E];
        return (_context.PulsingWithin(Latch!.Value, isActiveHigh) & Wiring.DataChannels) != 0;
    }

    private double BitsOfPlace(PinRole role, int channel)
    {
        // One data lane places the other seven.
        if (role.IsDataBit() && role != PinRole.D0)
            return 0;
        if (_source == WiringSource.Names || _context.IsNamed(role, channel))
            return -NameBits;
        var choice = Math.Log2(Math.Max(2, _context.Active.Count));
        return role switch
        {
            PinRole.Cs => Math.Min(choice, MaxSelectBits),
            PinRole.Rd or PinRole.Rw => choice + ReadLineBits,
            _ => choice,
        };
    }

    private double BitsOfEcho(PinRole role, int channel)
    {
        var isParallelControl = role is PinRole.Cs or PinRole.Dc && Wiring.Bus.IsParallel();
        if (isParallelControl && Crosstalk.TrailsAnyOf(_context, channel, Wiring.DataChannels))
            return EchoBits;
        var isWorthChecking = role.IsDataBit()
            ? !Wiring.HasAdjacentData
            : role is PinRole.Sdin or PinRole.Sda || _context.EdgesOn(channel) > _trial.Bytes;

        // Neighbouring pixels are alike, so the data lanes copy each other.
        if (!isWorthChecking || !Crosstalk.IsCopy(_context, channel, _trial.FirstByte, except: Wiring.DataChannels))
            return 0;

        // A strobe and its copy keep perfect step, which then says nothing for either as a control line.
        var earnsStepBits = Wiring.Bus.IsParallel() && !role.IsDataBit() && (channel != Latch || HasBusySelect);
        return earnsStepBits ? EchoBits + ControlLineMeter.CertainBits : EchoBits;
    }

    /// <summary>
    /// By how many of a control line's last changes the strobe is active rather than not. Chatter comes first.
    /// </summary>
    private int VotesForActiveRest(PinRole role)
    {
        if (Wiring[role] is not { } control)
            return 0;
        var strobe = Wiring.Clock!.Value;
        var changes = _context
            .Window.LastEdgesOf(control)
            .TakeWhile(edge => edge.Time >= _trial.FirstByte)
            .Take(ChangesThatShowRest);
        var apartFromStrobe = changes.Where(edge => !(edge.Before ^ edge.After).Has(strobe));
        return apartFromStrobe.Sum(edge => edge.After.Has(strobe) == Wiring.Has(PinRole.E) ? 1 : -1);
    }
}
