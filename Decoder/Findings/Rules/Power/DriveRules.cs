using OledTrace.Controllers;
using static OledTrace.Controllers.Register;

namespace OledTrace.Findings;

/// <summary>Drive settings that are far from the module's own set-up or, without one, from the reset values.</summary>
internal sealed class DriveRules : Rule
{
    // The eye needs about this factor to see a difference without the two side by side.
    private const int FarFactor = 2;

    // Below this, most people see an OLED flicker.
    private const int SteadyHertz = 60;

    // VCOMH is far off beyond this share of its range.
    private const double FarShareOfVcomh = 0.4;

    private static readonly FindingKind Unusual = new("unusual-drive", Symptoms.State);

    private readonly bool _hasModuleValues;

    public DriveRules(RuleContext context)
        : base(context)
    {
        _hasModuleValues = Detected.Module is { DriveSetup.Length: > 0 };

        // A fade passes through any value, so only the one that the display is left with counts.
        Watch.Add(new StateCheck(Drive.Settings, Check) { GraceNanoseconds = null, ScreensAllowed = null });
    }

    public static FindingKind[] Kinds => [Unusual];

    private Registers Usual => field ??= UsualSettings();

    private Registers UsualSettings()
    {
        var usual = new Registers(Chip);
        foreach (var command in Commands.Parse(Detected.Module?.DriveSetup ?? []))
            usual.Apply(command);
        return usual;
    }

    private bool Check(Origin origin)
    {
        Deviation?[] all = [ContrastDeviation(), PreChargeDeviation(), VcomhDeviation(), RefreshDeviation()];
        var deviations = all.OfType<Deviation>().Where(deviation => _hasModuleValues || !IsTypical(deviation)).ToList();
        if (deviations.Count == 0)
            return false;
        var source = _hasModuleValues ? "the module's own set-up" : $"the {Chip.Name}'s reset values";
        Setting[] usual = [.. Drive.Settings.Select(register => new Setting(register, Usual[register]))];
        string Command(Deviation deviation) =>
            Commands.Hex([new Setting(deviation.Setting, Usual[deviation.Setting]), .. usual]);
        Log.Add(
                Unusual,
                Severity.Note,
                History.LastChange([.. deviations.Select(deviation => deviation.Setting)]),
                origin
            )
            ?.Explain(
                $"Far from {source}: {string.Join("; ", deviations.Select(deviation => deviation.Text))}.",
                $"If the picture is dim, uneven or flickers, send {string.Join(" and ", deviations.Select(Command))}."
            );
        return true;
    }

    // A value that most drivers send is not unusual, however far it is from the reset value.
    private bool IsTypical(Deviation deviation)
    {
        Setting[] present = [.. Drive.Settings.Select(register => new Setting(register, Registers[register]))];
        var command = Commands.Encode([new Setting(deviation.Setting, Registers[deviation.Setting]), .. present]);
        return command is [var opcode, var argument, ..] && Chip.Family.PairScore(opcode, argument) > 0;
    }

    private Deviation? ContrastDeviation()
    {
        var isDim = Registers[Contrast] * FarFactor <= Usual[Contrast];
        var isOverdriven = _hasModuleValues && Registers[Contrast] > FarFactor * Usual[Contrast];
        if (!Registers.WasSent(Contrast) || !(isDim || isOverdriven))
            return null;
        return new Deviation(Contrast, $"contrast {Registers[Contrast]} against {Usual[Contrast]}");
    }

    private Deviation? PreChargeDeviation()
    {
        var clocks = Registers[Phase1] + Registers[Phase2];
        if (!Registers.WasSent(Phase1) || clocks * FarFactor > Usual[Phase1] + Usual[Phase2])
            return null;
        return new Deviation(
            Phase1,
            $"pre-charge {Drive.PreCharge(Commands, Registers)} against {Drive.PreCharge(Commands, Usual)}"
        );
    }

    private Deviation? VcomhDeviation()
    {
        if (!Registers.WasSent(Vcomh) || !Usual.WasSent(Vcomh))
            return null;
        var range = Math.Max(Math.Max(Registers[Vcomh], Usual[Vcomh]), Commands.SettingOf(Vcomh)!.Reset ?? 0);
        if (Math.Abs(Registers[Vcomh] - Usual[Vcomh]) <= FarShareOfVcomh * range)
            return null;
        return new Deviation(Vcomh, $"VCOMH {Drive.Level(Commands, Registers)} against {Drive.Level(Commands, Usual)}");
    }

    private Deviation? RefreshDeviation()
    {
        Usual.Set(Multiplex, Registers[Multiplex]);
        var rate = Chip.FrameRate(Registers);
        var usual = Chip.FrameRate(Usual);
        var isSlow = rate * FarFactor <= usual || (rate < SteadyHertz && usual >= SteadyHertz);
        if (!Registers.WasSent(Divider) || !isSlow)
            return null;
        return new Deviation(Divider, $"a refresh rate of about {Drive.Hertz(rate)} against {Drive.Hertz(usual)}");
    }

    private sealed record Deviation(Register Setting, string Text);
}
