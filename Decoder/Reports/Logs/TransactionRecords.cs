using OledTrace.Basics;
using OledTrace.Transactions;

namespace OledTrace.Reports.Logs;

internal sealed class TransactionRecords(RecordWriter writer, TimeBase time, long from)
    : LevelRecords(writer, time, from, value: Fields[0])
{
    public static readonly LogField[] Fields = LogField.Define("value", "co", "dc");

    private readonly LogField _value = Fields[0];
    private readonly LogField _continuation = Fields[1];
    private readonly LogField _dc = Fields[2];

    public void Write(Transaction next)
    {
        if (!Begin(TypeOf(next.Kind), next.Time))
            return;
        Writer.Number(_value, next.Value);
        if (next.Kind == TransactionKind.Control)
        {
            Writer.Number(_continuation, next.Value >> 7);
            Writer.Number(_dc, (next.Value >> 6) & 1);
        }

        Writer.End();
    }

    private static ReadOnlySpan<byte> TypeOf(TransactionKind kind) =>
        kind switch
        {
            TransactionKind.Data => "data"u8,
            TransactionKind.Command => "command"u8,
            TransactionKind.Control => "control"u8,
            TransactionKind.StatusRead => "status-read"u8,
            _ => "data-read"u8,
        };
}
