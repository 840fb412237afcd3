using OledTrace.Controllers;
using OledTrace.Controllers.Windowed;
using OledTrace.Synthesis;
using OledTrace.Synthesis.Bench;

namespace OledTrace.Tests.Findings;

internal sealed class NibbleOrderTests
{
    private const int Seeds = 60;

    private static readonly string[] GreyChips = ["ssd1327", "ssd1322"];

    private static IEnumerable<string> Kinds => Gallery.Kinds.Keys;

    [Test]
    public void A_picture_in_the_right_order_is_never_doubted(
        [ValueSource(nameof(GreyChips))] string chip,
        [ValueSource(nameof(Kinds))] string kind
    ) => Assert.That(Doubted(chip, kind, nibbleRemap: 1), Is.Zero);

    [Test]
    public void The_wrong_order_is_mostly_seen(
        [ValueSource(nameof(GreyChips))] string chip,
        [Values("large text", "shapes")] string kind
    ) => Assert.That(Doubted(chip, kind, nibbleRemap: 0), Is.AtLeast(Seeds / 2));

    [Test]
    public void It_is_often_seen_in_thin_text([ValueSource(nameof(GreyChips))] string chip) =>
        Assert.That(Doubted(chip, "text", nibbleRemap: 0), Is.AtLeast(Seeds / 4));

    private static int Doubted(string id, string kind, int nibbleRemap) =>
        Enumerable
            .Range(0, Seeds)
            .Count(seed =>
                IsDoubted((WindowedChip)Chips.Find(id), Gallery.Kinds[kind](new Dice(seed), 128, 64), nibbleRemap)
            );

    private static bool IsDoubted(WindowedChip chip, Canvas canvas, int nibbleRemap)
    {
        var registers = new Registers(chip);
        registers.Set(Register.NibbleRemap, nibbleRemap);
        var plane = new PixelPlane(chip, registers);
        foreach (var (index, group) in canvas.Picture.Pixels.Chunk(chip.PixelsPerColumn).Index())
        {
            var (row, column) = Math.DivRem(index, 128 / chip.PixelsPerColumn);
            plane.SetGreys(
                new RamAddress(row, column),
                group.Aggregate(0, (nibbles, pixel) => (nibbles << 4) | (pixel == Pixel.Lit ? 15 : 0))
            );
        }

        return NibbleOrder.Check(chip, registers, plane) is not null;
    }
}
