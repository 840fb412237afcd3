using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Findings;

internal static class ResetScripts
{
    [Raises("reset-too-short", Severity.Warning)]
    public static Trace PulseOfOneMicrosecond(bool fault)
    {
        var bus = new SpiWriter();
        var fall = bus.Now;
        bus.Reset(fault ? 1000 : 4000).ShowArt();
        return new Trace(bus.Analyse(), fall);
    }

    [Raises("traffic-during-reset", Severity.Error)]
    public static Trace SetupBeforeRelease(bool fault)
    {
        var bus = new SpiWriter().Line("RES", false).Wait(9000).Line("RES", !fault);
        bus.Commands(Init + " AF").Line("RES", true).DrawPages(Art());
        return new Trace(bus.Analyse(), bus.FirstByteTime(), Count: bus.Writes[0].Bytes.Length);
    }

    [Raises("no-reset-pulse", Severity.Note)]
    public static Trace ResetStaysHigh(bool fault)
    {
        var bus = new SpiWriter();
        if (!fault)
            bus.Reset();
        bus.Waveform.AddLine(fault ? "RES" : "other", initial: true);
        bus.ShowArt();
        return new Trace(bus.Analyse(), bus.FirstByteTime());
    }

    [Raises("no-setup-after-reset", Severity.Error)]
    public static Trace DrawingOnAfterReset(bool fault)
    {
        var bus = Working();
        var fall = bus.Now;
        if (fault)
            bus.Reset();
        else
            bus.Commands("AE").Wait(1e6).Commands("AF");
        bus.DrawPages(Art(1)).Wait(1e6);
        return new Trace(bus.Analyse(), fall);
    }

    [Raises("display-never-on", Severity.Error)]
    public static Trace NoDisplayOn(bool fault)
    {
        var bus = new SpiWriter().Commands(Init).DrawPages(Art()).Commands(fault ? "A4" : "AF AE");
        return new Trace(bus.Analyse(), bus.FirstPixel());
    }

    [Raises("display-on-before-clear", Severity.Note)]
    public static Trace DisplayOnEndsTheSetup(bool fault)
    {
        var bus = new SpiWriter().Commands(fault ? Init + " AF" : Init).DrawPages(Art()).Commands("AF");
        return new Trace(bus.Analyse(), bus.TimesOf(0xAF)[0]);
    }

    [Raises("repeated-setup", Severity.Note)]
    public static Trace SetupBeforeEveryFrame(bool fault)
    {
        const int Repeats = 3;
        var setup = fault ? Init : Init["AE".Length..];
        var bus = Working();
        for (var i = 0; i < Repeats; i++)
            bus.Commands(setup + " AF").DrawPages(Art());
        return new Trace(bus.Analyse(), bus.TimesOf(0xAF)[1], Repeats);
    }
}
