using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Cli;

[NonParallelizable]
internal sealed class OutputSafetyTests : ShellTest
{
    private const string StaleFrame = "frame-0000009_1.000ms.png";

    [SetUp]
    public void SaveInputs()
    {
        Save(Working(), "in/a.sr");
        Save(Working().Record(), "export", "saleae-export");
        Write("in/module.json", Run("modules", "GME12864-11").Output);
        Write("in/ch1.csv", "Time,CH1\n0,0.01\n1e-6,3.31\n");
        Write("in/ch2.csv", "Time,CH2\n0,0.01\n1e-6,3.31\n");
        Run("render", At("in/a.sr"), "-o", At("in/good.png"));
    }

    [TestCase("cp in/a.sr a.png", "render a.png -o ./a.png")]
    [TestCase("ln -s in/a.sr o.png", "render in/a.sr -o o.png")]
    [TestCase("ln in/a.sr o.html", "report in/a.sr -o o.html")]
    [TestCase("cp in/a.sr in/a; ln -s in link", "report in/a -o link/a")]
    [TestCase("mkdir in/sub; ln -s in/sub link; ln -s ../a.sr in/sub/o.png", "render in/a.sr -o link/o.png")]
    [TestCase("ln -s export/digital_1.bin o.png", "render export -o o.png")]
    [TestCase("ln -s export/digital_1.bin o.html", "report export/digital_0.bin -o o.html")]
    [TestCase("ln -s in/ch2.csv o.html", "report in/ch1.csv -o o.html")]
    [TestCase("cp in/a.sr in/" + StaleFrame, "render in/" + StaleFrame + " --frames in")]
    [TestCase("cp in/a.sr " + StaleFrame + "; ln -s " + StaleFrame + " b.sr", "render b.sr --frames .")]
    [TestCase("cp in/module.json " + StaleFrame, "render in/a.sr --module " + StaleFrame + " --frames .")]
    [TestCase("ln -s in/module.json o.png", "render in/a.sr --module in/module.json -o o.png")]
    [TestCase("ln -s in/module.json o.html", "report in/a.sr --module in/module.json -o o.html")]
    [TestCase("ln -s in/a.sr o.png", "diff export in/a.sr --diff-image o.png")]
    [TestCase("ln -s in/module.json o.png", "diff in/a.sr in/a.sr --module in/module.json --diff-image o.png")]
    [TestCase("ln -s in/good.png o.png", "check in/a.sr --expect in/good.png --diff-image o.png")]
    [TestCase("mkdir one; cp in/a.sr one/o.png", "check one --expect in/good.png --diff-image one/o.png")]
    [TestCase("ln -s in link", "live --replay in/a.sr --save link/a.sr")]
    [TestCase("true", "live --replay in/a.sr --module in/module.json --save in/module.json")]
    public void No_command_writes_over_its_input(string preparation, string line)
    {
        Prepare(preparation);
        var before = Snapshot();

        AssertRefused(RunInFolder(Words(line)), "would overwrite the input");

        Assert.That(Snapshot(), Is.EqualTo(before));
    }

    [TestCase("render - -o o.png < o.png")]
    [TestCase("decode o.png >> o.png")]
    [TestCase("check - < o.png >> o.png")]
    [TestCase("info o.png --module in/module.json >> in/module.json")]
    public void No_redirection_writes_over_an_input(string line)
    {
        Prepare("cp in/a.sr o.png");
        var before = Snapshot();

        AssertRefused(Shell($"oledtrace {line}"), "would overwrite the input");

        Assert.That(Snapshot(), Is.EqualTo(before));
    }

    [Test]
    public void A_new_file_may_go_beside_the_inputs_and_may_replace_an_earlier_one()
    {
        Assert.That(RunInFolder("render", "export", "-o", "export/o.png").Status, Is.Zero);
        Assert.That(RunInFolder("render", "export", "-o", "export/o.png").Status, Is.Zero);
        Assert.That(File.ReadAllBytes(At("export/o.png")), Is.EqualTo(File.ReadAllBytes(At("in/good.png"))));
    }

    [Test]
    public void A_link_in_a_linked_folder_is_written_through_to_its_true_target()
    {
        Prepare("mkdir in/sub; ln -s in/sub link; ln -s ../t.png in/sub/o.png; echo other > t.png");

        RunInFolder("render", "in/a.sr", "-o", "link/o.png");

        Assert.That(File.ReadAllBytes(At("in/t.png")), Is.EqualTo(File.ReadAllBytes(At("in/good.png"))));
        Assert.That(File.ReadAllText(At("t.png")), Is.EqualTo("other\n"));
    }

    [Test]
    public void A_fifo_is_written_to_and_not_replaced()
    {
        var outcome = Shell("mkfifo o.png; oledtrace render in/a.sr -o o.png & cmp o.png in/good.png && test -p o.png");
        Assert.That(outcome.Status, Is.Zero, outcome.Error);
    }

    [Test]
    public void Frames_that_cannot_all_be_put_in_place_leave_the_earlier_ones()
    {
        RunInFolder("render", "in/a.sr", "--frames", "frames");
        var blocked = Directory.GetFiles(At("frames")).Max();
        File.Move(blocked, At($"frames/{StaleFrame}"));
        Directory.CreateDirectory(blocked);
        var before = Snapshot();

        AssertRefused(RunInFolder("render", "in/a.sr", "--frames", "frames"), "earlier files are as they were");

        Assert.That(Snapshot(), Is.EqualTo(before));
    }

    [TestCase("render cut.gz -o in/good.png")]
    [TestCase("report cut.gz -o old.html")]
    [TestCase("render cut.gz --frames in")]
    public void A_run_that_fails_at_the_end_of_the_capture_leaves_existing_files_whole(string line)
    {
        var bus = Working();
        for (var step = 0; step < 12; step++)
            bus.DrawPages(Art(step));
        Save(bus.Record(), "whole.gz", "capture.vcd.gz");
        Prepare($"head -c -1 whole.gz > cut.gz; echo old > old.html; echo old > in/{StaleFrame}");
        var before = Snapshot();

        AssertRefused(RunInFolder(Words(line)), "truncated");

        Assert.That(Snapshot(), Is.EqualTo(before));
    }

    private string[] Snapshot() => Shell("find . -type d; find . -type f -exec cksum {} + | sort").Lines;
}
