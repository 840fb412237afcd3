using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Detection;

namespace OledTrace.Findings;

/// <summary>
/// A group of related findings. It subscribes to the stages when it is made, and concludes at the end.
/// </summary>
internal abstract class Rule(RuleContext context, FindingLog log)
{
    /// <summary>Every kind of finding, for waivers and the manual.</summary>
    public static IEnumerable<FindingKind> AllKinds =>
        [
            .. SignalRules.Kinds,
            .. WiringRules.Kinds,
            .. DcTimingRules.Kinds,
            .. LevelRules.Kinds,
            .. I2cRules.Kinds,
            .. ControlByteRules.Kinds,
            .. LengthByteRules.Kinds,
            .. GapRules.Kinds,
            .. LedgerRules.Kinds,
            .. CommandRules.Kinds,
            .. DataCommandRules.Kinds,
            .. ArgumentRules.Kinds,
            .. DataArgumentRules.Kinds,
            .. WindowRules.Kinds,
            .. ScrollRules.Kinds,
            .. ResetRules.Kinds,
            .. LostTrafficRules.Kinds,
            .. NeverOnRules.Kinds,
            .. PowerRules.Kinds,
            .. SupplySequenceRules.Kinds,
            .. AddressingRules.Kinds,
            .. FrameSizeRules.Kinds,
            .. TruncationRules.Kinds,
            .. InterleavingRules.Kinds,
            .. GlassRules.Kinds,
            .. PictureRules.Kinds,
            .. DriveRules.Kinds,
            PictureComparison.Differs,
        ];

    protected RuleContext Context => context;

    protected FindingLog Log => log;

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

    public static List<Rule> AttachAll(RuleContext context, FindingLog log)
    {
        List<Rule> rules = [new SignalRules(context, log), new WiringRules(context, log)];
        if (context.Detected.Wiring!.Bus == BusKind.Spi4 && context.Detected.Wiring.Has(PinRole.Dc))
            rules.Add(new DcTimingRules(context, log));
        if (context.Detected.Wiring.Bus == BusKind.I2c)
            rules.Add(new I2cRules(context, log));
        var bursts = context.Detected.IsDisplay ? new BurstTracker(context.Controller, context.Detected.Glass) : null;
        if (bursts is not null && context.Detected.Wiring.Bus == BusKind.I2c)
            rules.AddRange([new ControlByteRules(context, log, bursts), new LengthByteRules(context, log)]);
        if (context.Detected.IsDisplay || context.Detected.Wiring.Bus == BusKind.I2c)
            rules.Add(new LostTrafficRules(context, log));
        if (bursts is not null)
            rules.AddRange(AttachDisplayRules(context, log, bursts));
        if (bursts is not null && context.Detected.Chip.ArgumentLevel == ArgumentLevel.Data)
            rules.Add(new DataArgumentRules(context, log));
        if (bursts is not null && !context.Detected.Chip.HasPageMode)
            rules.Add(new WindowRules(context, log));
        log.FollowTransfers();
        return rules;
    }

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

    private static Rule[] AttachDisplayRules(RuleContext context, FindingLog log, BurstTracker bursts)
    {
        var watch = new StateWatch(context, log);
        return
        [
            watch,
            new GapRules(context, log),
            new LedgerRules(context, log),
            new LevelRules(context, log),
            new CommandRules(context, log),
            new DataCommandRules(context, log),
            new ArgumentRules(context, log),
            new ScrollRules(context, log, watch),
            new ResetRules(context, log),
            new NeverOnRules(context, log, watch),
            new PowerRules(context, log, watch),
            new SupplySequenceRules(context, log),
            new AddressingRules(context, log, bursts, watch),
            new FrameSizeRules(context, log, bursts, watch),
            new TruncationRules(context, log, bursts),
            new InterleavingRules(context, log, bursts),
            new GlassRules(context, log, watch),
            new PictureRules(context, log, watch),
            new DriveRules(context, log, watch),
        ];
    }
}
