using System.IO.Compression;
using OledTrace.Captures.Sigrok;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Sigrok;

/// <summary>Both routes with the real demo driver. No other is ever started.</summary>
[TestFixture("libsigrok")]
[TestFixture("sigrok-cli")]
[NonParallelizable]
internal sealed class DemoRouteTests(string via) : FileTest
{
    [SetUp]
    public void RequireRoute() => Requires(via == "libsigrok" ? Native.IsAvailable : FindProgram(via) is not null, via);

    [TestCase("demo", "", "D0 D1 D2 D3 D4 D5 D6 D7", 1)]
    [TestCase("demo:analog_channels=1:logic_channels=4", "", "D0 D1 D2 D3", 1)]
    [TestCase("demo:logic_channels=12", "--channels D9=CLK,1-2", "D1 D2 CLK", 2)]
    [TestCase("demo", "--pins scl=5,sda=d2", "D2 D5", 1)]
    [TestCase("demo", "--pins res=D5", "D0 D1 D2 D3 D4 D5 D6 D7", 1)]
    public void The_chosen_channels_are_captured(string driver, string arguments, string names, int sampleBytes)
    {
        var outcome = Live($"--driver {driver} {arguments}");

        Assert.That(outcome.Error, Does.Contain("saved").And.Not.Contain("Overrun"));
        var channels = Run("info", At("demo.sr"), "--format", "json").Json.GetProperty("channels").EnumerateArray();
        Assert.That(channels.Select(channel => channel.GetProperty("name").GetString()), Is.EqualTo(Words(names)));
        Assert.That(SavedSamples(), Has.Length.EqualTo(2000 * sampleBytes));
    }

    [TestCase("D1=r", 2)]
    [TestCase("D1=f", 0)]
    public void A_trigger_starts_the_capture_at_its_condition(string trigger, int firstLevel)
    {
        Live($"--driver demo --channels D0 --trigger {trigger} --config captureratio=0");

        Assert.That(SavedSamples()[0] & 2, Is.EqualTo(firstLevel));
    }

    // The demo driver ends with the packet in which it triggers.
    [Test]
    public void A_driver_that_stops_early_is_an_overrun([Values("", "--samples 50000")] string limit)
    {
        var outcome = Run(Words($"live --via {via} --driver demo --samplerate 1MHz --trigger D1=r {limit}"));

        AssertRefused(outcome, "Overrun: the analyzer stopped after");
    }

    [TestCase("--driver nonesuch", "no driver 'nonesuch'.*--list-drivers")]
    [TestCase("--driver :conn=1.2", "lacks the driver's name")]
    [TestCase("--driver demo:colour=red", "option 'colour'")]
    [TestCase("--driver demo --channels D8", "no channel 'D8'.*D0, D1")]
    [TestCase("--driver demo --channels A0", "no channel 'A0'")]
    [TestCase("--driver demo --channels D3-D1", "no channel 'D3-D1'")]
    [TestCase("--driver demo --channels D0=X,D1=X", "same name")]
    [TestCase("--driver demo --trigger D0=x", "conditions are 0, 1, r, f, e")]
    [TestCase("--driver demo --config voltage_threshold=1-2", "no setting 'voltage_threshold'.*captureratio")]
    [TestCase("--driver demo --config captureratio", "captureratio")]
    [TestCase("--driver demo --config samplerate=2m", "Use --samplerate")]
    [TestCase("--driver demo --config external_clock", "time of a sample is unknown")]
    [TestCase("--driver demo;touch$IFS'x'", "no driver 'demo;touch")]
    public void Bad_input_is_refused_and_leaves_the_old_file(string arguments, string why)
    {
        Write("demo.sr", "old");

        AssertRefused(Live(arguments), why);
        Assert.That(Directory.GetFiles(Folder).Select(File.ReadAllText), Is.EqualTo(new[] { "old" }));
    }

    [Test]
    public void Drivers_and_devices_are_listed()
    {
        var drivers = Run("live", "--via", via, "--list-drivers");
        var devices = Run(
            "live",
            "--via",
            via,
            "--list-devices",
            "--driver",
            "demo:logic_channels=2:analog_channels=0"
        );

        Assert.That(drivers.Lines, Has.One.Match("^demo +Demo driver and pattern generator$"));
        Assert.That(devices.Lines, Is.EqualTo(new[] { "demo - Demo device with 2 channels: D0 D1" }));
    }

    [Test]
    public void A_full_disk_is_named_and_nothing_is_called_saved()
    {
        Requires(File.Exists("/dev/full"), "/dev/full");

        var outcome = Run(Words($"live --via {via} --driver demo --samplerate 1MHz --samples 2000 --save /dev/full"));

        AssertRefused(outcome, "Cannot write /dev/full, so nothing is saved: No space left");
        Assert.That(outcome.Error, Does.Not.Contain("kept as").And.Not.Contain("saved /dev"));
    }

    private Outcome Live(string arguments) =>
        RunInFolder(Words($"live --via {via} --samplerate 1MHz --time 2ms --save demo.sr {arguments}"));

    private byte[] SavedSamples()
    {
        using var archive = ZipFile.OpenRead(At("demo.sr"));
        using var member = archive.GetEntry("logic-1-1").Open();
        using var samples = new MemoryStream();
        member.CopyTo(samples);
        return samples.ToArray();
    }
}
