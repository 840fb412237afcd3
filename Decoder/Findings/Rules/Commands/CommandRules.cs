using OledTrace.Basics;
using OledTrace.Controllers;
using static OledTrace.Controllers.Register;

namespace OledTrace.Findings;

/// <summary>The command stream: opcodes, arguments and reads.</summary>
internal sealed class CommandRules : Rule
{
    public static readonly FindingKind InvalidArgument = new("invalid-argument", Symptoms.OddCommands);

    private static readonly FindingKind UnlistedArgument = new("unlisted-argument", Symptoms.OddCommands);
    private static readonly FindingKind ScrollColumns = new("scroll-columns", Symptoms.OddCommands);
    private static readonly FindingKind UnknownCommand = new("unknown-command", Symptoms.OddCommands);
    private static readonly FindingKind ReadMismatch = new("readback-mismatch", Symptoms.OddCommands);

    private static readonly (Register First, Register Last)[] Ranges =
    [
        (ColumnStart, ColumnEnd),
        (RowStart, RowEnd),
        (PartialFirstRow, PartialLastRow),
        (ScrollFirstRow, ScrollLastRow),
        (ScrollFirstColumn, ScrollLastColumn),
    ];

    // The command that has put the pointer past the last row, until pixels or another row follow.
    private readonly Command _rowPastEnd = new();
    private bool _isPastEnd;

    public CommandRules(RuleContext context)
        : base(context)
    {
        Controller.CommandArriving += OnCommand;
        Controller.Written += OnWrite;
        Controller.ReadBack += OnRead;
        Controller.WasReset += _ => _isPastEnd = false;
    }

    public static FindingKind[] Kinds =>
        [InvalidArgument, UnlistedArgument, UnknownCommand, ReadMismatch, ScrollColumns];

    private void OnCommand(Command command)
    {
        var spec = command.Spec;
        if (!spec.IsDefined)
            ReportUndefined(command);
        if (spec.Effect is Effect.Row or Effect.RowWindow)
            _isPastEnd = false;
        foreach (var field in spec.Fields)
            CheckField(command, field);
        if (spec.Pitfall is { } pitfall && pitfall.Applies(command.Bytes))
        {
            var (kind, severity) = pitfall.IsInvalid
                ? (InvalidArgument, Severity.Warning)
                : (UnlistedArgument, Severity.Note);
            Log.Add(kind.For(spec.Name), severity, command.Time)?.Explain(pitfall.Message, pitfall.Fix);
        }

        // Where only windows place the pointer, one that is wrong counts once pixels go into it.
        if (spec.Arguments > 1 && (Chip.HasPageMode || !spec.SetsWindow))
            CheckRanges(command);
        if (command.Sets(ScrollFirstRow) + command.Sets(ScrollRowCount) > Chip.Rows)
            ReportScrollPastEnd(command);

        // On chips with column limits, the filler that is often sent wrongly is the first of them.
        if (command.Sets(ScrollFirstColumn) == 1)
        {
            Log.Add(ScrollColumns, Severity.Note, command.Time)
                ?.Explain(
                    $"{command.Hex} scrolls from column 1 on, so column 0 stays still.",
                    "Send 00 for the first column."
                );
        }
    }

    private void CheckField(Command command, Field field)
    {
        var value = field.Read(command.Bytes);
        if (field.IsValid(value))
        {
            if (field.IsListed(value))
                return;
            if (field.IsFiller && field.Byte > 1 && command.Spec.Effect == Effect.ScrollSetup)
            {
                ReportScrollFiller(command, field);
                return;
            }

            ReportUnlisted(
                command,
                field.IsFiller
                    ? "has fixed bits that differ from the datasheet's"
                    : $"has a {field.Name} that is not in the datasheet"
            );
        }
        else if (command.Spec.Effect == Effect.ColumnWindow && (value & Chip.ColumnMask) == field.Range.Most)
        {
            ReportUnlisted(command, "has a column whose top bit is dropped");
        }
        else if (command.Spec.Effect == Effect.Row)
        {
            ReportUnlisted(command, $"has a {field.Name} past the last, which does no harm until pixels follow");
            _rowPastEnd.CopyFrom(command);
            _isPastEnd = true;
        }
        else
        {
            ReportInvalid(command, field);
        }
    }

