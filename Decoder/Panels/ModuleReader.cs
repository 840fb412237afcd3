using OledTrace.Buses;
using OledTrace.Timing;

namespace OledTrace.Panels;

/// <summary>Reads a module file, built in or a user's.</summary>
internal static class ModuleReader
{
    // Far above any real figure, so that only a wrong unit is refused.
    private const double LongestLimitNanoseconds = 1e9;
    private const double LongestWaitMilliseconds = 10_000;
    private const double HighestVolts = 10;
    private const double HighestVccVolts = 50;

    // No logic runs on less.
    private const double LowestAbsoluteMax = 1;

    // Half of VDD parts the low levels from the high ones.
    private const double MiddleShare = 0.5;

    public static DisplayModule Read(Stream stream, string file)
    {
        var root = JsonField.Parse(stream, file).AsObject();
        RequireKnownFormat(root);
        root.AsObject(
            "format",
            "name",
            "extends",
            "source",
            "controller",
            "interfaces",
            "glass",
            "supply",
            "levels",
            "drive",
            "timing"
        );
        var basis = ReadBasis(root);
        var chip = ReadChip(root, basis);
        var name = root["name"]?.AsText() ?? Path.GetFileNameWithoutExtension(file);
        var glass = GlassReader.Read(root, chip, basis);
        var inherited = basis ?? new DisplayModule(name, chip, glass);
        var supply = root["supply"]
            ?.AsObject(
                "vdd_min",
                "vdd_max",
                "vcc",
                "vcc_min",
                "vcc_max",
                "vcc_absolute_max",
                "wait_ms",
                "needs_internal_iref",
                "vcc_after_setup"
            );
        return new DisplayModule(name, chip, glass)
        {
            Source = root["source"]?.AsText() ?? inherited.Source,
            Interfaces = root["interfaces"]?.AsArray().ConvertAll(ReadBus) ?? basis?.Interfaces ?? BusesOf(chip),
            Vdd = ReadVdd(supply, inherited),
            Vcc = ReadVcc(supply, inherited),
            Inputs = ReadInputs(root["levels"], supply, inherited.Inputs),
            Supply = (PanelSupply?)supply?["vcc"]?.AsChoice("internal", "external", "either") ?? inherited.Supply,
            SupplyWait = supply?["wait_ms"]?.AsNumber(0, LongestWaitMilliseconds) ?? inherited.SupplyWait,
            NeedsInternalIref = supply?["needs_internal_iref"]?.AsFlag() ?? inherited.NeedsInternalIref,
            NeedsVccAfterSetup = supply?["vcc_after_setup"]?.AsFlag() ?? inherited.NeedsVccAfterSetup,
            DriveSetup = ReadDrive(root["drive"], chip) ?? (inherited.Chip == chip ? inherited.DriveSetup : []),
            Timing = ReadTiming(root["timing"], inherited.Timing),
        };
    }

    private static void RequireKnownFormat(JsonField root)
    {
        if (root["format"] is not { } format)
            throw root.Mistake($"lacks the field 'format'. Add \"format\": {DisplayModule.FormatVersion}");
        if (format.AsInteger(1, int.MaxValue) > DisplayModule.FormatVersion)
            throw format.Mistake($"is newer than this release reads ({DisplayModule.FormatVersion}). Update oledtrace");
    }

    private static DisplayModule? ReadBasis(JsonField root)
    {
        if (root["extends"] is not { } extends)
            return null;
        return DisplayModule.FindBuiltIn(extends.AsText())
            ?? throw extends.Mistake($"must be one of {string.Join(", ", DisplayModule.BuiltInNames)}");
    }

    private static Chip ReadChip(JsonField root, DisplayModule? basis)
    {
        if (root["controller"] is { } controller)
            return Chips.All[controller.AsChoice([.. Chips.All.Select(known => known.Id)])];
        return basis?.Chip ?? throw root.Mistake("lacks the field 'controller' or 'extends'");
    }

    private static List<BusKind> BusesOf(Chip chip) => [.. Enum.GetValues<BusKind>().Where(chip.Has)];

    private static BusKind ReadBus(JsonField bus) => (BusKind)bus.AsChoice(BusNames.Buses);

    private static (double Lowest, double Highest) ReadVdd(JsonField? supply, DisplayModule inherited)
    {
        var lowest = supply?["vdd_min"]?.AsNumber(0, HighestVolts) ?? inherited.Vdd.Lowest;
        var highest = supply?["vdd_max"]?.AsNumber(lowest, HighestVolts) ?? Math.Max(lowest, inherited.Vdd.Highest);
        return (lowest, highest);
    }

