using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>Whether the firmware addresses the RAM in the way that this chip and this glass need.</summary>
internal sealed class AddressingRules : Rule
{
    // A burst of more than two pages is meant as a whole frame.
    private const int PagesOfShortestFrame = 2;

    // On a chip that has other addressing modes, three pages are needed as proof.
    private const int PagesThatProveWrongMode = 3;

    private const Symptoms Misplacing = Symptoms.State | Symptoms.Addressing;

    private static readonly FindingKind WrongController = new("wrong-controller", Misplacing);
    private static readonly FindingKind ColumnOffset = new("column-offset", Symptoms.Addressing);
    private static readonly FindingKind ColumnOverflow = new("column-overflow", Symptoms.Addressing);
    private static readonly FindingKind WrongMode = new("wrong-addressing-mode", Misplacing);
    private static readonly FindingKind MixedModes = new("mixed-addressing", Symptoms.OddCommands);

    private static readonly Register[] FirstColumn = [Register.ColumnStart];
    private static readonly Register[] ModeSetting = [Register.Mode];

    private readonly bool _fillsRam;
    private readonly int _rowsOfScreen;
    private long _shiftedRows;
    private long _shiftedRowsInTurn;
    private int _shiftedColumn;
    private long _alignedRows;
    private bool _shiftIsProven;
    private Burst _lastBurst;
    private int _pagesInTurn;
    private bool _asksForVerticalMode;

    // Signs of a driver for the look-alike chip, which Chip.MistakenFor names.
    private long? _foreignWindow;
    private long? _foreignPump;
    private long? _lastForeignRow;
    private BlankPeriod? _blankPeriod;

    public AddressingRules(RuleContext context)
        : base(context)
    {
        _fillsRam = Chip.Columns == Detected.Glass.Width;
        _rowsOfScreen = Controller.Ram.RowsFor(Detected.Glass.Height);
        Bursts.Ended += OnBurst;
        Controller.CommandApplied += OnCommand;
        Controller.WasReset += _ => _foreignPump = null;
        if (Chip.Pump == ChargePump.OffAfterReset)
            Watch.Add(StateCheck.OfPump(CheckForeignPump));
    }

    public static FindingKind[] Kinds => [WrongController, ColumnOffset, ColumnOverflow, WrongMode, MixedModes];

    private string HorizontalMode => Hex(Register.Mode, (int)AddressingMode.Horizontal);

    public override void Finish(CaptureExtent extent)
    {
        if (Bursts.Current.Bytes > 0)
            OnBurst(Bursts.Current);
        if (!_shiftIsProven)
            Log.Withdraw(ColumnOffset);
        CheckForeignDriver();
    }

    private string PlaceColumn(int column, string separator) =>
        Commands.Hex(Effect.ColumnLow, column & 0x0F) + separator + Commands.Hex(Effect.ColumnHigh, column >> 4);

    private string PlacePage(int column) => $"{Commands.Hex(Effect.Row)}+page, {PlaceColumn(column, " and ")}";

    private void ReportShift(Burst row, int start)
    {
        var origin = row.Origin with { Settings = FirstColumn };
        if (Log.Add(ColumnOffset, Severity.Error, row.Time, origin) is not { } first)
            return;
        var shift = Units.Count(
            Math.Abs(row.Column - start) * Chip.PixelsPerColumn,
            Chip.PixelsPerColumn == 1 ? "column" : "pixel"
        );
        var window = Commands.Hex(
            new Setting(Register.ColumnStart, start),
            new Setting(Register.ColumnEnd, start + (Detected.Glass.Width / Chip.PixelsPerColumn) - 1)
        );
        first.Explain(
            $"Rows start at column {row.Column}, but this glass starts at column {start}. "
                + $"The picture is shifted by {shift}, "
                + (_fillsRam ? "and its edge wraps round." : "with noise along one edge."),
            Chip.HasPageMode
                ? $"Start each row with {PlaceColumn(start, " ")}"
                    + (Chip.HasWindows ? $", or set the window with {window}." : ".")
                : $"Set the window with {window}."
        );
    }