    private void CheckRanges(Command command)
    {
        foreach (var (first, last) in Ranges)
        {
            var isBackwards = command.Sets(first) > command.Sets(last);
            if (!isBackwards)
                continue;
            Log.Add(InvalidArgument.For(command.Spec.Name), Severity.Error, command.Time)
                ?.Explain(
                    $"{command.Hex} ({command.Spec.Name}) gives a range that ends before it starts. "
                        + "Pixels land in undefined places.",
                    "Send the lower end first."
                );
        }
    }

    private void ReportScrollPastEnd(Command command) =>
        Log.Add(InvalidArgument.For(command.Spec.Name), Severity.Error, command.Time)
            ?.Explain(
                $"{command.Hex} ({command.Spec.Name}) scrolls rows beyond the last, so what moves is undefined.",
                $"Keep the sum of the first row and the number of rows at {Chip.Rows} or less."
            );

    private void ReportInvalid(Command command, Field field)
    {
        var (least, most) = field.ValidRange;
        Log.Add(InvalidArgument.For(command.Spec.Name), Severity.Error, command.Time)
            ?.Explain(
                $"{command.Hex} ({command.Spec.Name}) has an invalid {field.Name}, "
                    + "so the setting is lost or undefined. "
                    + "Often an argument is missing and the next opcode has taken its place.",
                $"Send a value from {least << field.Shift:X2} to {most << field.Shift:X2} "
                    + $"that the {Chip.Name} defines for {command.Opcode:X2}."
            );
    }

    private void ReportScrollFiller(Command command, Field filler) =>
        Log.Add(ScrollColumns, Severity.Note, command.Time)
            ?.Explain(
                $"Argument {filler.Byte} of {command.Hex} is not the datasheet's {filler.Printed:X2}. Some chips take "
                    + "the last two for the first and the last column that scroll, so the others stay still.",
                $"Send {filler.Printed:X2} there to scroll every column."
            );

    private void ReportUnlisted(Command command, string how) =>
        Log.Add(UnlistedArgument.For(command.Spec.Name), Severity.Note, command.Time)
            ?.Explain(
                $"{command.Hex} ({command.Spec.Name}) {how}. "
                    + "Working drivers do this, and the picture is rarely affected.",
                $"If the panel misbehaves, use a value that the {Chip.Name} datasheet lists."
            );

    private void ReportUndefined(Command command)
    {
        var known = Chip.Family.CommandOfAnyChip(command.Opcode);
        if (known.IsDefined)
        {
            Log.Add(UnknownCommand, Severity.Note, command.Time)
                ?.Explain(
                    $"{command.Opcode:X2} ({known.Name}) is another chip's command. The {Chip.Name} is taken to "
                        + "skip it and to run its arguments as commands, as working drivers rely on.",
                    $"Leave it out for the {Chip.Name}."
                );
            return;
        }

        Log.Add(UnknownCommand.For(command.Hex), Severity.Warning, command.Time)
            ?.Explain(
                $"{command.Opcode:X2} is no {Chip.Name} command. "
                    + "It may be an argument that has lost its opcode, in which case a setting is missing.",
                "Compare the bytes before it with the number of arguments that each command takes."
            );
    }

    private void OnWrite(WriteRun run)
    {
        if (!_isPastEnd)
            return;
        _isPastEnd = false;
        var noun = Chip.Family.RowNoun;
        Log.Add(
                InvalidArgument,
                Severity.Error,
                _rowPastEnd.Time,
                new Origin(new TickRange(_rowPastEnd.Time, run.Time))
            )
            ?.Explain(
                $"Pixels follow {_rowPastEnd.Hex} ({_rowPastEnd.Spec.Name}), which names a {noun} that the "
                    + $"{Chip.Name} lacks. They land in an undefined place.",
                $"Stop at the last {noun}."
            );
    }

    private void OnRead(ReadBack read)
    {
        if (read.Expected is not { } expected || expected == read.Value)
            return;
        var noun = Chip.Family.RowNoun;
        Log.Add(ReadMismatch, Severity.Warning, read.Time)
            ?.Explain(
                $"{char.ToUpperInvariant(noun[0])}{noun[1..]} {read.Source.Row}, column {read.Source.Column} "
                    + $"reads back {read.Value:X2}, but {expected:X2} was written. "
                    + "A read-modify-write would corrupt the picture.",
                "Make one dummy read after setting the address, give the chip its access time, "
                    + "and release the data lines."
            );
    }
}
