using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Reports.Logs;

internal sealed class CommandRecords(RecordWriter writer, TimeBase time, long from)
    : LevelRecords(writer, time, from, value: Fields[9])
{
    public static readonly LogField[] Fields = LogField.Define(
        "opcode",
        "args",
        "name",
        "fields",
        "page",
        "column",
        "last_page",
        "last_column",
        "data",
        "value",
        "expected"
    );

    private readonly LogField _opcode = Fields[0];
    private readonly LogField _arguments = Fields[1];
    private readonly LogField _name = Fields[2];
    private readonly LogField _fields = Fields[3];
    private readonly LogField _row = Fields[4];
    private readonly LogField _column = Fields[5];
    private readonly LogField _lastRow = Fields[6];
    private readonly LogField _lastColumn = Fields[7];
    private readonly LogField _data = Fields[8];
    private readonly LogField _value = Fields[9];
    private readonly LogField _expected = Fields[10];

    public void Follow(Controller controller)
    {
        controller.CommandApplied += command => WriteCommand("command"u8, command);
        controller.CommandInterrupted += command => WriteCommand("incomplete-command"u8, command);
        controller.Written += WriteRun;
        controller.Signalled += WriteMark;
        controller.ReadBack += WriteRead;
        controller.Ignored += WriteIgnored;
        controller.WasReset += tick => WriteReset(tick, controller.IsUnpowered);
    }

    private static ReadOnlySpan<byte> TypeOf(ReadKind kind) =>
        kind switch
        {
            ReadKind.Status => "status"u8,
            ReadKind.Dummy => "dummy-read"u8,
            _ => "read"u8,
        };

    private static string NameOf(IgnoreReason reason) =>
        reason switch
        {
            IgnoreReason.InReset => "in-reset",
            IgnoreReason.Unpowered => "unpowered",
            IgnoreReason.Locked => "locked",
            _ => "no-write-command",
        };

    private void WriteCommand(ReadOnlySpan<byte> type, Command command)
    {
        if (!Begin(type, command.Time))
            return;
        Writer.Number(_opcode, command.Opcode);
        Writer.Bytes(_arguments, command.Bytes[1..]);
        Writer.Text(_name, command.Spec.Name);
        if (command.IsComplete)
            Writer.Fields(_fields, command);
        Writer.End();
    }

    private void WriteRun(WriteRun run)
    {
        if (!Begin("write"u8, run.Time))
            return;
        if (run.IsStored)
        {
            Writer.Number(_row, run.First.Row);
            Writer.Number(_column, run.First.Column);
            Writer.Number(_lastRow, run.Last.Row);
            Writer.Number(_lastColumn, run.Last.Column);
        }

        Writer.Bytes(_data, run.Bytes);
        Writer.End();
    }

    private void WriteRead(ReadBack read)
    {
        if (!Begin(TypeOf(read.Kind), read.Time))
            return;
        if (read.Kind == ReadKind.Data)
        {
            Writer.Number(_row, read.Source.Row);
            Writer.Number(_column, read.Source.Column);
        }

        Writer.Number(_value, read.Value);
        if (read.Expected is { } known)
            Writer.Number(_expected, known);
        Writer.End();
    }

    private void WriteIgnored(Transaction next, IgnoreReason reason)
    {
        if (!Begin("ignored"u8, next.Time))
            return;
        Writer.Text(_name, NameOf(reason));
        Writer.Number(_value, next.Value);
        Writer.End();
    }

    private void WriteReset(long tick, bool isUnpowered)
    {
        if (!Begin("reset"u8, tick))
            return;
        if (isUnpowered)
            Writer.Text(_name, NameOf(IgnoreReason.Unpowered));
        Writer.End();
    }
}
