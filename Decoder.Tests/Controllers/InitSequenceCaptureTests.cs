using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Controllers;

/// <summary>Whether an init sequence that does not begin with Display Off counts as captured.</summary>
internal sealed class InitSequenceCaptureTests
{
    private const double Silence = 20e6;
    private const string WithoutRemap = "00 20 10 B0 00 10 40 81 FF A6 A8 3F A4 D3 00 D5 F0 D9 22 DA 12 DB 20 8D 14 AF";

    [TestCase(0, "C8 A1 A8 3F 8D 14 AF", ExpectedResult = true)]
    [TestCase(Silence, "A8 3F 8D 14 AF", ExpectedResult = true)]
    [TestCase(Silence, WithoutRemap, ExpectedResult = true)]
    [TestCase(0, WithoutRemap, ExpectedResult = false)]
    [TestCase(0, "A8 3F 8D 14 AF", ExpectedResult = false)]
    [TestCase(Silence, "8D 14 AF", ExpectedResult = false)]
    [TestCase(Silence, "D3 00 40 8D 14 20 02 A1 C8 DA 12 81 8F D9 F1 DB 40 A4 A6 AF", ExpectedResult = false)]
    public bool It_is_captured_if_nothing_can_be_missing(double silence, string commands)
    {
        var bus = new I2cWriter().Wait(silence).Commands(commands).DrawPages(Art());

        return bus.Analyse().Detected.Display.AssumedStart is null;
    }

    [Test]
    public void The_usual_gap_of_a_slow_driver_is_no_silence()
    {
        var bus = new I2cWriter();
        foreach (var command in "A8 3F 8D 14 AF".Split(' '))
            bus.Wait(2e6).Commands(command);

        Assert.That(bus.DrawPages(Art()).Analyse().Detected.Display.AssumedStart, Is.Not.Null);
    }
}
