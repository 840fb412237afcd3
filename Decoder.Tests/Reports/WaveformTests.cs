using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using OledTrace.Synthesis;
using OledTrace.Tests.Findings;
using OledTrace.Tests.Support;
using static Microsoft.Playwright.Assertions;

namespace OledTrace.Tests.Reports;

[Explicit, Category("Slow")]
internal sealed class WaveformTests : BrowserTest
{
    // As in Scripts/waveform.js and Scripts/rows.js.
    private const float NameWidth = 120;
    private const float RulerY = 10;
    private const float FirstLineY = 53;
    private const float RowPitch = 26;

    [Test]
    public async Task Every_layer_of_a_command_is_in_view_as_text([Values] BusKind kind)
    {
        var bus = Traffic(BusWriter.For(kind));
        var contrast = bus.Writes.Find(write => write.Bytes is [0x81, 0x5A]);
        var byteTime = contrast.TimeOfByte(1) - contrast.FirstByteTime;

        var page = await OpenAt(bus, contrast.FirstByteTime - (3 * byteTime), contrast.TimeOfByte(3));

        await Expect(Row(page, "Bytes"))
            .ToContainTextAsync(
                kind == BusKind.I2c ? "START; address 0x3C write ACK; 00 ACK; 81 ACK; 5A ACK; STOP" : "81; 5A"
            );
        await Expect(Row(page, kind == BusKind.I2c ? "Control" : "Kind")).ToContainTextAsync("command, 2 bytes");
        await Expect(Row(page, "Commands")).ToHaveTextAsync("Commands: 81 5A Set Contrast: contrast 90");
        await Expect(Row(page, "Frames")).ToContainTextAsync("frame 1");
        if (kind is BusKind.I2c or BusKind.Spi3 or BusKind.Spi4)
            await Expect(Row(page, "Bits")).ToContainTextAsync("0; 1; 0; 1; 1; 0; 1; 0");
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task The_whole_capture_shows_activity_and_only_the_labels_that_have_room()
    {
        var page = await Open(Save(Traffic(new I2cWriter())));

        await Expect(Row(page, "Bytes")).ToHaveTextAsync("Bytes:");
        await Expect(Row(page, "Commands")).ToContainTextAsync("Write 128 bytes: page 3");
        await Expect(Row(page, "Commands")).Not.ToContainTextAsync("Set Contrast");
    }

    [Test]
    public async Task The_wheel_a_drag_and_the_keys_move_the_view_and_the_address_follows()
    {
        var page = await OpenAt(Traffic(new I2cWriter()), 1e6, 2e6);
        var box = await Traces(page);

        await page.Mouse.MoveAsync(box.X + NameWidth, box.Y + FirstLineY);
        await page.Mouse.WheelAsync(0, -240);
        await AssertView(page, 1e6, 1.5e6);

        await Drag(page, (XOf(box, 0.75f), box.Y + FirstLineY), (XOf(box, 0.25f), box.Y + FirstLineY));
        await AssertView(page, 1.25e6, 1.75e6);

        await page.Keyboard.PressAsync("ArrowRight");
        await AssertView(page, 1.3e6, 1.8e6);
        await page.Keyboard.PressAsync("-");
        await AssertView(page, 1.1e6, 2.1e6);

        // Four samples are the closest view.
        for (var press = 0; press < 20; press++)
            await page.Keyboard.PressAsync("+");
        await AssertView(page, 1.5e6 - 80, 1.5e6 + 120);
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task Two_fingers_zoom_and_one_pans()
    {
        Run("report", Save(Traffic(new I2cWriter())), "-o", At("report.html"));
        var page = await OpenReport("#from=1000000&to=2000000", hasTouch: true);
        var box = await Traces(page);
        var touch = await page.Context.NewCDPSessionAsync(page);
        Task Fingers(string type, params float[] shares) =>
            touch.SendAsync(
                "Input.dispatchTouchEvent",
                new()
                {
                    ["type"] = type,
                    ["touchPoints"] = shares
                        .Select(
                            (share, id) =>
                                new
                                {
                                    x = XOf(box, share),
                                    y = box.Y + FirstLineY,
                                    id,
                                }
                        )
                        .ToArray(),
                }
            );

        await Fingers("touchStart", 0.2f, 0.4f);
        await Fingers("touchMove", 0.2f, 0.6f);
        await Fingers("touchEnd");
        await AssertView(page, 1.1e6, 1.6e6);

        await Fingers("touchStart", 0.8f);
        await Fingers("touchMove", 0.4f);
        await Fingers("touchEnd");
        await AssertView(page, 1.3e6, 1.8e6);
    }

    [Test]
    public async Task Cursors_snap_to_edges_and_give_the_interval_with_its_uncertainty()
    {
        var bus = Traffic(new SpiWriter());
        var rise = bus.FirstByteTime();
        var page = await OpenAt(bus, rise - 1000, rise + 4000);
        var box = await Traces(page);

        // Each end misses its rise of the clock by a few pixels.
        await Drag(page, (XOf(box, 0.2f) + 4, box.Y + RulerY), (XOf(box, 0.6f) - 4, box.Y + FirstLineY));
        await Expect(page.Locator("#interval")).ToHaveTextAsync("2000 ns ±50.2 ns (500 kHz)");

        await page.Mouse.ClickAsync(XOf(box, 0.4f) + 3, box.Y + FirstLineY);
        await page.Keyboard.PressAsync(".");
        await page.Keyboard.PressAsync("b");
        await Expect(page.Locator("#interval")).ToContainTextAsync("1500 ns ±50.");
        await page.Keyboard.PressAsync("Escape");
        await Expect(page.Locator("#interval")).ToBeEmptyAsync();
    }

    [Test]
    public async Task Next_and_previous_go_through_the_findings_and_each_violation()
    {
        var bus = (I2cWriter)Traffic(new I2cWriter());
        foreach (var setup in (double[])[300, 1000, 400])
        {
            bus.StopSetup = setup;
            bus.Commands("E3").Wait(1e6);
        }

        var page = await Open(Save(bus.Commands("A8 07").Wait(1e6)));

        foreach (var label in (string[])["tSSTOP 300 ns", "tSSTOP 400 ns", "invalid-argument"])
        {
            await page.Locator("#next-mark").ClickAsync();
            await Expect(page.Locator("#mark")).ToContainTextAsync(label);
            await Expect(Row(page, "Marks")).ToContainTextAsync(label);
        }

        await page.Locator("#waveform").PressAsync("p");
        await Expect(page.Locator("#interval")).ToContainTextAsync("400 ns ±50 ns");
    }

    [Test]
    public async Task The_last_mark_of_a_long_series_says_that_there_are_more()
    {
        var page = await Open(Save(new I2cWriter { High = 700 }.ShowArt()));

        await page.Locator("#previous-mark").ClickAsync();

        await Expect(page.Locator("#mark"))
            .ToContainTextAsync(new Regex(@"tcycle 2300 ns, and 9,\d+ more times unmarked"));
    }

    [Test]
    public async Task A_finding_a_worst_case_a_log_line_and_a_pixel_bring_their_edges_into_view()
    {
        var page = await Open(Save(Traffic(new I2cWriter()).Commands("A8 07").Wait(1e6)));

        var screen = await page.Locator("#screen").BoundingBoxAsync();
        await page.Locator("#screen")
            .ClickAsync(
                new()
                {
                    Position = new() { X = screen.Width * 6.5f / 128, Y = screen.Height * 4.5f / 64 },
                }
            );
        var page0 = Art(1).Page(0);
        await Expect(Row(page, "Bytes")).ToContainTextAsync($"{page0[5]:X2} ACK; {page0[6]:X2} ACK; {page0[7]:X2} ACK");
        await Expect(Row(page, "Commands")).ToContainTextAsync("page 0, columns 0-127");

        await page.Locator("#findings button").First.ClickAsync();
        await Expect(Row(page, "Commands")).ToContainTextAsync("A8 07");

        await page.Locator("#log").PressAsync("Home");
        await Expect(Row(page, "Commands")).ToContainTextAsync("AE Display Off");

        await page.Locator("summary", new() { HasText = "tHSTART" }).ClickAsync();
        await page.Locator("details[open] button").ClickAsync();
        await Expect(Row(page, "Marks")).ToContainTextAsync("tHSTART 1000 ns");
    }

    [Test]
    public async Task A_point_on_the_waveform_selects_its_line_its_picture_and_its_registers()
    {
        var bus = Traffic(new SpiWriter());
        var contrast = bus.Writes.Find(write => write.Bytes is [0x81, 0x5A]).FirstByteTime;
        var page = await OpenAt(bus, contrast - 90_000, contrast + 10_000);
        var box = await Traces(page);
        var register = page.Locator("#registers div", new() { HasText = "contrast" });
        await Expect(register).ToContainTextAsync("207");

        await page.Mouse.ClickAsync(XOf(box, 0.95f), box.Y + FirstLineY + (5 * RowPitch));

        await Expect(page.Locator("#lines [aria-selected=true]")).ToContainTextAsync("contrast 90");
        await Expect(register).ToContainTextAsync("90");
        await Expect(page.Locator("#now")).ToContainTextAsync("frame 1 of");
    }

    [Test]
    public async Task A_channel_with_no_role_is_shown_on_request_and_its_name_stays_text()
    {
        const string Markup = "</script><!--<img src=x onerror=alert(1)>";
        var bus = Traffic(new I2cWriter());
        bus.Waveform.Toggle(bus.Waveform.AddLine(Markup, false), [3e6, 5e6], until: bus.Now);
        var page = await Open(Save(bus));
        await Expect(page.Locator("#waveform")).Not.ToContainTextAsync(Markup);

        await page.Locator("#spare").CheckAsync();

        await Expect(page.Locator("#waveform")).ToContainTextAsync(Markup);
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task Analog_lines_are_drawn_in_volts_with_their_thresholds()
    {
        var bus = new I2cWriter().ShowLittle();
        using (var session = CaptureSession.Open(AnalogLab.Clean.Probe(bus.Waveform), Ssd1306.Parse()))
        {
            await using var file = File.Create(At("report.html"));
            session.AddHtml(file);
            session.Run();
        }

        var page = await OpenReport("#from=0&to=8000");

        await Expect(Row(page, "SCL")).ToHaveTextAsync("SCL: 2.64 V; threshold 1.65 V; 0.66 V");

        // A logic line has two heights, and a slope many.
        var heights = await page.EvaluateAsync<int>(
            """
            () => {
                const pen = document.getElementById('traces').getContext('2d');
                const { data, width } = pen.getImageData(130, 40, 800, 90);
                const isTrace = at => data[4 * at + 3] > 200 && data[4 * at] < 40 && data[4 * at + 1] > 90;
                const topAt = x => [...Array(90).keys()].find(y => isTrace(y * width + x));
                return new Set([...Array(width).keys()].map(topAt)).size;
            }
            """
        );
        Assert.That(heights, Is.GreaterThan(10));
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task Another_devices_bus_has_its_bytes()
    {
        var bus = new I2cWriter { Address = 0x50 };
        for (var write = 0; write < 20; write++)
            bus.Raw([0x12, (byte)(0x55 + write)]);

        var page = await OpenAt(bus, 0, 100_000);

        await Expect(Row(page, "Bytes")).ToContainTextAsync("address 0x50 write ACK; 12 ACK; 55 ACK");
        Assert.That(Problems, Is.Empty);
    }

    [Test]
    public async Task A_stretch_holds_its_own_traffic_with_the_picture_and_the_registers_from_before()
    {
        var bus = Traffic(new I2cWriter());
        var contrast = bus.Writes.Find(write => write.Bytes is [0x81, 0x5A]).FirstByteTime;

        var page = await Open(Save(bus), "--from", $"{contrast - 1e5}ns", "--to", $"{contrast + 5e4}ns");

        await Expect(page.Locator("#lines div")).ToHaveCountAsync(1);
        await Expect(Row(page, "Commands")).ToHaveTextAsync("Commands: 81 5A Set Contrast: contrast 90");
        await Expect(page.Locator("#registers div", new() { HasText = "mux ratio" })).ToContainTextAsync("64");
        await Expect(page.Locator("#now")).ToContainTextAsync("frame 2");
        await Expect(page.Locator("#left-out")).ToContainTextAsync("This page holds the stretch from");
        Assert.That(Problems, Is.Empty);
    }

    [TestCase("--from 2ms --to 1ms", "ends before it begins")]
    [TestCase("--from 5s", "holds none of it")]
    public void A_stretch_with_nothing_in_it_is_refused(string options, string message)
    {
        AssertRefused(Run(["report", Save(Working()), "-o", At("report.html"), .. Words(options)]), message);
        Assert.That(File.Exists(At("report.html")), Is.False);
    }

    [Test]
    public async Task A_very_long_capture_keeps_its_start_and_the_surroundings_of_a_late_finding()
    {
        const int Frames = 2600;
        var random = new Random(1);
        var bus = new ParallelWriter(BusKind.Parallel8080).Commands(Init + " 20 00 AF");
        var pixels = new byte[1024];
        for (var frame = 0; frame < Frames; frame++)
        {
            random.NextBytes(pixels);
            bus.Commands(frame == Frames - 200 ? "A8 07" : "21 00 7F 22 00 07").Data(pixels);
        }

        using (var session = CaptureSession.Open(bus.Record().AsSource()))
        {
            await using var file = File.Create(At("report.html"));
            session.AddHtml(file);
            session.Run();
        }

        var page = await OpenReport();

        Assert.That(new FileInfo(At("report.html")).Length, Is.LessThan(20_000_000));
        await Expect(page.Locator("#left-out")).ToContainTextAsync("whole only up to");
        await Expect(Row(page, "WR#")).ToContainTextAsync("left out");
        await page.Locator("#findings button").First.ClickAsync();
        await Expect(Row(page, "Bytes")).ToContainTextAsync("A8; 07");
        await Expect(page.Locator("#lines [aria-selected=true]")).ToContainTextAsync("A8 07");
        await Expect(page.Locator("#now")).ToContainTextAsync($"frame {Frames - 200} of");
        await page.Locator("#log").PressAsync("Home");
        await Expect(Row(page, "Commands")).ToContainTextAsync("AE Display Off");
        Assert.That(Problems, Is.Empty);
    }

    private static BusWriter Traffic(BusWriter bus) =>
        bus.ShowArt().Wait(10e6).Commands("81 5A").Wait(10e6).DrawPages(Art(1)).Wait(10e6);

    private static ILocator Row(IPage page, string name) =>
        page.Locator("#waveform p", new() { HasTextRegex = new Regex($"^{Regex.Escape(name)}[: ]") });

    private static float XOf(LocatorBoundingBoxResult box, float share) =>
        box.X + NameWidth + (share * (box.Width - NameWidth));

    private static async Task<LocatorBoundingBoxResult> Traces(IPage page)
    {
        await page.Locator("#traces").ScrollIntoViewIfNeededAsync();
        return await page.Locator("#traces").BoundingBoxAsync();
    }

    private static async Task Drag(IPage page, (float X, float Y) from, (float X, float Y) to)
    {
        await page.Mouse.MoveAsync(from.X, from.Y);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(to.X, to.Y, new() { Steps = 4 });
        await page.Mouse.UpAsync();
    }

    // A pointer is placed to a pixel.
    private static Task<IJSHandle> AssertView(IPage page, double from, double to) =>
        page.WaitForFunctionAsync(
            """
            ([from, to]) => {
                const given = new URLSearchParams(location.hash.slice(1));
                const width = given.get('to') - given.get('from');
                return Math.abs(given.get('from') - from) <= 4000 && Math.abs(width / (to - from) - 1) < 0.02;
            }
            """,
            new[] { from, to },
            new() { Timeout = 10_000 }
        );

    private Task<IPage> OpenAt(BusWriter bus, double from, double to)
    {
        Run("report", Save(bus), "-o", At("report.html"));
        return OpenReport(string.Create(CultureInfo.InvariantCulture, $"#from={from}&to={to}"));
    }
}
