using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

internal static class CommandScripts
{
    [Raises("argument-sent-as-data", Severity.Error)]
    public static Trace ContrastWithDcHigh(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " 81").Write([0x7F], isData: fault);
        bus.Commands("AF").DrawPages(Art());
        return new Trace(bus.Analyse(), bus.Last(0x81));
    }

    [Raises("commands-sent-as-data", Severity.Warning)]
    public static Trace WindowAsPixels(bool fault)
    {
        const int Times = 3;
        var bus = Working(BusKind.I2c);
        var start = bus.Now;
        for (var i = 0; i < Times; i++)
            bus.Data(fault ? [0x21, 0, 0x7F, 0x22, 0, 7] : [0x21, 0x21, 0x3F, 0x21, 0x21, 0]);
        return new Trace(bus.Analyse(), start, Times);
    }

    [Raises("dc-stuck-low", Severity.Error)]
    public static Trace PixelsAsCommands(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " 20 00 AF").Write(Art().Bytes(), isData: !fault);

        // The picture begins with its border, FF, which is no command.
        return new Trace(bus.Analyse(), bus.Writes[^1].FirstByteTime);
    }

    [Raises("invalid-argument", Severity.Error)]
    public static Trace MuxRatioTooLow(bool fault)
    {
        var bus = Working().Commands(fault ? "A8 07" : "81 00 22 00 FF D3 40");
        return new Trace(bus.Analyse(Ssd1306), bus.Last(0xA8));
    }

    [Raises("invalid-argument", Severity.Error)]
    public static Trace MuxRatioTooLowThreeTimes(bool fault)
    {
        var bus = Working().Commands(fault ? "A8 07 A8 07 A8 03" : "A8 3F A8 3F A8 3F");
        return new Trace(bus.Analyse(Ssd1306), bus.Writes[^1].FirstByteTime, Count: 3);
    }

    [Raises("invalid-argument", Severity.Error)]
    public static Trace WindowEndsBeforeItStarts(bool fault)
    {
        var bus = Working().Commands(fault ? "21 40 10" : "21 00 FF");
        return new Trace(bus.Analyse(Ssd1306), bus.Last(0x21));
    }

    [Raises("unlisted-argument", Severity.Note)]
    public static Trace UnlistedVcomh(bool fault)
    {
        var bus = Working().Commands(fault ? "DB 40" : "DB 30");
        return new Trace(bus.Analyse(), bus.Last(0xDB));
    }

    [Raises("unknown-command", Severity.Warning)]
    public static Trace ArgumentWithoutOpcode(bool fault)
    {
        var bus = Working().Commands(fault ? "CF" : "E3");
        return new Trace(bus.Analyse(Ssd1306), bus.Last(0xCF));
    }

    [Raises("invalid-argument", Severity.Error)]
    public static Trace PixelsOnAPagePastTheEnd(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " AF").DrawPages(Art(), column: 2).Commands("B8 10 02");
        if (!fault)
            bus.Commands("B0");
        bus.Data(Art().Page(0));
        return new Trace(bus.Analyse(Ch1116Module), bus.Last(0xB8));
    }

    [Raises("traffic-while-locked", Severity.Warning)]
    public static Trace DrawingWithoutUnlocking(bool fault)
    {
        var bus = Working().Commands(fault ? "FD 16" : "FD 16 FD 12");
        var earlierWrites = bus.Writes.Count;
        bus.DrawPages(Art());
        var ignored = bus.Writes[earlierWrites..];
        var analysis = bus.Analyse(new CaptureOptions { Controller = "ssd1309" });
        return new Trace(analysis, ignored[0].FirstByteTime, ignored.Sum(write => write.Bytes.Length));
    }

    [Raises("readback-mismatch", Severity.Warning)]
    public static Trace BorderReadsBackWrong(bool fault)
    {
        const byte Dummy = 0x12;
        var bus = (ParallelWriter)Working(BusKind.Parallel8080).Commands("B0 00 10");
        var secondRead = bus.Now + bus.ReadWidth + bus.ReadGap;
        bus.Read(fault ? [Dummy, 0x7F] : [Dummy, 0xFF], isData: true);
        return new Trace(bus.Analyse(), secondRead);
    }
}
