using OledTrace.Controllers;
using static OledTrace.Controllers.Register;

namespace OledTrace.Findings;

/// <summary>The settings that decide how bright and how steady the picture is.</summary>
internal static class Drive
{
    public static readonly Register[] Settings = [Contrast, Phase1, Phase2, Vcomh, Divider, Oscillator];

    /// <summary>Those that the capture shows, or null if it shows none.</summary>
    public static string? Describe(Controller controller)
    {
        var registers = controller.Registers;
        var table = controller.Chip.Commands;
        bool IsKnown(Register register) =>
            table.SettingOf(register) is not null && (controller.StartsFromReset || registers.WasSent(register));
        string Source(Register register) => registers.WasSent(register) ? "" : " (default)";
        List<string> figures = [];
        if (IsKnown(Contrast))
            figures.Add($"contrast {registers[Contrast]}{Source(Contrast)}");
        if (IsKnown(Phase1))
            figures.Add($"pre-charge {PreCharge(table, registers)}{Source(Phase1)}");
        if (IsKnown(Vcomh))
            figures.Add($"VCOMH {Level(table, registers)}{Source(Vcomh)}");
        if (IsKnown(Divider) && IsKnown(Multiplex))
            figures.Add($"refresh about {Hertz(controller.Chip.FrameRate(registers))}");
        return figures.Count == 0 ? null : string.Join(", ", figures);
    }

    public static string PreCharge(CommandTable table, Registers registers) =>
        $"{Value(table, registers, Phase1)} + {Value(table, registers, Phase2)} clocks";

    public static string Level(CommandTable table, Registers registers) => Value(table, registers, Vcomh);

    public static string Hertz(double rate) => $"{Units.Number(Units.RoundToTwoDigits(rate))} Hz";

    private static string Value(CommandTable table, Registers registers, Register register) =>
        table.SettingOf(register)!.Describe(registers[register]);
}
