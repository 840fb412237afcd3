using OledTrace.Basics;

namespace OledTrace.Reports.Logs;

/// <summary>The records of one level of the log, from a given tick on.</summary>
internal abstract class LevelRecords(RecordWriter writer, TimeBase time, long from, LogField value)
{
    protected RecordWriter Writer { get; } = writer;

    /// <summary>Marks a repair, or clocks that gave no bytes. The value is their number.</summary>
    public void WriteMark(BusEvent signal)
    {
        if (signal.Is(BusTraits.Repaired) && Begin("repaired"u8, signal.Time))
        {
            Writer.End();
        }
        else if (signal.Is(BusTraits.Unexplained) && Begin("undecoded"u8, signal.Time))
        {
            Writer.Number(value, signal.UnexplainedClocks);
            Writer.End();
        }
    }

    /// <summary>Opens a record, unless it comes too early.</summary>
    protected bool Begin(ReadOnlySpan<byte> type, long tick)
    {
        if (tick < from)
            return false;
        Writer.Begin(type, time.KnownNanoseconds(tick));
        return true;
    }
}
