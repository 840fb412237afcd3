using System.Text;

namespace OledTrace.Synthesis.Bench;

/// <summary>Captures of devices that are no supported display.</summary>
internal static class LookAlikes
{
    public static BenchKind[] Kinds =>
        [
            Device("camera", Camera, BenchKind.I2c),
            Device("port-expander", PortExpander, BenchKind.I2c),
            Device("led-driver", LedDriver, BenchKind.I2c),
            Device("character-oled", CharacterOled, BenchKind.I2c),
            Device("clock-chip", ClockChip, [BusKind.I2c, BusKind.Spi4]),
            Device("dac", Dac, [BusKind.I2c, BusKind.Spi4]),
            Device("processor-bus", ProcessorBus, BenchKind.Parallel),
            Device("memory-bus", MemoryBus, BenchKind.Parallel),
            Device("tft", ColourTft, BenchKind.Selected),
            Device("st7565-lcd", GraphicLcd, [BusKind.Spi4, .. BenchKind.Parallel]),
            Device("nine-bit-words", NineBitWords, [BusKind.Spi3]),
        ];

    private static BenchKind Device(string name, Action<Scene> play, BusKind[] buses) =>
        new(name, scene => scene.OtherDevice = () => play(scene), Assets.Channels, Assets.Display)
        {
            Buses = buses,
            Weight = 0.5,
        };

    /// <summary>
    /// An OV5640, whose registers have 16-bit addresses. Some begin with 40, like a display's pixels.
    /// </summary>
    private static void Camera(Scene scene)
    {
        const int Address = 0x3C;
        var dice = scene.Dice;
        scene.I2c.ReadFrom(Address, [0x30, 0x0A], [0x56, 0x40]);
        scene.I2c.WriteTo(Address, 0x30, 0x08, 0x82);
        for (var groups = dice.Number(10, 50); groups > 0; groups--)
        {
            var block = dice.Pick<byte>(0x30, 0x31, 0x36, 0x37, 0x38, 0x3A, 0x40, 0x43, 0x50, 0x51, 0x58);
            var first = dice.Number(0, 0x30);
            foreach (var register in Enumerable.Range(first, dice.Number(1, 10)))
                scene.I2c.WriteTo(Address, block, (byte)register, dice.Byte());
        }
    }

    /// <summary>A PCF8574A, which drives a character LCD by nibbles or a row of lamps.</summary>
    private static void PortExpander(Scene scene)
    {
        const int BacklightAndData = 0x09;
        const int Enable = 0x04;
        var host = scene.I2c;
        var drivesLcd = scene.Dice.Toss();
        for (var step = scene.Dice.Number(40, 300); step > 0; step--)
        {
            var nibble = (scene.Dice.Number(2, 7) << 4) | BacklightAndData;
            if (drivesLcd)
                host.WriteTo(host.Address, (byte)nibble, (byte)(nibble | Enable), (byte)nibble);
            else
                host.WriteTo(host.Address, (byte)(1 << (step % 9)));
            scene.Wait(50, 500);
        }
    }

    /// <summary>An IS31FL3236. Its register 00 wakes it, which reads like a display's command.</summary>
    private static void LedDriver(Scene scene)
    {
        const int Leds = 36;
        var host = scene.I2c;
        host.WriteTo(host.Address, 0x4F, 0x00);
        host.WriteTo(host.Address, 0x00, 0x01);
        host.WriteTo(host.Address, [0x26, .. Enumerable.Repeat<byte>(1, Leds)]);
        for (var step = scene.Dice.Number(5, 40); step > 0; step--)
        {
            host.WriteTo(host.Address, [0x01, .. Enumerable.Range(step, Leds).Select(led => (byte)(led * 7))]);
            host.WriteTo(host.Address, 0x25, 0x00);
            scene.Wait(1000, 20_000);
        }
    }

    /// <summary>A US2066, which shares the SSD1306's control bytes and several of its commands.</summary>
    private static void CharacterOled(Scene scene)
    {
        void Commands(string hex)
        {
            foreach (var value in BusWriter.ParseHex(hex))
                scene.Host.Send([value], isData: false);
        }

        Commands("2A 71");
        scene.Host.Send([scene.Dice.Pick<byte>(0x00, 0x5C)], isData: true);
        Commands("28 08 2A 79 D5 70 78 09 06 72");
        scene.Host.Send([0x00], isData: true);
        Commands("2A 79 DA 10 DC 00 81 7F D9 F1 DB 40 78 28 01 80 0C");
        var piece = scene.Dice.Pick(1, 16);
        for (var line = scene.Dice.Number(2, 20); line > 0; line--)
        {
            scene.Wait(1000, 20_000);
            Commands(line % 2 == 0 ? "80" : "C0");
            foreach (var text in Encoding.ASCII.GetBytes($"Pressure {scene.Dice.Number(900, 999)} hPa").Chunk(piece))
                scene.Host.Send(text, isData: true);
        }
    }

    /// <summary>A DS3231, or on SPI a DS3234.</summary>
    private static void ClockChip(Scene scene)
    {
        var mode = scene.Dice.Pick(1, 3);
        var reply = scene.Bus == BusKind.I2c ? null : scene.AddWire("MISO", true);
        for (var second = scene.Dice.Number(0, 40); second < 60; second++)
        {
            byte[] time = [(byte)((second / 10 * 16) + (second % 10)), 0x41, 0x13, 0x03, 0x21, 0x06, 0x25];
            if (scene.Bus == BusKind.I2c)
                scene.I2c.ReadFrom(0x68, [0x00], time);
            else
                scene.Spi.Exchange(new SpiDevice(scene.Host.Select, scene.Plan.Period, mode, reply), [0x00], time);
            scene.Wait(1000, 10_000);
        }
    }

