using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>The order and the waits of powering up and down.</summary>
internal sealed class SupplySequenceRules : Rule
{
    // What the datasheets and most module specifications ask for.
    private const double UsualWaitMilliseconds = 100;

    private static readonly FindingKind PowerUp = new("power-up-sequence") { LeavesPictureWhole = true };
    private static readonly FindingKind PowerDown = new("power-down-sequence") { LeavesPictureWhole = true };

    private static readonly FindingKind WithoutVcc = PowerUp.For("no VCC");

    private readonly long _wait;

    // Null while a supply is not probed.
    private bool? _vddIsOn;
    private bool? _vccIsOn;

    // Null while VCC has its level from the start of the capture.
    private long? _vccChanged;

    // When VCC came up, until it goes off or is reported as early.
    private long? _vccRose;
    private bool _hasPixels;

    // When the display was first switched on, as long as VCC has never been on.
    private long? _onWithoutVcc;
    private bool _hasHadVcc;

    // When the display or its pump was last switched off, and whether a reset did that.
    private long? _wentDark;
    private bool _wentDarkByReset;

    public SupplySequenceRules(RuleContext context)
        : base(context)
    {
        _wait = Time.Ticks((Detected.Module?.SupplyWait ?? UsualWaitMilliseconds) * 1e6);
        Controller.Signalled += OnSignal;
        Controller.CommandArriving += OnCommand;
        Controller.Written += OnWrite;
        Controller.Resetting += OnResetting;
    }

    public static FindingKind[] Kinds => [PowerUp, PowerDown];

    private string Wait => Time.Duration(_wait);

    private bool PumpRuns => Chip.Pump != ChargePump.None && Registers[Register.Pump] == 1;

    private bool IsSurelyOn => Registers.IsOn && Registers.WasSent(Register.Power);

    public override void Finish(CaptureExtent extent)
    {
        if (_hasHadVcc || _onWithoutVcc is not { } switchedOn)
            return;

        // The capture may end just before a late VCC, or before the pump has raised it.
        var grace = PumpRuns ? StateCheck.SupplyWaitNanoseconds : StateCheck.VisibleNanoseconds;
        if (Time.Nanoseconds(extent.Last.Time - switchedOn) < grace)
            return;
        var dark = new TickRange(switchedOn, long.MaxValue);
        var reach = new Reach(dark, Symptoms.State, new HashSet<Register> { Register.Pump });
        Log.Add(WithoutVcc, Severity.Error, switchedOn, new Origin(TickRange.At(switchedOn)), reach)
            ?.Explain(
                $"VCC never comes on, so the display stays dark after {DisplayOn}.",
                PumpRuns
                    ? "Check VBAT and the capacitors of the charge pump."
                    : $"Switch VCC on after the set-up and the clearing, wait {Wait}, then send {DisplayOn}."
            );
    }

    private bool IsProvablyTooSoon(long waited) => waited + Time.Resolution <= _wait;

    private void OnCommand(Command command)
    {
        if (command.Spec.MovesPointer)
            return;
        if (command.Spec.Has(Register.Multiplex) && !Registers.WasSent(Register.Multiplex))
            ReportEarlyVcc("the set-up");
        var power = command.Sets(Register.Power);
        var stopsPump = command.Sets(Register.Pump) == 0 && Registers[Register.Pump] == 1;
        if ((power == 0 && Registers.IsOn) || stopsPump)
        {
            _wentDark = command.End;
            _wentDarkByReset = false;
        }

        if (power > 0 && !Registers.IsOn && _vccIsOn is not null)
            CheckSwitchingOn(command);
    }

    private void OnWrite(WriteRun run)
    {
        if (!_hasPixels && Controller.StartsFromReset)
            ReportEarlyVcc("the RAM is cleared");
        _hasPixels = true;
    }

    // RES# often falls with the supply, a little before VDD reads low.
    private void OnResetting(long time)
    {
        if (Controller.IsUnpowered)
        {
            _hasPixels = false;
            _wentDark = null;
        }
        else if (IsSurelyOn)
        {
            _wentDark = time;
            _wentDarkByReset = true;
        }
    }

    private void ReportEarlyVcc(string step)
    {
        if (_vccRose is not { } rose || Detected.Module?.NeedsVccAfterSetup != true)
            return;
        _vccRose = null;
        Log.Add(PowerUp.For("VCC early"), Severity.Warning, rose)
            ?.Explain(
                $"VCC comes up before {step}. This module's specification asks for the other order, "
                    + "to protect the panel.",
                $"Send {DisplayOff} and the set-up, clear the RAM, switch VCC on, wait {Wait}, then send {DisplayOn}."
            );
    }

