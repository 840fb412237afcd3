using System.Reflection;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Findings;

/// <summary>
/// Marks a script: a method that makes traffic with a fault when given true, and a sound look-alike when given false.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class RaisesAttribute(string id, Severity severity) : Attribute
{
    public string Id => id;

    public Severity Severity => severity;
}

/// <summary>The analysis of a script's traffic, and what the script knows about its fault.</summary>
/// <param name="Analysis">What the product made of the traffic.</param>
/// <param name="At">When the fault first shows, in nanoseconds by the writer's clock.</param>
/// <param name="Count">How often it does.</param>
/// <param name="SampleRate">The rate of the recording, which may see an edge up to a sample late.</param>
internal sealed record Trace(Analysis Analysis, double At, int Count = 1, long SampleRate = Rate);

internal sealed record Script(string Name, string Id, Severity Severity, Func<bool, Trace> Run)
{
    public static IReadOnlyList<Script> All { get; } = [.. Find()];

    public override string ToString() => $"{Id}, {Name}";

    private static IEnumerable<Script> Find() =>
        from type in typeof(Script).Assembly.GetTypes()
        from method in type.GetMethods(BindingFlags.Public | BindingFlags.Static)
        let raises = method.GetCustomAttribute<RaisesAttribute>()
        where raises is not null
        select new Script(method.Name, raises.Id, raises.Severity, method.CreateDelegate<Func<bool, Trace>>());
}

/// <summary>What the scripts share: options, and moments read from a writer's own record.</summary>
internal static class Scripting
{
    public const int Pages = 8;

    /// <summary><see cref="Support.Lab.Init"/> without its charge pump command.</summary>
    public const string InitWithoutPump = "AE D5 80 A8 3F D3 00 40 A1 C8 DA 12 81 CF";

    public static readonly CaptureOptions Detected = new();
    public static readonly CaptureOptions Ssd1306Module = new() { Module = "GME12864-11" };
    public static readonly CaptureOptions Ch1116Module = new() { Module = "UN-2864KSWXG01" };

    /// <summary>A module that needs the charge pump, on any bus.</summary>
    public static readonly CaptureOptions PumpedModule = new() { Module = WritePumpedModule() };

    public static Analysis AnalyseWaiving(this BusWriter bus, params string[] waivers) =>
        bus.Record().Analyse(PumpedModule, new Criteria { Waivers = waivers });

    /// <summary>As if detection had only guessed the channel of RES#, however it pulses.</summary>
    public static Analysis AnalyseWithGuessedReset(this BusWriter bus, CaptureOptions options = null)
    {
        using var pipeline = bus.Record().Open(options);
        ((ISet<PinRole>)pipeline.Detected.Wiring.Guessed).Add(PinRole.Res);
        return Analysis.Run(pipeline, new Criteria());
    }

    /// <summary>The warnings and errors, each as its severity and id.</summary>
    public static List<string> Listed(this Analysis analysis) =>
        [
            .. from found in analysis.Findings
            where found.Severity != Severity.Note
            select $"{found.Severity} {found.Id}",
        ];

    /// <summary>Asserts that there is just one warning or error, and when it first shows.</summary>
    public static Finding Only(this Analysis analysis, string id, Severity severity, double time)
    {
        Assert.That(analysis.Listed(), Is.EqualTo([$"{severity} {id}"]));
        Assert.That((double)analysis.Findings[0].TimeNanoseconds, Is.InRange(time, time + (1e9 / Rate)));
        return analysis.Findings[0];
    }

    public static double FirstByteTime(this BusWriter bus) => bus.Writes[0].FirstByteTime;

    public static double FirstPixel(this BusWriter bus) => bus.DataWrites()[0].FirstByteTime;

    public static List<SentWrite> DataWrites(this BusWriter bus) => bus.Writes.FindAll(write => write.IsData);

    /// <summary>Each time that a byte was sent as a command or an argument.</summary>
    public static List<double> TimesOf(this BusWriter bus, byte opcode) =>
        [
            .. from write in bus.Writes
            where !write.IsData
            from sent in write.Bytes.Index()
            where sent.Item == opcode
            select write.TimeOfByte(sent.Index),
        ];

    /// <summary>When a command byte was last sent, or NaN in a look-alike that never sends it.</summary>
    public static double Last(this BusWriter bus, byte opcode) => bus.TimesOf(opcode).LastOrDefault(double.NaN);

    private static string WritePumpedModule()
    {
        var path = Path.Combine(AppContext.BaseDirectory, "pumped-module.json");
        File.WriteAllText(
            path,
            """{"format": 1, "controller": "ssd1306", "glass": {"width": 128, "height": 64}, """
                + """ "supply": {"vcc": "internal"}}"""
        );
        return path;
    }
}
