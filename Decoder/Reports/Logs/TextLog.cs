using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Sessions;
using OledTrace.Transactions;

namespace OledTrace.Reports.Logs;

/// <summary>What a line of the command log is about. The page colours it by this.</summary>
internal enum LogLineKind
{
    Framing,
    Command,
    Data,
    Read,
    Broken,
}

/// <summary>One line of the log for people: the bytes and what they mean.</summary>
internal readonly record struct LogLine(long Time, string Bytes, string Meaning, WriteRun? Run = null)
{
    /// <summary>When its last byte ends.</summary>
    public long End { get; init; } = Run?.End ?? Time;

    public LogLineKind Kind { get; init; } = Run is null ? LogLineKind.Framing : LogLineKind.Data;

    /// <summary>Whether it is a command that has just drawn by itself.</summary>
    public bool IsDrawing { get; init; }
}

/// <summary>The three levels of the log as lines for people.</summary>
internal sealed class TextLog(Pipeline pipeline, Action<LogLine> write)
{
    private const int BytesPerLine = 8;

    // Bytes with one meaning share a line.
    private readonly List<byte> _group = [];
    private long _groupTime;
    private long _groupEnd;
    private string? _groupMeaning;
    private LogLineKind _groupKind;

    private Chip Chip => pipeline.Controller.Chip;

    public void Attach(DecodeLevel level)
    {
        switch (level)
        {
            case DecodeLevel.Bus:
                pipeline.BusEvents += OnBusEvents;
                break;
            case DecodeLevel.Transactions:
                pipeline.Transactions.TransferEnded += _ => Flush();
                pipeline.Controller.Received += OnTransaction;
                pipeline.Controller.Signalled += OnSignal;
                break;
            default:
                AttachCommands(pipeline.Controller);
                break;
        }
    }

    /// <summary>Writes the bytes that are still being gathered into a line.</summary>
    public void Flush()
    {
        if (_group.Count > 0)
        {
            write(
                new LogLine(_groupTime, Units.Hex([.. _group]), _groupMeaning!) { End = _groupEnd, Kind = _groupKind }
            );
        }

        _group.Clear();
    }

    private static string Direction(in BusEvent word) => word.Is(BusTraits.Read) ? "read" : "write";

    private static string Answer(in BusEvent word)
    {
        if (word.Is(BusTraits.Cut))
            return "";
        return word.Is(BusTraits.Nack) ? ", NACK" : ", ACK";
    }

    private static string Qualifier(in BusEvent word, BusKind bus, bool lacksDc)
    {
        if (bus == BusKind.I2c)
            return Answer(word);
        if (lacksDc)
            return "";
        return word.Is(BusTraits.Data) ? ", D/C# high" : ", D/C# low";
    }

    private static string DescribeControl(byte control)
    {
        var continuation = control >> 7;
        var dc = (control >> 6) & 1;
        var kind = dc == 1 ? "data" : "command";
        var extent = continuation == 1 ? "byte follows" : "bytes follow";
        return $"control, Co {continuation}, D/C# {dc}: {kind} {extent}";
    }

    private static string Describe(TransactionKind kind) =>
        kind switch
        {
            TransactionKind.Data => "data",
            TransactionKind.Command => "command",
            TransactionKind.DataRead => "data read",
            _ => "status read",
        };

    private static string Describe(IgnoreReason reason) =>
        reason switch
        {
            IgnoreReason.InReset => "Ignored during reset",
            IgnoreReason.Unpowered => "Ignored while VDD is off",
            IgnoreReason.CutArgument => "Probably the end of a command from before the capture",
            IgnoreReason.Locked => "Ignored while locked",
            _ => "Ignored without a write command",
        };

    private void Line(long time, string bytes, string meaning, WriteRun? run = null) =>
        Line(new LogLine(time, bytes, meaning, run));

    private void Line(LogLine line)
    {
        Flush();
        write(line);
    }

    private void Gather(long time, long end, byte value, string meaning, LogLineKind kind = LogLineKind.Data)
    {
        if (_group.Count == BytesPerLine || meaning != _groupMeaning)
            Flush();
        if (_group.Count == 0)
        {
            _groupTime = time;
            _groupMeaning = meaning;
            _groupKind = kind;
        }

        _group.Add(value);
        _groupEnd = end;
    }

    private void OnBusEvents(ReadOnlySpan<BusEvent> events)
    {
        var wiring = pipeline.Detected.Wiring!;
        var lacksDc = wiring.LacksDc;
        foreach (var next in events)
        {
            if (next.Kind == BusEventKind.Byte)
                Gather(next.Time, next.End, next.Value, Direction(next) + Qualifier(next, wiring.Bus, lacksDc));
            else if (next.Kind == BusEventKind.Address)
                OnAddress(next);
            else
                Line(next.Time, "", Describe(next));
        }
    }

