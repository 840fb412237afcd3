using OledTrace.Basics;
using OledTrace.Synthesis;

namespace OledTrace.Tests.Findings;

internal static class PictureScripts
{
    private const string Horizontal = Init + " 20 00 AF";
    private const string Window = "21 00 7F 22 00 07";
    private const double Rest = 100e6;

    private static Canvas Sign => new Canvas(128, 64).Text(1, 2, "LARGE 42", 4).Text(3, 35, "OK GO.", 5);

    [Raises("ram-never-cleared", Severity.Warning)]
    public static Trace TextWithoutClearing(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + " AF");
        if (!fault)
            bus.DrawPages(new Canvas(128, 64));
        bus.Commands("B1 00 10").Data(Art().Page(1).AsSpan(0, 50)).Wait(Rest);
        return new Trace(bus.Analyse(), bus.Last(0xAF));
    }

    [Raises("row-major-pixels", Severity.Warning)]
    public static Trace RowsOfBytes(bool fault) => Frame(fault ? Sign.RowBytes() : Sign.Bytes());

    [Raises("reversed-pixel-bits", Severity.Warning)]
    public static Trace TopPixelInTopBit(bool fault) =>
        Frame(fault ? Array.ConvertAll(Art().Bytes(), Bits.Reversed) : Art().Bytes());

    [Raises("wrong-stride", Severity.Warning)]
    public static Trace BufferOfWiderChip(bool fault) =>
        Frame(new Canvas(fault ? 132 : 128, 64).Text(1, 2, "WIDE TEXT", 4).Text(3, 35, "BY 132 X", 5).Bytes()[..1024]);

    [Raises("wrong-byte-direction", Severity.Warning)]
    public static Trace PagesInVerticalMode(bool fault) => Frame(fault ? Sign.Bytes() : Sign.ColumnBytes(), "20 01");

    [Raises("interleaved-writers", Severity.Warning)]
    public static Trace IconCutsIntoPage(bool fault)
    {
        var bus = Working().Commands("B1 00 10");
        var page = Art(1).Page(1);
        bus.Data(fault ? page[..72] : page);
        var cut = bus.Writes[^1].FirstByteTime;
        bus.Commands("B7 00 17").Data(Filled(16));
        if (fault)
            bus.Data(page.AsSpan(72));
        return new Trace(bus.Commands("B2 00 10").Data(Art(1).Page(2)).Analyse(), cut);
    }

    [Raises("length-byte-in-data", Severity.Error)]
    public static Trace BlockWrites(bool fault)
    {
        var bus = new I2cWriter().Commands(Horizontal).Commands(Window);
        foreach (var piece in (fault ? Art().Bytes() : Filled(1024, 31)).Chunk(32))
            bus.Data(fault ? [(byte)piece.Length, .. piece] : piece);
        return new Trace(bus.Analyse(), bus.DataWrites()[0].Start, Count: 32);
    }

    [Raises("argument-missing", Severity.Error)]
    public static Trace ScrollSetupStopsShort(bool fault)
    {
        var bus = Working().Commands("26 00").Wait(fault ? Rest : 1e5);
        return new Trace(bus.Analyse(), bus.Last(0x26));
    }

    [Raises("argument-missing", Severity.Error)]
    public static Trace ContrastSwallowsDisplayOn(bool fault)
    {
        var bus = new SpiWriter().Commands(Init + (fault ? " 81 AF" : " 81 AF AF")).DrawPages(Art()).Wait(Rest);
        return new Trace(bus.Analyse(), bus.Last(0x81));
    }

    [Raises("argument-missing", Severity.Error)]
    public static Trace PixelsFollowHalfAWindow(bool fault)
    {
        var bus = new SpiWriter().Commands(Horizontal).Commands(fault ? "21 00 7F 22 00" : Window).Data(Art().Bytes());
        return new Trace(bus.Analyse(), bus.Last(0x22));
    }

    [Raises("unusual-drive", Severity.Note)]
    public static Trace SlowRefresh(bool fault)
    {
        var bus = Working().Commands(fault ? "D5 83" : "D5 F0").Wait(5 * Rest).DrawPages(Art(1));
        return new Trace(bus.Analyse(), bus.Last(0xD5));
    }

    [Raises("scroll-columns", Severity.Note)]
    public static Trace ScrollFillerIsOne(bool fault)
    {
        var bus = Working().Commands($"26 00 00 00 07 {(fault ? "01" : "00")} FF 2F");
        return new Trace(bus.Analyse(Ssd1306), bus.Last(0x26));
    }

    private static Trace Frame(byte[] bytes, string mode = "20 00")
    {
        var bus = new SpiWriter().Commands($"{Init} {mode} AF").Commands(Window).Data(bytes);
        var lastClock = bus.Writes[^1].TimeOfByte(bytes.Length) - 1000;
        return new Trace(bus.Wait(Rest).Analyse(), lastClock);
    }
}
