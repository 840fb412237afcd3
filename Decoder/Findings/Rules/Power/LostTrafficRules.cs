using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>Bytes that the chip ignores because it is in reset, unpowered or locked.</summary>
internal sealed class LostTrafficRules : Rule
{
    private static readonly FindingKind DuringReset = new("traffic-during-reset", Symptoms.Reset);
    private static readonly FindingKind Unpowered = new("traffic-while-unpowered");
    private static readonly FindingKind WhileLocked = new("traffic-while-locked", Symptoms.Nonsense);

    private LostBytes? _spell;

    // The first spell that leaves the display blank, unless a later command switches it on.
    private LostBytes? _fatal;
    private bool _wasEverOn;
    private long _transferBytesLost;

    public LostTrafficRules(RuleContext context, FindingLog log)
        : base(context, log)
    {
        _wasEverOn = Registers.IsOn && Detected.IsDisplay;
        Controller.Ignored += OnIgnored;
        Controller.Signalled += OnSignal;
        Controller.CommandApplied += OnCommand;
        context.Transactions.TransferEnded += OnTransfer;
    }

    public static FindingKind[] Kinds => [DuringReset, Unpowered, WhileLocked];

    public override void Finish(CaptureExtent extent)
    {
        var lastsToTheEnd = _spell is { Reason: not IgnoreReason.Locked, IsBeyondChance: true, IsMeant: true };
        if (lastsToTheEnd && (_spell!.PixelBytes > 0 || !_wasEverOn))
            _fatal ??= _spell;
        EndSpell();
        if (_fatal is not null && !LosesWholePicture(_fatal))
            Report(_fatal, Severity.Error);
    }

    private void OnIgnored(Transaction transaction, IgnoreReason reason)
    {
        if (reason == IgnoreReason.NoWriteCommand)
            return;
        SpellOf(reason, transaction.Time).Add(transaction);
        _transferBytesLost++;
    }

    // A chip that is not listening refuses its address, and most hosts then send no byte.
    private void OnTransfer(Transfer transfer)
    {
        var isEmpty = _transferBytesLost == 0;
        _transferBytesLost = 0;
        if (!IsI2c || !transfer.IsOwn || !Controller.InReset || (isEmpty && !transfer.AddressNack))
            return;
        var spell = SpellOf(Controller.IsUnpowered ? IgnoreReason.Unpowered : IgnoreReason.InReset, transfer.Time);
        spell.IsAddressed = true;
        if (isEmpty)
            spell.AddRefusedAddress(transfer.Time);
    }

    private void OnSignal(BusEvent signal)
    {
        var endsReset = signal.Kind == BusEventKind.Reset && !Controller.IsUnpowered;
        if (signal.Kind == BusEventKind.Vdd || endsReset)
            EndSpell();

        // The display that a late capture is taken to begin with was not on after all.
        var startsInReset = signal.Kind is BusEventKind.Vdd or BusEventKind.Reset && signal.Is(BusTraits.Cut);
        if (startsInReset && signal.Value == 0)
            _wasEverOn = false;
    }

    private void OnCommand(Command command)
    {
        if (_spell is not null && Registers[Register.Locked] == 0)
            EndSpell();
        if (!Registers.IsOn)
            return;
        _wasEverOn = true;
        _fatal = null;
    }

    private LostBytes SpellOf(IgnoreReason reason, long time)
    {
        if (_spell?.Reason != reason)
            EndSpell();
        return _spell ??= new LostBytes(Chip, reason, time);
    }

    private void EndSpell()
    {
        if (_spell is not { } spell)
            return;
        _spell = null;
        if (spell.Reason == IgnoreReason.Locked)
        {
            Report(spell, Severity.Warning);
            return;
        }

        if (!spell.IsBeyondChance)
            return;
        if (LosesWholePicture(spell))
        {
            Report(spell, Severity.Error);
            return;
        }

        var breaksSpecification = spell is { Reason: IgnoreReason.Unpowered, IsMeant: true };
        Report(spell, breaksSpecification ? Severity.Warning : Severity.Note);
        if (spell is { IsMeant: true, SwitchesOn: true })
            _fatal ??= spell;
    }

    private bool LosesWholePicture(LostBytes spell) =>
        spell is { IsMeant: true, SwitchesOn: true } && spell.PixelBytes >= ScreenBytes;

    private void Report(LostBytes spell, Severity severity)
    {
        var symptoms = spell.IsMeant ? Symptoms.State : Symptoms.None;
        if (severity == Severity.Error)
            symptoms |= Symptoms.Silence;
        var reach = new Reach(spell.Period, symptoms, spell.IsIncomplete ? null : spell.Settings);
        var origin = new Origin(Period.At(spell.Period.From));
        var finding = Log.Add(KindOf(spell.Reason), severity, spell.Period.From, origin, reach, spell.Count);
        var outcome = severity == Severity.Error ? " The display stays blank." : "";
        finding?.Explain($"Bytes arrive while {Describe(spell.Reason)}{outcome}", FixFor(spell.Reason));
    }

    private static FindingKind KindOf(IgnoreReason reason) =>
        reason switch
        {
            IgnoreReason.InReset => DuringReset,
            IgnoreReason.Unpowered => Unpowered,
            _ => WhileLocked,
        };

    private string Describe(IgnoreReason reason) =>
        reason switch
        {
            IgnoreReason.InReset => "RES# is low, and are ignored.",
            IgnoreReason.Unpowered => "VDD is off. They are lost, and signals on an unpowered chip can damage it.",
            _ => $"{Hex(Register.Locked, 1)} has locked the chip. They are ignored.",
        };

    private string FixFor(IgnoreReason reason) =>
        reason switch
        {
            IgnoreReason.InReset => "Release RES#, wait a few microseconds, then send the set-up. "
                + $"If that channel is not the display's RES#, leave it out of {Terms.Pins}.",
            IgnoreReason.Unpowered => "Switch VDD on and let it settle, then send the whole set-up. "
                + "Send nothing while it is off.",
            _ => $"Send {Hex(Register.Locked, 0)} first.",
        };
}
