using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

/// <summary>The state is judged in every stretch in which the display is on, but not during a set-up.</summary>
internal sealed class StretchTests
{
    private static readonly Dictionary<string, Action<BusWriter>> Sequels = new()
    {
        ["sleep"] = bus => bus.Commands("AE"),
        ["reset"] = bus => bus.Reset(),
        ["power-down"] = bus => bus.PowerDown(),
        ["second set-up"] = bus => bus.ShowArt().DrawPages(Art(1)),
    };

    private static IEnumerable<string> SequelNames => Sequels.Keys;

    [Test]
    public void A_wrong_state_outlives_what_follows(
        [Values("8D 10", "DA 02", "A8 1F", "C0", "A5")] string mistake,
        [ValueSource(nameof(SequelNames))] string sequel
    )
    {
        var bus = new SpiWriter().Commands($"{Init} {mistake} AF").DrawPages(Art());
        var (id, severity, opcode) = mistake switch
        {
            "8D 10" => ("charge-pump-off", Severity.Error, 0xAF),
            "DA 02" => ("com-pins-mismatch", Severity.Error, 0xDA),
            "A8 1F" => ("rows-not-driven", Severity.Warning, 0xA8),
            "C0" => ("mirrored", Severity.Warning, 0xC0),
            _ => ("all-pixels-on", Severity.Warning, 0xA5),
        };
        var time = bus.Last((byte)opcode);
        Sequels[sequel](bus);
        Assert.That(bus.Analyse(PumpedModule).Only(id, severity, time).Count, Is.EqualTo(1));
    }

    [Test]
    public void A_picture_that_is_never_switched_on_outlives_what_follows(
        [ValueSource(nameof(SequelNames))] string sequel
    )
    {
        var bus = new SpiWriter().Commands(Init).DrawPages(Art());
        Sequels[sequel](bus);
        Assert.That(bus.Analyse().Only("display-never-on", Severity.Error, bus.FirstPixel()).Count, Is.EqualTo(1));
    }

    [Test]
    public void A_missing_setup_outlives_what_follows([ValueSource(nameof(SequelNames))] string sequel)
    {
        var bus = Working();
        var fall = bus.Now;
        Sequels[sequel](bus.Reset().DrawPages(Art()));
        Assert.That(bus.Analyse().Only("no-setup-after-reset", Severity.Error, fall).Count, Is.EqualTo(1));
    }

    [Test]
    public void A_shifted_frame_outlives_many_right_ones([Values] bool comesFirst)
    {
        var bus = comesFirst ? new SpiWriter().Commands(Init + " AF") : Working().DrawPages(Art());
        var time = bus.DrawPages(Art(), column: 2).DataWrites()[^Pages].FirstByteTime;
        bus.DrawPages(Art()).DrawPages(Art());
        Assert.That(bus.Analyse(Ssd1306).Only("column-offset", Severity.Error, time).Count, Is.EqualTo(Pages));
    }

    [Test]
    public void The_other_chips_driver_outlives_what_follows([ValueSource(nameof(SequelNames))] string sequel)
    {
        var bus = new SpiWriter().Commands(InitWithoutPump + " AD 8B AF").DrawPages(Art(), column: 2);
        var time = bus.Last(0xAD);
        Sequels[sequel](bus);
        Assert.That(bus.Analyse(PumpedModule).Only("wrong-controller", Severity.Error, time).Count, Is.EqualTo(1));
    }

    [Test]
    public void Each_stretch_counts_once()
    {
        var bus = new SpiWriter().Commands(InitWithoutPump);
        for (var stretch = 0; stretch < 3; stretch++)
            bus.Commands("AF").DrawPages(Art()).DrawPages(Art(1)).Commands("AE");
        var finding = bus.Analyse(PumpedModule).Only("charge-pump-off", Severity.Error, bus.TimesOf(0xAF)[0]);
        Assert.That(finding.Count, Is.EqualTo(3));
    }

    [TestCase("DA 02", "DA 12", "com-pins-mismatch", 60e6)]
    [TestCase("8D 10", "8D 14", "charge-pump-off", 300e6)]
    public void A_state_that_is_shown_for_a_while_counts_though_it_is_mended(
        string mistake,
        string remedy,
        string id,
        double wait
    )
    {
        var bus = Working().Commands(mistake);
        var time = bus.Writes[^1].FirstByteTime;
        bus.Wait(wait).Commands(remedy);
        Assert.That(bus.Analyse(PumpedModule).Only(id, Severity.Error, time).Count, Is.EqualTo(1));
    }

    // Commands are separated by commas. A number of milliseconds is a wait.
    [TestCase("AF, 100 ms, D5 80, A8 3F, DA 02, A1, C8, DA 12, 8D 14, draw")]
    [TestCase(InitWithoutPump + ", AF, clear, 8D 14, draw")]
    [TestCase("AF, 5 ms, " + Init + ", AF, draw")]
    [TestCase(Init + ", AF, draw, C0, 10 ms, A0, draw")]
    [TestCase(Init + ", AF, draw, A0, draw, C0, 300 ms")]
    [TestCase(Init + ", A5, AF, clear, draw, 1000 ms, A4, draw")]
    [TestCase(Init + ", AF, draw, 8D 10, AE, 300 ms, AF, 8D 14, draw")]
    [TestCase(Init + ", AF, draw, 8D 10, 100 ms, clear, AE")]
    public void The_habits_of_working_drivers_raise_nothing(string steps)
    {
        var bus = new SpiWriter().Reset();
        foreach (var step in steps.Split(", "))
        {
            if (step is "draw" or "clear")
                bus.DrawPages(step == "draw" ? Art() : new Canvas(128, 64));
            else if (step.EndsWith(" ms", StringComparison.Ordinal))
                bus.Wait(1e6 * int.Parse(step[..^" ms".Length], provider: null));
            else
                bus.Commands(step);
        }

        Assert.That(bus.Analyse(PumpedModule).Problems(), Is.Empty);
    }

    [TestCase("AF, D5 80, A8 3F, A1, C8, DA 12, 81 CF, 8D 14")]
    [TestCase("AE, D5 80, A8 3F, A1, C8, DA 02, DA 12, 8D 14, AF")]
    public void A_capture_that_ends_inside_a_setup_raises_nothing(string setup)
    {
        var bus = new I2cWriter().Reset();
        foreach (var command in setup.Split(", "))
            Assert.That(bus.Wait(1e6).Commands(command).Wait(9e5).Analyse(PumpedModule).Problems(), Is.Empty, command);
    }

    [Test]
    public void A_capture_that_ends_after_the_clearing_raises_nothing()
    {
        var bus = new SpiWriter().Commands(Init).DrawPages(new Canvas(128, 64)).Wait(50e6);
        Assert.That(bus.Analyse().Problems(), Is.Empty);
    }

    [Test]
    public void A_restart_in_the_first_picture_raises_nothing()
    {
        var bus = new SpiWriter().Reset().Commands(Init).DrawPages(Art(height: 32)).Wait(10e6).Reset().ShowArt();
        Assert.That(bus.Analyse().Problems(), Is.Empty);
    }
}
