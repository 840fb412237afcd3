using System.Diagnostics;
using System.Globalization;

namespace OledTrace.Tests.Sigrok;

[TestFixture("libsigrok")]
[TestFixture("sigrok-cli")]
internal sealed class LiveSignalTests(string via) : StandInTest(via)
{
    [Test]
    public void An_interrupt_of_the_whole_process_group_is_no_overrun([Values("", "--time 1000s")] string limit)
    {
        Requires(FindProgram("setsid") is not null, "setsid");
        var start = Prepare("fx2lafw", $"--driver fx2lafw --samplerate 8MHz {Pins} {limit} --save boot.sr");
        start.ArgumentList.Insert(0, start.FileName);
        start.FileName = "setsid";
        var live = Launch(start);
        var hasBegun = SpinWait.SpinUntil(() => Report.Contains("under way", StringComparison.Ordinal), Patience);

        Finish(Launch(new ProcessStartInfo("sh", ["-c", $"kill -TERM -{live.Id}"])));
        var outcome = Finish(live);

        Assert.That(hasBegun, outcome.Error);
        Assert.That(outcome.Status, Is.Zero, outcome.Error);
        Assert.That(outcome.Output, Does.Contain("Firmware  pass"));
    }

    [Test]
    public void Nothing_goes_on_capturing_when_we_are_killed([Values("", "--time 1000s")] string limit)
    {
        using var live = Launch(Prepare("fx2lafw", $"--driver fx2lafw --samplerate 8MHz {Pins} {limit}"));
        var hasBegun = SpinWait.SpinUntil(() => Report.EndsWith('\n'), Patience);

        live.Kill(entireProcessTree: false);

        Assert.That(hasBegun);
        var capturer = int.Parse(Report.Split("pid=")[1].Split('\n')[0], CultureInfo.InvariantCulture);
        Assert.That(capturer != live.Id, Is.EqualTo(Via == "sigrok-cli"));
        Assert.That(SpinWait.SpinUntil(() => HasEnded(capturer), Patience));
    }

    // An orphan stays a zombie where nothing reaps it.
    private static bool HasEnded(int id)
    {
        try
        {
            return File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return true;
        }
    }
}
