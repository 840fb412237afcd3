using OledTrace.Synthesis;
using OledTrace.Tests.Support;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

/// <summary>
/// Rules that only one or two datasheets have, and faults that differ from a harmless twin by a value.
/// </summary>
internal static class DatasheetScripts
{
    private static readonly CaptureOptions ExternalVcc = new() { Module = "AOM12832A1-2.23WW" };

    [Raises("required-command-missing", Severity.Warning)]
    public static Trace Ssd1331WithoutAd(bool fault) =>
        Changed(ShadedDriver.Ssd1331, "AD 8E,", fault ? "" : "AD 8E,", 0xAF);

    [Raises("required-command-missing", Severity.Warning)]
    public static Trace Ssd1325WithAdAsAfterReset(bool fault) =>
        Changed(ShadedDriver.Ssd1325, "AD 02", fault ? "AD 03" : "AD 02", 0xAF);

    [Raises("required-command-missing", Severity.Note)]
    public static Trace Ssd1351OnWithoutItsRegulator(bool fault) =>
        Changed(ShadedDriver.Ssd1351, "AB 01", fault ? "AB 00" : "AB 00, AB 01", 0xAF);

    [Raises("required-command-missing", Severity.Note)]
    public static Trace Ssd1322GreyTableNeverEnabled(bool fault) =>
        Changed(ShadedDriver.Ssd1322, "B9", $"B8 {Greys} B4{(fault ? "" : ", 00")}", 0xAF);

    [Raises("invalid-argument", Severity.Warning)]
    public static Trace Ssd1322GreyTableBeyond180(bool fault) =>
        Changed(ShadedDriver.Ssd1322, "B9", $"B8 {Greys} {(fault ? "B5" : "B4")}, 00", 0xB8);

    [Raises("invalid-argument", Severity.Warning)]
    public static Trace Ssd1322GreyTableThatFalls(bool fault) =>
        Changed(ShadedDriver.Ssd1322, "B9", $"B8 {Greys} {(fault ? "0D" : "0E")}, 00", 0xB8);

    [Raises("invalid-argument", Severity.Warning)]
    public static Trace Ssd1351WithoutSecondPreCharge(bool fault) =>
        Changed(ShadedDriver.Ssd1351, "B5 00", fault ? "B6 00" : "B6 01", 0xB6);

    [Raises("unlisted-argument", Severity.Note)]
    public static Trace Ssd1351WithInternalVsl(bool fault) =>
        Changed(ShadedDriver.Ssd1351, "B5 00", fault ? "B4 A2 B5 55" : "B4 A0 B5 55", 0xB4);

    [Raises("argument-sent-as-data", Severity.Warning)]
    public static Trace LostOffsetThatIsInForce(bool fault)
    {
        var bus = new SpiWriter().Commands(Init);
        if (fault)
            bus.Commands("D3").Data([0x00]);
        bus.DrawPages(Art()).Commands("AF");
        return new Trace(bus.Analyse(), bus.Last(0xD3));
    }

    [Raises("display-never-on", Severity.Error)]
    public static Trace SecondInitWithoutAf(bool fault)
    {
        var bus = Working().Wait(1e7).Commands("AE").Wait(1e7).Commands(Init);
        var writes = bus.DataWrites().Count;
        bus.DrawPages(Art(1)).Commands(fault ? "E3" : "AF").Wait(1e8);
        return new Trace(bus.Analyse(), bus.DataWrites()[writes].FirstByteTime);
    }

    [Raises("power-up-sequence", Severity.Error)]
    public static Trace VccThatNeverComes(bool fault)
    {
        var bus = new SpiWriter();
        var vcc = bus.Waveform.AddLine("VCC", false);
        bus.Commands(InitWithoutPump).DrawPages(Art());
        bus.Waveform.Set(bus.Now, vcc, !fault);
        bus.Wait(101e6).Commands("AF").Wait(1e8);
        var analysis = bus.Analyse(Ssd1306);
        return new Trace(analysis, bus.Last(0xAF));
    }

    [Raises("undervoltage", Severity.Warning)]
    public static Trace VccOf5Volts(bool fault) => WithVcc(fault ? 5 : 12);

    [Raises("overvoltage", Severity.Warning)]
    public static Trace VccOf18Volts(bool fault) => WithVcc(fault ? 18 : 12);

    private static string Greys => "01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E";

    private static Trace Changed(ShadedDriver driver, string usual, string changed, byte opcode)
    {
        var bus = (driver with { Setup = driver.Setup.Replace(usual, changed, StringComparison.Ordinal) }).Show(
            new SpiWriter()
        );
        return new Trace(bus.Wait(1e8).Analyse(driver.Named), bus.Last(opcode));
    }

    private static Trace WithVcc(double volts)
    {
        var bus = new SpiWriter();
        bus.Waveform.AddLine("VCC", true);
        bus.Commands("AE A8 1F D3 00 DA 12 A1 C8 AF");
        var scope = new Oscilloscope(100_000_000, new LineShape(10, 10)).With(
            "VCC",
            new LineShape(10, 10) { High = volts }
        );
        return new Trace(scope.Analyse(bus, ExternalVcc), At: 0);
    }
}
