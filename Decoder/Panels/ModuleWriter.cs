using System.Text.Json;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Timing;

namespace OledTrace.Panels;

/// <summary>Writes a module in the form that <see cref="ModuleReader"/> reads. docs/modules.md describes it.</summary>
internal static class ModuleWriter
{
    public static void Write(Utf8JsonWriter json, DisplayModule module)
    {
        json.WriteStartObject();
        json.WriteNumber("format", DisplayModule.FormatVersion);
        json.WriteString("name", module.Name);
        json.WriteString("source", module.Source);
        json.WriteString("controller", module.Chip.Id);
        json.WriteStrings("interfaces", module.Interfaces.Select(bus => bus.Id()));
        WriteGlass(json, module.Glass, module.Chip);
        WriteSupply(json, module);
        WriteLevels(json, module.Inputs);
        json.WriteString("drive", Units.Hex(module.DriveSetup));
        WriteTiming(json, module.Timing);
        json.WriteEndObject();
    }

    private static void WriteGlass(Utf8JsonWriter json, Glass glass, Chip chip)
    {
        json.WriteStartObject("glass");
        json.WriteNumber("width", glass.Width);
        json.WriteNumber("height", glass.Height);
        json.WriteNumber("first_column", glass.FirstPixel(chip, remapped: !glass.SegmentsRise));
        json.WriteNumber("first_line", glass.Offset);
        json.WriteString("com_pins", glass.Alternating ? "alternating" : "sequential");
        json.WriteBoolean("com_swapped", glass.Swapped);
        if (glass.SegmentsRise || chip.UsualGlass.SegmentsRise)
            json.WriteString("segments", glass.SegmentsRise ? "rising" : "falling");
        if (chip.HasColour)
            json.WriteBoolean("colour_swap", glass.NeedsColourSwap);
        json.WriteEndObject();
    }

    private static void WriteSupply(Utf8JsonWriter json, DisplayModule module)
    {
        json.WriteStartObject("supply");
        json.WriteNumber("vdd_min", module.Vdd.Lowest);
        json.WriteNumber("vdd_max", module.Vdd.Highest);
        json.WriteString("vcc", module.Supply.ToString().ToLowerInvariant());
        (string Name, double? Volts)[] limits =
        [
            ("vcc_min", module.Vcc.Min),
            ("vcc_max", module.Vcc.Max),
            ("vcc_absolute_max", module.Vcc.AbsoluteMax),
        ];
        foreach (var (name, volts) in limits.Where(limit => limit.Volts is not null))
            json.WriteNumber(name, volts!.Value);
        json.WriteNumber("wait_ms", module.SupplyWait);
        json.WriteBoolean("needs_internal_iref", module.NeedsInternalIref);
        json.WriteBoolean("vcc_after_setup", module.NeedsVccAfterSetup);
        json.WriteEndObject();
    }

    private static void WriteLevels(Utf8JsonWriter json, InputLimits inputs)
    {
        json.WriteStartObject("levels");
        json.WriteNumber("low_max", inputs.LowShare);
        json.WriteNumber("high_min", inputs.HighShare);
        json.WriteNumber("absolute_max", inputs.AbsoluteMax);
        json.WriteNumber("over_vdd", inputs.OverVdd);
        json.WriteEndObject();
    }

    private static void WriteTiming(Utf8JsonWriter json, Dictionary<BusKind, TimingLimit[]> tables)
    {
        json.WriteStartObject("timing");
        foreach (var (bus, limits) in tables)
        {
            json.WriteStartObject(bus.Id());
            foreach (var limit in limits)
            {
                json.WritePropertyName(limit.Key);
                json.WriteRawValue(OnOneLine(limit));
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static string OnOneLine(TimingLimit limit)
    {
        List<string> bounds = [];
        if (limit.Min is { } min)
            bounds.Add($"\"min\": {Units.Number(min)}");
        if (limit.Max is { } max)
            bounds.Add($"\"max\": {Units.Number(max)}");
        return $"{{ {string.Join(", ", bounds)} }}";
    }
}
