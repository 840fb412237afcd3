using System.Diagnostics;
using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Captures;
using OledTrace.Captures.Sigrok;
using OledTrace.Captures.Sigrok.Cli;
using OledTrace.Signals;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Sigrok;

/// <summary>Against the real library. Only its demo driver is ever started, so no device is scanned for.</summary>
internal sealed class SigrokTests : FileTest
{
    [Test]
    public void The_library_has_a_name_on_every_platform()
    {
        Assert.That(Native.FileNames("sigrok", OSPlatform.Linux)[0], Is.EqualTo("libsigrok.so.4"));
        Assert.That(Native.FileNames("sigrok", OSPlatform.OSX)[0], Is.EqualTo("libsigrok.4.dylib"));
        Assert.That(Native.FileNames("sigrok", OSPlatform.Windows)[0], Is.EqualTo("libsigrok-4.dll"));
    }

    [Test]
    public void Without_the_library_only_live_refuses()
    {
        var live = RunWithoutLibrary("live", "--driver", "demo", "--samplerate", "1MHz");
        Assert.That(live.Status, Is.EqualTo(2));
        Assert.That(live.Text, Does.Contain("apt install libsigrok4"));

        var check = RunWithoutLibrary("check", Save(Working()));
        Assert.That(check.Status, Is.Zero);
    }

    [Test]
    public void Without_the_library_sigrok_cli_is_taken()
    {
        Requires(FindProgram("sigrok-cli") is not null, "sigrok-cli");
        string[] arguments = [.. Words("live --driver demo --samplerate 1MHz --samples 500 --save"), At("demo.sr")];

        var live = RunWith(FindProgram("sigrok-cli"), arguments);

        Assert.That(live.Text, Does.Contain($"saved {At("demo.sr")}"));
    }

