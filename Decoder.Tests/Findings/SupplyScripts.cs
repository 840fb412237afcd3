using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

internal static class SupplyScripts
{
    private const double FullWait = 101e6;

    private static readonly CaptureOptions VccLast = new() { Module = "AOM12864A0-0.96WW" };

    [Raises("traffic-while-unpowered", Severity.Error)]
    public static Trace SetupBeforeTheSupply(bool fault)
    {
        var bus = new SpiWriter();
        if (!fault)
            bus.Line("VDD", true).Wait(1e6);
        bus.Commands(Init + " AF").Line("VDD", true).Wait(1e6).DrawPages(Art());
        return new Trace(bus.Analyse(), bus.FirstByteTime(), Count: bus.Writes[0].Bytes.Length);
    }

    [Raises("traffic-while-unpowered", Severity.Warning)]
    public static Trace PollingAnUnpoweredChip(bool fault)
    {
        const int Tries = 3;
        var bus = (I2cWriter)Working(BusKind.I2c).PowerDown();
        var start = bus.Now;
        bus.Address = fault ? 0x3C : 0x68;
        for (var i = 0; i < Tries; i++)
            bus.Raw([], acknowledged: false);
        bus.Address = 0x3C;
        bus.Line("VDD", true).Wait(1e6).ShowArt();
        return new Trace(bus.Analyse(), start, Tries);
    }

    [Raises("no-setup-after-reset", Severity.Error)]
    public static Trace DrawingOnAfterTheSupplyReturns(bool fault)
    {
        var bus = Working(BusKind.I2c).Commands("AE 8D 10").Wait(FullWait);
        var fall = bus.Now;
        bus.Line("VDD", false).Wait(1e6).Line("VDD", true).Wait(1e6);
        if (fault)
            bus.DrawPages(Art());
        else
            bus.ShowArt();
        return new Trace(bus.Analyse(), fall);
    }

    [Raises("power-up-sequence", Severity.Warning)]
    public static Trace VccBeforeTheSetup(bool fault)
    {
        var bus = new SpiWriter().Line("VDD", true).Wait(1e6);
        var rise = bus.Now;
        bus.Line("VCC", true).Wait(FullWait).ShowArt();
        return new Trace(bus.Analyse(fault ? VccLast : Detected), rise);
    }

    [Raises("power-up-sequence", Severity.Warning)]
    public static Trace VccBeforeTheClearing(bool fault)
    {
        var bus = new SpiWriter().Line("VDD", true).Wait(1e6).Commands(Init);
        if (!fault)
            bus.DrawPages(Art());
        var rise = bus.Now;
        bus.Line("VCC", true).Wait(FullWait).DrawPages(Art()).Commands("AF");
        return new Trace(bus.Analyse(VccLast), rise);
    }

    [Raises("power-down-sequence", Severity.Warning)]
    public static Trace ResFallsJustBeforeVdd(bool fault)
    {
        var bus = Working().Commands(fault ? "E3" : "AE 8D 10").Wait(FullWait).Line("RES", false).Wait(1e4);
        var fall = bus.Now;
        bus.Line("VDD", false).Wait(1e6);
        return new Trace(bus.Analyse(), fall);
    }

    [Raises("reset-guessed", Severity.Note)]
    public static Trace SecondPulseOnAnUnnamedLine(bool fault)
    {
        var bus = new SpiWriter();
        var firstFall = bus.Now;
        bus.Reset().ShowArt().Reset();
        if (fault)
            bus.DrawPages(Art(1));
        else
            bus.ShowArt();
        return new Trace(bus.AnalyseWithGuessedReset(), firstFall, Count: 2);
    }

    /// <summary>Switches the display and VDD off as the specifications ask.</summary>
    public static BusWriter PowerDown(this BusWriter bus) =>
        bus.Commands("AE 8D 10").Wait(FullWait).Line("VDD", false).Wait(1e6);
}
