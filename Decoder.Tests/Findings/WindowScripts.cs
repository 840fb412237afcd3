using OledTrace.Synthesis;
using OledTrace.Synthesis.Bench;
using OledTrace.Tests.Support;
using static OledTrace.Synthesis.ShadedDriver;

namespace OledTrace.Tests.Findings;

/// <summary>The faults of drivers for grey and colour chips.</summary>
internal static class WindowScripts
{
    [Raises("argument-sent-as-command", Severity.Error)]
    public static Trace ArgumentsWithDcLow(bool fault)
    {
        var bus = Ssd1351.SetUp(new SpiWriter());
        (Ssd1351 with { ArgumentsAreData = !fault }).Send(bus, "C7 0A");
        Ssd1351.Send(Ssd1351.Draw(bus, Ssd1351.Scene()), "AF");
        return new Trace(bus.Analyse(), bus.Last(0xC7));
    }

    [Raises("argument-sent-as-data", Severity.Error)]
    public static Trace ArgumentWithDcHigh(bool fault)
    {
        var bus = Ssd1327.SetUp(new SpiWriter());
        (Ssd1327 with { ArgumentsAreData = fault }).Send(bus, "81 60");
        Ssd1327.Send(Ssd1327.Draw(bus, Ssd1327.Scene()), "AF");
        return new Trace(bus.Analyse(), bus.Last(0x81));
    }

    [Raises("argument-missing", Severity.Error)]
    public static Trace OneContrastOfThree(bool fault)
    {
        var bus = Ssd1351.Send(Ssd1351.Show(new SpiWriter()), fault ? "C1 80, A6" : "C1 80 80 80, A6");
        return new Trace(bus.Analyse(), bus.Last(0xC1));
    }

    [Raises("no-write-command", Severity.Error)]
    public static Trace PixelsStraightAfterTheWindow(bool fault)
    {
        var driver = fault ? Ssd1322 with { WriteCommand = "" } : Ssd1322;
        var bus = driver.Send(driver.SetUp(new SpiWriter()), "AF");
        var firstPixel = driver
            .Draw(bus, driver.Scene(), bandRows: 8)
            .DataWrites()
            .Find(write => write.Bytes.Length > 100);
        return new Trace(bus.Wait(100e6).Analyse(), firstPixel.FirstByteTime, Count: 8);
    }

    [Raises("extra-argument", Severity.Note)]
    public static Trace RemapOfARelative(bool fault)
    {
        var bus = Ssd1351.Send(Ssd1351.Show(new SpiWriter()), fault ? "A0 74 11" : "A0 74");
        return new Trace(bus.Analyse(), bus.Writes[^1].TimeOfByte(1));
    }

    [Raises("command-barred", Severity.Error)]
    public static Trace SetUpWithoutUnbarring(bool fault)
    {
        var driver = fault
            ? Ssd1351 with
            {
                Setup = Ssd1351.Setup.Replace("FD B1,", "", StringComparison.Ordinal),
            }
            : Ssd1351;
        var bus = driver.Show(new SpiWriter());
        return new Trace(bus.Analyse(), bus.Last(0xA2));
    }

    [Raises("pixel-cut-short", Severity.Warning)]
    public static Trace OneByteTooFew(bool fault)
    {
        var bus = Ssd1331.Address(Ssd1331.Show(new SpiWriter()), 0, 0, 4, 4).Data(Filled(fault ? 31 : 32));
        var start = bus.Writes[^1].FirstByteTime;
        return new Trace(bus.Commands("AF").Analyse(), start);
    }

    [Raises("window-beyond-ram", Severity.Error)]
    public static Trace ColumnsCountedInPixels(bool fault)
    {
        var bus = Ssd1322.Send(Ssd1322.Show(new SpiWriter()), "15 70 7F, 75 00 00, 5C").Data(Filled(fault ? 32 : 16));
        return new Trace(bus.Analyse(), bus.Writes[^1].FirstByteTime);
    }

    [Raises("window-beyond-ram", Severity.Error)]
    public static Trace WindowThatEndsBeforeItStarts(bool fault)
    {
        var bus = Ssd1327.Send(Ssd1327.Show(new SpiWriter()), "15 08 04, 75 00 00");
        if (fault)
            bus.Data([0xFF]);
        return new Trace(bus.Analyse(), bus.Writes[^1].FirstByteTime);
    }

    [Raises("column-offset", Severity.Error)]
    public static Trace WideGlassFromColumnZero(bool fault)
    {
        var bus = (fault ? Ssd1322 with { FirstColumn = 0 } : Ssd1322).Show(new SpiWriter());
        return new Trace(bus.Analyse(new() { Panel = "256x64" }), bus.DataWrites()[^1].FirstByteTime);
    }

    [Raises("all-pixels-off", Severity.Warning)]
    public static Trace NormalModeOfAnotherChip(bool fault)
    {
        var bus = (Ssd1327 with { Setup = Ssd1327.Setup + (fault ? ", A6" : ", A6, A4") }).Show(new SpiWriter());
        return new Trace(bus.Analyse(), bus.Last(0xA6));
    }

    [Raises("wrong-colour-order", Severity.Warning)]
    public static Trace ColourSwapLeftOff(bool fault)
    {
        var bus = (Ssd1351 with { Remap = fault ? "70" : "74" }).Show(new SpiWriter());
        return new Trace(bus.Analyse(new() { Panel = "128x128" }), bus.Last(0xA0));
    }

    [Raises("wrong-nibble-order", Severity.Warning)]
    public static Trace LowNibbleOnTheLeft(bool fault)
    {
        var bus = (Ssd1327 with { Remap = fault ? "53" : "51" })
            .Show(new SpiWriter(), Ssd1327.InShades(Gallery.Kinds["shapes"](new Dice(1), 128, 128)))
            .Wait(1e6);

        // It is known once the last pixel's eighth clock has risen.
        var pixels = bus.DataWrites()[^1];
        return new Trace(bus.Analyse(), pixels.TimeOfByte(pixels.Bytes.Length) - 1000);
    }

    [Raises("com-pins-mismatch", Severity.Error)]
    public static Trace SplitLeftOff(bool fault)
    {
        var bus = (Ssd1331 with { Remap = fault ? "52" : "72" }).Show(new SpiWriter());
        return new Trace(bus.Analyse(new() { Panel = "96x64" }), bus.Last(0xA0));
    }

    [Raises("display-never-on", Severity.Error)]
    public static Trace DrawingCommandsInTheDark(bool fault)
    {
        var bus = Ssd1331.SetUp(new SpiWriter());
        Ssd1331.Send(bus, "25 00 00 5F 3F, 21 00 00 5F 3F 3E 00 00" + (fault ? "" : ", AF")).Wait(400e6);
        return new Trace(bus.Analyse(), bus.Last(0x25));
    }
}