    private bool CheckForeignPump(Origin origin)
    {
        if (_foreignPump is not { } time || Registers[Register.Pump] == 1 || Controller.VccIsOn == true)
            return false;
        _blankPeriod ??= new BlankPeriod(time, origin);
        return true;
    }

    private void CheckForeignDriver()
    {
        if (_blankPeriod is not { } blank || _lastForeignRow is not { } lastRow || Chip.MistakenFor is not { } other)
            return;
        var period = blank.Origin.Period.With(TickRange.At(lastRow));
        var reach = new Reach(period, Misplacing, new HashSet<Register> { Register.Pump, Register.ColumnStart });
        Log.Add(WrongController, Severity.Error, blank.ForeignPump, blank.Origin, reach)
            ?.Explain(
                $"The firmware drives an {other.Name}, with {other.Commands.Hex(Register.Pump, 1)} "
                    + $"and rows from column {other.UsualFirstColumn}. "
                    + $"The {Chip.Name} stays blank without its own pump command.",
                $"Use a driver for the {Chip.Name}: {Hex(Register.Pump, 1)}, "
                    + $"and rows from column {Chip.UsualFirstColumn}."
            );
    }

    private void OnCommand(Command command)
    {
        // With a wrong guess of the chip, some other command may pass for the mode's argument.
        if (command.Spec.Has(Register.Mode))
        {
            _asksForVerticalMode =
                Detected.ChipIsGiven || command.Hex == Hex(Register.Mode, (int)AddressingMode.Vertical);
        }

        if (command.Spec.MovesPointer)
            CheckMode(command);
        else if (Chip.MistakenFor is { } other)
            NoteForeignCommand(command, other);
    }

    private void NoteForeignCommand(Command command, Chip other)
    {
        // The other chip's table is built only for bytes that are odd on this one.
        if (command.Spec.IsDefined && command.IsAsListed)
            return;
        var theirs = other.Commands[command.Opcode];
        if (!command.Spec.IsDefined && (theirs.SetsWindow || theirs.Has(Register.Mode)))
            _foreignWindow ??= command.Time;
        if (command.Bytes.SequenceEqual(other.Commands.Encode(new Setting(Register.Pump, 1))))
            _foreignPump = command.Time;
    }

    private void CheckMode(Command command)
    {
        var byWindow = command.Spec.SetsWindow;
        var isPageMode = Registers.Mode == AddressingMode.Page;
        var modeIsKnown = Registers.KnowledgeOf(Register.Mode) != Knowledge.Unknown;
        if (!Chip.HasWindows || Bursts.TotalBytes == 0 || !modeIsKnown || byWindow != isPageMode)
            return;
        Log.Add(MixedModes, Severity.Note, command.Time)
            ?.Explain(
                $"{command.Hex} is for {(byWindow ? "horizontal and vertical" : "page")} addressing, "
                    + "which is not in force. Real chips are reported to obey it, and so does the picture here.",
                byWindow
                    ? $"Send {HorizontalMode} in the set-up."
                    : $"Send {Hex(Register.Mode, (int)AddressingMode.Page)} in the set-up, "
                        + $"or place the pointer with {WindowCommands}."
            );
    }

    private void OnBurst(Burst burst)
    {
        NoteFirstColumn(burst);
        var modeIsKnown = !Chip.HasWindows || IsKnown(Register.Mode);
        var overrun = burst.Column + burst.Bytes - Chip.Columns;
        if (Chip.HasPageMode && !burst.HasWindow && modeIsKnown && burst.Bytes > PagesOfShortestFrame * Chip.Columns)
        {
            ReportFrameInOnePage(burst);
        }
        else if (IsPageInVerticalMode(burst))
        {
            ReportPagesInVerticalMode(burst);
        }
        else if (Chip.DropsPastLastColumn && overrun > 0)
        {
            Log.Add(ColumnOverflow, Severity.Note, burst.Time, burst.Origin)
                ?.Explain(
                    $"A row runs {Units.Count(overrun, "byte")} past column {Chip.Columns - 1}. "
                        + "The datasheet does not say where they go; here they are dropped.",
                    "Stop at the last column."
                );
        }
    }

