using OledTrace.Controllers;
using OledTrace.Reports.Logs;
using OledTrace.Sessions;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Controllers;

/// <summary>A family that the library has never heard of goes through every stage.</summary>
internal sealed class SeamTests
{
    private static readonly DecodeOptions Options = new()
    {
        Controller = new SeamChip(),
        Pins = new Dictionary<PinRole, string>
        {
            [PinRole.Sclk] = "SCLK",
            [PinRole.Sdin] = "SDIN",
            [PinRole.Cs] = "CS",
            [PinRole.Dc] = "DC",
        },
    };

    [Test]
    public void Colour_pixels_fill_a_window_of_rows()
    {
        var bus = Send("29", "15 01 02", "75 01 02", "5C FF 00 00 00 FF 00 00 00 FF 10 20 30");
        Assert.That(
            Analyse(bus).Picture.Colours,
            Is.EqualTo(new[] { 0, 0, 0, 0, 0, 0xFF0000, 0x00FF00, 0, 0, 0x0000FF, 0x102030, 0 })
        );
        Assert.That(
            Log(bus)[^2..],
            Is.EqualTo(new[] { "Write 6 bytes: row 1, columns 1-2", "Write 6 bytes: row 2, columns 1-2" })
        );
    }

    [Test]
    public void A_long_list_of_arguments_is_one_command_and_draws_nothing()
    {
        var bus = Send("29", "B8" + string.Concat(Enumerable.Repeat(" 7F", 63)), "28");
        Assert.That(Log(bus), Is.EqualTo(new[] { "On", "Grey table", "Off" }));
    }

    [Test]
    public void An_opcode_ends_the_pixels_and_cuts_an_incomplete_command_short()
    {
        var bus = Send("5C 01 02 03", "29 04", "15 01", "28");
        Assert.That(
            Log(bus),
            Is.EqualTo(
                new[]
                {
                    "Write",
                    "Write 3 bytes: row 0, column 0",
                    "On",
                    "Ignored without a write command",
                    "Columns: cut short by an opcode",
                    "Off",
                }
            )
        );
    }

    [Test]
    public void A_locked_chip_takes_the_argument_that_unlocks_it()
    {
        var bus = Send("FD 04", "29", "FD 00", "29");
        Assert.That(Log(bus), Is.EqualTo(new[] { "Lock: lock 1", "Ignored while locked", "Lock: lock 0", "On" }));
    }

    [Test]
    public void Drawing_commands_make_frames_that_differ_only_in_colour()
    {
        var bus = Send("29", "22 FF 00 00").Wait(5e6).Commands("22").Data([0, 0, 0xFF]);
        using var pipeline = Open(bus);
        List<int> colours = [];
        pipeline.FollowFrames(seesShades: true, (_, picture) => colours.Add(picture.Colours[0]));
        pipeline.Run();
        Assert.That(colours, Is.EqualTo(new[] { 0xFF0000, 0x0000FF }));
    }

    [Test]
    public void Findings_give_their_advice_in_the_opcodes_of_the_chip()
    {
        var finding = Analyse(Send("5C 01 02 03").Wait(1e6)).Findings.Single();
        Assert.That(finding.Id, Is.EqualTo("display-never-on"));
        Assert.That(finding.Fix, Is.EqualTo("Send 29 after the set-up."));
    }

    [TestCase("ssd1306", Register.Pump, 1, "8D 14")]
    [TestCase("ssd1315", Register.Pump, 0, "8D 10")]
    [TestCase("sh1106", Register.Pump, 1, "AD 8B")]
    [TestCase("ssd1309", Register.Locked, 1, "FD 16")]
    [TestCase("ch1116", Register.ComScan, 1, "C8")]
    [TestCase("ssd1305", Register.StartLine, 5, "45")]
    [TestCase("ssd1306", Register.RowEnd, 3, "22 00 03")]
    [TestCase("ssd1309", Register.Pump, 1, "")]
    public void A_command_is_spelled_from_the_table(string chip, Register register, int value, string bytes) =>
        Assert.That(Chips.Find(chip).Commands.Hex(register, value), Is.EqualTo(bytes));

    /// <summary>Each opcode goes with D/C# low, and the bytes behind it with D/C# high.</summary>
    private static BusWriter Send(params string[] commands)
    {
        var bus = BusWriter.For(BusKind.Spi4);
        foreach (var bytes in commands.Select(BusWriter.ParseHex))
        {
            bus.Write(bytes.AsSpan(0, 1), isData: false);
            if (bytes.Length > 1)
                bus.Data(bytes.AsSpan(1));
        }

        return bus;
    }

    private static Pipeline Open(BusWriter bus) => Pipeline.Open(bus.Record().AsSource(), Options, new RunSettings());

    private static Analysis Analyse(BusWriter bus)
    {
        using var pipeline = Open(bus);
        return Analysis.Run(pipeline, new Criteria());
    }

    private static string[] Log(BusWriter bus)
    {
        using var pipeline = Open(bus);
        List<string> lines = [];
        var log = new TextLog(pipeline, line => lines.Add(line.Meaning));
        log.Attach(DecodeLevel.Commands);
        pipeline.Run();
        log.Flush();
        return [.. lines];
    }
}
