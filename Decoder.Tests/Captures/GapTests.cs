using System.Globalization;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Captures;

/// <summary>What a recording does not show: undriven lines, and stretches that were not recorded.</summary>
internal sealed class GapTests : FileTest
{
    private const long Gigahertz = 1_000_000_000;

    // The first settles within the first block of edges, and the second long after it.
    [TestCase(10_000, '1')]
    [TestCase(20_000_000, '1')]
    [TestCase(20_000_000, 'z')]
    public void A_reset_line_that_starts_undriven_is_not_low(long settles, char level)
    {
        var text = Dump(Working(BusKind.I2c), gapFrom: long.MaxValue, gapTo: long.MaxValue)
            .Replace(
                "$enddefinitions $end",
                "$var wire 1 ~ RES $end $enddefinitions $end x~",
                StringComparison.Ordinal
            );
        var lines = text.Split('\n').ToList();
        var later = lines.FindIndex(line => line.StartsWith('#') && TimeOf(line) > settles);
        lines[later] += $" {level}~";

        var analysis = Analyzer.Analyze(Write("x.vcd", string.Join('\n', lines)));

        Assert.That(analysis.Detected.Wiring.Has(PinRole.Res));
        Assert.That(analysis.Problems(), Is.Empty);
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void Nothing_is_concluded_across_a_dumpoff([Values] BusKind kind, [Values(0.2, 0.45, 0.7)] double phase)
    {
        var bus = Working(kind).DrawPages(Art(step: 1));
        var from = (long)bus.Writes[4].TimeOfByte(50) + (long)(phase * bus.Writes[4].BytePeriod);
        var to = (long)bus.Writes[8].TimeOfByte(20) + (long)(2 * phase * bus.Writes[8].BytePeriod);

        var analysis = Analyzer.Analyze(Write("gap.vcd", Dump(bus, from, to)));

        Assert.That(analysis.Problems(), Is.Empty);
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Pass));
        Assert.That(analysis.Warnings.Single(), Does.Contain($"gap from {Units.Moment(from)} to {Units.Moment(to)}"));
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art(step: 1).Text()));
    }

    [Test]
    public void Pixels_after_a_gap_are_placed_nowhere_until_the_next_address([Values] BusKind kind)
    {
        var bus = BusWriter.For(kind).Commands(Init + " AF B0 00 10").Data(Filled(100)).Commands("B1 00 10");
        bus.Data(Filled(5));
        var pixels = bus.Writes[1];
        var from = (long)(pixels.TimeOfByte(10) - 10);
        var path = Write("gap.vcd", Dump(bus, from, gapTo: (long)(pixels.TimeOfByte(50) - 10)));

        var rows = Analyzer.Analyze(path, Ssd1306).Picture.Text().Split('\n');

        Assert.That(rows[0], Is.EqualTo(new string('#', 10).PadRight(128, '?')));
        Assert.That(rows[8], Is.EqualTo(new string('#', 5).PadRight(128, '?')));
        Assert.That(Run("decode", path, "--level", "bus", "--format", "jsonl").Output, Does.Contain("\"gap\""));
    }

    [Test]
    public void A_dump_that_stays_off_ends_there()
    {
        var path = Write(
            "off.vcd",
            Dump(Working(BusKind.I2c), gapFrom: 5_000_000, gapTo: long.MaxValue) + "#90000000\n"
        );
        var info = Run("info", path, "--format", "json");

        Assert.That(info.Json.GetProperty("end_ns").GetInt64(), Is.EqualTo(5_000_000));
        Assert.That(info.Error, Is.Empty);
    }

    [Test]
    public void Nothing_is_concluded_between_the_chunks_of_a_Saleae_export()
    {
        var bus = Working(BusKind.I2c).DrawPages(Art(step: 1));
        var recording = bus.Record();
        var gapFrom = (long)(bus.Writes[4].TimeOfByte(50) * Rate / 1e9) + 77;
        var gapTo = gapFrom + 12_345;
        for (var lane = 0; lane < 2; lane++)
        {
            using var writer = new BinaryWriter(File.Create(At($"digital_{lane}.bin")));
            writer.Write([.. "<SALEAE>"u8, 1, 0, 0, 0, 0, 0, 0, 0]);
            writer.Write(2L);
            WriteChunk(writer, recording, lane, 0, gapFrom);
            WriteChunk(writer, recording, lane, gapTo, recording.Samples);
        }

        var analysis = Analyzer.Analyze(Folder);

        Assert.That(analysis.Problems(), Is.Empty);
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Pass));
        Assert.That(analysis.Warnings.Single(), Does.Contain("has a gap"));
    }

    private static long TimeOf(string line) => long.Parse(Words(line)[0][1..], CultureInfo.InvariantCulture);

    private static void WriteChunk(BinaryWriter writer, Recording recording, int lane, long from, long to)
    {
        var edges = recording.EdgesOf(lane).Where(sample => sample > from && sample < to).ToList();
        writer.Write((uint)(recording.Once.Last(edge => edge.Time <= from).Levels >> lane) & 1);
        writer.Write((double)Rate);
        writer.Write((double)from / Rate);
        writer.Write((double)to / Rate);
        writer.Write((long)edges.Count);
        edges.ForEach(sample => writer.Write((double)sample / Rate));
    }

    /// <summary>A simulator's dump that is switched off between two times, in nanoseconds.</summary>
    private static string Dump(BusWriter bus, long gapFrom, long gapTo)
    {
        var lanes = Enumerable.Range(0, bus.Waveform.Names.Count).ToList();
        var edges = bus.Waveform.Sample(Gigahertz);
        string Values(ulong levels) => string.Join(' ', lanes.Select(lane => $"{(levels >> lane) & 1}s{lane}"));

        List<string> lines = ["$version Icarus Verilog $end $timescale 1 ns $end"];
        lines.AddRange(lanes.Select(lane => $"$var wire 1 s{lane} {bus.Waveform.Names[lane]} $end"));
        lines.Add("$enddefinitions $end");
        lines.AddRange(edges.Where(edge => edge.Time <= gapFrom).Select(edge => $"#{edge.Time} {Values(edge.Levels)}"));
        if (gapFrom != long.MaxValue)
            lines.Add($"#{gapFrom} $dumpoff {string.Join(' ', lanes.Select(lane => $"xs{lane}"))} $end");
        if (gapTo != long.MaxValue)
            lines.Add($"#{gapTo} $dumpon {Values(edges.Last(edge => edge.Time <= gapTo).Levels)} $end");
        lines.AddRange(edges.Where(edge => edge.Time > gapTo).Select(edge => $"#{edge.Time} {Values(edge.Levels)}"));
        return string.Join('\n', lines) + "\n";
    }
}
