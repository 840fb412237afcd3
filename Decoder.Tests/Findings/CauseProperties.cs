using OledTrace.Basics;
using OledTrace.Synthesis;
using OledTrace.Synthesis.Bench;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

/// <summary>Each cause is found with no options, whatever the picture, the speed and the order of the probes.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class CauseProperties
{
    private const int Seeds = 12;
    private const string Horizontal = Init + " 20 00 AF";
    private const string Window = "21 00 7F 22 00 07";
    private const double Rest = 100e6;

    private static readonly Dictionary<string, Fault> Faults = new()
    {
        ["inverted select"] = new("chip-select-inverted", (dice, art) =>
            Spi(dice).Show(art).Record().Changed(levels => levels ^ 4)
        ),
        ["data on MISO"] = new("data-line-idle", (dice, art) =>
            Spi(dice, dice.Pick(BusKind.Spi4, BusKind.Spi3)).Show(art).Record().Stuck(1, dice)
        ),
        ["stuck D/C#"] = new("dc-never-moves", (dice, art) => Spi(dice).Show(art).Record().Stuck(3, dice)),
        ["stuck D/C# without CS#"] = new("dc-never-moves", (dice, art) =>
            Spi(dice).Show(art).Record().Stuck(3, dice).Changed(levels => levels & ~4UL)
        ),
        ["stuck D/C# on 8080"] = new("dc-never-moves", (dice, art) =>
            new ParallelWriter(BusKind.Parallel8080).Show(art).Record().Stuck(10, dice)
        ),
        ["D/C# before the queue drains"] = new("dc-unsteady", EarlyDc),
        ["one D/C bit per buffer"] = new("partial-byte", (dice, art) =>
            WiringScripts.DcBitPerBuffer(true, art, Spi(dice, BusKind.Spi3)).Record()
        ),
        ["low bit first"] = new("low-bit-first", LowBitFirst),
        ["mode left by another driver"] = new("spi-mode", ModeChanges),
        ["continuation bit"] = new("missing-control-byte", ContinuationBit),
        ["split write"] = new("missing-control-byte", SplitWrite),
        ["SMBus count"] = new("length-byte-in-data", BlockWrites),
        ["small buffer"] = new("incomplete-frame", SmallBuffer),
        ["short command"] = new("argument-missing", (dice, art) =>
            AnyBus(dice).Show(art).Commands(dice.Pick("81", "26 00 00", "21 00", "D3")).Wait(Rest).Record()
        ),
        ["no clearing"] = new("ram-never-cleared", NoClearing),
        ["rows of bytes"] = new("row-major-pixels", (dice, _) =>
            AnyBus(dice)
                .Commands(Horizontal)
                .Commands(Window)
                .Data(Gallery.Kinds["large text"](dice, 128, 64).RowBytes(dice.Toss()))
                .Wait(Rest)
                .Record()
        ),
        ["two tasks"] = new("interleaved-writers", TwoTasks),
    };

    private static IEnumerable<string> FaultNames => Faults.Keys;

    private static IEnumerable<string> PictureKinds => Gallery.Kinds.Keys;

    [TestCaseSource(nameof(FaultNames))]
    public void The_cause_alone_is_blamed(string name)
    {
        foreach (var seed in Enumerable.Range(1, Seeds))
        {
            var dice = new Dice(seed);
            var art = Gallery.Kinds[dice.Pick("dashboard", "large text", "shapes")](dice, 128, 64);

            var findings = Shuffled(Faults[name].Record(dice, art), dice).Analyse().Findings;

            var problems = findings.Where(found => found.Severity != Severity.Note).Select(found => found.Id);
            Assert.That(problems, Is.EqualTo([Faults[name].Id]), $"seed {seed}");
        }
    }

    [TestCaseSource(nameof(PictureKinds))]
    public void A_working_driver_raises_nothing(string kind)
    {
        foreach (var seed in Enumerable.Range(1, Seeds))
        {
            var dice = new Dice(seed);
            var bus = AnyBus(dice).Commands(Horizontal).Commands(Window);
            foreach (
                var piece in Gallery.Kinds[kind](dice, 128, 64).Bytes().Chunk(dice.Pick(16, 31, 32, 127, 254, 1024))
            )
            {
                bus.Data(piece);
            }

            Assert.That(Shuffled(bus.Wait(Rest).Record(), dice).Analyse().Problems(), Is.Empty, $"seed {seed}");
        }
    }

    private static SpiWriter Spi(Dice dice, BusKind bus = BusKind.Spi4)
    {
        var phase = dice.Pick(200, 330, 500, 2000);
        return new SpiWriter(bus, idlesHigh: dice.Toss())
        {
            Low = phase,
            High = phase,
            Setup = 0.8 * phase,
            SelectSetup = 2 * phase,
            SelectHold = 2 * phase,
            Gap = 4 * phase,
        };
    }

    private static I2cWriter I2c(Dice dice) =>
        dice.Toss() ? new I2cWriter() : new I2cWriter { Low = 5200, High = 4900 };

    private static BusWriter AnyBus(Dice dice) =>
        dice.Toss() ? I2c(dice) : Spi(dice, dice.Pick(BusKind.Spi4, BusKind.Spi3));

    /// <summary>A parallel bus keeps its order, which only a sound set-up could show.</summary>
    private static Recording Shuffled(Recording recording, Dice dice)
    {
        if (recording.Names.Count > 8)
            return recording.Unnamed();
        var order = dice.Shuffled(Enumerable.Range(0, recording.Names.Count));
        ulong Moved(ulong levels) =>
            order.Index().Aggregate(0UL, (all, lane) => all | (((levels >> lane.Item) & 1) << lane.Index));
        return recording.Changed(Moved).Unnamed();
    }

    private static Recording EarlyDc(Dice dice, Canvas art)
    {
        var bus = Spi(dice);
        var writes = Working().DrawPages(art).Writes;
        var queued = dice.Number(1, 2);
        foreach (var (write, next) in writes.Zip(writes.Skip(1)))
        {
            bus.Select();
            foreach (var (index, value) in write.Bytes.Index())
            {
                if (index == Math.Max(0, write.Bytes.Length - queued))
                    bus.Waveform.Set(bus.Now + bus.High, 3, next.IsData);
                bus.Bits(value, 8);
            }

            bus.Deselect();
        }

        return bus.Record();
    }

    private static Recording LowBitFirst(Dice dice, Canvas art)
    {
        var bus = Spi(dice);
        foreach (var write in new SpiWriter().Show(art).Writes)
            bus.Write(Array.ConvertAll(write.Bytes, Bits.Reversed), write.IsData);
        return bus.Record();
    }

    private static Recording ModeChanges(Dice dice, Canvas art)
    {
        var bus = Spi(dice);
        bus.Show(art);
        for (var frames = dice.Number(0, 6); frames > 0; frames--)
            bus.DrawPages(art);
        bus.Setup = -dice.Between(0, 0.45) * bus.High;
        return bus.DrawPages(art).Record();
    }

    private static Recording ContinuationBit(Dice dice, Canvas art)
    {
        var bus = I2c(dice);
        bus.Commands(Init + " AF");
        for (var page = 0; page < Pages; page++)
        {
            bus.Commands($"B{page} 00 10");
            bus.Raw([0xC0, .. art.Page(page)]);
        }

        return bus.Record();
    }

    private static Recording SplitWrite(Dice dice, Canvas art)
    {
        var bus = I2c(dice);
        bus.Commands(Horizontal).Commands(Window);

        // A fill of 40 would give every piece a sound control byte, as a working driver does.
        byte[] write = [0x40, .. dice.Toss() ? art.Bytes() : Filled(1024, dice.Pick<byte>(0x00, 0x7E, 0x01))];
        foreach (var piece in write.Chunk(dice.Pick(16, 32, 100, 255, 512, 1024)))
            bus.Raw(piece);
        return bus.Wait(Rest).Record();
    }

    private static Recording BlockWrites(Dice dice, Canvas art)
    {
        var bus = I2c(dice).Commands(Horizontal).Commands(Window);
        foreach (var piece in art.Bytes().Chunk(dice.Pick(16, 31, 32)))
            bus.Data([(byte)piece.Length, .. piece]);
        return bus.Record();
    }

    private static Recording SmallBuffer(Dice dice, Canvas art)
    {
        var bus = I2c(dice);
        var pixels = dice.Pick(30, 31, 63, 127);
        if (dice.Toss())
            return bus.Commands(Horizontal).Commands(Window).Data(art.Bytes().AsSpan(0, pixels)).Wait(Rest).Record();
        bus.Commands(Init + " AF");
        for (var page = 0; page < Pages; page++)
            bus.Commands($"B{page} 00 10").Data(art.Page(page).AsSpan(0, pixels));
        return bus.Wait(Rest).Record();
    }

    private static Recording NoClearing(Dice dice, Canvas art)
    {
        var bus = AnyBus(dice).Commands(Init + " AF");
        for (var page = dice.Number(0, 2); page < 4; page++)
            bus.Commands($"B{page} 08 10").Data(art.Page(page).AsSpan(0, dice.Number(40, 100)));
        return bus.Wait(Rest).Record();
    }

    private static Recording TwoTasks(Dice dice, Canvas art)
    {
        var bus = AnyBus(dice).Commands(Horizontal).DrawWindow(art).Wait(Rest).Commands(Window);
        var cut = 32 * dice.Number(1, 30);
        bus.Data(art.Bytes().AsSpan(0, cut));
        bus.DrawWindow(dice.Toss() ? art : new Canvas(16, 16).Box(2, 2, 9, 9));
        return bus.Data(art.Bytes().AsSpan(cut)).Wait(Rest).Record();
    }

    private sealed record Fault(string Id, Func<Dice, Canvas, Recording> Record);
}

file static class Shorthand
{
    public static BusWriter Show(this BusWriter bus, Canvas art) => bus.Show(Chips.Ssd1306, Common, art);

    public static Recording Stuck(this Recording recording, int lane, Dice dice)
    {
        var level = dice.Toss() ? 1UL << lane : 0;
        return recording.Changed(levels => (levels & ~(1UL << lane)) | level);
    }
}
