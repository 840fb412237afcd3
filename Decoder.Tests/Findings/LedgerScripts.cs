using OledTrace.Synthesis;

namespace OledTrace.Tests.Findings;

internal static class LedgerScripts
{
    [Raises("undecoded-traffic", Severity.Warning)]
    public static Trace BytesWithoutStart(bool fault)
    {
        var bus = (I2cWriter)Working(BusKind.I2c);
        var firstClock = bus.Now + bus.StartHold + bus.Low;
        (fault ? bus.StartWithClockFirst() : bus.Start()).Byte(0x50 << 1).Byte(0x12).Stop();
        return new Trace(bus.Analyse(), firstClock);
    }

    [Raises("transfer-repaired", Severity.Note)]
    public static Trace DipAtStart(bool fault)
    {
        var bus = (I2cWriter)Working(BusKind.I2c);
        var start = bus.Now;
        bus.Commands("A6");
        if (fault)
            bus.DipClock(start);
        return new Trace(bus.Analyse(), start);
    }
}