    private static (double? Min, double? Max, double? AbsoluteMax) ReadVcc(JsonField? supply, DisplayModule inherited)
    {
        var min = supply?["vcc_min"]?.AsNumber(0, HighestVccVolts);
        var max = supply?["vcc_max"]?.AsNumber(min ?? 0, HighestVccVolts);
        var absoluteMax = supply?["vcc_absolute_max"]?.AsNumber(max ?? 0, HighestVccVolts);
        return (min ?? inherited.Vcc.Min, max ?? inherited.Vcc.Max, absoluteMax ?? inherited.Vcc.AbsoluteMax);
    }

    private static InputLimits ReadInputs(JsonField? levels, JsonField? supply, InputLimits inherited)
    {
        levels?.AsObject("low_max", "high_min", "absolute_max", "over_vdd");
        var low = levels?["low_max"]?.AsNumber(0, MiddleShare) ?? inherited.LowShare;
        var high = levels?["high_min"]?.AsNumber(MiddleShare, 1) ?? inherited.HighShare;
        var overVdd = levels?["over_vdd"]?.AsNumber(0, HighestVolts) ?? inherited.OverVdd;

        // A file that allows a higher supply, and is silent on the absolute maximum, does not mean to forbid it.
        var highestVdd = supply?["vdd_max"]?.AsNumber(0, HighestVolts) ?? 0;
        var implied = Math.Max(highestVdd, inherited.AbsoluteMax);
        var absoluteMax = levels?["absolute_max"]?.AsNumber(LowestAbsoluteMax, HighestVolts) ?? implied;
        return new InputLimits(low, high, absoluteMax, overVdd);
    }

    private static byte[]? ReadDrive(JsonField? drive, Chip chip)
    {
        if (drive is null)
            return null;
        var digits = drive.AsText().Replace(" ", "", StringComparison.Ordinal);
        if (digits.Length % 2 == 1 || !digits.All(char.IsAsciiHexDigit))
            throw drive.Mistake("must be bytes in hexadecimal, such as \"81 CF D9 F1\"");
        var bytes = Convert.FromHexString(digits);
        if (
            chip.Commands.Parse(bytes).FirstOrDefault(command => !command.IsComplete || !command.Spec.IsDefined) is
            { } odd
        )
        {
            throw drive.Mistake($"holds {odd.Hex}, which is no whole {chip.Name} command");
        }

        return bytes;
    }

    private static Dictionary<BusKind, TimingLimit[]> ReadTiming(
        JsonField? timing,
        Dictionary<BusKind, TimingLimit[]> inherited
    )
    {
        var tables = new Dictionary<BusKind, TimingLimit[]>(inherited);
        foreach (var table in timing?.AsObject(BusNames.Buses).Children ?? [])
        {
            var bus = BusNames.ParseBus(table.Name)!.Value;
            var possible = BlankLimits(bus).ToDictionary(limit => limit.Key);
            var limits = tables.GetValueOrDefault(bus, []).ToList();
            foreach (var row in table.AsObject([.. possible.Keys]).Children)
                Replace(limits, ReadLimit(row, possible[row.Name]), bus);
            tables[bus] = [.. limits];
        }

        return tables;
    }

    private static IEnumerable<TimingLimit> BlankLimits(BusKind bus)
    {
        foreach (var symbol in BusParameters.Of(bus))
        {
            foreach (var access in BusParameters.AccessesOf(symbol, bus).Prepend(Access.Any))
                yield return new TimingLimit(symbol, access, null, null);
        }
    }

    private static TimingLimit ReadLimit(JsonField row, TimingLimit blank)
    {
        row.AsObject("min", "max");
        var min = row["min"]?.AsNumber(0, LongestLimitNanoseconds);
        var max = row["max"]?.AsNumber(min ?? 0, LongestLimitNanoseconds);
        if (min is null && max is null)
            throw row.Mistake("needs a 'min' or a 'max', in nanoseconds");
        return blank with { Min = min, Max = max };
    }

    // A limit for reads alone leaves an inherited one for both in force for writes.
    private static void Replace(List<TimingLimit> limits, TimingLimit limit, BusKind bus)
    {
        var at = limits.FindIndex(limit.Overlaps);
        List<TimingLimit> replacement = [limit];
        if (at >= 0 && limits[at].Access == Access.Any && limit.Access != Access.Any)
        {
            foreach (var access in BusParameters.AccessesOf(limit.Symbol, bus).Where(access => access != limit.Access))
                replacement.Add(limits[at] with { Access = access });
        }

        limits.RemoveAll(limit.Overlaps);
        limits.InsertRange(at < 0 ? limits.Count : at, replacement);
    }
}
