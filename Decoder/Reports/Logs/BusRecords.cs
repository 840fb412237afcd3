using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Reports.Logs;

internal sealed class BusRecords(RecordWriter writer, TimeBase time, long from, Wiring wiring)
    : LevelRecords(writer, time, from, value: Fields[0])
{
    public static readonly LogField[] Fields = LogField.Define(
        "value",
        "address",
        "read",
        "ack",
        "dc",
        "bits",
        "line",
        "level"
    );

    private readonly LogField _value = Fields[0];
    private readonly LogField _address = Fields[1];
    private readonly LogField _read = Fields[2];
    private readonly LogField _ack = Fields[3];
    private readonly LogField _dc = Fields[4];
    private readonly LogField _bits = Fields[5];
    private readonly LogField _line = Fields[6];
    private readonly LogField _level = Fields[7];
    private readonly bool _isI2c = wiring.Bus == BusKind.I2c;
    private readonly bool _canRead = !wiring.Bus.IsSpi();
    private readonly bool _hasDc = wiring.Bus != BusKind.I2c && !wiring.LacksDc;

    public void Write(ReadOnlySpan<BusEvent> events)
    {
        foreach (ref readonly var next in events)
        {
            if (next.Kind == BusEventKind.Undecoded || next.Is(BusTraits.Repaired))
                WriteMark(next);
            if (next.Kind == BusEventKind.Undecoded || !Begin(TypeOf(next.Kind), next.Time))
                continue;
            if (next.Kind is BusEventKind.Byte or BusEventKind.Address)
                WriteWord(next);
            else if (next.Kind == BusEventKind.PartialByte)
                Writer.Number(_bits, next.Value);
            else if (next.Line() is { } role)
                WriteLine(next, role);
            Writer.End();
        }
    }

    private static ReadOnlySpan<byte> TypeOf(BusEventKind kind) =>
        kind switch
        {
            BusEventKind.Byte => "byte"u8,
            BusEventKind.Start => "start"u8,
            BusEventKind.RepeatedStart => "repeated-start"u8,
            BusEventKind.Stop => "stop"u8,
            BusEventKind.Address => "address"u8,
            BusEventKind.Select => "select"u8,
            BusEventKind.Deselect => "deselect"u8,
            BusEventKind.PartialByte => "partial-byte"u8,
            BusEventKind.Glitch => "glitch"u8,

            BusEventKind.Gap => "gap"u8,
            _ => "line"u8,
        };

    private void WriteWord(in BusEvent word)
    {
        Writer.Number(word.Kind == BusEventKind.Byte ? _value : _address, word.Value);
        if (_canRead)
            Writer.Flag(_read, word.Is(BusTraits.Read));
        if (_isI2c && !word.Is(BusTraits.Cut))
            Writer.Flag(_ack, !word.Is(BusTraits.Nack));
        if (_hasDc)
            Writer.Number(_dc, word.Is(BusTraits.Data) ? 1 : 0);
    }

    private void WriteLine(in BusEvent signal, PinRole role)
    {
        Writer.Text(_line, role.Id());
        if (signal.IsLevelChange)
            Writer.Number(_level, signal.Value);
    }
}