    [TestCase("exec sigrok-cli \"$@\" 2>/dev/null", "without telling their size")]
    [TestCase("printf 'no \\033[2Jluck' >&2; exit 3", @"could not open the device(.|\n)*no \\u001B\[2Jluck")]
    [TestCase("echo hello", "no logic channels")]
    public void A_sigrok_cli_that_misbehaves_is_refused(string script, string why)
    {
        Requires(FindProgram("sigrok-cli") is not null && !OperatingSystem.IsWindows(), "sigrok-cli and a shell");
        var program = Write("fake", $"#!/bin/sh\n{script}\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(program, UnixFileMode.UserRead | UnixFileMode.UserExecute);

        var live = RunWith(program, Words("live --driver demo --samplerate 1MHz --samples 500"));

        Assert.That(live.Status, Is.EqualTo(2));
        Assert.That(live.Text, Does.Match(why));
    }

    [Test]
    public void A_sigrok_cli_that_cannot_run_is_named()
    {
        var live = RunWith(Write("fake", "text"), Words("live --driver demo --samplerate 1MHz"));

        Assert.That(live.Text, Does.Contain($"Cannot run {At("fake")}"));
    }

    [Test]
    public void The_demo_driver_is_captured_and_saved_for_sigrok_cli()
    {
        Requires(Native.IsAvailable && FindProgram("sigrok-cli") is not null, "libsigrok4 and sigrok-cli");
        var saved = At("demo.sr");

        var outcome = Run("live", "--driver", "demo", "--samplerate", "1MHz", "--time", "20ms", "--save", saved);
        Assert.That(outcome.Error, Does.Contain("saved"));
        Assert.That(outcome.Error, Does.Not.Contain("Overrun"));

        var shown = Execute(new ProcessStartInfo("sigrok-cli", ["--dont-scan", "-i", saved, "--show"])).Text;
        Assert.That(shown, Does.Contain("Samplerate: 1000000"));
        Assert.That(shown, Does.Contain("Logic sample count: 20000"));
        Assert.That(shown, Does.Contain("D7: logic"));
    }

    [Test]
    public void A_replay_says_that_it_ignores_another_rate([Values] bool isAnother)
    {
        Requires(Native.IsAvailable, "libsigrok4");
        var rate = isAnother ? Rate / 2 : Rate;

        var outcome = Run("live", "--replay", Save(Working()), "--samplerate", $"{rate}");

        Assert.That(outcome.Status, Is.Zero, outcome.Error);
        Assert.That(outcome.Error.Contains("--samplerate is ignored", StringComparison.Ordinal), Is.EqualTo(isAnother));
    }

    [Test]
    public void Replayed_display_traffic_is_drawn_as_it_arrives_and_saved_whole()
    {
        Requires(Native.IsAvailable, "libsigrok4");
        var terminal = new OledTrace.Cli.TextStyle(false, 200, 100);
        var original = Save(Working(BusKind.I2c).DrawPages(Art(3)));
        var copy = At("copy.sr");

        var outcome = Run(terminal, "live", "--replay", original, "--save", copy);

        Assert.That(outcome.Status, Is.Zero, outcome.Error);
        Assert.That(outcome.Output, Does.Contain("Ctrl-C stops"));
        Assert.That(outcome.Output, Does.Contain("Firmware  pass"));
        Assert.That(Analyzer.Analyze(copy).Picture.Text(), Is.EqualTo(Art(3).Text()));
    }

    [Test]
    public void A_capture_without_a_limit_ends_when_it_is_stopped()
    {
        Requires(Native.IsAvailable, "libsigrok4");
        using var session = new LiveCapture(new LiveOptions { Driver = "demo", SampleRate = 1_000_000 });
        using var capture = session.Source.Open(new ReadOptions());

        // A second Ctrl-C must do no harm.
        session.Stop();
        session.Stop();

        Assert.That(Drain(capture), Is.Positive);
        Assert.That(session.Overrun, Is.Null);
    }

    [Test]
    public void An_overrun_ends_the_capture_and_is_reported()
    {
        Requires(Native.IsAvailable, "libsigrok4");
        var feed = new SigrokFeed { QueueBytes = 1 };
        var options = new LiveOptions { Driver = "demo", SampleRate = 10_000_000 };
        new AcquisitionPlanner(new LibraryRoute(feed), options).Start(threshold: null);
        using var capture = new SigrokCapture("live", feed);
        SpinWait.SpinUntil(() => feed.FellBehind, TimeSpan.FromSeconds(20));
        Drain(capture);
        Assert.That(capture.FindOverrun(), Does.StartWith("Overrun"));
    }

    [Test]
    public void An_unknown_driver_is_refused_and_leaves_an_existing_file_whole()
    {
        Requires(Native.IsAvailable, "libsigrok4");
        var existing = Write("old.sr", "old");

        var outcome = Run("live", "--driver", "nonesuch", "--samplerate", "1MHz", "--save", existing);

        AssertRefused(outcome, "no driver 'nonesuch'");
        Assert.That(Directory.GetFiles(Folder).Select(File.ReadAllText), Is.EqualTo(new[] { "old" }));
    }

    // A ChronoVu LA8 file is 8 MiB of samples at 100 MHz and five bytes more.
    [Test]
    public void Input_modules_are_the_fallback_for_other_formats()
    {
        Requires(Native.IsAvailable, "libsigrok4");
        var samples = Working().Record(100_000_000).PackOnce();
        var idle = Filled((1 << 23) - samples.Length, samples[^1]);
        var trailer = new byte[5];
        var path = Write("capture.kdt", output => output.Write([.. samples, .. idle, .. trailer]));

        Assert.That(Analyzer.Analyze(path).Picture.Text(), Is.EqualTo(Art().Text()));
    }

    // libsigrok's own recognition of formats runs through memory in search of the missing $end.
    [Test]
    public void Text_that_only_begins_like_a_VCD_is_kept_from_the_library()
    {
        var path = Write("broken.vcd", "$dxte today");

        var outcome = RunWithoutLibrary("check", path);

        Assert.That(outcome.Text, Does.Contain("not recognised"));
        Assert.That(outcome.Text, Does.Not.Contain("libsigrok"));
    }

    [Test]
    public void A_format_that_needs_the_library_asks_for_it()
    {
        var outcome = RunWithoutLibrary("info", Write("project.lpf", "Version\u00113.1\u00111199\n"));

        Assert.That(outcome.Status, Is.EqualTo(2));
        Assert.That(outcome.Text, Does.Contain("apt install libsigrok4"));
    }

    /// <summary>Reads to the end, and returns the number of edges.</summary>
    private static long Drain(Capture capture)
    {
        using var block = new EdgeBlock();
        var edges = 0L;
        while (capture.Read(block))
        {
            edges += block.Count;
            block.Clear();
        }

        return edges;
    }

    private static (int Status, string Text) Execute(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        using var process = Process.Start(start);
        var text = process.StandardOutput.ReadToEnd() + process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, text);
    }

    // A process looks for the library only once, so this takes a new one.
    private (int Status, string Text) RunWithoutLibrary(params string[] arguments) => RunWith(At("absent"), arguments);

    private (int Status, string Text) RunWith(string sigrokCli, string[] arguments)
    {
        var program = Path.Combine(AppContext.BaseDirectory, "oledtrace.dll");
        var start = new ProcessStartInfo("dotnet", [program, .. arguments]);
        start.Environment[Native.PathVariable] = At("absent.so");
        start.Environment[SigrokCliProgram.PathVariable] = sigrokCli;
        return Execute(start);
    }
}
