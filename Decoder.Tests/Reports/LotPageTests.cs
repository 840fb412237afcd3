using Microsoft.Playwright;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static Microsoft.Playwright.Assertions;

namespace OledTrace.Tests.Reports;

[Explicit, Category("Slow")]
internal sealed class LotPageTests : BrowserTest
{
    private const string Overflow = "document.documentElement.scrollWidth - document.documentElement.clientWidth";

    [Test]
    public async Task Each_capture_has_its_verdict_its_reason_and_its_picture()
    {
        var page = await Open(MixedLot());
        await Expect(page.Locator("h1")).ToHaveTextAsync("fail Lot of 9 captures");
        await Expect(page.Locator("#tally li")).ToHaveTextAsync(["1 fail", "1 error", "1 inconclusive", "6 pass"]);
        await Expect(page.Locator("#c7")).ToContainTextAsync("START hold is 300 ns ±50 ns, needs >= 600 ns");
        await Expect(page.Locator("#c9")).ToContainTextAsync(Run("check", At("lot/z.sr")).Error.Split(": ")[^1]);
        await Expect(page.Locator("#c1")).ToContainTextAsync("SSD1306 (guess");
        await Expect(page.Locator("#basis"))
            .ToContainTextAsync($"oledtrace {typeof(Analysis).Assembly.GetName().Version.ToString(3)}");
        await Expect(page.Locator("#basis"))
            .ToContainTextAsync("Used for 7 captures, chosen by a guess at the chip in 7");
        await Expect(page.Locator("image")).ToHaveCountAsync(1);
        await Expect(page.Locator("#c1 figcaption")).ToHaveTextAsync("Picture 1, in 8 captures");

        using var shown = new MemoryStream(await page.Locator("#c1 svg").ScreenshotAsync());
        var address = await page.Locator("image").GetAttributeAsync("href");
        using var stored = new MemoryStream(Convert.FromBase64String(address.Split(',')[1]));
        Assert.That(PictureFiles.Load(stored).Text(), Is.EqualTo(Art().Text()));
        Assert.That(PictureFiles.Load(shown).Count(Pixel.Lit), Is.GreaterThan(Art().Picture.Count(Pixel.Lit) / 2));
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task A_plot_holds_one_table_and_puts_a_failure_below_the_limit()
    {
        var page = await Open(MixedLot());
        await Expect(page.Locator("#margins h3")).ToContainTextAsync(["I2C", "SPI"]);
        await Expect(page.Locator("#m1-1")).ToContainTextAsync("Plotted for 7 of 7");
        await Expect(page.Locator("#m2-1")).ToContainTextAsync("Plotted for 1 of 1");
        await Expect(page.Locator("#m1-2")).ToContainTextAsync("Median +400 ns. Least -300 ns ±50 ns");
        await Expect(page.Locator(".unmeasured").First).ToContainTextAsync("tR (needs analog samples)");

        Task<double> YOf(string path) => page.Locator($"#m1-2 {path}").EvaluateAsync<double>("p => p.getBBox().y");
        var limit = await YOf(".limit");
        var ratio = (await YOf(".dots.fail") - limit) / (await YOf(".dots.pass") - limit);
        Assert.That(ratio, Is.EqualTo(-300.0 / 400).Within(0.01));
        Assert.That(await YOf(".dots.inconclusive"), Is.EqualTo(limit));
    }

    [Test]
    public async Task The_list_sorts_and_filters_and_a_link_lifts_the_filter()
    {
        var page = await Open(MixedLot());
        Assert.That(await Listed(page), Is.EqualTo("7 9 6 1 2 3 4 5 8"));
        await page.SelectOptionAsync("#sort", "name");
        Assert.That(await Listed(page), Is.EqualTo("1 3 4 5 2 6 7 8 9"));
        await page.SelectOptionAsync("#sort", "m1-2");
        Assert.That(await Listed(page), Is.EqualTo("7 6 1 2 3 4 5 8 9"));
        await Expect(page.Locator("#c7 h3"))
            .ToHaveAttributeAsync("data-margin", "margin of tHSTART, table 1: -300 ns ±50 ns");
        await page.CheckAsync("#reverse");
        Assert.That(await Listed(page), Is.EqualTo("1 2 3 4 5 6 7 8 9"));

        await page.SelectOptionAsync("#show", "outlier");
        Assert.That(await Listed(page), Is.EqualTo("6 7"));
        await page.SelectOptionAsync("#show", "not-passed");
        Assert.That(await Listed(page), Is.EqualTo("6 7 9"));
        await page.FillAsync("#search", "V7.SR thstart");
        Assert.That(await Listed(page), Is.EqualTo("7"));
        await page.ClickAsync("#m1-2 svg a[href='#c6']");
        await Expect(page.Locator("#c6")).ToBeInViewportAsync();
        await Expect(page.Locator("#shown")).ToBeEmptyAsync();
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task Waivers_are_listed_with_what_they_cover_and_an_error_is_no_pass()
    {
        var page = await Open(MixedLot(), "--strict", "--waive", "thstart,tRES");
        await Expect(page.Locator("#verdict")).ToHaveTextAsync("error");
        await Expect(page.Locator("header")).ToContainTextAsync("Deviations are waived in 2 captures.");
        await Expect(page.Locator("#basis")).ToContainTextAsync("Strict: ");
        await Expect(page.Locator("#waivers dd")).ToContainTextAsync(["2 captures", "Covers no deviation."]);
        await Expect(page.Locator("#c7")).ToContainTextAsync("fail (waived) tHSTART");
        await page.SelectOptionAsync("#show", "waived");
        Assert.That(await Listed(page), Is.EqualTo("6 7"));
    }

    [Test]
    public async Task A_print_says_what_a_filter_hides_and_has_room_to_sign()
    {
        var page = await Open(MixedLot());
        await page.SelectOptionAsync("#show", "fail");
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        await Expect(page.Locator("#controls")).ToBeHiddenAsync();
        await Expect(page.Locator("#signature")).ToBeVisibleAsync();
        await Expect(page.GetByText("Showing 1 of 9 captures (fail).")).ToBeVisibleAsync();
    }

    [Test]
    public async Task It_fits_a_phone_in_the_dark_and_reads_without_scripts()
    {
        var scripted = await Open(MixedLot());
        var page = await scripted.Context.Browser.NewPageAsync(
            new()
            {
                Offline = true,
                JavaScriptEnabled = false,
                ColorScheme = ColorScheme.Dark,
            }
        );
        await page.GotoAsync(scripted.Url);
        await Expect(page.Locator("#controls")).ToBeHiddenAsync();
        await Expect(page.Locator("#m1-2 svg")).ToBeVisibleAsync();
        await Expect(page.Locator("article:visible")).ToHaveCountAsync(9);
        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(18, 21, 26)");

        await scripted.SetViewportSizeAsync(360, 700);
        await scripted.ClickAsync("#c7 summary");
        Assert.That(await scripted.EvaluateAsync<int>(Overflow), Is.Zero);
    }

    [Test]
    public async Task Hostile_names_stay_text()
    {
        const string Channel = "</script><img src=x onerror=alert(1)>";
        var name = OperatingSystem.IsWindows() ? "a&amp;'b" : "\"'><img src=y onerror=alert(2)><!--{0}&amp;";
        MixedLot();
        Save(Unit(300).Record() with { Names = [Channel, "SDA"] }, $"lot/{name}\u202E.sr");
        Write($"lot/{name}.vcd", $"$timescale {Channel} $end");
        Write($"lot/.{name}.sr", "");
        var page = await Open(At("lot"));
        await Expect(page.Locator("#c1")).ToContainTextAsync($"{name}.vcd");
        await Expect(page.Locator("#c2 details")).ToContainTextAsync(Channel);
        await Expect(page.Locator("#m1-2 svg title").First).ToContainTextAsync($"{name}\\u202E.sr");
        await Expect(page.Locator("header")).ToContainTextAsync($".{name}.sr is left out");
        await page.FillAsync("#search", name);
        Assert.That(await Listed(page), Is.EqualTo("2 1"));
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task A_thousand_captures_stay_small_and_can_be_filtered()
    {
        var usual = Unit(1000).Analyse();
        var odd = Unit(300).Analyse();
        Write("report.html", output =>
        {
            var report = CheckReport.ForHtml(output);
            for (var number = 1; number <= 1000; number++)
                report.Add(number == 777 ? odd : usual);
            report.Finish();
        });
        Assert.That(new FileInfo(At("report.html")).Length, Is.LessThan(3_000_000));

        var page = await OpenReport();
        await Expect(page.Locator("article")).ToHaveCountAsync(1000);
        await page.SelectOptionAsync("#sort", "number");
        await page.SelectOptionAsync("#show", "outlier");
        Assert.That(await Listed(page), Is.EqualTo("777"));
        Assert.That(Problems, Is.Empty);
    }

    private static BusWriter Unit(double startHold) => new I2cWriter { StartHold = startHold }.ShowArt();

    private static Task<string> Listed(IPage page) =>
        page.Locator("article:visible").EvaluateAllAsync<string>("all => all.map(a => a.dataset.number).join(' ')");

    /// <summary>Five good units, one at the limit, one beyond it, one on another bus, and a broken file.</summary>
    private string MixedLot()
    {
        foreach (var number in new[] { 1, 10, 2, 3, 4 })
            Save(Unit(1000), $"lot/u{number}.sr");
        Save(Unit(600), "lot/v6.sr");
        Save(Unit(300), "lot/v7.sr");
        Save(Working(), "lot/w.sr");
        Write("lot/z.sr", "broken");
        return At("lot");
    }
}
