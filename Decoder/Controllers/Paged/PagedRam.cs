using OledTrace.Basics;

namespace OledTrace.Controllers.Paged;

/// <summary>The RAM of a page-addressed chip, with its pointer and its way to the glass.</summary>
internal sealed class PagedRam : DisplayRam
{
    // 96x16.
    private const int BytesOfSmallestScreen = 192;

    private readonly PagedChip _chip;
    private readonly Registers _registers;
    private readonly Gddram _cells;
    private readonly PagePointer _pointer;
    private readonly Motion _motion;
    private readonly PagedScanner _scanner;

    // Where the pointer returns to while reads leave it in place.
    private RamAddress? _readModifyWrite;

    public PagedRam(PagedChip chip, Registers registers, StartingState start, TimeBase time)
    {
        _chip = chip;
        _registers = registers;
        _cells = new Gddram(chip.Columns);
        _pointer = new PagePointer(chip, registers, start);
        _motion = new Motion(chip, registers, _cells, time);
        _scanner = new PagedScanner(chip, registers, _cells, _motion);
    }

    public override int CellCount => _cells.Size;

    public override RamAddress Pointer => new(_pointer.Page, _pointer.Column);

    public override bool PointerIsKnown => _pointer.IsKnown;

    public override int CellAtPointer => _pointer.Cell;

    public override int BytesLeftInRow => _pointer.StepsLeftInRow;

    public override int CellStep => _registers.IsRemapped ? -1 : 1;

    public override int BytesFor(int width, int height) => width * height / Gddram.RowsPerPage;

    public override int RowsFor(int height) => height / Gddram.RowsPerPage;

    public override int BytesAcross(int width) => width;

    public override RamAddress AddressOf(int cell) =>
        new(_cells.PageOf(cell), _cells.Mapped(_cells.SegmentOf(cell), _registers.IsRemapped));

    public override bool Advance() => _pointer.Advance();

    public override RamAddress AdvanceInRow(int bytes)
    {
        _pointer.Column += bytes;
        return new RamAddress(_pointer.Page, _pointer.Column - 1);
    }

    public override int Store(WriteRun run)
    {
        _motion.MoveRam(run.Time);
        return _cells.Write(run.UsedCells, run.Bytes);
    }

    public override void Prepare(Command command)
    {
        _motion.MoveRam(command.End);
        if (command.Sets(Register.Scrolling) == 1 && !_registers.IsScrolling)
            _motion.StartScroll(command.End);
        if (command.Sets(Register.Fade) is { } fade && fade != _registers[Register.Fade])
            _motion.StartFade(command.End);
    }

    public override void Execute(Command command)
    {
        switch (command.Spec.Effect)
        {
            case Effect.ShiftContent:
                _motion.ShiftOnce(command);
                break;
            case Effect.BeginReadModifyWrite:
                _readModifyWrite = Pointer;
                break;
            case Effect.EndReadModifyWrite:
                EndReadModifyWrite();
                break;
            default:
                _pointer.Place(command);
                break;
        }
    }

    public override void ForgetPointer() => _pointer.Forget();

    public override void Reset()
    {
        _pointer.Reset();
        _readModifyWrite = null;
    }

    public override void LoseContents() => _cells.Forget();

    public override Picture DrawGlass(Glass glass, long time, bool tracksCells) =>
        _scanner.DrawGlass(glass, time, tracksCells);

    public override Picture DrawRam(long time, bool tracksCells) => _scanner.DrawRam(time, tracksCells);

    public override int? PixelRowOn(Glass glass, int y, long time) => _scanner.PixelRowOn(glass, y, time);

    public override int WrittenPixels(int pixelRow) => _cells.WrittenCells(pixelRow / Gddram.RowsPerPage);

    public override WrongPixelOrder? FindMisorder(Glass glass, long time)
    {
        var rows = Enumerable.Range(0, glass.Height).Select(y => PixelRowOn(glass, y, time)).OfType<int>();
        var pages = rows.Select(row => row / Gddram.RowsPerPage).Distinct().Order().ToList();
        var left = glass.FirstColumn(_chip, _registers.IsRemapped);
        var bytes = new byte[pages.Count * glass.Width];
        for (var at = 0; at < bytes.Length; at++)
        {
            var segment = _cells.Mapped(left + (at % glass.Width), _registers.IsRemapped);
            if (_cells.Read(_cells.CellAt(pages[at / glass.Width], segment)) is not { } value)
                return null;
            bytes[at] = value;
        }

        if (pages.Count < 2 || bytes.Length < BytesOfSmallestScreen)
            return null;
        return new ByteOrders(bytes, glass.Width, _chip, _registers.Mode == AddressingMode.Vertical).Find();
    }

    public override long NextChange(long after) => _motion.NextChange(after);

    protected override FetchedByte FetchAndAdvance()
    {
        var cell = _pointer.Cell;
        var isKnown = cell != Nowhere && !_registers.IsScrolling;
        var fetched = new FetchedByte(Pointer, isKnown ? _cells.Read(cell) : null);
        if (_readModifyWrite is null)
            _pointer.Advance();
        return fetched;
    }

    private void EndReadModifyWrite()
    {
        if (_readModifyWrite is not { } held)
            return;
        _pointer.Page = held.Row;
        _pointer.Column = held.Column;
        _readModifyWrite = null;
        ForgetFetched();
    }
}
