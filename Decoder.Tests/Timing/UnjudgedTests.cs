using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Reports;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using OledTrace.Timing;
using OledTrace.Transactions;

namespace OledTrace.Tests.Timing;

/// <summary>Edges in reset, without a supply, or in a stretch that the wiring disregards.</summary>
internal sealed class UnjudgedTests
{
    private const long Gigahertz = 1_000_000_000;
    private const string SetUp = Init + " AF";

    [Test]
    public void Chatter_while_the_chip_cannot_listen_changes_no_row_and_raises_no_signal_finding(
        [Values] BusKind kind,
        [Values("RES", "VDD")] string line
    )
    {
        Analysis Analyse(bool chatters)
        {
            var bus = BusWriter.For(kind).Line(line, false).Wait(1000);
            if (chatters)
                Chatter(bus);
            bus.Now = 60_000;
            bus.Line(line, true).Wait(10_000).Commands(SetUp).Data([0xA5, 0x5A]);
            return bus.Analyse(PinsOf(bus, kind), Gigahertz);
        }

        var noisy = Analyse(chatters: true);

        Assert.That(Rows(noisy), Is.EqualTo(Rows(Analyse(chatters: false))));
        Assert.That(
            noisy.Findings.Select(finding => finding.Id),
            Has.None.AnyOf("glitch", "partial-byte", "spi-mode", "undersampled", "dc-unsteady")
        );
    }

    [Test]
    public void Bytes_in_reset_are_still_decoded_but_not_timed([Values] BusKind kind)
    {
        var bus = BusWriter.For(kind).Line("RES", false).Wait(1000).Commands(SetUp);
        var analysis = bus.Analyse(PinsOf(bus, kind));

        var lost = analysis.Findings.Single(finding => finding.Id == "traffic-during-reset");
        Assert.That(lost.Count, Is.EqualTo(21));
        Assert.That(analysis.Timing.Select(row => row.Verdict), Is.All.EqualTo(TimingVerdict.NotMeasured));
    }

    [TestCase(0, 2)]
    [TestCase(1, 3)]
    public void An_interval_that_ends_in_the_sample_of_the_reset_is_not_measured(double delay, int holds)
    {
        var bus = new SpiWriter();
        bus.Commands(SetUp).Data([1]).Data([2]);
        bus.Now += delay - bus.Gap;
        bus.Line("RES", false).Wait(1000);

        var rows = bus.Analyse(PinsOf(bus, BusKind.Spi4), Gigahertz).Timing;

        Assert.That(rows.Single(row => row.Key == "tCSH").Count, Is.EqualTo(holds));
    }

    [Test]
    public void A_disregarded_stretch_reaches_only_the_bus_log_and_decoding_starts_afresh(
        [Values] BusKind kind,
        [Values(1, 7, EdgeBlock.Capacity)] int blockSize
    )
    {
        var bus = BusWriter.For(kind).Commands("AE").Wait(1000);
        var from = (long)bus.Now;
        bus.Wait(1000).Commands("11 22");
        Chatter(bus);
        var stretch = new TickRange(from, (long)bus.Now);
        bus.Wait(5000).Commands("AF");
        var wiring = WiringOf(bus, kind) with { Chatter = [stretch] };
        var cycle = new IntervalMeter(new TimingLimit(Symbol.tcycle, Access.Any, 900, null), new TimeBase(Gigahertz));

        var decoder = BusDecoder.Create(wiring, new MeterBank([cycle]));
        foreach (var block in bus.Waveform.Sample(Gigahertz).Chunk(blockSize))
            decoder.Decode(block);
        var chip = new Chip();
        new TransactionDecoder(wiring, chip).Decode([.. decoder.Events]);

        var logged = decoder.Events.Where(next => next.Kind == BusEventKind.Byte).Select(next => next.Value);
        Assert.That(logged, Is.SupersetOf(new byte[] { 0xAE, 0x11, 0x22, 0xAF }));
        Assert.That(chip.Seen, Is.EqualTo(new[] { "Command AE", "Command AF" }));
        Assert.That(cycle.BelowPass, Is.Zero);
    }

    /// <summary>Moves the bus lines at random for 20 us, then puts them back at their idle levels.</summary>
    private static void Chatter(BusWriter bus)
    {
        var random = new Random(1);
        var names = bus.Waveform.Names;
        var lanes = Enumerable.Range(0, names.Count).Where(lane => names[lane] is not ("RES" or "VDD")).ToArray();
        var idle = bus.Waveform.Sample(Gigahertz)[0].Levels;
        for (var end = bus.Now + 20_000; bus.Now < end; bus.Wait(random.Next(1, 12)))
            bus.Waveform.Set(bus.Now, lanes[random.Next(lanes.Length)], random.Next(2) == 1);
        foreach (var lane in lanes)
            bus.Waveform.Set(bus.Now, lane, ((idle >> lane) & 1) == 1);
        bus.Wait(100);
    }

    private static CaptureOptions PinsOf(BusWriter bus, BusKind kind) =>
        Ssd1306 with
        {
            Bus = kind.Id(),
            Pins = bus.Waveform.Names.ToDictionary(name => name.ToLowerInvariant()),
        };

    private static Wiring WiringOf(BusWriter bus, BusKind kind)
    {
        var wiring = new Wiring(kind);
        foreach (var (lane, name) in bus.Waveform.Names.Index())
            wiring = wiring.With(BusNames.ParseRole(name).Value, lane);
        return wiring;
    }

    private static List<string> Rows(Analysis analysis) =>
        [.. analysis.Timing.Select(row => $"{row.Key} {row.Verdict} {row.WorstNanoseconds} {row.Count}")];

    private sealed class Chip : ITransactionSink
    {
        public List<string> Seen { get; } = [];

        public void Accept(in Transaction transaction)
        {
            if (transaction.Kind != TransactionKind.Control)
                Seen.Add($"{transaction.Kind} {transaction.Value:X2}");
        }

        public void AcceptData(ReadOnlySpan<BusEvent> bytes) => Seen.Add("Data");

        public void Notice(in BusEvent signal) => Seen.Add(signal.Kind.ToString());
    }
}
