using System.Runtime.InteropServices;
using OledTrace.Transactions;
using static OledTrace.Controllers.Register;

namespace OledTrace.Controllers.Paged;

/// <summary>
/// Reads the traffic with the SH1107's command table, which differs too much from those of the other page-addressed
/// chips to share their code. It finds whether this is the chip, and its glass and starting state.
/// </summary>
internal sealed class Sh1107Guess
{
    // One page above 7, beside lower ones, may be an error in a driver for a 64-row chip.
    private const int MinHighPages = 2;

    // In vertical mode every column is sent as 16 bytes. Fewer such bursts may be chance.
    private const int MinWholeColumns = 8;

    // More settings than this before the first pixels are an init sequence.
    private const int MinInitSettings = 4;

    // The offset that centres 64 lines in a forward scan.
    private const int OffsetOfNarrowGlass = 96;

    // Three screens: two that clear the RAM, and a picture.
    private const int DataBytesToSettle = 3 * PagedChip.FullWidth * Sh1107Chip.Pages;

    private const int ChargePump = 0x8D;
    private const int SetMultiplexRatio = 0xA8;

    private readonly TrafficSample _sample;
    private readonly int _cutArguments;
    private readonly SettingsAtFirstPicture _settings;
    private readonly HashSet<int> _pages = [];
    private readonly HashSet<int> _opcodesBeforePixels = [];
    private bool _hasPixels;
    private bool _beginsWithDisplayOff;
    private bool _sendsChargePump;
    private int? _page;
    private int? _column;
    private bool _isColumnJustPlaced;
    private int _wholeColumns;
    private int _rowWrites;
    private int _lowestStart = int.MaxValue;
    private int _highestStart = -1;
    private int _highestColumn = -1;
    private int _previousColumn;

    public Sh1107Guess(TrafficSample sample)
    {
        _sample = sample;
        _settings = new SettingsAtFirstPicture(startsOff: sample.BeginsWithReset);
        var words = CollectionsMarshal.AsSpan(sample.Words);
        _cutArguments = sample.BeginsAtOpcode ? 0 : CutCommand.CountArguments(words);
        var command = new Command();
        var data = 0;
        foreach (var word in words[_cutArguments..])
        {
            if (word.IsData)
            {
                command.Abandon();
                data++;
                if (word.Value != 0 && HasCommands)
                    _settings.NoteLitPixel();
                continue;
            }

            NotePixels(data, isWhole: true);
            data = 0;
            command.Append(new Transaction(TransactionKind.Command, 0, 0, word.Value), Chip.Commands);
            if (command.IsComplete)
                NoteCommand(command);
        }

        NotePixels(data, isWhole: false);
    }

    /// <summary>The reason to think that this is an SH1107, or null if there is none.</summary>
    public string? Clue
    {
        get
        {
            // Pixel bytes sent as commands can look like any page address. So 8D, which this chip lacks, rules it out
            // unless all eight high pages are drawn.
            if (_sendsChargePump && HighPages < Sh1107Chip.Pages - PagedChip.Pages)
                return null;
            if (HighPages >= MinHighPages || (_pages.Count > 0 && _pages.Min() > PagedChip.Pages))
                return "pixels go to pages above 7";
            if (IsVertical && _wholeColumns >= MinWholeColumns)
                return "every column is sent as 16 bytes";
            if (_opcodesBeforePixels.Count < MinInitSettings)
                return null;
            if (Settings.GetValueOrDefault(Multiplex) + 1 is 80 or 128)
                return $"the mux ratio is {Settings[Multiplex] + 1}";
            return Settings.GetValueOrDefault(Offset) == OffsetOfNarrowGlass
                ? $"the display offset is {OffsetOfNarrowGlass}"
                : null;
        }
    }

    private static Chip Chip => Chips.Sh1107;

    private Dictionary<Register, int> Settings => _settings.Values;

    /// <summary>Pixels before any command are the end of a frame that the capture's start has cut.</summary>
    private bool HasCommands => _column is not null || _opcodesBeforePixels.Count > 0;

    private int HighPages => _pages.Count(page => page >= PagedChip.Pages);

    private bool DrawsEveryPage => IsVertical || _pages.Count == Sh1107Chip.Pages;

    private int FirstColumn => _lowestStart;

    /// <summary>Past the end of the RAM if a page wraps round, and -1 if nothing is drawn.</summary>
    private int LastColumn => IsVertical ? _highestStart : _highestColumn;

    private bool IsVertical => _wholeColumns > _rowWrites;

    private bool StartsFromReset =>
        _sample.BeginsWithReset || (HasStartOfInitSequence && _opcodesBeforePixels.Count > MinInitSettings);

    /// <summary>Whether the first commands are the beginning of an init sequence, and not the rest of one.</summary>
    private bool HasStartOfInitSequence =>
        _beginsWithDisplayOff || (_sample.FollowsSilence && _opcodesBeforePixels.Contains(SetMultiplexRatio));

    private AddressingMode ImpliedMode => IsVertical ? AddressingMode.Vertical : AddressingMode.Page;

    public DisplayReading Identify(DisplayHints hints)
    {
        var given = hints.Glass ?? (hints.Panel is { } size ? Chip.GenericPanel(size) : null);
        var (width, reason) = ImpliedWidth();
        var glass = given ?? Chip.GenericPanel(Chip.Panels[0] with { Width = width }) ?? Chip.UsualGlass;
        return new DisplayReading(
            Chip,
            [],
            glass,
            StartsFromReset ? new StartingState { StartsFromReset = true } : WithoutInitSequence(glass)
        )
        {
            ChipGuess = hints.Chip is null ? new ChipGuess(Clue ?? "only it has such a panel") : null,
            PanelGuess = given is null ? new PanelGuess(reason) : null,
            AssumedStart = StartsFromReset ? null : new AssumedStart(ImpliedMode, FramesBeginAtTopLeft: false),
            DataBytesToSettle = DataBytesToSettle,
        };
    }

