using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>Bytes that the chip ignores because it is in reset, unpowered or locked.</summary>
internal sealed class LostTrafficRules : Rule
{
    private static readonly FindingKind DuringReset = new("traffic-during-reset", Symptoms.Reset);
    private static readonly FindingKind Unpowered = new("traffic-while-unpowered") { LeavesPictureWhole = true };
    private static readonly FindingKind WhileLocked = new("traffic-while-locked", Symptoms.OddCommands);

    private LostBytes? _lost;

    // The first loss that leaves the display blank. It is dropped if a later command switches the display on.
    private LostBytes? _fatal;
    private bool _wasEverOn;
    private long _transferBytesLost;

    public LostTrafficRules(RuleContext context)
        : base(context)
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
        var lastsToTheEnd = _lost is { Reason: not IgnoreReason.Locked, IsMoreThanNoise: true, LooksLikeDriver: true };
        if (lastsToTheEnd && (_lost!.PixelBytes > 0 || !_wasEverOn))
            _fatal ??= _lost;
        ReportLostBytes();
        if (_fatal is not null && !LosesWholePicture(_fatal))
            Report(_fatal, Severity.Error);
    }

    private void OnIgnored(Transaction transaction, IgnoreReason reason)
    {
        if (reason == IgnoreReason.NoWriteCommand)
            return;
        LostBytesFor(reason, transaction.Time).Add(transaction);
        _transferBytesLost++;
    }

    // A chip that is not listening refuses its address, and most hosts then send no byte.
    private void OnTransfer(Transfer transfer)
    {
        var isEmpty = _transferBytesLost == 0;
        _transferBytesLost = 0;
        if (!IsI2c || !transfer.IsOwn || !Controller.InReset || (isEmpty && !transfer.AddressNack))
            return;
        var lost = LostBytesFor(Controller.IsUnpowered ? IgnoreReason.Unpowered : IgnoreReason.InReset, transfer.Time);
        lost.IsAddressed = true;
        if (isEmpty)
            lost.AddRefusedAddress(transfer.Time);
    }

    private void OnSignal(BusEvent signal)
    {
        var endsReset = signal.Kind == BusEventKind.Reset && !Controller.IsUnpowered;
        if (signal.Kind == BusEventKind.Vdd || endsReset)
            ReportLostBytes();

        // A capture without an init sequence is assumed to start with the display on, but not if it starts in reset.
        var startsInReset = signal.Kind is BusEventKind.Vdd or BusEventKind.Reset && signal.Is(BusTraits.Cut);
        if (startsInReset && signal.Value == 0)
            _wasEverOn = false;
    }

    private void OnCommand(Command command)
    {
        if (_lost is not null && Registers[Register.Locked] == 0)
            ReportLostBytes();
        if (!Registers.IsOn)
            return;
        _wasEverOn = true;
        _fatal = null;
    }

    private LostBytes LostBytesFor(IgnoreReason reason, long time)
    {
        if (_lost?.Reason != reason)
            ReportLostBytes();
        return _lost ??= new LostBytes(Chip, reason, time);
    }

    private void ReportLostBytes()
    {
        if (_lost is not { } lost)
            return;
        _lost = null;
        if (lost.Reason == IgnoreReason.Locked)
        {
            Report(lost, Severity.Warning);
            return;
        }

        if (!lost.IsMoreThanNoise)
            return;
        if (LosesWholePicture(lost))
        {
            Report(lost, Severity.Error);
            return;
        }

        var breaksSpecification = lost is { Reason: IgnoreReason.Unpowered, LooksLikeDriver: true };
        Report(lost, breaksSpecification ? Severity.Warning : Severity.Note);
        if (lost is { LooksLikeDriver: true, SwitchesOn: true })
            _fatal ??= lost;
    }

    private bool LosesWholePicture(LostBytes lost) =>
        lost is { LooksLikeDriver: true, SwitchesOn: true } && lost.PixelBytes >= ScreenBytes;

    private void Report(LostBytes lost, Severity severity)
    {
        var symptoms = lost.LooksLikeDriver ? Symptoms.State : Symptoms.None;
        if (severity == Severity.Error)
            symptoms |= Symptoms.NoTraffic;
        var reach = new Reach(lost.Period, symptoms, lost.IsIncomplete ? null : lost.Settings);
        var origin = new Origin(TickRange.At(lost.Period.From));
        var finding = Log.Add(KindOf(lost.Reason), severity, lost.Period.From, origin, reach, lost.Count);
        var outcome = severity == Severity.Error ? " The display stays blank." : "";
        finding?.Explain($"Bytes arrive while {Describe(lost.Reason)}{outcome}", FixFor(lost.Reason));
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
