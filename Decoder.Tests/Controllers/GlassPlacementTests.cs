using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Synthesis.ShadedDriver;

namespace OledTrace.Tests.Controllers;

/// <summary>Small glass whose driver drives every line, and draws on the part of the RAM that shows.</summary>
internal sealed class GlassPlacementTests
{
    private const string Sh1107Init = "AE 20 DC 00 D5 50 A8 7F D3 00 AD 8B A0 C0 D9 22 DB 35 A4 A6 AF";

    [Test]
    public void Narrow_glass_shows_the_middle_columns_of_an_sh1107(
        [Values(64, 80)] int width,
        [Values] bool isLate,
        [Values] bool isGiven
    )
    {
        var art = Art(0, width, 128);
        var bus = isLate ? new SpiWriter() : new SpiWriter().Commands(Sh1107Init);
        DrawCentred(DrawCentred(bus, art, pages: 16), art, pages: 16);

        var analysis = bus.Analyse(isGiven ? new() { Controller = "sh1107", Panel = $"{width}x128" } : null);

        Assert.That(analysis.Picture.Text(), Is.EqualTo(art.Text()));
        Assert.That(analysis.Problems(), Is.Empty);
    }

    [Test]
    public void A_partial_update_of_those_columns_is_part_of_the_full_glass()
    {
        var bus = DrawCentred(new SpiWriter().Commands(Sh1107Init), Art(0, 64, 128), pages: 12);

        Assert.That(bus.Analyse().Detected.Glass.Size, Is.EqualTo(new PanelSize(128, 128)));
    }

    [Test]
    public void Square_grey_glass_is_found_with_every_line_driven()
    {
        var driver = Ssd1327 with { Size = new(96, 96), FirstColumn = 8 };

        Assert.That(driver.Show(new SpiWriter()).Analyse().Picture.Colours, Is.EqualTo(driver.Scene().Colours));
    }

    [Test]
    public void Short_colour_glass_may_show_the_last_rows([Values] bool isLate)
    {
        var driver = Ssd1351 with { Size = new(128, 96) };
        var bus = isLate ? new SpiWriter() : driver.Send(driver.SetUp(new SpiWriter()), "AF");
        driver.Address(bus, 0, 32, 128, 96).Data(driver.Packed(driver.Scene().Colours));

        var analysis = bus.Analyse(isLate ? new() { Controller = driver.Id, Panel = "128x96" } : null);

        Assert.That(analysis.Picture.Colours, Is.EqualTo(driver.Scene().Colours));
    }

    [Test]
    public void Frames_without_a_window_show_the_glass_by_their_length(
        [Values(96, 128)] int height,
        [Values] bool isCut
    )
    {
        var driver = Ssd1351 with { Size = new(128, height) };
        var bus = new SpiWriter();
        if (isCut)
            bus.Data(driver.Packed(driver.Scene().Colours.AsSpan(9000)));
        for (var step = 1; step <= 3; step++)
            bus.Wait(20e6).Commands("5C").Data(driver.Packed(driver.Scene(step).Colours));

        var analysis = bus.Analyse(driver.Named.WithPins("sclk=SCLK,sdin=SDIN,dc=DC,cs=CS"));

        Assert.That(analysis.Picture.Colours, Is.EqualTo(driver.Scene(3).Colours));
        Assert.That(analysis.Problems(), Is.Empty);
    }

    private static BusWriter DrawCentred(BusWriter bus, Canvas art, int pages)
    {
        var column = (128 - art.Picture.Width) / 2;
        for (var page = 0; page < pages; page++)
            bus.Commands($"B{page:X} 1{column / 16:X} 0{column % 16:X}").Data(art.Page(page));
        return bus.Wait(1e6);
    }
}
