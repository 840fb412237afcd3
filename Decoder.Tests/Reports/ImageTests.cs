using System.Buffers.Binary;
using CsCheck;
using OledTrace.Reports.Images;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using Sdcb.SimdCodecs.Gif;
using Sdcb.SimdCodecs.Png;

namespace OledTrace.Tests.Reports;

internal sealed class ImageTests : FileTest
{
    [Test]
    public void Pbm_is_unscaled_with_lit_pixels_white()
    {
        var capture = Save(new SpiWriter().Commands(Init + " AF B0 00 10").Data([1, 0, 1]));
        Run("render", capture, "-o", At("a.pbm"), "--scale", "8");
        byte[] expected = [.. "P4\n128 64\n"u8, 0b0101_1111, .. Filled(1023)];
        Assert.That(File.ReadAllBytes(At("a.pbm")), Is.EqualTo(expected));
    }

    [Test]
    public void Png_tells_lit_dark_and_never_written_apart_and_shows_contrast()
    {
        var capture = Save(new SpiWriter().Commands(Init + " 81 00 AF B0 00 10").Data([1, 0]));
        Run("render", capture, "-o", At("a.png"), "--scale", "2");
        var image = PngReader.Decode(File.ReadAllBytes(At("a.png")));
        Assert.That(image.Width, Is.EqualTo(256));
        Assert.That(image.Height, Is.EqualTo(128));

        // At this scale a pixel of the display is two of the image, of four bytes each.
        var colours = image.ToRgba8().Chunk(8).Select(bytes => Convert.ToHexString(bytes, 0, 3));
        Assert.That(colours.Take(3), Is.EqualTo(new[] { "808080", "000000", "3E2858" }));
    }

    [Test]
    public void The_ram_view_shows_every_column_whatever_the_settings()
    {
        var art = Art();
        var capture = Save(new SpiWriter().Commands(Init + " A7").DrawPages(art, column: 2));
        Run("render", capture, "-o", At("ram.pbm"), "--view", "ram");
        var expected = Text(132, 64, (x, y) => x is >= 2 and < 130 && art.Picture.IsLit(x - 2, y));
        Assert.That(Read(At("ram.pbm"), 132).Text(), Is.EqualTo(expected));
    }

    [Test]
    public void At_gives_the_picture_of_that_moment()
    {
        var capture = SaveAnimation();
        Run("render", capture, "-o", At("a.pbm"), "--at", "150ms");
        Assert.That(Read(At("a.pbm")).Text(), Is.EqualTo(Art(1).Text()));
        Assert.That(Run("render", capture, "-o", At("a.pbm"), "--at", "9s").Error, Does.Contain("before --at"));
        AssertRefused(Run("render", capture, "-o", At("a.pbm"), "--at=-1s"), "begins at");
    }

    [Test]
    public void Frames_sort_in_time_order_and_replace_an_earlier_runs()
    {
        Directory.CreateDirectory(At("frames"));
        Write("frames/frame-0000009_1.000ms.pbm", "stale");
        Run("render", SaveAnimation(), "--frames", At("frames"), "--format", "pbm");
        var files = Directory.GetFileSystemEntries(At("frames")).Order(StringComparer.Ordinal);
        string[] expected = [Art(0).Text(), Art(1).Text(), Art(2).Text()];
        Assert.That(files.Select(path => Read(path).Text()), Is.EqualTo(expected));
    }

    [Test]
    public void A_gif_has_every_frame_with_its_true_duration()
    {
        Run("render", SaveAnimation(), "-o", At("a.gif"), "--scale", "1");
        var bytes = File.ReadAllBytes(At("a.gif"));
        byte[] graphicControl = [0x21, 0xF9, 4, 0];
        int Hundredths(int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));

        Assert.That(After(bytes, graphicControl).Select(Hundredths), Is.EqualTo(new[] { 10, 10, 9 }));
        var rgba = GifDecoder.Decode(bytes).Rgba;
        Assert.That(Text(128, 64, (x, y) => rgba[4 * ((y * 128) + x)] > 0), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void The_gif_encoder_is_exact_on_any_content()
    {
        const int Height = 150;
        var contents =
            from width in Gen.Int[1, 399]
            from highestIndex in Gen.Byte[1, 63]
            from indexes in Gen.Byte[0, highestIndex].Array[width * Height]
            select indexes;
        ForAll(20, contents, indexes =>
        {
            using var file = new MemoryStream();
            var writer = new GifWriter(file);
            writer.Add(new IndexedImage(indexes.Length / Height, Height, indexes), 5);
            writer.Finish();
            var greens = GifDecoder.Decode(file.ToArray()).Rgba.Chunk(4).Select(colour => colour[1]);
            var expected = indexes.Select(index => IndexedImage.Palette[(3 * index) + 1]);
            Assert.That(greens.ToArray(), Is.EqualTo(expected.ToArray()));
        });
    }

    [Test]
    public void An_apng_has_every_frame_with_its_true_duration()
    {
        Run("render", SaveAnimation(), "-o", At("a.apng"));
        var bytes = File.ReadAllBytes(At("a.apng"));
        double Milliseconds(int frameControl)
        {
            var numerator = BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(frameControl + 20));
            var denominator = BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(frameControl + 22));
            return 1000.0 * numerator / denominator;
        }

        var frameCountAt = After(bytes, [.. "acTL"u8]).Single();
        Assert.That(BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(frameCountAt)), Is.EqualTo(3));
        var durations = After(bytes, [.. "fcTL"u8]).Select(Milliseconds);
        Assert.That(durations, Is.EqualTo(new[] { 100, 100, 91.8 }).Within(0.3));
        Assert.That(Read(At("a.apng")).Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void A_failed_run_leaves_existing_output_whole(
        [Values("render -o old.png", "render -o old.gif", "render --frames .", "report -o old.html")] string line
    )
    {
        // The damage lies beyond what detection reads, so output has begun when it is met.
        var capture = Save(Working().Record() with { Repeats = 8 }, "capture.csv", "logic2.csv");
        File.AppendAllText(capture, "0.1,oops\n9,0,0,0,0\n");
        string[] names = ["old.png", "old.gif", "old.html", "frame-0000001_0.000ms.png"];
        var old = Array.ConvertAll(names, name => Write(name, "old"));
        var words = Words(line);
        AssertRefused(Run(words[0], capture, words[1], At(words[2])), "Line");
        Assert.That(old.Select(File.ReadAllText), Is.All.EqualTo("old"));
        Assert.That(Directory.GetFileSystemEntries(Folder), Has.Length.EqualTo(5));
    }

    private static Picture Read(string path, int width = 128) => PictureFiles.Load(path).ShrunkToWidth(width);

    private static IEnumerable<int> After(byte[] bytes, byte[] marker) =>
        Enumerable
            .Range(0, bytes.Length)
            .Where(at => bytes.AsSpan(at).StartsWith(marker))
            .Select(at => at + marker.Length);

    /// <summary>Three frames, 100 ms apart.</summary>
    private string SaveAnimation()
    {
        var bus = new SpiWriter().Commands(Init + " 20 00 AF");
        for (var step = 0; step < 3; step++)
        {
            bus.DrawWindow(Art(step));
            bus.Wait(((step + 1) * 100e6) - bus.Now);
        }

        return Save(bus);
    }
}
