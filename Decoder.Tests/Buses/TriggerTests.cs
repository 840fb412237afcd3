using CsCheck;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using OledTrace.Timing;

namespace OledTrace.Tests.Buses;

/// <summary>Captures with no samples before the edge that triggered them.</summary>
internal sealed class TriggerTests
{
    private static readonly Wiring I2c = new Wiring(BusKind.I2c).With(PinRole.Scl, 0).With(PinRole.Sda, 1);

    [Test]
    public void The_first_transfer_is_decoded_and_its_cut_intervals_are_not_timed([Values] BusKind kind)
    {
        ForAll(6, Any.Bus(kind), Any.Rate(10_000_000, 40_000_000), Any.BlockSizes(300), (variant, rate, sizes) =>
        {
            var bus = variant.NewWriter().ShowArt();
            var first = bus.Writes[0];
            var trigger = kind == BusKind.I2c ? first.Start : first.FirstByteTime;
            var recording = new Recording(bus.Waveform, rate, start: trigger + 1);

            using var pipeline = recording.Open(blockSize: sizes.InTurn());
            List<byte> commands = [];
            pipeline.Controller.CommandApplied += command => commands.AddRange(command.Bytes);
            pipeline.Run();
            Assert.That(commands.Take(first.Bytes.Length), Is.EqualTo(first.Bytes));

            var analysis = recording.Analyse();
            Assert.That(analysis.Detected.Start.StartsFromReset, Is.True);
            Assert.That(analysis.Problems(), Is.Empty);
            Assert.That(analysis.Verdict, Is.Not.EqualTo(Verdict.Fail));
        });
    }

    [Test]
    public void A_start_in_a_zero_bit_invents_no_transfer()
    {
        // At every shift, these pixels come close to the display's address and a control byte.
        byte[] values = [0x00, 0x78, 0x3C, 0x1E, 0x0F, 0xF0, 0xE0, 0x01, 0x40];
        var pixels = Gen.Int[0, values.Length - 1].Select(index => values[index]).Array[12];
        ForAll(300, pixels, Gen.Int[0, 9 * 8], (bytes, clock) =>
        {
            var bus = new I2cWriter { StartHold = 700 };
            bus.Data(bytes).Commands("A7");
            var rise = bus.Writes[0].FirstByteTime + (clock * (bus.Low + bus.High));
            Assert.That(Bytes(I2c, bus.Waveform.Sample(Rate, rise + 1)), Is.EqualTo(new[] { 0x00, 0xA7 }));
        });
    }

    [Test]
    public void A_start_at_an_acknowledge_before_pixels_that_spell_a_header_invents_none()
    {
        var bus = new I2cWriter { StartHold = 700 };
        bus.Data([0x11, 0x78, 0x00, 0xAE]).Commands("A7");
        var acknowledge = bus.Writes[0].TimeOfByte(1) - bus.Low - bus.High;
        Assert.That(Bytes(I2c, bus.Waveform.Sample(Rate, acknowledge + 1)), Is.EqualTo(new[] { 0x00, 0xA7 }));
    }

    [Test]
    public void Parallel_lines_that_are_low_before_power_up_are_no_write()
    {
        var bus = new ParallelWriter(BusKind.Parallel8080);
        foreach (var name in new[] { "WR", "CS" })
        {
            bus.Waveform.Set(0, bus.Waveform.Names.IndexOf(name), false);
            bus.Waveform.Set(50_000, bus.Waveform.Names.IndexOf(name), true);
        }

        using var pipeline = bus.Wait(100_000).ShowArt().Record().Open();
        pipeline.Run();
        Assert.That(pipeline.Transactions.Bytes, Is.EqualTo(bus.Writes.Sum(write => write.Bytes.Length)));
    }

    private static IEnumerable<byte> Bytes(Wiring wiring, List<Edge> edges)
    {
        var decoder = BusDecoder.Create(wiring, new MeterBank([]));
        decoder.Decode([.. edges]);
        decoder.Finish();
        return decoder.Events.Where(next => next.Kind == BusEventKind.Byte).Select(next => next.Value);
    }
}
