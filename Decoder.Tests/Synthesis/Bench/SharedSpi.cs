using System.Text;

namespace OledTrace.Synthesis.Bench;

/// <summary>Other devices on the display's SPI clock and data.</summary>
internal static class SharedSpi
{
    private const Assets Shared = Assets.Display | Assets.Select | Assets.Channels | Assets.Length;
    private const int SectorBytes = 512;

    public static BenchKind[] Kinds =>
        [
            new("sd-card", SdCard, Shared) { Buses = BenchKind.Spi },
            new("spi-flash", Flash, Shared) { Buses = BenchKind.Spi },
            new("radio", Radio, Shared) { Buses = BenchKind.Spi },
            new("clocks-without-select", ClocksWithoutSelect, Shared) { Buses = BenchKind.Spi },
            new("shift-register", ShiftRegister, Shared) { Buses = BenchKind.Spi },
            new("second-display", SecondDisplay, Shared | Assets.Start) { Buses = BenchKind.Selected },
            new("tft-on-same-spi", ColourTft, Shared) { Buses = [BusKind.Spi4] },
        ];

    /// <summary>A device with its own select and speed, which may be too fast for the analyzer.</summary>
    public static SpiDevice AddDevice(Scene scene, string name, int mode)
    {
        var select = scene.AddWire($"{name} select", true);
        var reply = scene.AddWire($"{name} MISO", true);
        select.IsProbed = scene.Dice.Chance(0.8);
        reply.IsProbed = scene.Dice.Chance(0.4);
        var period = Math.Max(25, scene.Plan.SamplePeriod * scene.Dice.Pick(1.7, 3, 4.8, 6, 12, 24));
        return new SpiDevice(select, period, mode, reply);
    }

    private static void SdCard(Scene scene) => Share(scene, "SD card", scene.Dice.Pick(0, 0, 3), card =>
        {
            var dice = scene.Dice;
            var sector = dice.Toss() ? dice.Bytes(SectorBytes) : LogSector(dice);
            if (dice.Toss())
                scene.Spi.Exchange(card, [0x51, 0, 0, dice.Byte(), 0, 0xFF], [0xFF, 0, 0xFE, .. sector, 0, 0]);
            else
                scene.Spi.Exchange(card, [0x58, 0, 0, dice.Byte(), 0, 0xFF, 0xFF, 0xFE, .. sector], [0xE5, 0]);
            return SectorBytes;
        });

    private static void Flash(Scene scene) => Share(scene, "flash", scene.Dice.Pick(0, 3), flash =>
        {
            const int PageBytes = 256;
            var dice = scene.Dice;

            // Flash often holds the very pictures that the display shows.
            var page = Pictures.Any(dice, new PanelSize(128, 16));
            scene.Spi.Exchange(flash, [0x06]);
            scene.Spi.Exchange(flash, [0x02, 0, dice.Byte(), 0, .. page]);
            scene.Spi.Exchange(flash, [0x05], [0x03, 0x03, 0x00]);
            scene.Spi.Exchange(flash, [0x03, 0, dice.Byte(), 0], page);
            return 2 * PageBytes;
        });

    private static void Radio(Scene scene) => Share(scene, "radio", scene.Dice.Number(0, 3), radio =>
        {
            const int PayloadBytes = 32;
            scene.Spi.Exchange(radio, [0x20, 0x0E]);
            scene.Spi.Exchange(radio, [0xA0, .. scene.Dice.Bytes(PayloadBytes)]);
            scene.Spi.Exchange(radio, [0x07], [0x2E]);
            scene.Spi.Exchange(radio, [0x27, 0x70]);
            return PayloadBytes + 7;
        });

    /// <summary>As a host wakes an SD card, or lets it finish.</summary>
    private static void ClocksWithoutSelect(Scene scene) =>
        scene.Turns.Add(turn =>
        {
            var nobody = new SpiDevice(null, Math.Max(2500, scene.Plan.Period));
            scene.Spi.Exchange(nobody, [], new byte[turn == 0 ? 10 : scene.Dice.Number(1, 10)]);
        });

    private static void ShiftRegister(Scene scene)
    {
        var latch = scene.AddWire("shift register latch", false);
        var length = scene.Dice.Number(1, 4);
        scene.Turns.Add(_ =>
        {
            for (var writes = scene.Dice.Number(1, 40); writes > 0; writes--)
            {
                scene.Spi.Exchange(new SpiDevice(null, 2 * scene.Plan.Period), scene.Dice.Bytes(length));
                latch.Pulse(scene.Now, 2 * scene.Plan.Period);
                scene.Now += 4 * scene.Plan.Period;
            }
        });
    }

    private static void SecondDisplay(Scene scene)
    {
        const int FirstTurn = 2;
        var select = scene.AddWire("second display's select", true);
        Driver? second = null;
        scene.Turns.Add(turn =>
        {
            if (turn < FirstTurn)
                return;
            if (second is null)
            {
                second = new Driver(scene, scene.Driver.Display);
                scene.Host.Through(select, second.SetUp);
            }

            scene.Host.Through(select, second.Update);
        });
    }

    /// <summary>It shares D/C# too, and may get its set-up before the display does, or seconds after.</summary>
    private static void ColourTft(Scene scene)
    {
        // What an ST7735 allows.
        const double MinPeriod = 66;
        var select = scene.AddWire("TFT select", true);
        var tft = new Tft(scene);
        var firstTurn = scene.Dice.Number(0, 3);
        var speed = scene.Dice.Pick(1, 2);
        var startsLate = firstTurn > 1;
        scene.Plan.NeedUpdates(firstTurn);
        scene.Turns.Add(turn =>
        {
            if (turn < firstTurn)
                return;
            if (turn == firstTurn && startsLate)
                scene.Wait(100_000, 3_000_000);
            var period = scene.Plan.Period;
            scene.SetPeriod(Math.Max(MinPeriod, period / speed));
            if (turn == firstTurn)
                scene.Host.Through(select, tft.SetUp);
            scene.Host.Through(select, () => tft.DrawBoxes(most: 4));
            scene.SetPeriod(period);
        });
    }

    /// <summary>Repeats an exchange, which gives its length, until the device has had its share of the bus.</summary>
    private static void Share(Scene scene, string name, int mode, Func<SpiDevice, int> exchange)
    {
        var timesTheDisplay = scene.Dice.Chance(0.15) ? 50 : scene.Dice.Between(0.2, 1.5);
        var comesFirst = scene.Dice.Chance(0.4);
        SpiDevice? device = null;
        scene.Turns.Add(turn =>
        {
            device ??= AddDevice(scene, name, mode);
            var all = timesTheDisplay * scene.DisplayBytes;
            var shareIfFirst = turn == 0 ? all : 1;
            for (var owed = comesFirst ? shareIfFirst : all / scene.TurnCount; owed > 0; )
                owed -= exchange(device);
        });
    }

    private static byte[] LogSector(Dice dice)
    {
        var sector = new byte[SectorBytes];
        var lines = Enumerable.Range(0, dice.Number(5, 40)).Select(line => $"{line},{dice.Number(0, 4095)}\r\n");
        Encoding.ASCII.GetBytes(string.Concat(lines)).CopyTo(sector, 0);
        return sector;
    }
}