    private void OnAddress(in BusEvent address)
    {
        var onWire = (address.Value << 1) | (address.Is(BusTraits.Read) ? 1 : 0);
        Line(address.Time, $"{onWire:X2}", $"address 0x{address.Value:X2}, {Direction(address)}{Answer(address)}");
    }

    private void OnSignal(BusEvent signal)
    {
        var kind = signal.Is(BusTraits.Unexplained) ? LogLineKind.Broken : LogLineKind.Framing;
        if (signal.Is(BusTraits.Repaired | BusTraits.Unexplained))
            Line(new LogLine(signal.Time, "", Describe(signal)) { Kind = kind });
    }

    private string Describe(BusEvent next) => NameOf(next) + (next.Is(BusTraits.Repaired) ? ", repaired" : "");

    private string NameOf(BusEvent next) =>
        next.Kind switch
        {
            BusEventKind.Start => "START",
            BusEventKind.RepeatedStart => "repeated START",
            BusEventKind.Stop => "STOP",
            BusEventKind.Select => "CS# low",
            BusEventKind.Deselect => "CS# high",
            BusEventKind.PartialByte => $"partial byte of {Units.Count(next.Value, "bit")}",
            BusEventKind.Undecoded => $"{Units.Count(next.Clocks, "clock")} not decoded: bytes may be missing here",
            BusEventKind.Gap => $"gap of {pipeline.Time.Duration(next.End - next.Time)} in the recording",
            BusEventKind.Glitch =>
                $"glitch of {pipeline.Time.Duration(next.End - next.Time)} on {next.Line()!.Value.Title()}",
            _ => $"{next.Line()!.Value.Title()} {(next.Value == 1 ? "high" : "low")}",
        };

    private void OnTransaction(Transaction next)
    {
        if (next.Kind == TransactionKind.Control)
            Line(next.Time, $"{next.Value:X2}", DescribeControl(next.Value));
        else
            Gather(next.Time, next.End, next.Value, Describe(next.Kind));
    }

    private void AttachCommands(Controller controller)
    {
        controller.CommandApplied += OnCommand;
        controller.CommandInterrupted += OnInterrupted;
        controller.Written += OnWrite;
        controller.Signalled += OnSignal;
        controller.ReadBack += read =>
            Line(
                new LogLine(read.Time, $"{read.Value:X2}", Describe(read)) { End = read.End, Kind = LogLineKind.Read }
            );
        controller.Ignored += (next, reason) =>
            Gather(next.Time, next.End, next.Value, Describe(reason), LogLineKind.Broken);
        controller.WasReset += time =>
            Line(time, "", controller.IsUnpowered ? "VDD off: settings and RAM are lost" : "Reset");
    }

    private void OnCommand(Command command)
    {
        var fields = command.Meaning;
        var meaning = fields.Length > 0 ? $"{command.Spec.Name}: {fields}" : command.Spec.Name;
        Line(
            new LogLine(command.Time, command.Hex, meaning)
            {
                End = command.End,
                IsDrawing = command.Spec.Effect == Effect.Draw,
                Kind = command.Spec.IsDefined ? LogLineKind.Command : LogLineKind.Broken,
            }
        );
    }

    private void OnInterrupted(Command command)
    {
        var intruder = Chip.ArgumentLevel == ArgumentLevel.Command ? "a data byte" : "an opcode";
        Line(
            new LogLine(command.Time, command.Hex, $"{command.Spec.Name}: cut short by {intruder}")
            {
                End = command.End,
                Kind = LogLineKind.Broken,
            }
        );
    }

    private void OnWrite(WriteRun run)
    {
        var bytes =
            run.Count <= BytesPerLine ? Units.Hex(run.Bytes) : Units.Hex(run.Bytes[..(BytesPerLine - 1)]) + " ..";
        Line(run.Time, bytes, $"Write {Units.Count(run.Count, "byte")}: {run.Place}", run);
    }

    private string Describe(ReadBack read)
    {
        if (read.Kind == ReadKind.Status)
            return $"Read status: {Chip.DescribeStatus(read.Value)}";
        if (read.Kind == ReadKind.Dummy)
            return "Dummy read";
        var mismatch =
            read.Expected is { } expected && expected != read.Value ? $", but {expected:X2} was written" : "";
        return $"Read: {Chip.Family.RowNoun} {read.Source.Row}, column {read.Source.Column}{mismatch}";
    }
}
