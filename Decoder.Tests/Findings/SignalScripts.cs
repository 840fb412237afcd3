using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

internal static class SignalScripts
{
    private const int ClockLane = 0;

    [Raises("no-display-traffic", Severity.Error)]
    public static Trace AnotherDevice(bool fault)
    {
        var bus = new I2cWriter { Address = fault ? 0x50 : 0x3C }.Commands(Init);
        return new Trace(bus.Analyse(), At: 0);
    }

    [Raises("undersampled", Severity.Warning)]
    public static Trace SlowAnalyzer(bool fault)
    {
        var bus = Working();
        var rate = fault ? 2_300_000 : 6_000_000;
        return new Trace(bus.Analyse(Detected, rate), bus.FirstByteTime(), SampleRate: rate);
    }

    [Raises("spi-mode", Severity.Error)]
    public static Trace DataOnTheRisingEdge(bool fault)
    {
        var bus = new SpiWriter { Setup = fault ? 0 : 100 }.ShowArt();
        return new Trace(bus.Analyse(), bus.FirstByteTime());
    }

    [Raises("spi-mode", Severity.Error)]
    public static Trace DataAfterTheRisingEdge(bool fault)
    {
        var bus = new SpiWriter { Setup = fault ? -100 : 900 }.ShowArt();
        return new Trace(bus.Analyse(), bus.FirstByteTime());
    }

    [Raises("spi-mode", Severity.Error)]
    public static Trace LaterTransfersInAnotherMode(bool fault)
    {
        var bus = (SpiWriter)Working();

        // The look-alike moves the data as soon after a rise, but a cycle ahead, so the first bit is ready in time.
        (bus.Setup, bus.SelectSetup) = (fault ? -100 : 900, 1200);
        var first = bus.Now + bus.SelectSetup;
        bus.Data(Filled(16, 0x55)).Data(Filled(16, 0x55)).Data(Filled(16, 0x55));
        return new Trace(bus.Analyse(), first + 100, Count: 3);
    }

    [Raises("glitch", Severity.Warning)]
    public static Trace SpikeOnScl(bool fault) => Spiked(Working(BusKind.I2c), after: 5_000_000, deglitches: !fault);

    [Raises("glitch", Severity.Warning)]
    public static Trace SpikeOnSclk(bool fault) => Spiked(Working(), after: 3_000_000, deglitches: !fault);

    [Raises("partial-byte", Severity.Error)]
    public static Trace ByteAndAHalf(bool fault)
    {
        var bus = (SpiWriter)Working();
        var ninthClock = bus.Now + bus.SelectSetup + (8 * (bus.Low + bus.High));
        bus.Select().Bits(0xE3E, fault ? 12 : 1).Deselect();
        return new Trace(bus.Analyse(), ninthClock);
    }

    [Raises("dc-unsteady", Severity.Warning)]
    public static Trace DcChangesInsideTheByte(bool fault)
    {
        var bus = new SpiWriter { DcSetup = fault ? 2500 : 7500 }.ShowArt();

        // D/C# rises for the pixels of each page, and falls for the command after them.
        return new Trace(bus.Analyse(), bus.FirstPixel(), Count: 2 * Pages);
    }

    [Raises("chip-select-never-low", Severity.Warning)]
    public static Trace SteadyChipSelect(bool fault)
    {
        var bus = Working();
        var steady = bus.Waveform.AddLine("steady", initial: fault);
        var probed = bus.Waveform.Select([(0, "SCLK"), (1, "SDIN"), (3, "DC"), (steady, "CS")]);
        return new Trace(new Recording(probed, Rate).Analyse(), bus.FirstByteTime());
    }

    [Raises("chip-limit", Severity.Warning)]
    public static Trace HoldThatOnlyTheModuleAllows(bool fault)
    {
        const long FineRate = 500_000_000;
        var bus = new ParallelWriter(BusKind.Parallel8080) { DataHold = fault ? 12 : 30 };
        bus.Show(Chips.Ssd1315, Common, Art());
        var analysis = bus.Analyse(new CaptureOptions { Module = "AOM12864A0-0.96WW" }, FineRate);

        // The hold begins when the strobe ends. The finding counts limits, and only one is broken.
        return new Trace(analysis, bus.FirstByteTime() + bus.WriteWidth, SampleRate: FineRate);
    }

    /// <summary>Adds a 50 ns pulse to the first low phase of the clock after a time.</summary>
    private static Trace Spiked(BusWriter bus, double after, bool deglitches)
    {
        static bool IsLow(ulong levels) => ((levels >> ClockLane) & 1) == 0;

        var edges = bus.Waveform.Sample(rate: 1_000_000_000);
        var fromHigh = edges.SkipWhile(edge => edge.Time < after || IsLow(edge.Levels));
        var spike = fromHigh.First(edge => IsLow(edge.Levels)).Time + 250;
        bus.Waveform.Set(spike, ClockLane, true);
        bus.Waveform.Set(spike + 50, ClockLane, false);
        return new Trace(bus.Analyse(new CaptureOptions { DeglitchNanoseconds = deglitches ? 120 : null }), spike);
    }
}
