using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

internal static class AddressingScripts
{
    private const string WholeWindow = "21 00 7F 22 00 07";
    private const int Frames = 4;

    [Raises("wrong-controller", Severity.Error)]
    public static Trace WindowOnAChipWithPagesOnly(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " 20 00 AF");
        if (fault)
            bus.DrawWindow(Art());
        else
            bus.DrawPages(Art(), column: 2);
        return new Trace(bus.Analyse(Ch1116Module), bus.Last(0x20));
    }

    [Raises("wrong-controller", Severity.Error)]
    public static Trace Sh1106DriverOnAnSsd1306(bool fault)
    {
        var bus = new SpiWriter().Commands(InitWithoutPump + (fault ? " AD 8B" : " AD 8B 8D 14"));
        bus.DrawPages(Art(), column: fault ? 2 : 0).Commands("AF");
        return new Trace(bus.Analyse(Ssd1306), bus.Last(0xAD));
    }

    [Raises("column-offset", Severity.Error)]
    public static Trace RowsStartLeftOfTheGlass(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " AF").DrawPages(Art(), column: fault ? 0 : 2);
        return new Trace(bus.Analyse(Ch1116Module), bus.FirstPixel(), Count: Pages);
    }

    [Raises("column-offset", Severity.Error)]
    public static Trace RowsStartInsideTheGlass(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " AF").DrawPages(Art(), column: 2);
        return new Trace(bus.Analyse(fault ? Ssd1306 : Detected), bus.FirstPixel(), Count: Pages);
    }

    [Raises("column-overflow", Severity.Note)]
    public static Trace RowLongerThanTheRam(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " B0 00 10").Data(Filled(fault ? 140 : 132)).Commands("AF");
        return new Trace(bus.Analyse(Ch1116Module), bus.FirstPixel());
    }

    [Raises("wrong-addressing-mode", Severity.Error)]
    public static Trace FrameInPageMode(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " B0 00 10").Data(Filled(fault ? 1024 : 264)).Commands("AF");
        return new Trace(bus.Analyse(Ssd1306), bus.FirstPixel());
    }

    [Raises("mixed-addressing", Severity.Note)]
    public static Trace PageCommandsInHorizontalMode(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + (fault ? " 20 00" : " 20 02")).DrawPages(Art()).Commands("AF");

        // Three commands place each page. Those before the first pixels count as set-up.
        return new Trace(bus.Analyse(), bus.Last(0xB1), Count: 3 * (Pages - 1));
    }

    [Raises("frame-size-mismatch", Severity.Warning)]
    public static Trace WindowTwiceAsLargeAsAFrame(bool fault)
    {
        var lastPage = fault ? "07" : "03";
        var bus = new SpiWriter().Commands($"{Init} A8 1F DA 02 20 00 22 00 {lastPage} AF");
        for (var frame = 0; frame < Frames; frame++)
            bus.Data(Filled(512)).Wait(5e6);
        return InnerFrames(bus);
    }

    [Raises("incomplete-frame", Severity.Warning)]
    public static Trace FramesStopInsideARow(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " 20 00 AF");
        if (!fault)
            bus.DrawWindow(Art());
        for (var frame = 0; frame < Frames; frame++)
            bus.Commands(WholeWindow).Data(Filled(fault ? 700 : 512));
        return InnerFrames(bus);
    }

    [Raises("no-pixel-data", Severity.Warning)]
    public static Trace WindowsWithoutPixels(bool fault)
    {
        var bus = new I2cWriter().Commands(Init + " 20 00 AF");
        for (var frame = 0; frame < (fault ? Frames : 1); frame++)
            bus.Commands(WholeWindow);

        // It is one fault of the whole traffic, which begins with a control byte.
        return new Trace(bus.Analyse(), bus.Writes[0].TimeOfByte(-1));
    }

    [Raises("pointer-never-set", Severity.Note)]
    public static Trace FramesWithoutAWindow(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " 20 00 AF");
        for (var frame = 0; frame < 3; frame++)
        {
            if (!fault)
                bus.Commands(WholeWindow);
            bus.Data(Art().Bytes());
        }

        return new Trace(bus.Analyse(), bus.FirstPixel());
    }

    /// <summary>A frame's size is a fault once it repeats, and the capture's end may have cut the last one.</summary>
    private static Trace InnerFrames(BusWriter bus) =>
        new(bus.Analyse(), bus.DataWrites()[1].FirstByteTime, Count: Frames - 2);
}
