using OledTrace.Basics;
using OledTrace.Synthesis;
using static OledTrace.Tests.Findings.Scripting;

namespace OledTrace.Tests.Findings;

internal static class WiringScripts
{
    private const int Sdin = 1;
    private const int Cs = 2;
    private const int Dc = 3;

    [Raises("chip-select-inverted", Severity.Error)]
    public static Trace NamedSelectIsInverted(bool fault)
    {
        var bus = Working();
        return new Trace(
            bus.Record().Changed(levels => fault ? levels ^ (1 << Cs) : levels).Analyse(),
            bus.FirstByteTime()
        );
    }

    [Raises("chip-select-inverted", Severity.Error)]
    public static Trace GivenSelectIsInverted(bool fault)
    {
        var bus = Working();
        var recording = bus.Record().Unnamed().Changed(levels => fault ? levels ^ (1 << Cs) : levels);
        return new Trace(recording.Analyse(Detected.WithPins("sclk=0,sdin=1,cs=2,dc=3")), bus.FirstByteTime());
    }

    [Raises("chip-select-inverted", Severity.Error)]
    public static Trace ParallelSelectIsInverted(bool fault)
    {
        var bus = Working(BusKind.Parallel8080);
        var recording = bus.Record().Changed(levels => fault ? levels ^ (1 << 11) : levels);
        return new Trace(recording.Analyse(), bus.FirstByteTime());
    }

    [Raises("data-line-idle", Severity.Error)]
    public static Trace NamedDataNeverMoves(bool fault)
    {
        var bus = Working();
        return new Trace(
            bus.Record().Changed(levels => fault ? levels | (1 << Sdin) : levels).Analyse(),
            bus.FirstByteTime()
        );
    }

    [Raises("dc-never-moves", Severity.Error)]
    public static Trace NamedDcStaysHigh(bool fault)
    {
        var bus = Working();
        return new Trace(
            bus.Record().Changed(levels => fault ? levels | (1 << Dc) : levels).Analyse(),
            bus.FirstByteTime()
        );
    }

    [Raises("dc-never-moves", Severity.Warning)]
    public static Trace DcIsNotProbed(bool fault)
    {
        var bus = fault ? Working() : new SpiWriter().Commands(Init);
        return new Trace(new Recording(bus.Waveform.Without("DC"), Rate).Analyse(), bus.FirstByteTime());
    }

    [Raises("low-bit-first", Severity.Error)]
    public static Trace BytesAreReversed(bool fault)
    {
        var bus = new SpiWriter();
        foreach (var write in Working().Writes)
            bus.Write(fault ? Array.ConvertAll(write.Bytes, Bits.Reversed) : write.Bytes, write.IsData);
        return new Trace(bus.Analyse(), bus.FirstByteTime());
    }

    /// <summary>The recording with other levels at every edge.</summary>
    public static Recording Changed(this Recording recording, Func<ulong, ulong> change) =>
        recording with
        {
            Once = recording.Once.ConvertAll(edge => edge with { Levels = change(edge.Levels) }),
        };

    public static BusWriter DcBitPerBuffer(bool fault, Canvas art, SpiWriter bus = null)
    {
        bus ??= new SpiWriter(BusKind.Spi3);
        if (!fault)
            return bus.Show(Chips.Ssd1306, Common, art);
        foreach (var write in new SpiWriter().Show(Chips.Ssd1306, Common, art).Writes)
        {
            bus.Select().Bits(write.IsData ? 1 : 0, 1);
            Array.ForEach(write.Bytes, value => bus.Bits(value, 8));
            bus.Deselect();
        }

        return bus;
    }
}
