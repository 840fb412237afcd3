using CsCheck;
using OledTrace.Basics;
using OledTrace.Detection;
using OledTrace.Sessions;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Detection;

/// <summary>Displays whose traffic is far into a capture, or a small part of it.</summary>
internal sealed class LongSearchTests : FileTest
{
    [Test]
    public void A_display_is_found_after_more_unrelated_edges_than_detection_holds([Values] bool isPipe)
    {
        var bus = new I2cWriter();
        var clock = bus.Waveform.AddLine("clock", false);
        for (var i = 0; i < ActivityWindow.LargestSize + 100_000; i++)
            bus.Waveform.Set(i * 100, clock, i % 2 == 0);
        bus.Wait(bus.Waveform.End).ShowArt();
        var path = Save(bus.Record().Unnamed());

        using var pipe = new OneWayStream(File.OpenRead(path));
        var source = isPipe ? CaptureSource.FromStream(pipe) : CaptureSource.FromPath(path);
        using var pipeline = Pipeline.Open(source, new DecodeOptions(), new RunSettings());
        var analysis = Analysis.Run(pipeline, new Criteria());
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));

        // A pipe cannot be read again, so its start is lost and a warning says so.
        Assert.That(analysis.Warnings, Has.Count.EqualTo(isPipe ? 1 : 0));
        Assert.That(pipeline.Start, isPipe ? Is.Positive : Is.Zero);
    }

    [Test]
    public void Noise_on_many_channels_spells_no_other_device([Range(1, 3)] int seed)
    {
        const int Lanes = 40;
        var random = new Random(seed);
        var names = Enumerable.Range(0, Lanes).Select(lane => $"n{lane}").ToList();
        var edges = Enumerable.Range(0, 400).Select(step => new Edge(step * 10, (ulong)random.NextInt64(1L << Lanes)));

        var source = new Recording(names, 100_000_000, [.. edges]).AsSource();
        using var pipeline = Pipeline.Open(source, new DecodeOptions(), new RunSettings());

        Assert.That(pipeline.Detected.IsDisplay, Is.False);
        Assert.That(pipeline.Detected.NoDisplayReason, Does.Not.Contain("US2066").And.Not.Contain("TFT"));
    }

    [Test]
    public void A_display_that_speaks_once_amid_long_traffic_of_another_device_is_found()
    {
        var bus = new I2cWriter();
        var payloads = Gen.Byte.Array[100].Array[840].Example();
        void SendToOtherDevice(byte[][] transfers)
        {
            bus.Address = 0x50;
            foreach (var transfer in transfers)
                bus.Raw(transfer);
            bus.Address = 0x3C;
        }

        SendToOtherDevice(payloads[..440]);
        bus.ShowArt();
        SendToOtherDevice(payloads[440..]);
        Assert.That(bus.Record().Unnamed().Analyse().Picture?.Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void A_slow_display_beside_a_fast_signal_is_found()
    {
        var bus = new I2cWriter
        {
            Low = 500_000,
            High = 500_000,
            Hold = 1000,
        };
        bus.Wait(3e6).Commands(Init + " AF B0 00 10").Data(Filled(4));
        var clock = bus.Waveform.AddLine("clock", false);
        bus.Waveform.Toggle(clock, [300, 700, 450, 250, 900, 350, 600, 200, 800, 500, 650], bus.Waveform.End);

        var analysis = bus.Record().Unnamed().Analyse();

        Assert.That(analysis.Controller, Is.EqualTo("ssd1306"));
        Assert.That(analysis.Traffic.Bytes, Is.EqualTo(30));
    }

    [Test]
    public void Steady_activity_is_searched_ever_more_rarely_and_new_activity_at_once()
    {
        var schedule = new SearchSchedule();
        var searched = Enumerable.Range(1, 100).Where(window => schedule.IsDue([1000 + window, window < 70 ? 0 : 2]));
        Assert.That(searched, Is.EqualTo(new[] { 1, 16, 70 }));
    }
}