    private void CheckSwitchingOn(Command command)
    {
        // The chip's own pump raises VCC only after Display On.
        if (_vccIsOn == false)
            _onWithoutVcc ??= command.Time;
        if (_vccIsOn == false && !PumpRuns)
        {
            Log.Add(WithoutVcc, Severity.Warning, command.Time)
                ?.Explain(
                    $"{DisplayOn} comes while VCC is off, so nothing lights until it is on.",
                    $"Switch VCC on after the set-up and the clearing, wait {Wait}, then send {DisplayOn}."
                );
        }
        else if (command.End - _vccChanged is { } waited && IsProvablyTooSoon(waited) && _vccIsOn == true)
        {
            Log.Add(PowerUp.For("no wait"), Severity.Warning, command.Time)
                ?.Explain(
                    $"{DisplayOn} comes {Time.Duration(waited)} after VCC. "
                        + "A supply that has not settled stresses the panel.",
                    $"Wait {Wait} between VCC on and {DisplayOn}."
                );
        }
    }

    private void OnSignal(BusEvent signal)
    {
        var isOn = signal.Value == 1;
        var isChange = !signal.Is(BusTraits.Cut);
        if (signal.Kind == BusEventKind.Vcc)
        {
            if (isChange)
                CheckVccChange(signal.Time, isOn);
            _vccRose = isChange && isOn && _vddIsOn != false ? signal.Time : null;
            _vccIsOn = isOn;
            _hasHadVcc |= isOn;
            _vccChanged = isChange ? signal.Time : null;
        }
        else if (signal.Kind == BusEventKind.Vdd)
        {
            if (isChange && !isOn)
                CheckVddOff(signal.Time);
            if (isChange && isOn && _vccIsOn == true && _vccChanged is null)
                ReportVccBeforeVdd(signal.Time);
            _vddIsOn = isOn;
        }
    }

    private void CheckVccChange(long time, bool comesOn)
    {
        if (comesOn && _vddIsOn == false)
            ReportVccBeforeVdd(time);
        if (!comesOn && IsSurelyOn)
        {
            Log.Add(PowerDown.For("VCC while on"), Severity.Warning, time)
                ?.Explain(
                    "VCC goes off while the display is on, which shortens the panel's life.",
                    $"Send {DisplayOff} first."
                );
        }
    }

    private void ReportVccBeforeVdd(long time) =>
        Log.Add(PowerUp.For("VCC before VDD"), Severity.Warning, time)
            ?.Explain(
                "VCC comes up before VDD, which can damage the chip.",
                "Switch on VDD first, and VCC after the set-up."
            );

    private void CheckVddOff(long time)
    {
        if (_vccIsOn is null)
            CheckPumpDischarge(time);
        else if (_vccIsOn == true)
            ReportChargedPanel(time, "before VCC");
        else if (time - _vccChanged is { } waited && IsProvablyTooSoon(waited))
            ReportChargedPanel(time, $"only {Time.Duration(waited)} after VCC");
    }

    private void ReportChargedPanel(long time, string when) =>
        Log.Add(PowerDown, Severity.Warning, time)
            ?.Explain(
                $"VDD goes off {when}, while the panel is still charged. That can damage the chip.",
                $"Send {DisplayOff}, switch VCC off, wait {Wait}, then switch VDD off."
            );

    // With VCC not probed, the commands show when the panel began to discharge.
    private void CheckPumpDischarge(long time)
    {
        var when = "while the display is on";
        if (!IsSurelyOn)
        {
            if (time - _wentDark is not { } waited || !IsProvablyTooSoon(waited))
                return;
            var step = _wentDarkByReset ? "RES# falls" : "the display or its pump is switched off";
            when = $"only {Time.Duration(waited)} after {step}";
        }

        var pumpOff = Chip.Pump == ChargePump.OffAfterReset ? $" and {Hex(Register.Pump, 0)}" : "";
        Log.Add(PowerDown, Severity.Warning, time)
            ?.Explain(
                $"VDD goes off {when}, so the panel is still charged. That shortens its life.",
                $"Send {DisplayOff}{pumpOff}, wait {Wait}, then switch VDD off."
            );
    }
}
