using OledTrace.Reports;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Detection;

/// <summary>What the rest of a capture says about the choice that was made at its start.</summary>
internal sealed class WholeCaptureTests : FileTest
{
    // Far more edges than detection reads once it is sure.
    private const int FramesBeyondWindow = 12;

    [Test]
    public void A_file_is_read_again_when_a_guessed_reset_pulses_without_a_setup_behind_it()
    {
        var analysis = WithLaterPulse().Analyse();

        Assert.That(analysis.Detected.Wiring.Has(PinRole.Res), Is.False);
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art(1).Text()));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Pass));
    }

    [Test]
    public void A_pipe_cannot_be_read_again_so_its_verdict_stays_open()
    {
        using var pipe = new OneWayStream(File.OpenRead(Save(WithLaterPulse())));

        var analysis = CaptureSession.Read(CaptureSource.FromStream(pipe), null, session => session.Analyze());

        Assert.That(analysis.Uncertainty, Does.Contain("pins sclk=0,sdin=1,dc=3,cs=2"));
        Assert.That(analysis.Warnings, Has.One.Contains("Later traffic"));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Inconclusive));
    }

    [Test]
    public void A_byte_that_a_restart_has_cut_is_ignored_however_late_it_comes()
    {
        var bus = new SpiWriter();
        DrawFrames(bus.ShowArt());
        var analysis = bus.Select().Bits(5, 3).Deselect().Wait(1e6).ShowArt().Analyse();

        Assert.That(analysis.Problems(), Is.Empty);
        Assert.That(analysis.Clocks.Ignored, Is.EqualTo(3));
    }

    [Test]
    public void Every_entry_gives_the_corrected_reading_and_calls_its_listeners_once()
    {
        var path = Save(WithLaterPulse());
        var commands = 0;
        var calls = 0;
        using var session = CaptureSession.Open(CaptureSource.FromFile(path));
        Analysis[] analyses =
        [
            Analyzer.Analyze(path),
            Analyzer.Analyze(path, onCommand: _ => commands++),
            session.Analyze(),
            CaptureSession.Read(CaptureSource.FromFile(path), null, opened =>
            {
                calls++;
                return opened.Analyze();
            }),
        ];

        Assert.That(analyses.Select(analysis => analysis.Picture.Text()), Has.All.EqualTo(Art(1).Text()));
        Assert.That(analyses.Select(analysis => analysis.Verdict), Has.All.EqualTo(Verdict.Pass));
        Assert.That(session.Description.Channels.Select(channel => channel.Role), Has.None.EqualTo(PinRole.Res));
        Assert.That(Run("decode", path).Output, Does.Not.Contain("Reset"));
        Assert.That(calls, Is.EqualTo(1));

        // The init sequence has 13 commands and AF, and each page of each frame has three.
        Assert.That(commands, Is.EqualTo(14 + ((FramesBeyondWindow + 1) * 8 * 3)));
    }

    [Test]
    public void A_channel_that_first_moves_at_the_end_is_named_in_every_report()
    {
        var bus = DrawFrames(Working());
        var led = bus.Waveform.AddLine("LED", false);
        bus.Waveform.Set(bus.Now - 100, led, true);
        var path = Save(bus);
        var page = Path.Combine(Folder, "report.html");
        Run("report", path, "-o", page);

        var json = Run("check", path, "--format", "json").Json.GetProperty("captures")[0];
        Assert.That(json.GetProperty("channels_without_role")[0].GetString(), Is.EqualTo("LED"));
        Assert.That(Run(path).Output, Does.Contain("LED: active"));
        Assert.That(Run("check", path).Output, Does.Contain("LED: active"));
        Assert.That(File.ReadAllText(page), Does.Contain("LED: active"));
    }

    [Test]
    public void The_speed_is_that_of_most_bytes()
    {
        var bus = new SpiWriter();
        bus.ShowArt().DrawPages(Art());
        (bus.Low, bus.High, bus.Setup) = (250, 250, 200);
        Assert.That(Run(Save(DrawFrames(bus))).Output, Does.Contain("at about 2 MHz"));
    }

    [Test]
    public void A_display_that_starts_later_on_another_select_is_listed()
    {
        var bus = new SpiWriter();
        var second = bus.Waveform.AddLine("second", true);
        DrawFrames(bus.ShowArt());
        bus.SelectLane = second;
        bus.Commands(Init + " AF").DrawPages(Art(2));

        var analysis = bus.Analyse();

        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art(1).Text()));
        Assert.That(new WiringWording(analysis.Facts).OtherDisplays, Is.EqualTo(["selected by second"]));
    }

    [Test]
    public void Late_traffic_in_the_lower_half_corrects_a_short_glass()
    {
        var bus = new SpiWriter();
        for (var frame = 0; frame < 4 * FramesBeyondWindow; frame++)
            bus.Commands("21 00 7F 22 00 03").Data(Art(frame, height: 32).Bytes()).Wait(1e7);
        for (var frame = 0; frame < 3; frame++)
            bus.DrawWindow(Art()).Wait(1e7);

        Assert.That(bus.Analyse().Picture.Text(), Is.EqualTo(Art().Text()));
    }

    [TestCase(null, 0)]
    [TestCase(1, 0)]
    [TestCase(6, 5)]
    public void Displays_behind_a_switch_are_kept_apart(int? branch, int artStep)
    {
        var bus = new I2cWriter();
        Open(bus, 1).Commands(Init + " AF").DrawPages(Art());
        Open(bus, 6).Commands(Init + " AF").DrawPages(Art(5));

        var analysis = bus.Analyse(new CaptureOptions { Branch = branch });

        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art(artStep).Text()));
        Assert.That(
            new WiringWording(analysis.Facts).OtherDisplays,
            Has.One.Contains(branch == 6 ? "branch 1" : "branch 6")
        );
    }

    [Test]
    public void A_branch_that_is_first_opened_far_into_the_capture_is_kept_apart_too()
    {
        var bus = new I2cWriter();
        Open(bus, 1).Commands(Init + " AF");
        DrawFrames(DrawFrames(DrawFrames(bus)));
        Open(bus, 6).Commands(Init + " AF").DrawPages(Art(5));

        var analysis = bus.Analyse();

        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art(1).Text()));
        Assert.That(new WiringWording(analysis.Facts).OtherDisplays, Has.One.Contains("branch 6"));
    }

    private static I2cWriter Open(I2cWriter bus, int branch)
    {
        bus.Address = 0x70;
        bus.Raw([(byte)(1 << branch)]);
        bus.Address = 0x3C;
        return bus;
    }

    private static BusWriter DrawFrames(BusWriter bus)
    {
        for (var frame = 0; frame < FramesBeyondWindow; frame++)
            bus.DrawPages(Art(1));
        return bus;
    }

    private static Recording WithLaterPulse()
    {
        var bus = new SpiWriter().Wait(10_000).Line("RES", true).Wait(10_000).Reset().Commands(Init + " AF");
        DrawFrames(bus).Reset().DrawPages(Art(1));
        return bus.Record().Unnamed();
    }
}
