using OledTrace.Buses;
using OledTrace.Captures.Sigrok;

namespace OledTrace.Synthesis.Bench;

/// <summary>A capture as a real bench would give it, made from a seed, with the truth about it.</summary>
internal sealed class BenchCase
{
    private const int MaxKinds = 4;

    // The CSV file, where the capture is of a kind that only a file can hold.
    private readonly byte[]? _export;

    private BenchCase(int seed, Dice dice, BusKind bus, List<BenchKind> kinds)
    {
        var scene = new Scene(dice, bus);
        kinds.ForEach(kind => kind.Apply(scene));
        scene.Play();
        var probes = new Probes(scene);
        Seed = seed;
        Recording = probes.Record();
        Truth = new TruthBuilder(scene, probes).Testify(kinds.ConvertAll(kind => kind.Name));
        if (scene.Plan.Scope is { } scope)
            _export = scope.Export(scene, probes.Wires, probes.Names);
        else if (!scene.Plan.StatesRate)
            _export = ExportTimes(Recording);
    }

    public int Seed { get; }

    /// <summary>The logic levels. Of an oscilloscope's capture, they are those of the ideal signals.</summary>
    public Recording Recording { get; }

    public BenchTruth Truth { get; }

    public int Edges => Recording.Once.Count;

    /// <summary>One to four kinds on any bus.</summary>
    public static BenchCase Generate(int seed)
    {
        var dice = new Dice(seed);
        var bus = dice.Pick(BenchKind.AnyBus);
        List<BenchKind> open = [.. BenchKind.All.Where(kind => kind.Weight > 0 && kind.Buses.Contains(bus))];
        List<BenchKind> chosen = [];
        for (var count = dice.Number(1, MaxKinds); count > 0 && open.Count > 0; count--)
        {
            var kind = Draw(dice, open);
            chosen.Add(kind);
            open.RemoveAll(other => !kind.GoesWith(other));
        }

        return new BenchCase(seed, dice, bus, [.. BenchKind.All.Intersect(chosen)]);
    }

    /// <summary>One kind alone.</summary>
    public static BenchCase Generate(int seed, BenchKind kind, BusKind bus)
    {
        if (!kind.Buses.Contains(bus))
            throw new ArgumentException($"{kind.Name} cannot occur on {bus.Id()}.", nameof(bus));

        // Otherwise one seed would give every kind the same display.
        var salt = $"{kind.Name} {bus.Id()}".Aggregate(0, (hash, letter) => unchecked((hash * 31) + letter));
        return new BenchCase(seed, new Dice(seed ^ salt), bus, [kind]);
    }

    public CaptureSource AsSource() =>
        _export is null ? Recording.AsSource() : CaptureSource.FromStream(new MemoryStream(_export), "capture.csv");

    /// <exception cref="CaptureException">The capture is refused.</exception>
    public Analysis Analyse(DecodeOptions? options = null) =>
        CaptureSession.Read(AsSource(), options, session => session.Analyze());

    /// <summary>Writes the capture as .sr or .csv, and the truth as .txt.</summary>
    public void Save(string pathWithoutExtension)
    {
        File.WriteAllLines(pathWithoutExtension + ".txt", Truth.Describe());
        if (_export is null)
            OutputFile.Write(pathWithoutExtension + ".sr", WriteSession);
        else
            File.WriteAllBytes(pathWithoutExtension + ".csv", _export);
    }

    public override string ToString() => $"{Seed} {Truth.Bus.Id()} {string.Join('+', Truth.Kinds)}, {Edges} edges";

    private static BenchKind Draw(Dice dice, List<BenchKind> kinds)
    {
        var left = dice.Between(0, kinds.Sum(kind => kind.Weight));
        foreach (var kind in kinds)
        {
            left -= kind.Weight;
            if (left < 0)
                return kind;
        }

        return kinds[^1];
    }

    private static byte[] ExportTimes(Recording recording)
    {
        using var output = new MemoryStream();
        TextFormats.Logic2Csv(recording, output);
        return output.ToArray();
    }

    /// <summary>Run by run, as minutes of samples do not fit in memory.</summary>
    private void WriteSession(Stream output)
    {
        const int SamplesPerWrite = 1 << 16;
        var width = Recording.SampleBytes;
        var edges = Recording.Once;
        var buffer = new byte[SamplesPerWrite * width];
        using var writer = new SrWriter(output, Recording.Channels, Recording.Rate, width);
        foreach (var (index, edge) in edges.Index())
        {
            var samples = index + 1 < edges.Count ? edges[index + 1].Time - edge.Time : 1;
            for (var at = 0; at < Math.Min(samples, SamplesPerWrite) * width; at++)
                buffer[at] = (byte)(edge.Levels >> (8 * (at % width)));
            for (; samples > 0; samples -= SamplesPerWrite)
                writer.Write(buffer.AsSpan(0, (int)Math.Min(samples, SamplesPerWrite) * width));
        }
    }
}
