using CsCheck;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Buses;

internal sealed class BusTests
{
    private static readonly CaptureOptions I2cPins = new CaptureOptions().WithPins("scl=SCL,sda=SDA");

    [Test]
    public void I2c_shows_repeated_starts_reads_and_refusals()
    {
        var bus = new I2cWriter { Address = 0x50 };
        bus.Raw([0x12], stops: false).Read([0xA5, 0x5A]);
        bus.Raw([], acknowledged: false);
        string[] expected =
        [
            "START",
            "A0 address 0x50, write, ACK",
            "12 write, ACK",
            "repeated START",
            "A1 address 0x50, read, ACK",
            "A5 read, ACK",
            "5A read, NACK",
            "STOP",
            "START",
            "A0 address 0x50, write, NACK",
            "STOP",
        ];
        Assert.That(bus.Log(DecodeLevel.Bus), Is.EqualTo(expected));
    }

    [Test]
    public void I2c_survives_clock_stretching_and_recovers_after_a_broken_byte()
    {
        var bus = new I2cWriter();
        bus.Start().Byte(0x78).Bit(true).Bit(false).Bit(true).Stop();
        bus.Start().Byte(0x78).Wait(3e6);
        bus.Byte(0x00).Byte(0xAF).Stop();
        string[] expected =
        [
            "START",
            "78 address 0x3C, write, ACK",
            "partial byte of 3 bits",
            "STOP",
            "START",
            "78 address 0x3C, write, ACK",
            "00 AF write, ACK",
            "STOP",
        ];
        Assert.That(bus.Log(DecodeLevel.Bus, I2cPins), Is.EqualTo(expected));
    }

    [TestCase(0)]
    [TestCase(1600)]
    public void An_I2c_data_edge_in_the_same_sample_as_a_clock_edge_is_no_start_or_stop(double hold)
    {
        var bus = new I2cWriter { Hold = hold, ChipHold = hold };
        bus.Raw([0x40, 0xAA, 0x55]);
        string[] expected = ["START", "78 address 0x3C, write, ACK", "40 AA 55 write, ACK", "STOP"];
        Assert.That(bus.Log(DecodeLevel.Bus, I2cPins), Is.EqualTo(expected));
    }

    [Test]
    public void Control_bytes_work_in_all_four_forms_and_arguments_may_come_later()
    {
        var bus = new I2cWriter();
        bus.Raw([0x80, 0x81]);
        bus.Raw([0x80, 0x7F, 0x80, 0xB1, 0x80, 0x02, 0x80, 0x10, 0xC0, 0x11, 0x40, 0x80, 0x40]);
        bus.Raw([0x00, 0xA8]);
        bus.Address = 0x68;
        bus.Raw([0x00, 0xAE]);
        bus.Address = 0x3C;
        bus.Raw([0x00, 0x1F, 0xAF]);
        string[] expected =
        [
            "81 7F Set Contrast: contrast 127",
            "B1 Set Page Address: page 1",
            "02 Set Lower Column Address: low nibble 2",
            "10 Set Higher Column Address: high nibble 0",
            "11 80 40 Write 3 bytes: page 1, columns 2-4",
            "A8 1F Set Multiplex Ratio: mux ratio 32",
            "AF Display On",
        ];
        Assert.That(bus.Log(options: Ssd1306), Is.EqualTo(expected));
    }

    [Test]
    public void Spi_works_at_either_idle_level_with_or_without_chip_select(
        [Values(BusKind.Spi4, BusKind.Spi3)] BusKind kind,
        [Values] bool idlesHigh,
        [Values] bool hasSelect
    )
    {
        var waveform = new SpiWriter(kind, idlesHigh).ShowArt().Waveform;
        var analysis = new Recording(hasSelect ? waveform : waveform.Without("CS"), Rate).Analyse();
        Assert.That(analysis.Detected.Wiring.Bus, Is.EqualTo(kind));
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void Three_wire_words_may_be_padded_to_whole_bytes()
    {
        var bus = new SpiWriter(BusKind.Spi3);
        bus.Commands(Init);
        bus.Select().Bits(0x0AF, 9).Bits(0, 7).Deselect();
        var analysis = bus.DrawPages(Art()).Analyse();
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
        Assert.That(analysis.Findings.Select(finding => finding.Id), Has.No.Member("partial-byte"));
    }

    [Test]
    public void Another_device_on_the_spi_bus_is_left_out([Values] bool named)
    {
        var bus = new SpiWriter();
        var display = bus.SelectLane;
        var flash = bus.Waveform.AddLine("FLASH", true);
        void TurnTo(int selectLane, double halfCycle)
        {
            bus.SelectLane = selectLane;
            bus.Low = halfCycle;
            bus.High = halfCycle;
            bus.Setup = 0.8 * halfCycle;
        }

        bus.Commands(Init + " AF");
        var flashBytes = Gen.Byte.Array[40].Array[8].Example();
        for (var page = 0; page < 8; page++)
        {
            TurnTo(flash, halfCycle: 50);
            bus.Write(flashBytes[page], isData: page % 2 == 0);
            TurnTo(display, halfCycle: 500);
            bus.Commands($"B{page} 00 10").Data(Art().Page(page));
        }

        var recording = bus.Record(100_000_000);
        var analysis = (named ? recording : recording.Unnamed()).Analyse(new CaptureOptions { Controller = "ssd1309" });
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Pass));
    }

    [Test]
    public void Parallel_buses_work_with_either_latch_and_without_optional_lines(
        [Values(BusKind.Parallel6800, BusKind.Parallel8080)] BusKind kind,
        [Values] bool latchesBySelect,
        [Values("", "RD RW", "outer")] string missing
    )
    {
        var bus = new ParallelWriter(kind) { LatchesBySelect = latchesBySelect };
        var outerLine = latchesBySelect ? "E WR" : "CS";
        var unprobed = Words(missing == "outer" ? outerLine : missing);
        var analysis = new Recording(bus.ShowArt().Waveform.Without(unprobed), Rate).Analyse();
        Assert.That(analysis.Detected.Wiring.Bus, Is.EqualTo(kind));
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Pass));
    }

    [Test]
    public void Reads_lag_by_a_dummy_and_read_modify_write_returns_to_its_start(
        [Values(BusKind.Parallel6800, BusKind.Parallel8080)] BusKind kind
    )
    {
        var bus = new ParallelWriter(kind);
        bus.Commands("B0 02 10").Data([1, 2, 3]).Commands("02");
        bus.Read([0x40], isData: false);
        bus.Read([0xEE, 1, 9], isData: true).Commands("03 E0");
        bus.Read([0xEE, 2], isData: true).Data([0x82]).Commands("EE").Data([7]);
        string[] expected =
        [
            "01 02 03 Write 3 bytes: page 0, columns 2-4",
            "40 Read status: display off",
            "EE Dummy read",
            "01 Read: page 0, column 2",
            "09 Read: page 0, column 3, but 02 was written",
            "E0 Enter Read-Modify-Write",
            "EE Dummy read",
            "02 Read: page 0, column 3",
            "82 Write 1 byte: page 0, column 3",
            "EE Leave Read-Modify-Write",
            "07 Write 1 byte: page 0, column 3",
        ];
        var log = bus.Log(options: new CaptureOptions { Controller = "sh1106" });
        Assert.That(log.Where(line => !line.Contains(" Set ")), Is.EqualTo(expected));
    }
}
