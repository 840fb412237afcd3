using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Synthesis.ShadedDriver;

namespace OledTrace.Tests.Controllers;

/// <summary>What is drawn tells the grey and colour chips apart better than a few odd commands do.</summary>
internal sealed class RamSizeGuessTests
{
    [Test]
    public void An_ssd1325_driver_that_draws_128_rows_is_on_an_ssd1327(
        [Values("", "B8 00 01 02 03 06 08 0C 10 14 1A 20 27 2E 36 3F")] string greyTable,
        [Values(8, 128)] int bandRows
    )
    {
        var bus = Ssd1327.Send(
            new SpiWriter(),
            $"AE, B3 F1, A8 7F, A2 00, A1 00, AD 02, A0 51, 86, {greyTable}, B1 55, B4 02, B0 28, BE 1C, BF 0F, A4, AF"
        );

        var analysis = Ssd1327.Draw(bus, Ssd1327.Scene(), bandRows).Analyse();

        Assert.That(analysis.Controller, Is.EqualTo("ssd1327"));
        Assert.That(analysis.Detected.Glass.Size, Is.EqualTo(new PanelSize(128, 128)));
    }

    [Test]
    public void A_window_one_column_too_wide_leaves_an_ssd1331_what_it_is()
    {
        var bus = Ssd1331.Send(Ssd1331.SetUp(new SpiWriter()), "AF");
        Ssd1331.Send(Ssd1331.Address(bus, 0, 0, 97, 64).Data(Filled(2 * 97 * 64)), "AF");

        Assert.That(bus.Analyse().Controller, Is.EqualTo("ssd1331"));
    }

    [Test]
    public void So_does_a_mux_ratio_that_is_too_high()
    {
        var driver = Ssd1331 with { Setup = $"{Ssd1331.Setup}, A8 7F" };

        Assert.That(driver.Show(new SpiWriter()).Analyse().Controller, Is.EqualTo("ssd1331"));
    }
}
