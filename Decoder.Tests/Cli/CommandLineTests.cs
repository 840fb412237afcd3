using System.Globalization;
using System.Text.Json;
using OledTrace.Cli;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Cli;

internal sealed class CommandLineTests : FileTest
{
    [Test]
    public void The_summary_fits_the_terminal_and_is_plain_when_piped()
    {
        var path = Save(Working());
        var small = Run(new TextStyle(true, 100, 40), path);
        Assert.That(small.Lines, Has.Length.AtMost(31));
        Assert.That(small.Output, Does.Contain("⣿"));
        Assert.That(HasEscapes(small), Is.True);

        var large = Run(new TextStyle(false, 140, 60), path);
        Assert.That(large.Output, Does.Contain("█"));
        Assert.That(large.Lines, Has.All.Length.LessThan(140));
        Assert.That(HasEscapes(large), Is.False);

        Assert.That(HasEscapes(Run(path)), Is.False);
    }

    [TestCase("bus", "jsonl", 2, """{"type":"byte","t_ns":29800,"value":0,"read":false,"ack":true}""")]
    [TestCase("bus", "csv", 2, "address,4600,,60,false,true,,,,")]
    [TestCase("transactions", "jsonl", 0, """{"type":"control","t_ns":29800,"value":0,"co":0,"dc":0}""")]
    [TestCase("transactions", "csv", 2, "command,55000,213,,")]
    [TestCase(
        "transactions",
        "text",
        2,
        "      0.029800  00                       control, Co 0, D/C# 0: command bytes follow"
    )]
    [TestCase(
        "commands",
        "jsonl",
        0,
        """{"type":"command","t_ns":55000,"opcode":213,"args":[128],"name":"Set Display Clock","fields":"""
            + """{"clock_divider":0,"oscillator_step":8}}"""
    )]
    [TestCase(
        "commands",
        "jsonl",
        4,
        """{"type":"write","t_ns":237000,"page":1,"column":0,"last_page":1,"last_column":1,"data":[1,255]}"""
    )]
    [TestCase(
        "commands",
        "csv",
        1,
        "command,55000,213,80,Set Display Clock,\"clock divider 1, oscillator step 8\",,,,,,,"
    )]
    [TestCase("commands", "text", 6, "      0.237000  01 FF                    Write 2 bytes: page 1, columns 0-1")]
    public void Each_level_is_logged_in_each_format(string level, string format, int line, string expected)
    {
        var path = Save(new I2cWriter().Commands("D5 80 B1 00 10").Data([1, 255]));
        var outcome = Run("decode", path, "--level", level, "--format", format);
        Assert.That(outcome.Lines[line], Is.EqualTo(expected));
    }

    [Test]
    public void The_log_can_be_limited_to_a_time_range()
    {
        var path = Save(Working().Wait(10e6).Commands("A7").Wait(10e6).Commands("A6"));
        var lines = Run("decode", path, "--format", "jsonl", "--from", "15ms", "--to", "25ms").Lines;
        var opcodes = lines.Select(line => JsonDocument.Parse(line).RootElement.GetProperty("opcode").GetInt32());
        Assert.That(opcodes, Is.EqualTo(new[] { 0xA7 }));
    }

    [Test]
    public void The_next_command_can_be_pasted()
    {
        Assert.That(Run(Save(Working(), "a b.sr")).Output, Does.Contain($"report \"{At("a b.sr")}\" -o"));
        Assert.That(Run(Save(Working(), "$(a).sr")).Output, Does.Contain("report CAPTURE -o"));
    }

    [Test]
    public void Every_command_has_help_with_examples(
        [Values("", "info", "decode", "render", "check", "report", "diff", "live", "modules", "completion")]
            string command
    )
    {
        var outcome = Run([.. Words(command), "--help"]);
        Assert.That(outcome.Status, Is.Zero);
        Assert.That(outcome.Output, Does.Contain($"Examples:\n  oledtrace {command}"));
    }

    [Test]
    public void Completion_offers_commands_and_values()
    {
        Assert.That(Run("[suggest:3]", "ren").Lines, Is.EqualTo(new[] { "render" }));
        Assert.That(Run("[suggest:20]", "check x --module GME").Lines, Is.EqualTo(new[] { "GME12864-11" }));
    }

    [Test]
    public void The_powershell_script_registers_a_completer_whose_line_may_begin_with_a_space()
    {
        Assert.That(Run("completion", "powershell").Lines[0], Does.StartWith("Register-ArgumentCompleter -Native"));
        Assert.That(Run("[suggest:4]", " ren").Lines, Is.EqualTo(new[] { "render" }));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void Results_are_the_same_in_every_locale([Values("de-DE", "tr-TR", "sv-SE", "ar-SA")] string locale)
    {
        var tooFast = new I2cWriter { High = 700 }.ShowArt();
        var path = Save(tooFast.Record(24_000_000), "capture.csv", "waveforms.csv");
        string[] lines =
        [
            "",
            "info",
            "decode",
            "decode --format csv",
            "check --vdd 3.3V --module GME12864-11",
            "check --format csv",
            "check --format json",
            "check --format junit",
            $"report -o {At("r.html")}",
        ];
        List<string> Outputs() =>
            [.. lines.Select(line => Run([.. Words(line), path]).Output), File.ReadAllText(At("r.html"))];

        var invariant = Outputs();
        var original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(locale);
        var local = Outputs();
        CultureInfo.CurrentCulture = original;
        Assert.That(local, Is.EqualTo(invariant));
    }

    [Test]
    public void The_library_gives_commands_picture_and_verdict()
    {
        var commands = new List<DisplayCommand>();
        var analysis = Analyzer.Analyze(Save(Working()), onCommand: commands.Add);
        analysis.Picture.Save(At("screen.png"));
        Assert.That(analysis.Bus, Is.EqualTo("spi4"));
        Assert.That(analysis.Controller, Is.EqualTo("ssd1306"));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Pass));
        Assert.That(At("screen.png"), Does.Exist);
        Assert.That(commands[2].Name, Is.EqualTo("Set Multiplex Ratio"));
        Assert.That(commands[2].Arguments.Single(), Is.EqualTo(0x3F));
        Assert.That(commands[2].Meaning, Is.EqualTo("mux ratio 64"));
        Assert.Throws<OperationCanceledException>(() =>
            Analyzer.Analyze(At("capture.sr"), cancellationToken: new CancellationToken(canceled: true))
        );
    }

    private static bool HasEscapes(Outcome outcome) => outcome.Output.Contains('\e');
}