    /// <summary>An MCP4725, or on SPI an MCP4921, playing a triangle wave.</summary>
    private static void Dac(Scene scene)
    {
        const int Peak = 4095;
        var step = scene.Dice.Number(7, 200);
        for (var sample = scene.Dice.Number(100, 800); sample > 0; sample--)
        {
            var code = Math.Abs((sample * step % (2 * Peak)) - Peak);
            if (scene.Bus == BusKind.I2c)
                scene.I2c.WriteTo(0x60, 0x40, (byte)(code >> 4), (byte)(code << 4));
            else
                scene.Spi.Exchange(new(scene.Host.Select, scene.Plan.Period), [(byte)(0x30 | (code >> 8)), (byte)code]);
        }
    }

    /// <summary>A program that loops, and now and then stores a byte.</summary>
    private static void ProcessorBus(Scene scene)
    {
        var dice = scene.Dice;
        var program = dice.Bytes(dice.Number(20, 200));
        var addressLines = AddressLines(scene);
        for (var cycle = dice.Number(500, 5000); cycle > 0; cycle--)
        {
            var address = program.Length - 1 - (cycle % program.Length);
            Access(scene, addressLines, address, program[address], reads: true);
            if (program[address] % 5 == 0)
                Access(scene, addressLines, program[address], (byte)cycle, reads: false);
        }
    }

    /// <summary>Blocks that are written to a static RAM and read back.</summary>
    private static void MemoryBus(Scene scene)
    {
        var addressLines = AddressLines(scene);
        for (var blocks = scene.Dice.Number(2, 8); blocks > 0; blocks--)
        {
            var block = scene.Dice.Bytes(scene.Dice.Pick(64, 256));
            foreach (var (address, value) in block.Index())
                Access(scene, addressLines, address, value, reads: false);
            foreach (var (address, value) in block.Index())
                Access(scene, addressLines, address, value, reads: true);
            scene.Wait(20, 1000);
        }
    }

    private static void ColourTft(Scene scene)
    {
        var tft = new Tft(scene);
        scene.Reset();
        tft.SetUp();
        tft.DrawBoxes(most: 8);
    }

    /// <summary>An ST7565 or its kin, which is addressed as an SH1106 is, but has bias and power commands.</summary>
    private static void GraphicLcd(Scene scene)
    {
        const int Width = 128;
        var dice = scene.Dice;
        var setUp = dice.Pick(
            "A3,A0,C0,40,2C,2E,2F,26,AF,A4,81 18",
            "E2,AE,40,A1,C0,A6,A2,2F,F8 00,23,81 2A,AC 00,A4,AF",
            "E2,A2,A0,C8,24,81 20,2C,2E,2F,40,AF"
        );
        var firstColumn = setUp.Contains("A1", StringComparison.Ordinal) ? 4 : 0;
        scene.Reset();
        foreach (var command in setUp.Split(','))
            scene.Host.Send(BusWriter.ParseHex(command), isData: false);
        for (var updates = dice.Number(1, 3); updates > 0; updates--)
        {
            scene.Host.Release();
            scene.Now += scene.Plan.Pause;
            foreach (var (page, pixels) in Pictures.Any(dice, new PanelSize(Width, 64)).Chunk(Width).Index())
            {
                scene.Host.Send([(byte)(0xB0 | page), 0x10, (byte)firstColumn], isData: false);
                scene.Host.Send(pixels, isData: true);
            }
        }

        scene.Host.Release();
    }

    /// <summary>A converter that takes a word of nine bits, or a few, in each selection: a ramp, or noise.</summary>
    private static void NineBitWords(Scene scene)
    {
        const int TopBit = 0x100;
        var dice = scene.Dice;
        var step = dice.Pick(0, 1, dice.Number(2, 60));
        var wordsPerSelection = dice.Pick(1, 1, 2, 3);
        var word = dice.Number(0, TopBit);
        scene.ShowsWordLength = true;
        for (var selections = dice.Number(50, 400); selections > 0; selections--)
        {
            scene.Host.Begin(isData: false, wordsPerSelection);
            for (var count = 0; count < wordsPerSelection; count++)
            {
                word += step == 0 ? dice.Number(0, 2 * TopBit) : step;
                scene.Host.Write((byte)word, isData: (word & TopBit) != 0);
            }

            scene.Host.Release();
            scene.Wait(5, 50);
        }
    }

    private static Wire[] AddressLines(Scene scene)
    {
        ((ParallelHost)scene.Host).Direction.IsProbed = true;
        var more = Enumerable.Range(1, scene.Dice.Number(0, 3)).Select(bit => scene.AddWire($"A{bit}", false));
        return [scene.Host.Pins[PinRole.Dc], .. more];
    }

    private static void Access(Scene scene, Wire[] addressLines, int address, byte value, bool reads)
    {
        for (var bit = 0; bit < addressLines.Length; bit++)
            addressLines[bit].Set(scene.Now, ((address >> bit) & 1) == 1);
        scene.Host.Select?.Set(scene.Now, false);
        ((ParallelHost)scene.Host).Access(value, reads);
        scene.Host.Select?.Set(scene.Now, true);
        scene.Now += scene.Plan.Period / 4;
    }
}
