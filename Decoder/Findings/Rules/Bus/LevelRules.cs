using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Panels;

namespace OledTrace.Findings;

/// <summary>
/// Checks the levels at which the display's analog lines settle against its DC table, while the chip reads a byte. A
/// level must be wrong by more than its noise and an oscilloscope's own error. Where VDD is only estimated, it must be
/// wrong at every supply that the lines and the table allow.
/// </summary>
internal sealed class LevelRules : Rule
{
    // An oscilloscope's offset is good to about this share of the swing.
    private const double OffsetError = 0.02;

    private static readonly FindingKind LogicLevel = new("logic-level") { Side = VerdictSide.Timing };
    public static readonly FindingKind Overvoltage = new("overvoltage") { Side = VerdictSide.Timing };

    private readonly AnalogWiring _analog;
    private readonly InputLimits _limits;

    // Unless VDD is given or probed, a level is wrong only if no supply that the display may have makes it right.
    private readonly double _minVdd;
    private readonly double _greatestVdd;

    public LevelRules(RuleContext context)
        : base(context)
    {
        _analog = context.Timing.Analog;
        _limits = InputLimits.Of(Detected.Module);
        var lowest = Detected.Module?.Vdd.Lowest ?? Chip.Timing.Min(range => range.LowestVdd);
        var highest = Detected.Module?.Vdd.Highest ?? Chip.Timing.Max(range => range.HighestVdd);
        var vdd = _analog.Vdd ?? lowest;
        if (IsVddKnown)
        {
            _minVdd = vdd;
            _greatestVdd = vdd;
        }
        else if (_analog.Origin == VddOrigin.Estimated)
        {
            _minVdd = Math.Max(vdd, lowest);
            _greatestVdd = Math.Max(_minVdd, Math.Min(highest, vdd / _limits.HighShare));
        }
        else
        {
            _minVdd = lowest;
            _greatestVdd = Math.Max(vdd, highest);
        }

        context.Timing.LevelSeen += OnLevel;
    }

    public static FindingKind[] Kinds => [LogicLevel, Overvoltage];

    private bool IsVddKnown => _analog.Origin is VddOrigin.Given or VddOrigin.Probed;

    private double HighestLow => _limits.LowShare * _greatestVdd;

    private double LowestHigh => _limits.HighShare * _minVdd;

    public static string Volts(double volts) => $"{Units.Number(volts, "0.##")} V";

    private void OnLevel(AnalogPin pin, Slope level)
    {
        if (pin.Role == PinRole.Vcc || Wiring.Guessed.Contains(pin.Role))
            return;

        CheckOvervoltage(pin.Role, level);
        var error = level.VoltsError + (OffsetError * _minVdd);
        var isBetweenLevels = level.Volts - error > HighestLow && level.Volts + error < LowestHigh;
        if (isBetweenLevels && pin.Role != PinRole.Vdd)
            ReportLogicLevel(pin, level);
    }

    private void CheckOvervoltage(PinRole role, Slope level)
    {
        var followsVdd = IsVddKnown && role != PinRole.Vdd && _greatestVdd + _limits.OverVdd < _limits.AbsoluteMax;
        var allowed = followsVdd ? _greatestVdd + _limits.OverVdd : _limits.AbsoluteMax;
        if (level.Volts - level.VoltsError <= allowed * (1 + AnalogWiring.GainError))
            return;
        if (Log.Add(Overvoltage.For(role == PinRole.Vdd ? "VDD" : ""), Severity.Warning, level.From) is not { } finding)
            return;

        var reason = followsVdd ? $"VDD + {Volts(_limits.OverVdd)}" : "the absolute maximum";
        finding.Explain(
            $"{role.Title()} settles at {Volts(level.Volts)}, but at most {Volts(allowed)} is allowed ({reason}). "
                + "Unless the board shifts the level after the probe, the chip may be damaged.",
            role == PinRole.Vdd
                ? "Supply the display's logic through a regulator."
                : "Drive the line, or pull it up, from the display's VDD; or add a level shifter."
        );
    }

    private void ReportLogicLevel(AnalogPin pin, Slope level)
    {
        if (Log.Add(LogicLevel, Severity.Warning, level.From) is not { } finding)
            return;

        var isLow = level.Volts < pin.Levels.Threshold;
        var allowed = isLow
            ? $"a low must be {Volts(HighestLow)} or less ({Basis(_limits.LowShare, _greatestVdd)})"
            : $"a high must be {Volts(LowestHigh)} or more ({Basis(_limits.HighShare, _minVdd)})";
        finding.Explain(
            $"{pin.Role.Title()} settles at {Volts(level.Volts)}, but {allowed}. It may be read either way.",
            FixFor(isLow)
        );
    }

    private string Basis(double share, double vdd)
    {
        var source = $"{Units.Number(share)} VDD at {Volts(vdd)}";
        return IsVddKnown ? source : $"{source}; VDD is an estimate, which {Terms.Vdd} replaces";
    }

    private string FixFor(bool isLow)
    {
        if (!isLow)
            return "Drive the line, or pull it up, from the display's VDD, and look for a divider or a second driver.";
        return IsI2c
            ? "Use larger pull-ups or fewer of them, and check series resistors and the ground lead."
            : "Check series resistors and the ground lead, and look for a second driver on the line.";
    }
}
