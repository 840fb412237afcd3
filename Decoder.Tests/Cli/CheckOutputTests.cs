using System.Text;
using OledTrace.Cli;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Cli;

[NonParallelizable]
internal sealed class CheckOutputTests : FileTest
{
    [Test]
    public void The_file_holds_what_a_pipe_would_get([Values("text", "json", "csv", "junit")] string format)
    {
        var capture = Save(new I2cWriter { High = 700 }.ShowArt(), "größe.sr");
        var path = Write("results", "earlier");

        var outcome = Run(
            new TextStyle(UsesColour: true, Columns: 40),
            "check",
            capture,
            "--format",
            format,
            "-o",
            path
        );

        Assert.That(outcome.Status, Is.EqualTo(1));
        Assert.That(outcome.Output, Is.Empty);
        var piped = Run("check", capture, "--format", format).Output;
        Assert.That(File.ReadAllBytes(path), Is.EqualTo(Encoding.UTF8.GetBytes(piped)));
    }

    [TestCase("check runs/a.sr -o runs/a.sr")]
    [TestCase("check runs -o runs/a.sr")]
    [TestCase("check runs/*.sr -o runs/a.sr")]
    public void An_input_is_not_replaced(string line)
    {
        var capture = Save(Working(), "runs/a.sr");
        var before = File.ReadAllBytes(capture);

        AssertRefused(RunInFolder(Words(line)), "would overwrite the input");

        Assert.That(File.ReadAllBytes(capture), Is.EqualTo(before));
    }

    [Test]
    public void The_results_may_go_into_the_searched_folder_twice()
    {
        Save(Working(), "runs/a.sr");
        var line = Words("check runs --format junit -o runs/results.xml");
        Assert.That(RunInFolder(line).Status, Is.Zero);
        Assert.That(RunInFolder(line).Status, Is.Zero);
    }

    [Test]
    public void An_unreadable_capture_is_in_the_file()
    {
        var outcome = Run("check", Write("broken.sr", "PK\x03\x04"), "--format", "junit", "-o", At("results.xml"));

        Assert.That(outcome.Status, Is.EqualTo(2));
        Assert.That(File.ReadAllText(At("results.xml")), Does.Contain("errors=\"1\""));
    }

    [Test]
    public void The_results_and_the_difference_cannot_share_a_file()
    {
        Run("render", Save(Working()), "-o", At("good.png"));
        var line = "check capture.sr --expect good.png --diff-image o.png -o ./o.png";
        AssertRefused(RunInFolder(Words(line)), "name the same file");
    }
}
