using OledTrace.Synthesis;
using static OledTrace.Symptom;

namespace OledTrace.Tests.Diagnosing;

/// <summary>A healthy driver's traffic with one thing spoiled, and what its author would say about it.</summary>
/// <param name="Name">What is spoiled.</param>
/// <param name="Symptom">What the glass then shows.</param>
/// <param name="Ids">The causes that name it.</param>
/// <param name="Bus">The traffic.</param>
/// <param name="Meant">What was drawn.</param>
internal sealed record Mutation(string Name, Symptom Symptom, string[] Ids, BusWriter Bus, Picture Meant)
{
    private static readonly string[] Rolls = ["display-offset", "start-line", "unwritten-rows-shown"];
    private static readonly string[] Lines =
    [
        "Temp 21.5 C",
        "Load 73%",
        "Wifi 192.168.4.1",
        "12:47 Mon",
        "Batt 3.91 V",
        "Menu 2 of 7",
    ];

    public static Mutation Of(Chip chip, int seed)
    {
        var random = new Random(seed);
        var driver = Array.Find(ShadedDriver.All, driver => driver.Id == chip.Id);
        return driver is null ? OfPaged(chip, random) : OfShaded(driver, random);
    }

    /// <summary>Lines of thin text, as these displays mostly show.</summary>
    public static Canvas Text(int width, int height, Random random)
    {
        var canvas = new Canvas(width, height);
        for (var top = 1; top + 8 < height; top += random.Next(8, 12))
            canvas.Text(random.Next(1, 6), top, $"{Lines[random.Next(Lines.Length)]} {random.Next(1000)}", 1);
        return canvas;
    }

    private static Canvas Screen(PanelSize size, Random random) =>
        random.Next(2) == 0
            ? Text(size.Width, size.Height, random)
            : Canvas.Dashboard(size.Width, size.Height, "Scope", random.Next(40));

    private static Mutation OfPaged(Chip chip, Random random)
    {
        var glass = chip.UsualGlass;
        var art = Screen(glass.Size, random);
        var isTurned = chip == Chips.Sh1107;
        var rows = random.Next(3, 40);
        Mutation Made(
            string name,
            Symptom symptom,
            string[] ids,
            string commands = "",
            int shift = 0,
            byte[] bytes = null
        )
        {
            var bus = new SpiWriter();
            if (isTurned)
                bus.Commands("AE DC 00 81 80 20 A1 C8 A8 7F D3 00 D5 50 D9 22 DB 35 AD 8B A4 A6");
            else
                bus.SetUp(chip, glass);
            var column = glass.FirstColumn(chip, remapped: true) + shift;
            bus.Commands(commands + " E3");
            foreach (var (page, row) in (bytes ?? art.Bytes()).Chunk(glass.Width).Index())
                bus.Commands($"B{page:X} 0{column % 16:X} 1{column / 16:X}").Data(row);
            return new Mutation(
                name,
                symptom,
                ids,
                bus.Commands(symptom == Blank ? "E3" : "AF").Wait(2e8),
                art.Picture
            );
        }

        return random.Next(12) switch
        {
            0 => Made("no AF", Blank, ["display-never-on"]),
            1 => Made("offset", Shifted, Rolls, $"D3 {rows:X2}"),
            2 => Made("start line", Shifted, Rolls, isTurned ? $"DC {rows:X2}" : $"{0x40 + rows:X2}"),
            3 => Made("mux", Partial, ["rows-not-driven"], $"A8 {16 + rows:X2}"),
            4 when !isTurned => Made("COM pins", Squeezed, ["com-pins-mismatch"], "DA 02"),
            4 or 5 => Made("remap", Mirrored, ["mirrored"], "A0"),
            6 => Made("scan", Mirrored, ["mirrored"], "C0"),
            7 => Made("inverse", Colours, ["inverted"], "A7"),
            8 => Made("column", Shifted, ["column-offset"], shift: random.Next(1, 5)),
            9 => Made("bit order", Garbled, ["reversed-pixel-bits"], bytes: [.. art.Bytes().Select(Reversed)]),
            10 when isTurned || chip.HasWindows => Made(
                "mode",
                Garbled,
                ["wrong-addressing-mode"],
                isTurned ? "21" : "20 01"
            ),
            _ => Made(
                "row-major",
                Garbled,
                ["row-major-pixels"],
                bytes: [.. art.Picture.Pixels.Chunk(8).Select(Packed)]
            ),
        };
    }

    private static Mutation OfShaded(ShadedDriver driver, Random random)
    {
        var meant =
            random.Next(2) == 0
                ? driver.Scene(random.Next(40))
                : driver.InShades(Text(driver.Size.Width, driver.Size.Height, random));
        var rows = random.Next(3, 40);
        var mux = driver.ArgumentsAreData ? "CA" : "A8";
        string Remap(int flipped) => $"A0 {Convert.ToInt32(driver.Remap[..2], 16) ^ flipped:X2}{driver.Remap[2..]}";
        Mutation Made(
            string name,
            Symptom symptom,
            string[] ids,
            string commands = "",
            int narrower = 0,
            bool exchanges = false
        )
        {
            var bus = driver.Send(driver.SetUp(new SpiWriter()), commands);
            var bytes = driver.Packed(meant.Colours);
            driver.Address(bus, 0, 0, meant.Width - (narrower * driver.PixelsPerColumn), meant.Height);
            bus.Data(exchanges ? [.. bytes.Chunk(2).SelectMany(word => new[] { word[1], word[0] })] : bytes);
            return new Mutation(name, symptom, ids, driver.Send(bus, symptom == Blank ? "" : "AF").Wait(2e8), meant);
        }

        if (driver.HasColour && random.Next(4) == 0)
        {
            meant = driver.Scene(rows);
            return random.Next(2) == 0
                ? Made("byte order", Colours, ["wrong-byte-order"], exchanges: true)
                : Made("colour order", Colours, ["wrong-colour-order"], Remap(0x04));
        }

        var isSsd1322 = driver == ShadedDriver.Ssd1322;
        return random.Next(9) switch
        {
            0 => Made("no AF", Blank, ["display-never-on"]),
            1 => Made("offset", Shifted, Rolls, $"A2 {rows:X2}"),
            2 => Made("start line", Shifted, Rolls, $"A1 {rows:X2}"),
            3 => Made("mux", Partial, ["rows-not-driven"], $"{mux} {16 + rows:X2}"),
            4 => Made("COM pins", Squeezed, ["com-pins-mismatch"], Remap(isSsd1322 || driver.HasColour ? 0x20 : 0x40)),
            5 => Made("inverse", Colours, ["inverted"], "A7"),
            6 => Made("window", Garbled, ["window-size-mismatch"], narrower: 1),
            7 when !driver.HasColour => Made(
                "nibbles",
                Garbled,
                ["wrong-nibble-order"],
                Remap(isSsd1322 ? 0x04 : 0x02)
            ),
            7 => Made("remap", Mirrored, ["mirrored"], Remap(0x02)),
            _ => Made("mode", Garbled, ["wrong-addressing-mode"], Remap(isSsd1322 || driver.HasColour ? 0x01 : 0x04)),
        };
    }

    private static byte Reversed(byte value) =>
        (byte)Enumerable.Range(0, 8).Sum(bit => ((value >> bit) & 1) << (7 - bit));

    private static byte Packed(Pixel[] eight) =>
        (byte)eight.Aggregate(0, (bits, pixel) => (bits << 1) | (pixel == Pixel.Lit ? 1 : 0));
}
