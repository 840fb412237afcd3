using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>
/// The cost of a pin assignment, in the points of <see cref="Scores"/>: the more unusual it is, the higher. For a
/// parallel bus it also works out whether CS# or the strobe latches the data, as the cost depends on that.
/// </summary>
internal sealed class WiringCost
{
    // The latest edges of a control line that are looked at. The first ones may be chatter.
    private const int ControlEdgesLookedAt = 5;

    // A gap of so many words is a rest. No interrupt holds up an access for that long.
    private const int MinIdleWordPeriods = 100;

    // The line that latches has two edges for each word. From one to three are accepted, for other devices and chatter.
    private const int MaxLatchEdgesPerWord = 3;

    private readonly DetectionContext _context;
    private readonly TrialDecode _trial;
    private readonly WiringSource _source;
    private readonly bool _strobeIsActiveAtRest;

    public WiringCost(DetectionContext context, TrialDecode trial, WiringSource source)
    {
        _context = context;
        _trial = trial;
        _source = source;
        if (!Wiring.Bus.IsParallel())
            return;

        // CS# counts double, as D/C# may float while the display is deselected.
        _strobeIsActiveAtRest = VotesForActiveStrobe(PinRole.Dc) + (2 * VotesForActiveStrobe(PinRole.Cs)) > 0;
        IsLatchedBySelect =
            SelectPulsesForEveryWord() && (_strobeIsActiveAtRest || LatchOrder.SelectLatches(context, trial));
    }

    /// <summary>Whether CS#, and not the strobe, ends each parallel access.</summary>
    public bool IsLatchedBySelect { get; }

    /// <summary>The channel whose edge ends each word.</summary>
    public int? Latch => IsLatchedBySelect ? Wiring[PinRole.Cs] : Wiring.Clock;

    private Wiring Wiring => _trial.Wiring;

    public double Total()
    {
        if (_source == WiringSource.Given)
            return 0;

        var pins = Wiring.Pins.Where(pin => !pin.Role.IsSideLine());
        var cost = pins.Sum(pin => CostOfChoosing(pin.Role, pin.Channel) + CostOfCrosstalk(pin.Role, pin.Channel));
        if (_source == WiringSource.Names)
            return cost;

        var clockEdges = _context.EdgesOn(Latch!.Value);
        if (EdgesOf(PinRole.Sdin) > clockEdges || EdgesOf(PinRole.Dc) > clockEdges + ControlLineMeter.EdgesOfChatter)
            cost += Scores.DataFasterThanClock;
        cost += Scores.SurplusDcEdges * Math.Log2(1 + Math.Max(0, EdgesOf(PinRole.Dc) - _trial.DcChanges));
        if (!Wiring.Bus.IsParallel())
            return cost;

        if ((_strobeIsActiveAtRest && !IsLatchedBySelect) || LongestRestIsInsideAccess())
            cost += Scores.StrobeActiveAtRest;
        if (!Wiring.HasAdjacentData)
            cost += Scores.ShuffledDataLines;
        return cost;
    }

    private long EdgesOf(PinRole role) => Wiring[role] is { } channel ? _context.EdgesOn(channel) : 0;

    private bool SelectPulsesForEveryWord()
    {
        if (Wiring[PinRole.Cs] is not { } select || select == Wiring.Clock)
            return false;
        var edges = _context.EdgesOn(select);
        return edges >= _trial.Bytes
            && edges <= (MaxLatchEdgesPerWord * _trial.Bytes) + ControlLineMeter.EdgesOfChatter;
    }

    /// <summary>True where both CS# and the strobe are read with the wrong polarity.</summary>
    private bool LongestRestIsInsideAccess()
    {
        var words = _trial.WordTimes;
        if (words.Count < 2)
            return false;

        var rest = words
            .Zip(words.Skip(1), (word, next) => new TickRange(word.From, next.From))
            .Append(new TickRange(words[^1].From, _context.Window.Last.Time))
            .MaxBy(step => step.Length);
        var levels = _context.Window.LevelsAt(rest.From + (rest.Length / 2));
        var activeLow = Wiring.Mask(PinRole.Cs) | Wiring.Mask(PinRole.Wr);
        var isInAccess = (levels & activeLow) == 0 && (~levels & Wiring.Mask(PinRole.E)) == 0;
        var usualStep = words[words.Count / 2].From - words[(words.Count / 2) - 1].From;
        return isInAccess && rest.Length > MinIdleWordPeriods * usualStep;
    }

    private double CostOfChoosing(PinRole role, int channel)
    {
        // The channel of D0 gives those of the other seven.
        if (role.IsDataBit() && role != PinRole.D0)
            return 0;
        if (_source == WiringSource.Names || _context.IsNamed(role, channel))
            return -Scores.NamedChannel;

        var choice = Math.Log2(Math.Max(2, _context.Active.Count));
        return role switch
        {
            PinRole.Cs => Math.Min(choice, Scores.MaxChoiceOfSelect),
            PinRole.Rd or PinRole.Rw => choice + Scores.ReadLine,
            _ => choice,
        };
    }

    private double CostOfCrosstalk(PinRole role, int channel)
    {
        var isWorthChecking = role.IsDataBit()
            ? !Wiring.HasAdjacentData
            : role is PinRole.Sdin or PinRole.Sda || _context.EdgesOn(channel) > _trial.Bytes;

        // Neighbouring pixels are alike, so real data lines look like copies of each other.
        var isCopy =
            isWorthChecking && Crosstalk.IsCopy(_context, channel, _trial.FirstByteTime, except: Wiring.DataChannels);
        return isCopy ? Scores.CrosstalkCopy : 0;
    }

    /// <summary>How many more of a control line's edges find the strobe active than inactive.</summary>
    private int VotesForActiveStrobe(PinRole role)
    {
        if (Wiring[role] is not { } control)
            return 0;

        var strobe = Wiring.Clock!.Value;
        var activeLevel = Wiring.Has(PinRole.E);
        return _context
            .Window.LastEdgesOf(control)
            .TakeWhile(edge => edge.Time >= _trial.FirstByteTime)
            .Take(ControlEdgesLookedAt)
            .Where(edge => !(edge.Before ^ edge.After).Has(strobe))
            .Sum(edge => edge.After.Has(strobe) == activeLevel ? 1 : -1);
    }
}