    private (int Width, string Reason) ImpliedWidth()
    {
        var knowsLines = Settings.TryGetValue(Multiplex, out var multiplex);
        if (Settings.GetValueOrDefault(Offset) == OffsetOfNarrowGlass && multiplex + 1 != 80)
            return (64, $"the display offset is {OffsetOfNarrowGlass}");
        if (knowsLines && multiplex + 1 < Chip.Rows)
            return (multiplex + 1, $"the mux ratio is {multiplex + 1}");
        if (Chip.Panels.Skip(1).Select(size => Chip.GenericPanel(size)!).FirstOrDefault(IsFilled) is { } narrow)
            return (narrow.Width, $"only columns {FirstColumn} to {LastColumn} are drawn");
        if (knowsLines)
            return (Chip.Rows, $"the mux ratio is {Chip.Rows}");
        if (StartsFromReset)
            return (Chip.Rows, "no mux ratio is sent");
        return (FirstColumn == 0 ? LastColumn + 1 : Chip.Rows, "it fits the columns that are drawn");
    }

    /// <summary>Whether the drawing covers exactly what narrow glass shows while all 128 lines are driven.</summary>
    private bool IsFilled(Glass glass)
    {
        var shift = Settings.GetValueOrDefault(Offset) + Settings.GetValueOrDefault(StartLine);
        var first = (glass.Offset + shift) % Chip.Rows;
        return DrawsEveryPage && FirstColumn == first && LastColumn == first + glass.Width - 1;
    }

    /// <summary>
    /// The first RAM column on the glass. Drivers of narrow glass either move it to column 0 with the display offset,
    /// or drive every line and draw on the columns in the middle.
    /// </summary>
    private int FirstColumnOn(Glass glass)
    {
        var fitsGlass = LastColumn - FirstColumn < glass.Lines;
        if (LastColumn < glass.Lines || LastColumn >= Chip.Rows || !fitsGlass)
            return 0;
        return Math.Clamp(glass.Offset, LastColumn + 1 - glass.Lines, FirstColumn);
    }

    private StartingState WithoutInitSequence(Glass glass)
    {
        // Drivers send both or neither, so one that the capture shows stands for the other.
        var upright = Settings.TryGetValue(ComScan, out var scan) ? scan : Settings.GetValueOrDefault(SegmentRemap, 1);
        var firstColumn = FirstColumnOn(glass);
        var lines = firstColumn == 0 ? glass.Lines : Chip.Rows;
        var firstLineScanned = upright == 1 ? lines - 1 - glass.TopLine : glass.Offset;
        return new StartingState
        {
            AwaitsRow = _page is not null && !IsVertical,
            AwaitsColumn = _column is not null,
            CutArguments = _cutArguments,
            AssumedSettings = new()
            {
                [Power] = 1,
                [Mode] = (int)ImpliedMode,
                [SegmentRemap] = upright,
                [ComScan] = upright,
                [Multiplex] = lines - 1,
                [Offset] = (firstColumn - firstLineScanned + Chip.Rows) % Chip.Rows,
            },
        };
    }

    private void NotePixels(int bytes, bool isWhole)
    {
        if (bytes == 0 || !HasCommands)
            return;
        _hasPixels = true;
        if (_page is { } page && _isColumnJustPlaced)
            _pages.Add(page);
        if (_isColumnJustPlaced)
            NoteColumns(bytes, _column!.Value);
        if (_isColumnJustPlaced && isWhole)
            NoteShape(bytes, _column!.Value);
        _isColumnJustPlaced = false;
    }

    // A driver in page mode may send 16 bytes at a time too, but then the bursts are not one column apart.
    private void NoteShape(int bytes, int column)
    {
        var isColumn = bytes == Sh1107Chip.Pages && Math.Abs(column - _previousColumn) == 1;
        _previousColumn = column;
        _wholeColumns += isColumn ? 1 : 0;
        _rowWrites += isColumn ? 0 : 1;
    }

    private void NoteColumns(int bytes, int column)
    {
        _lowestStart = Math.Min(_lowestStart, column);
        _highestStart = Math.Max(_highestStart, column);
        _highestColumn = Math.Max(_highestColumn, column + bytes - 1);
    }

    private void NoteCommand(Command command)
    {
        var nibble = command.Opcode & 0x0F;
        var effect = command.Spec.Effect;
        _sendsChargePump |= command.Opcode == ChargePump;
        _beginsWithDisplayOff |= !_hasPixels && command.Sets(Power) == 0;
        _isColumnJustPlaced |= effect is Effect.ColumnLow or Effect.ColumnHigh;
        if (effect == Effect.Row)
            _page = nibble;
        else if (effect == Effect.ColumnLow)
            _column = ((_column ?? 0) & 0xF0) | nibble;
        else if (effect == Effect.ColumnHigh)
            _column = (nibble << 4) | ((_column ?? 0) & 0x0F);
        else if (!_hasPixels && command.Spec.IsDefined)
            _opcodesBeforePixels.Add(command.Opcode);

        foreach (var field in command.Spec.Fields)
        {
            if (field.Register is { } register)
                _settings.Set(register, field.Read(command.Bytes));
        }
    }
}
