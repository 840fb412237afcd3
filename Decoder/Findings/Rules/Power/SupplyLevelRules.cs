using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using static OledTrace.Findings.LevelRules;

namespace OledTrace.Findings;

/// <summary>
/// Holds an analog VDD and VCC to the module's operating range, and VCC to its absolute maximum. A supply passes
/// through every lower level as it comes up, so only the highest at which it settles is judged.
/// </summary>
internal sealed class SupplyLevelRules : Rule
{
    // Below this a supply is off, which other rules report.
    private const double LowestVoltsOn = 1;

    private static readonly FindingKind Undervoltage = new("undervoltage") { Side = VerdictSide.Timing };

    private readonly Dictionary<PinRole, Slope> _highest = [];
    private long? _firstOn;
    private bool _pumpHasRun;

    public SupplyLevelRules(RuleContext context)
        : base(context)
    {
        context.Timing.LevelSeen += OnLevel;
        if (context.Timing.Analog.Pins.Count > 0)
            Controller.CommandApplied += OnCommand;
    }

    public static FindingKind[] Kinds => [Undervoltage];

    public override void Finish(CaptureExtent extent)
    {
        if (Detected.Module is not { } module)
            return;

        // LevelRules reports a VDD above its absolute maximum.
        if (_highest.TryGetValue(PinRole.Vdd, out var vdd) && !IsAbove(vdd, module.Inputs.AbsoluteMax))
            CheckRange("VDD", vdd, module.Vdd.Lowest, module.Vdd.Highest);
        if (!_highest.TryGetValue(PinRole.Vcc, out var vcc))
            return;

        // The operating range is that of a VCC from outside. The chip's own pump gives less.
        if (IsAbove(vcc, module.Vcc.AbsoluteMax))
        {
            ReportTooHigh(
                "VCC",
                vcc,
                $"its absolute maximum is {Volts(module.Vcc.AbsoluteMax!.Value)}. The chip may be damaged."
            );
        }
        else if (!_pumpHasRun)
        {
            CheckRange("VCC", vcc, module.Vcc.Min, module.Vcc.Max);
        }
    }

    private static bool IsAbove(Slope level, double? limit) =>
        level.Volts - level.VoltsError > limit * (1 + AnalogWiring.GainError);

    private void OnLevel(AnalogPin pin, Slope level)
    {
        if (pin.Role is PinRole.Vdd or PinRole.Vcc && level.Volts > _highest.GetValueOrDefault(pin.Role).Volts)
            _highest[pin.Role] = level;
    }

    private void OnCommand(Command command)
    {
        if (!Registers.IsOn)
            return;
        _firstOn ??= command.Time;
        _pumpHasRun |= Chip.Pump != ChargePump.None && (Registers[Register.Pump] == 1 || !IsKnown(Register.Pump));
    }

    private void CheckRange(string supply, Slope level, double? min, double? max)
    {
        if (IsAbove(level, max))
            ReportTooHigh(supply, level, $"the module is specified up to {Volts(max!.Value)}.");

        // Until the display is on, the supply may still be rising.
        var isTooLow = level.Volts + level.VoltsError < min * (1 - AnalogWiring.GainError);
        if (!isTooLow || level.Volts < LowestVoltsOn || _firstOn is null)
            return;
        Log.Add(Undervoltage.For(supply), Severity.Warning, level.From, new Origin(TickRange.At(level.From)))
            ?.Explain(
                $"{supply} gets no higher than {Volts(level.Volts)}, but the module needs "
                    + $"{Volts(min!.Value)}. The display may be dim or unreliable.",
                $"Raise {supply}, and check what its source can deliver under load."
            );
    }

    private void ReportTooHigh(string supply, Slope level, string limit) =>
        Log.Add(Overvoltage.For(supply), Severity.Warning, level.From, new Origin(TickRange.At(level.From)))
            ?.Explain($"{supply} settles at {Volts(level.Volts)}, but {limit}", $"Lower {supply} at its regulator.");
}
