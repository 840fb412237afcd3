using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>Pixels that do not reach the RAM of a chip that takes them through a window.</summary>
internal sealed class WindowRules : Rule
{
    // Behind a setting, fewer data bytes are surplus arguments.
    private const int BytesOfSmallestPicture = 16;

    private static readonly FindingKind NoWriteCommand = new(
        "no-write-command",
        Symptoms.OddCommands,
        Symptoms.State | Symptoms.Addressing
    );
    private static readonly FindingKind ExtraArgument = new("extra-argument", Symptoms.OddCommands);
    private static readonly FindingKind CutPixel = new("pixel-cut-short", Symptoms.Addressing);
    private static readonly FindingKind BeyondRam = new("window-beyond-ram", Symptoms.Addressing);
    private static readonly FindingKind Barred = new("command-barred", Symptoms.OddCommands);

    private static readonly Register[] Window =
    [
        Register.ColumnStart,
        Register.ColumnEnd,
        Register.RowStart,
        Register.RowEnd,
    ];

    private readonly Command _latest = new();
    private TickRange _ignored;
    private long _ignoredBytes;
    private TickRange _written;
    private long _writtenBytes;

    public WindowRules(RuleContext context)
        : base(context)
    {
        Controller.CommandArriving += OnCommand;
        Controller.Ignored += OnIgnored;
        Controller.Written += OnWrite;
        Controller.Resetting += _ => CheckIgnored();
    }

    public static FindingKind[] Kinds => [NoWriteCommand, ExtraArgument, CutPixel, BeyondRam, Barred];

    // Without it, where a pixel ends is a guess.
    private bool KnowsFormat => !Chip.HasColour || IsKnown(Register.PixelFormat);

    public override void Finish(CaptureExtent extent) => CheckIgnored();

    private void OnCommand(Command command)
    {
        CheckIgnored();
        if (Controller.Ram.BytesIntoColumn > 0 && _writtenBytes > 0 && KnowsFormat)
            ReportCutPixel();
        if (command.Spec.Effect == Effect.Barred)
            ReportBarred(command);
        _writtenBytes = 0;
        _latest.CopyFrom(command);
    }

    private void OnIgnored(Transaction data, IgnoreReason reason)
    {
        if (reason != IgnoreReason.NoWriteCommand)
            return;
        _ignored = new TickRange(_ignoredBytes == 0 ? data.Time : _ignored.From, data.End);
        _ignoredBytes++;
    }

    private void OnWrite(WriteRun run)
    {
        if (run.IsUnplaced)
            return;
        _written = new TickRange(_writtenBytes == 0 ? run.Time : _written.From, run.End);
        _writtenBytes += run.Count;
        if (KnowsFormat && run.UsedCells.Contains(DisplayRam.Nowhere))
            ReportBeyondRam(run);
    }

    private void CheckIgnored()
    {
        var bytes = _ignoredBytes;
        _ignoredBytes = 0;
        if (bytes >= BytesOfSmallestPicture || (bytes > 0 && _latest.Spec.SetsWindow))
            ReportNoWriteCommand(bytes);
        else if (bytes > 0 && _latest.Spec.IsDefined)
            ReportExtraArguments(bytes);
    }

    private void ReportNoWriteCommand(long bytes)
    {
        var write = Commands.Hex(Effect.BeginWrite);
        var reach = new Reach(TickRange.Always, Symptoms.Addressing | Symptoms.State, new HashSet<Register>(Window));
        Log.Add(NoWriteCommand, Severity.Error, _ignored.From, new Origin(_ignored), reach)
            ?.Explain(
                $"{Units.Count(bytes, "data byte")} come with no {write} before them. The "
                    + $"{Chip.Name} takes pixels only "
                    + $"from {write} up to the next command, so they are not drawn.",
                $"Send {write} after {WindowCommands}, and again after any other command."
            );
    }

    private void ReportExtraArguments(long bytes) =>
        Log.Add(ExtraArgument, Severity.Note, _ignored.From, new Origin(_ignored))
            ?.Explain(
                $"{_latest.Hex} ({_latest.Spec.Name}) is complete, but {Units.Count(bytes, "more data byte")} "
                    + $"{(bytes == 1 ? "follows" : "follow")}. The chip is taken to ignore the surplus.",
                $"Send {_latest.Opcode:X2} with {Units.Count(_latest.Spec.Arguments, "argument")}."
            );

    private void ReportCutPixel()
    {
        var ram = Controller.Ram;
        var unit = Chip.PixelsPerColumn == 1 ? "pixel" : $"group of {Chip.PixelsPerColumn} pixels";
        Log.Add(CutPixel, Severity.Warning, _written.From, new Origin(_written))
            ?.Explain(
                $"A write of {Units.Count(_writtenBytes, "byte")} ends inside a {unit}, "
                    + $"which takes {ram.BytesPerColumn}. "
                    + "That one is lost, and if a byte went missing earlier, so is the look of all behind it.",
                $"Send {ram.BytesPerColumn} bytes for every {unit}"
                    + (Chip.HasColour ? ", or set the colour depth that the driver uses." : ".")
            );
    }

    private void ReportBeyondRam(WriteRun run)
    {
        var (left, right) = (Registers[Register.ColumnStart], Registers[Register.ColumnEnd]);
        var (top, bottom) = (Registers[Register.RowStart], Registers[Register.RowEnd]);
        var lastColumn = (Chip.Columns / Chip.PixelsPerColumn) - 1;
        var fault = left > right || top > bottom ? "ends before it starts" : "reaches beyond the RAM";
        var scale = Chip.PixelsPerColumn > 1 ? $" A column address holds {Chip.PixelsPerColumn} pixels." : "";
        Log.Add(BeyondRam, Severity.Error, run.Time, History.OriginOf(Window, run.End))
            ?.Explain(
                $"Pixels go into a window of columns {left} to {right} and rows {top} to {bottom}, which {fault}. "
                    + "The datasheet does not say where they land; here they are dropped.",
                $"Send the lower end first, and stay within columns 0 to {lastColumn} and "
                    + $"rows 0 to {Chip.Rows - 1}.{scale}"
            );
    }

    private void ReportBarred(Command command)
    {
        var meant = Commands[command.Opcode];
        var lost = meant.Fields.Where(field =>
            field.Register is { } register && field.Read(command.Bytes) != Registers[register]
        );
        HashSet<Register> settings = [.. lost.Select(field => field.Register!.Value)];
        var movesPicture = settings.Any(RegisterKinds.IsGeometry);
        var (severity, outcome) =
            movesPicture ? (Severity.Error, "The picture is shifted.")
            : settings.Count > 0 ? (Severity.Warning, "The setting stays as it was.")
            : (Severity.Note, "It would have changed nothing.");
        var period = new TickRange(command.Time, command.End);
        var allow = Hex(Register.Unbarred, 1);
        Log.Add(Barred, severity, command.Time, new Origin(period), new Reach(period, Symptoms.State, settings))
            ?.Explain(
                $"{command.Hex} ({meant.Name}) is ignored, because the {Chip.Name} bars it until {allow}. {outcome}",
                $"Send {allow} at the start of the set-up."
            );
    }
}
