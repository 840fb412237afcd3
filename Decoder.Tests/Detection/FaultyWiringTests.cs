using OledTrace.Synthesis;

namespace OledTrace.Tests.Detection;

/// <summary>A fault must not be explained away by a wiring that leaves the faulty line or address out.</summary>
internal sealed class FaultyWiringTests
{
    [Test]
    public void A_select_that_rises_before_the_last_bits_is_kept()
    {
        var bus = new SpiWriter();
        bus.Commands(Init + " AF");
        foreach (var (page, bytes) in Art().Bytes().Chunk(128).Index())
        {
            bus.Commands($"B{page} 00 10");
            bus.Waveform.Set(bus.Now - 500, bus.Waveform.Names.IndexOf("DC"), true);
            bus.Select();
            foreach (var value in bytes[..^1])
                bus.Bits(value, 8);
            bus.Bits(bytes[^1] >> 3, 5).Deselect().Bits(bytes[^1], 3).Wait(5000);
        }

        var analysis = bus.Record().Unnamed().Analyse();
        Assert.That(analysis.Findings[0].Id, Is.EqualTo("partial-byte"));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Fail));
    }

    [Test]
    public void A_scan_that_finds_the_display_does_not_hide_the_drivers_wrong_address()
    {
        var bus = new I2cWriter();
        foreach (var address in Enumerable.Range(0x38, 8).Concat(Enumerable.Repeat(0x3D, 10)))
            bus.Start().Byte(address << 1, acknowledged: address == 0x3C).Stop();

        var finding = bus.Record().Unnamed().Analyse().Findings[0];
        Assert.That(finding.Id, Is.EqualTo("address-not-acknowledged"));
        Assert.That(finding.Message, Does.StartWith("Nothing acknowledges 0x3D"));
    }
}
