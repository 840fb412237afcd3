using CsCheck;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Detection;

/// <summary>Captures that begin after the set-up, or inside it.</summary>
internal sealed class LateStartTests
{
    [Test]
    public void A_capture_that_starts_anywhere_after_the_setup_gives_the_picture(
        [Values] BusKind kind,
        [Values] bool byWindow
    )
    {
        ForAll(15, Any.Fraction, Gen.Bool, Disguise.Generator, (shareMissed, isDisguised, disguise) =>
        {
            var bus = BusWriter.For(kind).Commands(Init + (byWindow ? " 20 00 AF" : " AF"));
            BusWriter Draw(int step) => byWindow ? bus.DrawWindow(Art(step)) : bus.DrawPages(Art(step));

            // The capture starts within the first of three frames.
            var earliest = bus.Now + 100_000;
            Draw(0);
            var latest = bus.Now - 30_000;
            Draw(1);
            Draw(2);
            var start = earliest + (shareMissed * (latest - earliest));

            var waveform = isDisguised ? disguise.Apply(bus.Waveform, kind) : bus.Waveform;
            var analysis = new Recording(waveform, Rate, start: start).Analyse();
            var pins = string.Join(' ', analysis.Detected.Wiring.Pins);
            Assert.That(analysis.Picture?.Text(), Is.EqualTo(Art(2).Text()), pins);
            Assert.That(analysis.Problems(), Is.Empty);
        });
    }

    [Test]
    public void A_late_start_without_chip_select_is_aligned([Values(BusKind.Spi4, BusKind.Spi3)] BusKind kind)
    {
        var waveform = new SpiWriter(kind).DrawPages(Art()).DrawPages(Art(1)).Waveform.Without("CS");
        ForAll(12, Gen.Int[100_000, 1_000_000], Gen.Bool.Array[waveform.Names.Count], (start, isUnnamed) =>
        {
            var names = waveform.Names.Select((name, lane) => isUnnamed[lane] ? $"Channel {lane}" : name);
            var recording = new Recording(waveform, Rate, start: start) with { Names = [.. names] };
            Assert.That(recording.Analyse().Picture?.Text(), Is.EqualTo(Art(1).Text()));
        });
    }

    [Test]
    public void Frames_without_any_command_are_taken_to_start_at_the_top_left(
        [Values(BusKind.I2c, BusKind.Spi4)] BusKind kind
    )
    {
        var bus = BusWriter.For(kind).Data(Art().Bytes()).Data(Art(1).Bytes());
        var analysis = new Recording(bus.Waveform, Rate, start: 1_234_567).Analyse();
        Assert.That(analysis.Picture?.Text(), Is.EqualTo(Art(1).Text()));
    }

    [Test]
    public void I2c_that_starts_inside_its_setup_is_not_taken_for_nine_bit_words()
    {
        var bus = new I2cWriter().Commands(Init).Commands("B0 00 10").Data([0xFF]);
        var analysis = new Recording(bus.Waveform, Rate, start: 10_000).Unnamed().Analyse();
        Assert.That(analysis.Bus, Is.EqualTo("i2c"));
    }

    [Test]
    public void A_late_start_in_vertical_mode_is_told_by_its_pixels()
    {
        var pages = Enumerable.Range(0, 8).Select(Art().Page).ToList();
        var byColumn = Enumerable.Range(0, 128).SelectMany(column => pages.Select(page => page[column]));
        var bus = new SpiWriter().Commands("21 00 7F 22 00 07").Data([.. byColumn]);
        Assert.That(bus.Analyse().Picture.Text(), Is.EqualTo(Art().Text()));
    }
}
