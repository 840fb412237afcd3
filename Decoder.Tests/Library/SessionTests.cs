using NUnit.Framework.Constraints;
using OledTrace.Captures.Sigrok;
using OledTrace.Sessions;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Library;

[NonParallelizable]
internal sealed class SessionTests : FileTest
{
    [Test]
    public void The_description_says_what_was_detected_and_what_is_a_guess()
    {
        var bus = new I2cWriter { Address = 0x3D }.ShowArt();
        bus.Waveform.AddLine("spare", false);
        var source = CaptureSource.FromFile(Save(bus));
        using var guessing = CaptureSession.Open(source);
        using var told = CaptureSession.Open(source, new DecodeOptions { Module = DisplayModule.Load("GME12864-11") });

        var found = guessing.Description;
        Assert.That(found.Format, Does.Contain("sigrok"));
        Assert.That(found.SampleRate, Is.EqualTo(Rate));
        Assert.That(found.Channels.Select(channel => channel.Name), Is.EqualTo(new[] { "SCL", "SDA", "spare" }));
        Assert.That(
            found.Channels.Select(channel => channel.Role),
            Is.EqualTo(new PinRole?[] { PinRole.Scl, PinRole.Sda, null })
        );
        Assert.That(found.Bus, Is.EqualTo(BusKind.I2c));
        Assert.That(found.Address, Is.EqualTo(0x3D));
        Assert.That(found.Controller, Is.SameAs(Chips.Ssd1306));
        Assert.That(found.LookAlikes, Is.EqualTo(new[] { Chips.Ssd1315 }));
        Assert.That(found.Panel, Is.EqualTo(new PanelSize(128, 64)));
        Assert.That(found.ControllerIsGuess, Is.True);
        Assert.That(found.PanelIsGuess, Is.True);
        Assert.That(found.Evidence, Has.Some.StartsWith("I2C follows from"));
        Assert.That(found.NoDisplayReason, Is.Null);
        Assert.That(told.Description.ControllerIsGuess, Is.False);
        Assert.That(told.Description.PanelIsGuess, Is.False);
    }

    [Test]
    public void Typed_options_are_validated_on_opening() =>
        Assert.That(
            () => CaptureSession.Open(Working().Record().AsSource(), new DecodeOptions { Vdd = 100 }),
            Throws.TypeOf<CaptureException>().With.Message.StartsWith("DecodeOptions.Vdd must be")
        );

    [Test]
    public void Stages_that_nothing_asks_for_do_not_run()
    {
        using var session = Open(Working());
        var commands = 0;
        session.CommandDecoded += _ => commands++;

        session.Run();

        Assert.That(commands, Is.Positive);
        Assert.That(() => session.Pipeline.Timing, Throws.InvalidOperationException);
        Assert.That(() => session.Pipeline.Updates, Throws.InvalidOperationException);
        Assert.That(session.Pipeline.EdgeCounter, Is.Null);
    }

