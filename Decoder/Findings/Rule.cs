using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Detection;

namespace OledTrace.Findings;

/// <summary>
/// A group of related findings. Its constructor subscribes to the events of the decoder. When it sees something wrong
/// it calls <c>Log.Add(kind, severity, time)?.Explain(message, fix)</c>, and it may add more in <see cref="Finish"/>.
/// <see cref="RuleBook"/> lists every rule.
/// </summary>
internal abstract class Rule(RuleContext context)
{
    protected RuleContext Context => context;

    protected FindingLog Log => context.Log;

    protected BurstTracker Bursts => context.Bursts;

    protected StateWatch Watch => context.Watch;

    protected DetectionResult Detected => context.Detected;

    protected Wiring Wiring => context.Detected.Wiring!;

    protected bool IsI2c => Wiring.Bus == BusKind.I2c;

    protected Controller Controller => context.Controller;

    protected Registers Registers => context.Controller.Registers;

    protected SettingHistory History => context.History;

    protected Chip Chip => context.Detected.Chip;

    protected CommandTable Commands => Chip.Commands;

    protected TimeBase Time => context.Capture.Time;

    /// <summary>The data bytes that fill the glass, in the pixel format that is in force.</summary>
    protected int ScreenBytes => Controller.Ram.BytesFor(Detected.Glass.Width, Detected.Glass.Height);

    protected string DisplayOn => Hex(Register.Power, 1);

    protected string DisplayOff => Hex(Register.Power, 0);

    protected string WindowCommands => $"{Commands.Hex(Effect.ColumnWindow)} and {Commands.Hex(Effect.RowWindow)}";

    /// <summary>Called once, when the capture has ended.</summary>
    public virtual void Finish(CaptureExtent extent) { }

    /// <summary>The command, in hexadecimal, that gives a register of this chip a value.</summary>
    protected string Hex(Register register, int value) => Commands.Hex(register, value);

    protected void Report(FindingKind kind, WiringFault fault, long tick)
    {
        var (_, isProven, message, fix) = fault.Finding;
        Log.Add(kind, isProven ? Severity.Error : Severity.Warning, tick)?.Explain(message, fix);
    }

    /// <summary>Whether a setting was sent, or can be taken to have its reset value.</summary>
    protected bool IsKnown(Register register) => Controller.StartsFromReset || Registers.WasSent(register);
}
