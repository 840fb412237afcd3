using OledTrace.Captures.Sigrok;

namespace OledTrace.Synthesis.Bench;

/// <summary>A capture as a real bench would give it, made from named parts, with the truth about it.</summary>
internal sealed class BenchCase
{
    // The CSV file, where the capture is of a kind that only a file can hold.
    private readonly byte[]? _export;

    public BenchCase(BenchParts parts)
    {
        var kinds = parts.FindKinds();
        var scene = new Scene(parts);
        kinds.ForEach(kind => kind.Apply(scene));
        scene.Play();
        var probes = new Probes(scene);
        var display = scene.Driver.Display;
        Parts = parts with { Driver = display.Library.Name, Chip = display.Chip.Id, Panel = $"{display.Glass.Size}" };
        Recording = probes.Record();
        Truth = new TruthBuilder(scene, probes).Testify(kinds.ConvertAll(kind => kind.Name));
        if (scene.Plan.Scope is { } scope)
            _export = scope.Export(scene, probes.Wires, probes.Names);
        else if (!scene.Plan.StatesRate)
            _export = ExportTimes(Recording);
    }

    /// <summary>With every part named.</summary>
    public BenchParts Parts { get; }

    /// <summary>The logic levels. Of an oscilloscope's capture, they are those of the ideal signals.</summary>
    public Recording Recording { get; }

    public BenchTruth Truth { get; }

    public int Edges => Recording.Once.Count;

    /// <summary>One to four kinds on any bus.</summary>
    public static BenchCase Generate(int seed) => new(BenchParts.Draw(seed));

    /// <summary>One kind alone.</summary>
    public static BenchCase Generate(int seed, BenchKind kind, BusKind bus) => new(BenchParts.Draw(seed, kind, bus));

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

    public override string ToString() => $"({Parts}), {Edges} edges";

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
