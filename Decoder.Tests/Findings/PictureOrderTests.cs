using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Controllers.Paged;
using OledTrace.Synthesis;
using OledTrace.Synthesis.Bench;

namespace OledTrace.Tests.Findings;

internal sealed class PictureOrderTests
{
    private const int Seeds = 60;

    private static readonly PanelSize[] Sizes = [new(128, 64), new(128, 32), new(128, 64), new(72, 40), new(64, 48)];

    private static IEnumerable<string> Kinds => Gallery.Kinds.Keys;

    [Test]
    public void A_picture_that_is_drawn_rightly_is_never_doubted([ValueSource(nameof(Kinds))] string kind)
    {
        var alarms =
            from seed in Enumerable.Range(0, 5 * Seeds)
            let size = Sizes[seed % Sizes.Length]
            let canvas = Gallery.Kinds[kind](new Dice(seed), size.Width, size.Height)
            let found = new ByteOrders(canvas.Bytes(), size.Width, Chips.Ssd1306, isVertical: seed % 7 == 0).Find()
            where found is not null
            select $"{seed}: {found.Kind}";

        Assert.That(alarms, Is.Empty);
    }

    [Test]
    public void Rows_of_bytes_are_recognised(
        [Values("text", "large text", "shapes")] string kind,
        [Values] bool topBitFirst
    ) => AssertMostlyFound(WrongPixelOrderKind.RowMajor, kind, canvas => canvas.RowBytes(topBitFirst));

    [Test]
    public void Columns_of_bytes_are_recognised([Values("dashboard", "text", "large text", "shapes")] string kind) =>
        AssertMostlyFound(WrongPixelOrderKind.WrongDirection, kind, canvas => canvas.ColumnBytes());

    [Test]
    public void Pages_in_vertical_mode_are_recognised([Values("dashboard", "text", "large text", "shapes")] string kind)
    {
        static byte[] AsStored(Canvas canvas) =>
            canvas.Bytes() is var sent
                ? [.. Enumerable.Range(0, sent.Length).Select(at => sent[(at % 128 * 8) + (at / 128)])]
                : [];

        AssertMostlyFound(WrongPixelOrderKind.WrongDirection, kind, AsStored, isVertical: true);
    }

    [Test]
    public void Reversed_bits_are_recognised([Values("dashboard", "large text")] string kind) =>
        AssertMostlyFound(WrongPixelOrderKind.ReversedBits, kind, canvas =>
            Array.ConvertAll(canvas.Bytes(), Bits.Reversed)
        );

    [Test]
    public void Another_stride_is_recognised([Values(96, 120, 132)] int width) =>
        AssertMostlyFound(
            WrongPixelOrderKind.WrongStride,
            "large text",
            canvas => [.. canvas.Bytes().Concat(new byte[1024]).Take(1024)],
            width: width
        );

    /// <summary>Some pictures hold too little to tell, but none may be given another cause.</summary>
    private static void AssertMostlyFound(
        WrongPixelOrderKind fault,
        string kind,
        Func<Canvas, byte[]> store,
        bool isVertical = false,
        int width = 128
    )
    {
        var found = Enumerable
            .Range(0, Seeds)
            .Select(seed => store(Gallery.Kinds[kind](new Dice(seed), width, 64)))
            .Select(bytes => new ByteOrders(bytes, 128, Chips.Ssd1306, isVertical).Find()?.Kind)
            .ToList();

        Assert.That(found.Where(cause => cause is not null && cause != fault), Is.Empty);
        Assert.That(found.Count(cause => cause == fault), Is.AtLeast(kind == "text" ? Seeds / 4 : Seeds / 2));
    }
}
