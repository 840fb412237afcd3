using System.Text;
using CsCheck;
using Microsoft.Playwright;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static Microsoft.Playwright.Assertions;

namespace OledTrace.Tests.Reports;

[Explicit, Category("Slow")]
internal sealed class HtmlReportTests : BrowserTest
{
    private const string LitPixels = """
        () => [...document.getElementById('screen').getContext('2d').getImageData(0, 0, 128, 64).data]
            .filter((_, i) => i % 4 == 1)
            .map(green => green > 100 ? '#' : '.')
            .join('')
        """;

    private const string Colours = """
        () => {
            const rgba = document.getElementById('screen').getContext('2d').getImageData(0, 0, 128, 128).data;
            const colourAt = at => rgba[at] << 16 | rgba[at + 1] << 8 | rgba[at + 2];
            return Array.from({ length: 128 * 128 }, (_, i) => colourAt(4 * i)).join();
        }
        """;

    [Test]
    public async Task The_slider_moves_the_display_the_log_and_the_registers()
    {
        var page = await Open(Save(Traffic()));
        await Expect(page.Locator("#verdict")).ToHaveTextAsync("fail");
        await Expect(page.Locator("main > section").First).ToContainTextAsync("invalid-argument");
        await AssertShows(page, Art(2));
        await page.Locator("#time").FillAsync("2500");
        await AssertShows(page, Art());
        await Expect(page.Locator("#lines [aria-selected=true]")).ToContainTextAsync("Display On");
        await Expect(page.Locator("#registers div", new() { HasText = "contrast" })).ToContainTextAsync("207");
        await page.Locator("#play").ClickAsync();
        await Expect(page.Locator("#registers div", new() { HasText = "contrast" })).ToContainTextAsync("32");
        await Expect(page.Locator("#play")).ToHaveTextAsync("Play");
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task A_pixel_leads_to_its_write_by_mouse_and_by_keyboard()
    {
        var page = await Open(Save(Traffic()));
        await page.Locator("#search").FillAsync("contrast");
        await Expect(page.Locator("#lines div")).ToHaveCountAsync(3);
        var box = await page.Locator("#screen").BoundingBoxAsync();
        var pixel = new Position { X = box.Width * 10.5f / 128, Y = box.Height * 43.5f / 64 };
        await page.Locator("#screen").ClickAsync(new() { Position = pixel });
        await Expect(page.Locator("#pixel")).ToContainTextAsync("Pixel 10, 43 was set at");
        await Expect(page.Locator("#lines [aria-selected=true]")).ToContainTextAsync("page 5, columns 0-127");
        await page.Keyboard.PressAsync("Shift+ArrowUp");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#lines [aria-selected=true]")).ToContainTextAsync("page 4, columns 0-127");
        await page.Keyboard.PressAsync("Tab");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#now")).ToContainTextAsync("frame 2 of 3");
        await page.Locator("#log").PressAsync("Home");
        await Expect(page.Locator("#lines [aria-selected=true]")).ToContainTextAsync("Display Off");
    }

    [Test]
    public async Task Each_measured_row_has_its_charts_in_light_and_dark()
    {
        var page = await Open(Save(Traffic()));
        await Expect(page.Locator("details")).ToHaveCountAsync(7);
        await Expect(page.Locator("details svg.histogram")).ToHaveCountAsync(7);
        await Expect(page.Locator("details[open] svg.waveform .interval.fail")).ToBeVisibleAsync();
        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(255, 255, 255)");
        await page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(18, 21, 26)");
    }

    [Test]
    public async Task Names_from_the_capture_stay_text()
    {
        const string Markup = "</script><img src=x onerror=alert(1)>";
        var recording = Traffic().Record() with { Names = [Markup, "SDA"] };
        var fileName = OperatingSystem.IsWindows() ? "a&b.sr" : "<img src=y>.sr";
        var page = await Open(Save(recording, fileName));
        await Expect(page.Locator("#capture")).ToContainTextAsync(Markup);
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task Colour_frames_play_both_ways_and_their_pixels_lead_to_writes()
    {
        var first = ColourLab.Gradient(128, 128, blue: 90);
        var second = ColourLab.Painted(128, 128, (x, y) => x + y is > 70 and < 150 ? 0x2040FF : first.GetColour(x, y));
        using (var session = ColourLab.OpenColour(ColourLab.Showing(first, second).Record(), 128, 128))
        {
            await using var file = File.Create(At("report.html"));
            session.AddHtml(file);
            session.Run();
        }

        var page = await OpenReport();
        async Task AssertColours(Picture picture) =>
            Assert.That(await page.EvaluateAsync<string>(Colours), Is.EqualTo(string.Join(',', picture.Colours)));

        await AssertColours(second);
        await page.Locator("#previous").ClickAsync();
        await AssertColours(first);
        await page.Locator("#next").ClickAsync();
        await AssertColours(second);

        // This pixel's cell is beyond 32,767.
        var box = await page.Locator("#screen").BoundingBoxAsync();
        var pixel = new Position { X = box.Width * 10.5f / 128, Y = box.Height * 120.5f / 128 };
        await page.Locator("#screen").ClickAsync(new() { Position = pixel });
        await Expect(page.Locator("#lines [aria-selected=true]")).ToContainTextAsync("row 120, columns 0-");
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public void A_lot_without_a_readable_capture_leaves_the_old_page()
    {
        var page = Write("report.html", "old");

        var outcome = Run("report", At("none*.sr"), "-o", page);

        Assert.That((outcome.Status, File.ReadAllText(page)), Is.EqualTo((2, "old")));
    }

    [Test]
    public void Frames_of_coloured_noise_stop_at_a_budget()
    {
        var random = new PCG(stream: 1, seed: 1);
        Picture Noise() => ColourLab.Painted(128, 128, (_, _) => (int)(random.Next() >> 8));
        var recording = ColourLab.Showing(Noise(), Noise(), Noise()).Record() with { Repeats = 110 };
        using var session = ColourLab.OpenColour(recording, 128, 128);
        using var page = new MemoryStream();
        session.AddHtml(page);
        session.Run();
        Assert.That(page.Length, Is.LessThan(20_000_000));
        Assert.That(Encoding.UTF8.GetString(page.ToArray()), Does.Contain("id=\"left-out\""));
    }

    /// <summary>Three frames on a clock that is too fast, and an invalid argument.</summary>
    private static BusWriter Traffic()
    {
        var bus = new I2cWriter { High = 700 }.ShowArt();
        for (var step = 1; step <= 2; step++)
            bus.Wait(50e6).Commands($"81 {step}0").DrawPages(Art(step));
        return bus.Commands("A8 07").Wait(20e6);
    }

    private static async Task AssertShows(IPage page, Canvas canvas) =>
        Assert.That(await page.EvaluateAsync<string>(LitPixels), Is.EqualTo(canvas.Text().Replace("\n", "")));
}
