using System.Net.Sockets;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Cli;

[NonParallelizable]
internal sealed class FolderSearchTests : ShellTest
{
    [SetUp]
    public void SaveOneThatPasses() => Save(Working(), "runs/good.sr");

    [Test]
    public void Links_are_followed_and_each_file_is_checked_once(
        [Values("runs", "runs/**/*.sr", "runs/**")] string path
    )
    {
        Save(new I2cWriter { High = 700 }.ShowArt(), "elsewhere/deep/bad.sr");
        Prepare(
            "cd runs; ln -s ../elsewhere far; ln -s . loop; ln -s far same; ln -s good.sr soft.sr; ln good.sr z.sr"
        );

        var outcome = Check(path);

        Assert.That(Verdicts(outcome), Is.EquivalentTo(new[] { "runs/good.sr pass", "runs/far/deep/bad.sr fail" }));
        Assert.That(outcome.Status, Is.EqualTo(1));
        Assert.That(outcome.Error, Is.Empty);
    }

    [Test]
    public void A_folder_that_is_named_twice_is_no_error()
    {
        Prepare("ln -s runs again");
        Assert.That(Verdicts(Check("runs", "again", "a*/*.sr")), Is.EqualTo(new[] { "runs/good.sr pass" }));
    }

    [Test]
    public void Any_depth_includes_the_current_folder()
    {
        Save(Working(), "top.sr");
        Assert.That(Verdicts(Check("**")), Does.Contain("./top.sr pass"));
    }

    [Test]
    public void A_link_to_nothing_is_an_error_if_it_may_stand_for_captures(
        [Values("runs", "runs/**/*.sr", "runs/*")] string path,
        [Values("lost.sr", "lost")] string name,
        [Values] bool isCircle
    )
    {
        File.CreateSymbolicLink(At($"runs/{name}"), isCircle ? name : "nowhere");

        var outcome = Check(path);

        Assert.That(Verdicts(outcome), Is.EqualTo(new[] { "runs/good.sr pass", $"runs/{name} error" }));
        AssertRefused(outcome, "link leads to nothing");
    }

    [TestCase("ln -s nowhere runs/notes.md", "notes.md is left out. The link leads to nothing")]
    [TestCase("cp runs/good.sr runs/.old.sr", ".old.sr is left out. It is hidden")]
    public void What_is_left_out_is_named(string preparation, string message)
    {
        Prepare(preparation);
        var outcome = Check("runs");
        Assert.That(outcome.Status, Is.Zero);
        Assert.That(outcome.Error, Does.Contain(message));
    }

    [Test]
    public void A_fifo_a_socket_and_a_device_are_left_out([Values("runs", "'runs/*'")] string path)
    {
        Prepare("cd runs; mkfifo a.sr scope_ch2.csv ../pipe; ln -s ../pipe b.log; ln -s /dev/zero c.vcd");
        using var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        socket.Bind(new UnixDomainSocketEndPoint(At("runs/d.sr")));

        var outcome = Shell($"oledtrace check {path}");

        Assert.That(outcome.Status, Is.Zero, outcome.Error);
        foreach (var name in Words("a.sr scope_ch2.csv b.log c.vcd d.sr"))
            Assert.That(outcome.Error, Does.Contain($"{name} is left out. It is a FIFO, socket or device"));
    }

    [Test]
    public void A_fifo_among_the_files_of_one_capture_is_not_waited_for()
    {
        Save(Working().Record(), "runs/export", "saleae-export");
        Write("runs/ch1.csv", "Time,CH1\n0,0.01\n1e-6,3.31\n2e-6,0.02\n3e-6,3.29\n");
        Prepare("mkfifo runs/export/digital_9.bin runs/ch2.csv");

        var outcome = Shell("oledtrace check runs");

        AssertRefused(outcome, "digital_9.bin: It is a FIFO");
        Assert.That(outcome.Error, Does.Contain("ch2.csv is left out"));
    }

    [Test]
    public void A_fifo_that_is_named_is_read()
    {
        var outcome = Shell("mkfifo pipe; ln -s pipe link; cat runs/good.sr > pipe & oledtrace check link");
        Assert.That(outcome.Output, Does.StartWith("PASS  link"), outcome.Error);
    }

    [Test]
    public void A_channel_file_is_checked_unless_an_earlier_one_opens_it()
    {
        Save(Working().Record(), "runs/ch1.csv", "logic2.csv");
        Write("runs/ch2.csv", "Time,CH2\n0,0.01\n1e-6,3.31\n2e-6,0.02\n3e-6,3.29\n");
        Assert.That(Verdicts(Check("runs")), Does.Contain("runs/ch2.csv error"));
    }

    private static string[] Verdicts(Outcome outcome) =>
        [
            .. outcome
                .Json.GetProperty("captures")
                .EnumerateArray()
                .Select(capture => $"{capture.GetProperty("file")} {capture.GetProperty("verdict")}"),
        ];

    private Outcome Check(params string[] paths) => RunInFolder(["check", .. paths, "--format", "json"]);
}
