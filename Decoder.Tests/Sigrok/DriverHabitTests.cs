using OledTrace.Tests.Support;

namespace OledTrace.Tests.Sigrok;

[TestFixture("libsigrok")]
[TestFixture("sigrok-cli")]
[Explicit, Category("Slow")]
internal sealed class DriverHabitTests(string via) : StandInTest(via)
{
    private const string Ols = "ols:serialcomm=115200/8n1:conn=none";

    [TestCase("fx2lafw", "24MHz", "", "channels=F rate=24000000 limit=600000 ")]
    [TestCase("fx2lafw", "12MHz --channels 0-3,D9", "", "channels=20F ")]
    [TestCase("fx2lafw", "12MHz --channels 0-3,D9", "frames", "channels=20F ")]
    [TestCase("saleae-logic16", "20MHz --threshold 1.65V", "", "threshold=1.4-3.6 ")]
    [TestCase("saleae-logic16", "16MHz --config voltage_threshold=0.7-1.4", "", "threshold=0.7-1.4 ")]
    [TestCase("saleae-logic-pro", "10MHz", "", "limit=0 ")]
    [TestCase("dreamsourcelab-dslogic", "10MHz", "", "limit=600000 continuous=0 ")]
    [TestCase("kingst-la2016", "25MHz --config continuous=on", "", "continuous=1 ")]
    [TestCase(Ols, "20MHz", "", "rate=20000000 limit=600000 ")]
    public void Each_driver_gives_the_picture(string driver, string arguments, string quirk, string told)
    {
        var outcome = Live(driver, $"--samplerate {arguments} {Pins} --samples 600000 --save boot.sr", quirk);

        Assert.That(outcome.Status, Is.Zero, outcome.Error);
        Assert.That(outcome.Error, Does.Not.Contain("warning"));
        Assert.That(outcome.Output, Does.Contain("Firmware  pass"));
        Assert.That(Report, Does.Contain(told));
        Assert.That(Analyzer.Analyze(At("boot.sr")).Picture.Text(), Is.EqualTo(Art().Text()));
    }

    [TestCase("fx2lafw", "10MHz", "does not sample at 10 MHz.*20 kHz, 8 MHz, 12 MHz")]
    [TestCase("fx2lafw", "24MHz", "Too many channels for 24 MHz.*D0 to D7 with --channels")]
    [TestCase("fx2lafw", "8MHz --trigger D0=r", "has no trigger")]
    [TestCase("saleae-logic16", "24MHz --channels D0", "does not sample at 24 MHz")]
    [TestCase("saleae-logic16", "100MHz --channels D0-D3", "Too many channels.*at most 3 ")]
    [TestCase("saleae-logic16", "10MHz --threshold 5V", "0.7-1.4, 1.4-3.6 V")]
    [TestCase("saleae-logic-pro", "24MHz", "does not sample at 24 MHz.*2.5 MHz")]
    [TestCase("kingst-la2016", "24MHz", "does not sample at 24 MHz.*25 MHz")]
    [TestCase("dreamsourcelab-dslogic", "10MHz --config continuous=off", "does not stream")]
    [TestCase(Ols, "20MHz", "does not stream. Give --samples or --time")]
    [TestCase(Ols, "20MHz --samples 1500000 --channels D0,D8", "can store only 1000000 samples")]
    [TestCase(Ols, "20MHz --samples 100 --trigger D0=r", "conditions are 0, 1\\.")]
    [TestCase(Ols, "300MHz --samples 100", "from 10 Hz to 200 MHz")]
    [TestCase("ols", "20MHz", "found no device.*needs its port")]
    public void What_the_hardware_cannot_do_is_refused_before_it_starts(string driver, string arguments, string why)
    {
        AssertRefused(Live(driver, $"--samplerate {arguments}"), why);
        Assert.That(Report, Is.Empty);
    }

    [Test]
    public void A_rounded_rate_is_used_for_the_times_and_for_the_length()
    {
        var outcome = Live(Ols, $"--samplerate 24MHz {Pins} --time 20ms --save boot.sr");

        Assert.That(outcome.Error, Does.Contain("samples at 25 MHz, not at 24 MHz"));
        Assert.That(Report, Does.Contain("limit=500000 "));
        Assert.That(Run("info", At("boot.sr")).Output, Does.Contain("25 MHz"));
    }

    [Test]
    public void A_rate_that_changes_gives_no_verdict()
    {
        var outcome = Live("fx2lafw", $"--samplerate 8MHz {Pins} --samples 600000", "rate");

        AssertRefused(outcome, "changed its rate to 16 MHz");
        Assert.That(outcome.Output, Is.Empty);
    }

    [TestCase("fx2lafw", "8MHz", "limit=0 ")]
    [TestCase("fx2lafw", "8MHz --samples 5m", "limit=5000000 ")]
    [TestCase("fx2lafw", "8MHz --time 1s --deglitch 1ns", "limit=8000000 ")]
    [TestCase("saleae-logic-pro", "10MHz --samples 5m", "limit=0 ")]
    [TestCase("dreamsourcelab-dslogic", "10MHz", "limit=17179869184 continuous=1 ")]
    [TestCase("kingst-la2016", "10MHz", "limit=0 continuous=1 ")]
    public void An_end_that_was_not_asked_for_is_an_overrun(string driver, string arguments, string told)
    {
        var outcome = Live(driver, $"--samplerate {arguments} {Pins} --save boot.sr", "unplug");

        AssertRefused(outcome, $"Overrun: the analyzer stopped after {Working().Record().Samples} ");
        Assert.That(outcome.Output, Does.Contain("cut short").And.Not.Contain("pass"));
        Assert.That(Report, Does.Contain(told));
        Assert.That(Analyzer.Analyze(At("boot.sr")).Picture.Text(), Is.EqualTo(Art().Text()));
    }

    [TestCase("access", "no permission(.|\n)*0925:3881: LIBUSB_ERROR_ACCESS")]
    [TestCase("usb", "WinUSB for it with Zadig")]
    [TestCase("firmware", "install sigrok-firmware-fx2lafw(.|\n)*fx2lafw-saleae-logic.fw")]
    public void A_first_run_that_fails_says_why(string fault, string why) =>
        AssertRefused(Live("fx2lafw", "--samplerate 8MHz", fault), why);

    [Test]
    public void Warnings_are_passed_on_as_text()
    {
        var outcome = Live("fx2lafw", $"--samplerate 8MHz {Pins} --samples 600000", "warn");

        Assert.That(outcome.Status, Is.Zero, outcome.Error);
        Assert.That(outcome.Error, Does.Contain(@"Odd \u001B[31mtransfer 7."));
    }

    [Test]
    public void Only_USB_drivers_are_scanned_unasked()
    {
        Outcome List(string driver, string fault = "") => Finish(Launch(Prepare(driver, "--list-devices", fault)));

        Assert.That(List("fx2lafw").Output, Does.StartWith("fx2lafw - Demo device with 16 channels: D0 D1 "));
        AssertRefused(List("fx2lafw", "access"), "No analyzer was found. There is no permission");
        AssertRefused(List("beaglelogic"), "No analyzer was found");
    }
}
