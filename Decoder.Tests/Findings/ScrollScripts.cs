using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

internal static class ScrollScripts
{
    private const string Sideways = "26 00 00 00 07 00 FF";
    private const string StartScrolling = Sideways + " 2F";
    private const string Upwards = "29 00 00 00 07 01";

    [Raises("write-while-scrolling", Severity.Error)]
    public static Trace DrawingWithoutStopping(bool fault)
    {
        var bus = Working().Commands(fault ? StartScrolling : StartScrolling + " 2E").DrawPages(Art());
        return new Trace(bus.Analyse(), bus.DataWrites()[^Pages].FirstByteTime, Count: Pages);
    }

    [Raises("setup-while-scrolling", Severity.Note)]
    public static Trace TurningWithoutStopping(bool fault)
    {
        var stop = fault ? "" : "2E";
        var bus = Working().Commands($"{StartScrolling} {stop} 27 00 00 00 07 00 FF 2F");
        return new Trace(bus.Analyse(), bus.Last(0x27));
    }

    [Raises("scroll-without-setup", Severity.Warning)]
    public static Trace StartAlone(bool fault)
    {
        var bus = Working().Commands(fault ? "2F" : StartScrolling + " 2E 2F");
        return new Trace(bus.Analyse(), bus.Last(0x2F));
    }

    [Raises("scroll-without-setup", Severity.Warning)]
    public static Trace StartAloneUnlessTheCaptureIsLate(bool fault)
    {
        var bus = fault ? Working() : new SpiWriter().DrawPages(Art()).DrawPages(Art(1));
        bus.Commands("2F");
        return new Trace(bus.Analyse(), bus.Last(0x2F));
    }

    [Raises("no-redraw-after-scroll", Severity.Note)]
    public static Trace StoppedAndLeft(bool fault)
    {
        var bus = Working().Commands(StartScrolling).Wait(100e6).Commands("2E");
        if (!fault)
            bus.DrawPages(Art());
        bus.Wait(300e6);
        return new Trace(bus.Analyse(), bus.Last(0x2E));
    }

    [Raises("invalid-argument", Severity.Error)]
    public static Trace AreaBeyondTheMuxRatio(bool fault)
    {
        var bus = Working().Commands($"A3 10 {(fault ? "31" : "30")} {Upwards} 2F");
        return new Trace(bus.Analyse(Ssd1306), bus.Last(0xA3));
    }

    [Raises("invalid-argument", Severity.Warning)]
    public static Trace AreaBeyondTheMuxRatioButUnused(bool fault)
    {
        var bus = Working().Commands($"A3 10 {(fault ? "31" : "30")} {StartScrolling}");
        return new Trace(bus.Analyse(Ssd1306), bus.Last(0xA3));
    }

    [Raises("invalid-argument", Severity.Error)]
    public static Trace StepAsLargeAsTheArea(bool fault)
    {
        var bus = Working().Commands($"A3 00 10 29 00 00 00 07 {(fault ? "10" : "0F")} 2F");
        return new Trace(bus.Analyse(Ssd1306), bus.Last(0x29));
    }

    [Raises("invalid-argument", Severity.Error)]
    public static Trace StartLineOutsideTheArea(bool fault)
    {
        var bus = Working().Commands($"A3 00 10 {(fault ? "50" : "4F")} {Upwards} 2F");
        return new Trace(bus.Analyse(Ssd1306), bus.Last(0x50));
    }
}
