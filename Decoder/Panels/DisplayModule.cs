using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Panels;
using OledTrace.Timing;

namespace OledTrace;

/// <summary>A display module: a chip, its glass, and the figures of its specification.</summary>
public sealed class DisplayModule
{
    internal const int FormatVersion = 1;

    private const string ResourcePrefix = "modules/";

    internal DisplayModule(string name, Chip chip, Glass glass)
    {
        Name = name;
        Chip = chip;
        Glass = glass;
    }

    /// <summary>The part numbers that <see cref="Load"/> knows.</summary>
    public static IEnumerable<string> BuiltInNames =>
        typeof(DisplayModule)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .Select(name => name[ResourcePrefix.Length..])
            .Order(StringComparer.Ordinal);

    /// <summary>The part number.</summary>
    public string Name { get; }

    /// <summary>Its controller.</summary>
    public Chip Chip { get; }

    /// <summary>The size of its glass.</summary>
    public PanelSize Size => Glass.Size;

    /// <summary>The buses that it can be driven through.</summary>
    public IReadOnlyList<BusKind> Interfaces { get; internal init; } = Enum.GetValues<BusKind>();

    internal Glass Glass { get; }

    /// <summary>The module file that it was read from, if any.</summary>
    internal string? FilePath { get; private set; }

    internal string Source { get; init; } = "";

    internal (double Lowest, double Highest) Vdd { get; init; } = (1.65, 3.5);

    /// <summary>The volts of a VCC from outside, as far as the specification gives them.</summary>
    internal (double? Min, double? Max, double? AbsoluteMax) Vcc { get; init; }

    internal InputLimits Inputs { get; init; } = InputLimits.Usual;

    internal PanelSupply Supply { get; init; } = PanelSupply.Either;

    internal bool NeedsInternalIref { get; init; }

    /// <summary>Whether VCC may come up only after the set-up and the clearing.</summary>
    internal bool NeedsVccAfterSetup { get; init; }

    /// <summary>
    /// Milliseconds from VCC on to display on, and from VCC off to VDD off. 0 where none is asked for.
    /// </summary>
    internal double SupplyWait { get; init; }

    /// <summary>The commands for contrast, clock, pre-charge and VCOMH in the specification's own set-up.</summary>
    internal byte[] DriveSetup { get; init; } = [];

    internal Dictionary<BusKind, TimingLimit[]> Timing { get; init; } = [];

    /// <summary>A built-in module by its part number, or a module file by its path.</summary>
    /// <exception cref="CaptureException">There is no such module, or the file has a mistake.</exception>
    public static DisplayModule Load(string nameOrPath)
    {
        if (FindBuiltIn(nameOrPath) is { } builtIn)
            return builtIn;
        if (!File.Exists(nameOrPath))
        {
            throw new CaptureException(
                $"{SafeText.Quote(nameOrPath)} is neither a built-in module nor a file. "
                    + $"The built-in ones are {string.Join(", ", BuiltInNames)}."
            );
        }

        using var file = InputFile.Open(nameOrPath);
        var module = ModuleReader.Read(file, nameOrPath);
        module.FilePath = file.Name;
        return module;
    }

    /// <summary>Writes the module as a module file, with nothing left to inherit.</summary>
    public void WriteJson(Stream output) => JsonOutput.Write(output, json => ModuleWriter.Write(json, this));

    internal static DisplayModule? FindBuiltIn(string name)
    {
        var found = BuiltInNames.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (found is null)
            return null;
        using var resource = typeof(DisplayModule).Assembly.GetManifestResourceStream(ResourcePrefix + found)!;
        return ModuleReader.Read(resource, found);
    }
}
