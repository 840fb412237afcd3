using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>
/// Reports pixels that are drawn while the display is never switched on. Each init sequence is judged by itself.
/// </summary>
internal sealed class NeverOnRules : Rule
{
    // Fewer lit bytes than one character may be noise after a reset.
    private const int BytesOfSmallestPicture = 8;

    // A driver that draws first switches on sooner than this after the pixels, even if it waits for VCC.
    private const double OverdueNanoseconds = StateCheck.SupplyWaitNanoseconds;

    // A clearing and a first picture may both be part of the init sequence.
    private const int ScreensOfInit = 2;

    private static readonly FindingKind NoSetup = new("no-setup-after-reset", Symptoms.State);
    private static readonly FindingKind NeverOn = new("display-never-on", Symptoms.State);
    private static readonly Register[] Switch = [Register.Power];

    private bool _wasOn;
    private bool _workedBeforeReset;
    private bool _drawsBeforeInit;
    private long _lastReset;

    // What has been drawn while the display is off.
    private long _firstWrite;
    private long _lastWrite;
    private long _bytes;
    private bool _hasPicture;
    private bool _lacksInit;
    private bool _isSwitchedOffSince;

    public NeverOnRules(RuleContext context)
        : base(context)
    {
        _wasOn = Registers.IsOn;
        Controller.CommandArriving += OnCommand;
        Controller.Written += run => OnWrite(new TickRange(run.Time, run.End), run.Count, run.HasLitPixels);
        Controller.Drawn += (command, isLit) =>
            OnWrite(new TickRange(command.Time, command.End), command.Bytes.Length, isLit);
        Controller.WasReset += OnReset;
        Watch.SettingsEnding += Judge;
    }

    public static FindingKind[] Kinds => [NoSetup, NeverOn];

    public override void Finish(CaptureExtent extent)
    {
        if (_bytes > 0)
            ReportNeverOn(Severity.Note, extent.Last.Time, "The capture may end inside the set-up.");
    }

    private void OnReset(long time)
    {
        _workedBeforeReset |= _wasOn && Controller.HasWrites;
        _lastReset = time;
        _wasOn = false;
        Forget();
    }

    private void OnWrite(TickRange period, int bytes, bool isLit)
    {
        if (_wasOn)
            return;
        if (_bytes == 0)
            _firstWrite = period.From;
        _lastWrite = period.To;
        _isSwitchedOffSince = false;
        _bytes += bytes;
        _hasPicture |= isLit;
        var precedesInit = _hasPicture && _bytes >= BytesOfSmallestPicture && !Watch.HasInitSequence;
        if (!precedesInit || Registers.WasSent(Register.Power))
            return;
        _drawsBeforeInit |= !_workedBeforeReset;
        _lacksInit = _workedBeforeReset && !_drawsBeforeInit;
    }

    private void OnCommand(Command command)
    {
        if (command.Spec.MovesPointer)
            return;
        var repeatsInit = command.Spec.Has(Register.Multiplex) && Registers.WasSent(Register.Multiplex);
        var startsNewInit = repeatsInit && _isSwitchedOffSince;
        var power = command.Sets(Register.Power);
        if (startsNewInit || (power > 0 && _lacksInit))
            Judge(command.Time);

        // After a new init sequence, an earlier Display On no longer counts.
        if (startsNewInit)
            _wasOn = false;

        // A display that is switched off before anything is drawn was never seen to be on.
        if (power == 0)
        {
            _wasOn &= Controller.HasWrites;
            _isSwitchedOffSince = true;
        }

        if (power > 0)
        {
            _wasOn = true;
            _isSwitchedOffSince = false;
            Forget();
        }
    }

    /// <summary>
    /// Called when it is too late for Display On: at a reset, a new init sequence or the end of the capture.
    /// </summary>
    private void Judge(long now)
    {
        // A restart may have cut the command off.
        var endsInChatter = Wiring.Chatter.Any(chatter => chatter.From > _lastWrite && chatter.From < now);
        var isCutShort = Watch.CaptureEndsInTransfer || endsInChatter;
        var isWhole = isCutShort ? _bytes > ScreensOfInit * ScreenBytes : _bytes >= ScreenBytes;
        var isOverdue = Time.Nanoseconds(now - _firstWrite) > OverdueNanoseconds && !isCutShort;
        if (_lacksInit)
            ReportNoInit(now);
        else if (_hasPicture && (isWhole || isOverdue))
            ReportNeverOn(Severity.Error, now, "It stays blank.");
        else
            return;
        Forget();
    }

    private void Forget()
    {
        _bytes = 0;
        _hasPicture = false;
        _lacksInit = false;
    }

    private void ReportNoInit(long now)
    {
        var origin = new Origin(new TickRange(_lastReset, _firstWrite), Switch);
        var reach = new Reach(
            new TickRange(_firstWrite, Math.Min(now, _lastWrite)),
            Symptoms.State | Symptoms.Addressing
        );
        Log.Add(NoSetup, Severity.Error, _lastReset, origin, reach)
            ?.Explain(
                "After this reset or loss of VDD, pixels are sent but no set-up. "
                    + "The chip has lost its settings and switched the display off, so it stays blank.",
                $"Send the whole set-up, ending in {DisplayOn}, after every reset and whenever VDD returns."
            );
    }

    private void ReportNeverOn(Severity severity, long now, string outcome)
    {
        var lacksPump =
            Chip.Pump == ChargePump.OffAfterReset && Registers[Register.Pump] == 0 && Controller.VccIsOn != true;
        var pumpOn = lacksPump ? $"{Hex(Register.Pump, 1)} and " : "";
        Log.Add(NeverOn, severity, _firstWrite, History.OriginOf(Switch, now))
            ?.Explain(
                $"Pixels are written, but the display is not switched on. {outcome}",
                $"Send {pumpOn}{DisplayOn} after the set-up."
            );
    }
}
