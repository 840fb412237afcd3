using OledTrace.Controllers;
using OledTrace.Panels;
using static OledTrace.Controllers.Register;

namespace OledTrace.Findings;

/// <summary>Whether the panel has the supply and the current that it needs to show the picture.</summary>
internal sealed class PowerRules : Rule
{
    // A lamp test may cover the drawing of a first picture, and its redrawing.
    private const int ScreensOfLampTest = 2;

    private static readonly FindingKind PumpOff = new("charge-pump-off", Symptoms.State);
    private static readonly FindingKind PumpOn = new("charge-pump-with-external-vcc", Symptoms.State)
    {
        LeavesPictureWhole = true,
    };
    private static readonly FindingKind NoIref = new("internal-iref-off", Symptoms.State);
    private static readonly FindingKind AllLit = new("all-pixels-on", Symptoms.State);
    private static readonly FindingKind AllDark = new("all-pixels-off", Symptoms.State);

    private long _lastHiddenWrite = long.MinValue;

    public PowerRules(RuleContext context)
        : base(context)
    {
        Controller.WriteArriving += run => OnWrite(run.Time, RamIsOverridden && run.HasLitPixels);
        Controller.CommandArriving += command =>
            OnWrite(
                command.Time,
                RamIsOverridden && command.Spec.Effect == Effect.Draw && Controller.Ram.DrawsLitPixels(command)
            );
        WatchForCoveredPicture(AllOn, AllLit, "lit");
        if (Commands.SettingOf(AllOff) is not null)
            WatchForCoveredPicture(AllOff, AllDark, "dark");
        if (Chip.Pump != ChargePump.None)
            Watch.Add(StateCheck.OfPump(CheckPump));
        if (Detected.Module?.NeedsInternalIref == true)
            Watch.Add(new StateCheck([InternalIref], CheckIref) { MayPrecedeSleep = true });
    }

    public static FindingKind[] Kinds => [PumpOff, PumpOn, NoIref, AllLit, AllDark];

    private PanelSupply Supply => Detected.Module?.Supply ?? PanelSupply.Either;

    private bool RamIsOverridden => Registers[AllOn] == 1 || Registers[AllOff] == 1;

    private long ShownSince(Register setting) => Math.Max(Watch.SwitchedOnAt, History.LastChange(setting));

    private void WatchForCoveredPicture(Register mode, FindingKind kind, string look) =>
        Watch.Add(
            new StateCheck([mode], origin => CheckCovered(mode, kind, look, origin))
            {
                GraceNanoseconds = null,
                ScreensAllowed = ScreensOfLampTest,
                RechecksAfterDrawing = true,
            }
        );

    private bool CheckCovered(Register mode, FindingKind kind, string look, Origin origin)
    {
        if (Registers[mode] == 0)
            return false;
        var since = History.LastChange(mode);
        if (_lastHiddenWrite < since)
            return false;
        Log.Add(kind, Severity.Warning, since, origin)
            ?.Explain(
                $"{Hex(mode, 1)} stays in force while pixels are written, "
                    + $"so every pixel is {look} whatever the RAM holds.",
                $"Send {Hex(mode, 0)}."
            );
        return true;
    }

    private bool CheckIref(Origin origin)
    {
        if (!IsKnown(InternalIref) || Registers[InternalIref] == 1)
            return false;
        Log.Add(NoIref, Severity.Warning, ShownSince(InternalIref), origin)
            ?.Explain(
                "The internal current reference stays off, and this module has no resistor in its place. "
                    + "The picture is very dim.",
                $"Send {Commands.Hex(new Setting(InternalIref, 1), new Setting(IrefLevel, 1))} before {DisplayOn}."
            );
        return true;
    }

    private bool CheckPump(Origin origin)
    {
        if (!IsKnown(Pump))
            return false;
        var runs = Registers[Pump] == 1;
        var isExternal = Supply == PanelSupply.External;
        var isWronglyOn = runs && isExternal;
        var isWronglyOff = !runs && !isExternal && Controller.VccIsOn != true;
        if (isWronglyOn)
            ReportPumpOn(origin);
        if (isWronglyOff)
            ReportPumpOff(origin);
        return isWronglyOn || isWronglyOff;
    }

    private void ReportPumpOn(Origin origin) =>
        Log.Add(PumpOn, Severity.Warning, ShownSince(Pump), origin)
            ?.Explain(
                "The charge pump runs although this module's VCC comes from outside. That adds supply noise.",
                $"Send {Hex(Pump, 0)} while the display is off."
            );

    private void ReportPumpOff(Origin origin)
    {
        var severity = IsSurelyChipWithPump() ? Severity.Warning : Severity.Note;
        var consequence = "It stays blank unless VCC comes from outside.";
        if (Supply == PanelSupply.Internal)
        {
            severity = Severity.Error;
            consequence = "This module has no other panel supply, so it stays blank.";
        }

        Log.Add(PumpOff, severity, ShownSince(Pump), origin)
            ?.Explain(
                $"The display is switched on with the charge pump off. {consequence}",
                $"Send {Hex(Pump, 1)} before {DisplayOn}."
            );
    }

    // With a guessed chip, unusual settings may mean a related chip that has no pump.
    private bool IsSurelyChipWithPump()
    {
        var sendsUsualOscillator =
            Registers.WasSent(Oscillator) && Registers[Oscillator] == Commands.SettingOf(Oscillator)?.Reset;
        return Detected.ChipIsGiven
            || Registers.WasSent(Pump)
            || (Registers.WasSent(Multiplex) && sendsUsualOscillator);
    }

    private void OnWrite(long time, bool isLit)
    {
        if (isLit)
            _lastHiddenWrite = time;
    }
}