    // Page after page is addressed from the same column, and each gets more bytes than a column holds.
    private bool IsPageInVerticalMode(Burst burst)
    {
        var isPage =
            Chip.HasPageMode
            && Registers.Mode == AddressingMode.Vertical
            && _asksForVerticalMode
            && !burst.IsPlacedByWindow
            && burst.Bytes > Controller.Ram.RowsFor(Chip.Rows)
            && burst.Bytes <= Chip.Columns;
        var follows =
            isPage
            && (burst.Row, burst.Column, burst.Bytes) == (_lastBurst.Row + 1, _lastBurst.Column, _lastBurst.Bytes);
        _pagesInTurn = follows ? _pagesInTurn + 1 : 1;
        _lastBurst = burst;
        return _pagesInTurn >= PagesThatProveWrongMode;
    }

    private void ReportPagesInVerticalMode(Burst burst) =>
        Log.Add(WrongMode, Severity.Error, burst.Time, History.OriginOf(ModeSetting, burst.Time))
            ?.Explain(
                $"Page after page gets {burst.Bytes} bytes in vertical addressing mode, so they run down "
                    + "the first columns and overwrite each other.",
                $"Send {Hex(Register.Mode, (int)AddressingMode.Page)} in the set-up."
            );

    private void NoteFirstColumn(Burst burst)
    {
        // On turned glass, the display offset and the start line can make up for any first column.
        if (Detected.Glass.IsTurned)
            return;

        var width = Controller.Ram.BytesAcross(Detected.Glass.Width);
        var isSingleRow = burst.Bytes == width && (!burst.HasWindow || burst.WindowWidth >= width);
        var isFullWidthWindow = burst.StartsAtWindow && burst.WindowWidth == width && burst.Bytes > width;

        // A burst without lit pixels is a clearing, and its offset cannot be seen.
        if (!burst.HasLitPixels || !(isSingleRow || isFullWidthWindow))
            return;
        var expected = Detected.Glass.FirstColumn(Chip, burst.IsRemapped);
        if (burst.Column == expected)
        {
            _alignedRows++;
            _shiftedRowsInTurn = 0;
            return;
        }

        if (burst.Column == Chip.MistakenFor?.UsualFirstColumn)
            _lastForeignRow = burst.End;
        var columnsAreKnown = Detected.GlassIsGiven || (Detected.ChipIsGiven && _fillsRam);
        if (!columnsAreKnown)
            return;

        // A single line may be moved sideways on purpose, but not most of them, nor a whole screen.
        _shiftedRows++;
        _shiftedRowsInTurn = burst.Column == _shiftedColumn ? _shiftedRowsInTurn : 0;
        _shiftedRowsInTurn += burst.Bytes / width;
        _shiftedColumn = burst.Column;
        _shiftIsProven |= _shiftedRows > _alignedRows || _shiftedRowsInTurn >= _rowsOfScreen;
        ReportShift(burst, expected);
    }

    private void ReportFrameInOnePage(Burst burst)
    {
        if (!Chip.HasWindows)
        {
            Log.Add(WrongController, Severity.Error, _foreignWindow ?? burst.Time, burst.Origin)
                ?.Explain(
                    $"The firmware sends {burst.Bytes} bytes in one run, as for an {Chip.MistakenFor?.Name}, "
                        + $"but the {Chip.Name} "
                        + $"{(Detected.Glass.IsTurned ? "has no windows" : "has page addressing only")}. "
                        + "One strip is drawn and the rest shows noise.",
                    $"Use an {Chip.DriverName} driver: before each page send {PlacePage(Chip.UsualFirstColumn)}."
                );
        }
        else if (burst.Bytes >= PagesThatProveWrongMode * Chip.Columns)
        {
            Log.Add(WrongMode, Severity.Error, burst.Time, History.OriginOf(ModeSetting, burst.Time))
                ?.Explain(
                    $"{burst.Bytes} bytes are sent in one run in page addressing mode, "
                        + "so they overwrite one page again and again.",
                    $"Send {HorizontalMode} in the set-up, or address each page with {PlacePage(0)}."
                );
        }
    }

    /// <summary>The first stretch in which the display is on with only the other chip's pump command sent.</summary>
    private sealed record BlankPeriod(long ForeignPump, Origin Origin);
}