    [Test]
    public void Edges_and_bytes_are_raised_without_allocating()
    {
        var once = Working().Record();
        long Allocated(int repeats)
        {
            var source = (once with { Repeats = repeats }).AsSource();
            using var session = CaptureSession.OpenWith(source, null, new RunSettings { UsesTwoCores = false });
            session.EdgeFound += _ => { };
            session.BusFrameDecoded += _ => { };
            session.TransactionDecoded += _ => { };
            var before = GC.GetAllocatedBytesForCurrentThread();
            session.Run();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // Each repeat has over 1,000 bytes and 8 writes, and one picture would take 8 KB.
        Allocated(4);
        Assert.That((Allocated(44) - Allocated(4)) / 40, Is.LessThan(1000));
    }

    [Test]
    public void A_run_can_stop_at_a_moment()
    {
        var bus = Working();
        var moment = bus.Now + 1e6;
        using var session = Open(bus.Wait(2e6).DrawPages(Art(1)).Commands("A7"));
        DisplayCommand last = null;
        session.CommandDecoded += command => last = command;
        session.StopAtNanoseconds = moment;

        var analysis = session.Analyze();

        Assert.That(last.Name, Is.EqualTo("Display On"));
        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
        Assert.That(session.DrawPicture().Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public void Wrong_use_is_refused()
    {
        var session = Open(Working());
        static Constraint IsRunAlready() => Throws.InvalidOperationException.With.Message.Contain("run already");
        session.Run();

        Assert.That(() => session.Run(), IsRunAlready());
        Assert.That(() => session.CommandDecoded += _ => { }, IsRunAlready());
        Assert.That(() => session.AddLog(Stream.Null), IsRunAlready());
        Assert.That(() => session.StopAtNanoseconds = 0, IsRunAlready());
        session.Dispose();
        session.Dispose();
        Assert.That(() => session.Analyze(), Throws.TypeOf<ObjectDisposedException>());
    }

    [Test]
    public void A_handler_can_unsubscribe_during_the_run()
    {
        using var session = Open(Working());
        var calls = 0;
        void Once(DisplayCommand command)
        {
            calls++;
            session.CommandDecoded -= Once;
        }

        session.CommandDecoded += Once;
        session.Run();

        Assert.That(calls, Is.EqualTo(1));
    }

    [Test]
    public void A_waiver_marks_its_row_and_lifts_the_failure()
    {
        var bus = new I2cWriter { Hold = 100 }.ShowArt();
        var board = new DecodeOptions { Module = DisplayModule.Load("GME12864-11") };

        var waived = Analyze(bus, new Criteria { Waivers = ["thd"] }, board);

        Assert.That(Analyze(bus, new Criteria(), board).Verdict, Is.EqualTo(Verdict.Fail));
        Assert.That(waived.Verdict, Is.EqualTo(Verdict.Pass));
        Assert.That(waived.Timing.Single(row => row.IsWaived).Symbol, Is.EqualTo("tHD"));
    }

    [Test]
    public void Strictness_fails_a_warning_unless_it_is_waived()
    {
        var bus = Working().Commands("FF");
        var lenient = Analyze(bus, new Criteria());
        var warning = lenient.Findings.Single(finding => finding.Severity == Severity.Warning);

        var waived = Analyze(bus, new Criteria { IsStrict = true, Waivers = [warning.Id] });

        Assert.That(lenient.Verdict, Is.EqualTo(Verdict.Pass));
        Assert.That(Analyze(bus, new Criteria { IsStrict = true }).Verdict, Is.EqualTo(Verdict.Fail));
        Assert.That(waived.Verdict, Is.EqualTo(Verdict.Pass));
        Assert.That(waived.Findings.Single(finding => finding.IsWaived).Id, Is.EqualTo(warning.Id));
    }

    [TestCase("tNOPE", "neither a timing symbol nor a finding id")]
    [TestCase("no-display-traffic", "cannot be waived")]
    public void A_waiver_that_cannot_apply_is_refused(string name, string message) =>
        Assert.That(
            () => new Criteria { Waivers = [name] },
            Throws.TypeOf<CaptureException>().With.Message.Contain(message)
        );

    [Test]
    public void The_expected_picture_may_come_from_a_stream_at_any_whole_scale([Values(1, 3)] int scale)
    {
        Art().Picture.Save(At("expected.png"), scale);
        using var file = File.OpenRead(At("expected.png"));
        var criteria = new Criteria { ExpectedPicture = PictureFiles.Load(file) };

        var changed = Analyze(Working().DrawPages(Art(1)), criteria);

        Assert.That(Analyze(Working(), criteria).Verdict, Is.EqualTo(Verdict.Pass));
        Assert.That(changed.Verdict, Is.EqualTo(Verdict.Fail));
        Assert.That(changed.Findings[0].Id, Is.EqualTo("picture-differs"));
        Assert.That(changed.ExpectedPicture.Text(), Is.EqualTo(Art().Text()));
    }

    [Test]
    public async Task A_live_capture_feeds_a_session_and_is_saved()
    {
        Requires(Native.IsAvailable, "libsigrok4");
        using var live = new LiveCapture(new LiveOptions { Replay = Save(Working()), SavePath = At("copy.sr") });
        using var session = await CaptureSession.OpenAsync(live.Source);

        var analysis = await session.AnalyzeAsync();
        live.Finish();

        Assert.That(analysis.Picture.Text(), Is.EqualTo(Art().Text()));
        Assert.That(Analyzer.Analyze(At("copy.sr")).Picture.Text(), Is.EqualTo(Art().Text()));
    }

    private static CaptureSession Open(BusWriter bus, DecodeOptions options = null) =>
        CaptureSession.Open(bus.Record().AsSource(), options);

    private static Analysis Analyze(BusWriter bus, Criteria criteria, DecodeOptions options = null)
    {
        using var session = Open(bus, options);
        return session.Analyze(criteria);
    }
}
