using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>The bits that it takes to state a wiring: the more unusual it is, the more.</summary>
internal sealed class WiringPrice
{
    // A name is right far more often than not.
    private const int NameBits = 2;

    // Few lanes are low during every word, so there is little to choose from.
    private const double MostSelectBits = 2.5;

    // Few drivers read the chip.
    private const int ReadLineBits = 16;

    // A late copy can read better than its line, as where it shows the first edge of a triggered capture.
    private const int EchoBits = 40;

    // A strobe that latches is inactive while D/C# and CS# change.
    private const int ActiveRestBits = 20;
    private const int ChangesThatShowRest = 5;

    // Outside simulations, a strobe rests now and then unless a select picks out its pulses.
    private const int FreeStrobeBits = 6;

    // A latch has two edges for each word, and chatter adds to them.
    private const int MostLatchEdgesPerWord = 3;

    // Eight lanes that are not in a row: which they are, and their order.
    private const int ShuffledDataBits = 18;

    // No host moves a line several times for one bit. A program that loops spells more than a set-up by chance.
    private const int RestlessLineBits = 2 * Reading.SetupBits;

    // D/C# may float, so this only decides between lanes that sort the words alike.
    private const double BitsPerDoublingOfIdleEdges = 0.05;

    private readonly Scene _scene;
    private readonly Trial _trial;
    private readonly Basis _basis;
    private readonly bool _strobeRestsActive;

    public WiringPrice(Scene scene, Trial trial, Basis basis)
    {
        _scene = scene;
        _trial = trial;
        _basis = basis;
        if (!Wiring.Bus.IsParallel())
            return;

        // CS# counts double, as D/C# may float while the display is deselected.
        _strobeRestsActive = VotesForActiveRest(PinRole.Dc) + (2 * VotesForActiveRest(PinRole.Cs)) > 0;
        var mayLatch =
            HasBusySelect
            && scene.EdgesOn(Wiring[PinRole.Cs]!.Value)
                <= (MostLatchEdgesPerWord * trial.Bytes) + StepMeter.EdgesOfChatter;
        IsLatchedBySelect = mayLatch && (_strobeRestsActive || LatchOrder.SelectLatches(scene, trial));
    }

    public bool IsLatchedBySelect { get; }

    /// <summary>The lane that ends each word.</summary>
    public int? Latch => IsLatchedBySelect ? Wiring[PinRole.Cs] : Wiring.Clock;

    private Wiring Wiring => _trial.Wiring;

    private bool HasBusySelect =>
        Wiring[PinRole.Cs] is { } select && select != Wiring.Clock && _scene.EdgesOn(select) >= _trial.Bytes;

    public double Bits()
    {
        if (_basis == Basis.Given)
            return 0;
        var pins = Wiring.Pins.Where(pin => !pin.Role.IsSideLine()).ToList();
        var bits = pins.Sum(pin => BitsOfPlace(pin.Role, pin.Lane) + BitsOfEcho(pin.Role, pin.Lane));
        if (_basis == Basis.Names)
            return bits;
        bits += DataOutrunsClock() || DcOutrunsClock() ? RestlessLineBits : 0;
        bits += BitsOfIdleDcEdges();
        if (!Wiring.Bus.IsParallel())
            return bits;
        bits += _strobeRestsActive && !IsLatchedBySelect ? ActiveRestBits : 0;
        bits += _scene.Informative.Contains(Wiring.Clock!.Value) || HasBusySelect ? 0 : FreeStrobeBits;

        // A strobe that is read upside down keeps step with the words whatever latches them.
        if (
            IsLatchedBySelect
            && _scene.EdgesOn(Wiring.Clock!.Value) >= _trial.Bytes
            && VotesForActiveRest(PinRole.Dc) > 0
        )
        {
            bits += StepMeter.CertainBits;
        }

        return bits + (Wiring.HasAdjacentData ? 0 : ShuffledDataBits);
    }

    private double BitsOfIdleDcEdges()
    {
        var idle = Wiring[PinRole.Dc] is { } dc ? _scene.EdgesOn(dc) - _trial.DcChanges : 0;
        return BitsPerDoublingOfIdleEdges * Math.Log2(1 + Math.Max(0, idle));
    }

    private bool DcOutrunsClock() =>
        Wiring[PinRole.Dc] is { } dc && _scene.EdgesOn(dc) > _scene.EdgesOn(Latch!.Value) + StepMeter.EdgesOfChatter;

    private bool DataOutrunsClock()
    {
        if (Wiring[PinRole.Sdin] is { } data)
            return _scene.EdgesOn(data) > _scene.EdgesOn(Wiring.Clock!.Value);
        if (!Wiring.Bus.IsParallel())
            return false;
        var isActiveHigh = Latch == Wiring[PinRole.E];
        return (_scene.PulsingWithin(Latch!.Value, isActiveHigh) & Wiring.DataLanes) != 0;
    }

    private double BitsOfPlace(PinRole role, int lane)
    {
        // One data lane places the other seven.
        if (role.IsDataBit() && role != PinRole.D0)
            return 0;
        if (_basis == Basis.Names || _scene.IsNamed(role, lane))
            return -NameBits;
        var choice = Math.Log2(Math.Max(2, _scene.Active.Count));
        return role switch
        {
            PinRole.Cs => Math.Min(choice, MostSelectBits),
            PinRole.Rd or PinRole.Rw => choice + ReadLineBits,
            _ => choice,
        };
    }

    private double BitsOfEcho(PinRole role, int lane)
    {
        var isParallelControl = role is PinRole.Cs or PinRole.Dc && Wiring.Bus.IsParallel();
        if (isParallelControl && Echoes.TrailsAnyOf(_scene, lane, Wiring.DataLanes))
            return EchoBits;
        var isWorthChecking = role.IsDataBit()
            ? !Wiring.HasAdjacentData
            : role is PinRole.Sdin or PinRole.Sda || _scene.EdgesOn(lane) > _trial.Bytes;

        // Neighbouring pixels are alike, so the data lanes copy each other.
        if (!isWorthChecking || !Echoes.IsCopy(_scene, lane, _trial.FirstByte, except: Wiring.DataLanes))
            return 0;

        // A strobe and its copy keep perfect step, which then says nothing for either as a control line.
        var earnsStepBits = Wiring.Bus.IsParallel() && !role.IsDataBit() && (lane != Latch || HasBusySelect);
        return earnsStepBits ? EchoBits + StepMeter.CertainBits : EchoBits;
    }

    /// <summary>
    /// By how many of a control line's last changes the strobe is active rather than not. Chatter comes first.
    /// </summary>
    private int VotesForActiveRest(PinRole role)
    {
        if (Wiring[role] is not { } control)
            return 0;
        var strobe = Wiring.Clock!.Value;
        var changes = _scene
            .Window.LastEdgesOf(control)
            .TakeWhile(edge => edge.Time >= _trial.FirstByte)
            .Take(ChangesThatShowRest);
        var apartFromStrobe = changes.Where(edge => !(edge.Before ^ edge.After).Has(strobe));
        return apartFromStrobe.Sum(edge => edge.After.Has(strobe) == Wiring.Has(PinRole.E) ? 1 : -1);
    }
}
