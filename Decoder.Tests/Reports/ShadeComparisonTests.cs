using System.Text;
using OledTrace.Findings;
using OledTrace.Tests.Support;
using Sdcb.SimdCodecs.Png;
using static OledTrace.Tests.Support.ColourLab;

namespace OledTrace.Tests.Reports;

internal sealed class ShadeComparisonTests : FileTest
{
    [Test]
    public void A_picture_equals_its_own_file([Values("a.png", "a.ppm", "a.pgm", "a.pbm")] string name)
    {
        var picture = Gradient(480, 128);
        picture.Pixels[0] = Pixel.Unknown;
        picture.Save(At(name), scale: 9);
        Assert.That(Compare(PictureFiles.Load(At(name)), picture).Summary, Is.EqualTo("The pictures are the same."));
    }

    [TestCase("a.png", "At x 1, y 0 it is #00FF00, not #FF0000.")]
    [TestCase("a.ppm", "At x 1, y 0 it is #00FF00, not #FF0000.")]
    [TestCase("a.pgm", "At x 1, y 0 it is grey 150, not grey 76.")]
    [TestCase("a.pbm", "The pictures are the same.")]
    public void Another_colour_differs_as_far_as_the_file_can_tell(string name, string summary)
    {
        Row(0, 0xFF0000).Save(At(name));
        Assert.That(Compare(PictureFiles.Load(At(name)), Row(0, 0x00FF00)).Summary, Does.EndWith(summary));
    }

    [Test]
    public void The_png_of_a_one_bit_picture_tells_only_lit_from_dark()
    {
        OneBit(Pixel.Lit, Pixel.Unknown).Save(At("a.png"));
        Assert.That(Compare(PictureFiles.Load(At("a.png")), Row(0x111111, 0)).IsEqual);
    }

    [Test]
    public void Against_a_one_bit_display_a_dim_background_is_dark()
    {
        Row(0x40C0FF, 0x101030).Save(At("a.png"));
        Assert.That(Compare(PictureFiles.Load(At("a.png")), OneBit(Pixel.Lit, Pixel.Dark)).IsEqual);
    }

    [Test]
    public void The_difference_image_marks_another_shade_yellow()
    {
        using var file = new MemoryStream();
        PictureFiles.WriteDifference(file, Row(0, 1, 0, 1, 1), Row(0, 0, 1, 1, 2));
        var marks = ColoursOf(PngReader.Decode(file.ToArray()).ToRgba8()).Chunk(4).Take(5).Select(run => run[0]);
        Assert.That(marks, Is.EqualTo(new[] { 0, 0xFF4040, 0x40E060, 0x808080, 0xFFD030 }));
    }

    [TestCase("P2 2 1 15\n# levels\n1 15", 0x111111, 0xFFFFFF)]
    [TestCase("P3\n# made by hand\n2 1\n255\n1 2 3\r\n255 0 16\n", 0x010203, 0xFF0010)]
    [TestCase("P5 2 1 255\n\n ", 0x0A0A0A, 0x202020)]
    [TestCase("P5 2 1 65535\n\u0011\u0011\u00FF\u00FF", 0x111111, 0xFFFFFF)]
    public void Plain_and_deep_files_are_read(string content, int left, int right) =>
        Assert.That(Load(content).Colours, Is.EqualTo(new[] { left, right }));

    [TestCase("P6 2 1 255\nabcde", "The PPM is truncated.")]
    [TestCase("P2 2 1 255\n12 ", "The PGM is truncated.")]
    [TestCase("P5 1 1 0\na", "gives 0 as its largest value")]
    [TestCase("P5 1 1 15\na", "a value above 15")]
    [TestCase("P2 1 1 255\n99999999999999", "a value above 255")]
    [TestCase("P3 1 1 255\n1 x 3", "no number")]
    [TestCase("P6 2 x", "header is damaged")]
    [TestCase("P6 15000 15000 255\n", "larger than any display")]
    [TestCase("\u0089PNG\r\n", "The PNG is damaged.")]
    public void A_bad_file_is_refused_with_cause_and_remedy(string content, string cause) =>
        Assert.That(
            () => Load(content),
            Throws.TypeOf<CaptureException>().With.Message.Contains(cause).And.Message.Contains("Make it")
        );

    private static Picture Load(string content) =>
        PictureFiles.Load(new MemoryStream(Encoding.Latin1.GetBytes(content)));

    private static PictureComparison Compare(Picture expected, Picture actual) =>
        new(expected.ShrunkToWidth(actual.Width), actual);

    private static Picture OneBit(params Pixel[] pixels)
    {
        var picture = new Picture(pixels.Length, 1);
        pixels.CopyTo(picture.Pixels, 0);
        return picture;
    }
}
