using OledTrace.Basics;

namespace OledTrace.Controllers.Windowed;

/// <summary>
/// The RAM of a grey or colour chip. The cells of a row follow its SEG lines, so a column remap reverses them.
/// </summary>
internal sealed class WindowedRam : DisplayRam
{
    // A power of two that holds 128 pixels of three bytes.
    private const int CellsPerRow = 512;

    private const short Unwritten = -1;

    private readonly WindowedChip _chip;
    private readonly Registers _registers;
    private readonly int _columns;
    private readonly PixelLayout[] _layouts;
    private readonly PixelPlane _plane;
    private readonly WindowPointer _pointer;
    private readonly ScrollMotion _motion;
    private readonly WindowedScanner _scanner;

    private readonly List<RamAddress> _drawn = [];

    // The byte last sent to each cell, by which a rewrite is known.
    private readonly short[] _sent;

    // The bytes so far of the address that is being stored.
    private int _gathered;

    public WindowedRam(WindowedChip chip, Registers registers, StartingState start, TimeBase time)
    {
        _chip = chip;
        _registers = registers;
        _columns = chip.ColumnAddresses;
        _layouts = chip.Layouts;
        _plane = new PixelPlane(chip, registers);
        _pointer = new WindowPointer(chip, registers, start);
        _motion = new ScrollMotion(chip, registers, _plane, time);
        _scanner = new WindowedScanner(chip, registers, _plane, _motion, CellOfPixel);
        _sent = new short[chip.Rows * CellsPerRow];
        Array.Fill(_sent, Unwritten);
    }

    public override int CellCount => _sent.Length;

    public override RamAddress Pointer => new(_pointer.Row, _pointer.Column);

    public override bool PointerIsKnown => _pointer.IsKnown;

    public override int CellAtPointer =>
        _pointer.IsValid
            ? (_pointer.Row * CellsPerRow) + Mapped((_pointer.Column * BytesPerColumn) + BytesIntoColumn)
            : Nowhere;

    public override int BytesLeftInRow => _pointer.BytesLeftInRow;

    public override int CellStep => _registers.IsRemapped ? -1 : 1;

    public override int BytesPerColumn => _pointer.BytesPerColumn;

    public override int BytesIntoColumn => _pointer.BytesIntoColumn;

    public override int BytesFor(int width, int height) => width * height * BytesPerColumn / _chip.PixelsPerColumn;

    public override int RowsFor(int height) => height;

    public override RamAddress AddressOf(int cell) =>
        new(cell / CellsPerRow, Mapped(cell % CellsPerRow) / BytesPerColumn);

    public override bool Advance() => _pointer.Advance();

    public override RamAddress AdvanceInRow(int bytes) => new(_pointer.Row, _pointer.AdvanceInRow(bytes));

    public override int Store(WriteRun run)
    {
        _motion.MoveRam(run.Time);
        var layout = _layouts[_registers[Register.PixelFormat]];
        var bytesPerColumn = BytesPerColumn;
        var bitsOfColumn = (1 << (8 * bytesPerColumn)) - 1;
        var cells = run.UsedCells;
        var values = run.Bytes;
        var unchanged = 0;
        for (var at = 0; at < cells.Length; at++)
        {
            var cell = cells[at];
            if (cell == Nowhere)
                continue;
            unchanged += _sent[cell] == values[at] ? 1 : 0;
            _sent[cell] = values[at];
            _gathered = ((_gathered << 8) | values[at]) & bitsOfColumn;

            var (column, within) = Math.DivRem(Mapped(cell % CellsPerRow), bytesPerColumn);
            if (within == bytesPerColumn - 1)
                StoreColumn(new RamAddress(cell / CellsPerRow, column), layout);
        }

        return unchanged;
    }

    public override void ForgetPointer() => _pointer.Forget();

    public override void Prepare(Command command)
    {
        _motion.MoveRam(command.End);
        var changesPace = _registers.IsScrolling && command.Spec.Effect == Effect.ScrollSetup;
        if (changesPace || (!_registers.IsScrolling && command.Sets(Register.Scrolling) == 1))
            _motion.Start(command.End);
    }

    public override void Execute(Command command)
    {
        _pointer.Obey(command);
        if (command.Spec.Effect != Effect.Draw)
            return;

        _drawn.Clear();
        _plane.Changes = _drawn;
        _chip.Draw(command.Bytes, _plane, _registers);
        _plane.Changes = null;
        foreach (var cell in DrawnCells())
            _sent[cell] = Unwritten;
    }

    public override IEnumerable<int> DrawnCells() =>
        from address in _drawn
        from within in Enumerable.Range(0, BytesPerColumn)
        select (address.Row * CellsPerRow) + Mapped((address.Column * BytesPerColumn) + within);

    public override bool DrawsLitPixels(Command command) => _chip.DrawsLitPixels(command.Bytes);

    public override void Reset() => _pointer.Reset();

    public override void LoseContents()
    {
        _plane.Forget();
        Array.Fill(_sent, Unwritten);
    }

    public override Picture DrawGlass(Glass glass, long time, bool tracksCells) =>
        _scanner.DrawGlass(glass, time, tracksCells);

    public override Picture DrawRam(long time, bool tracksCells) => _scanner.DrawRam(time, tracksCells);

    public override int? PixelRowOn(Glass glass, int y, long time) => _scanner.PixelRowOn(glass, y);

    public override int WrittenPixels(int pixelRow) => _plane.WrittenPixels(pixelRow);

    public override WrongPixelOrder? FindMisorder(Glass glass, long time) =>
        _chip.HasColour || _registers.KnowledgeOf(Register.NibbleRemap) == Knowledge.Unknown
            ? null
            : NibbleOrder.Check(_chip, _registers, _plane);

    public override long NextChange(long after) => _motion.NextChange(after);

    // The datasheets do not say in which layout a colour is read back.
    protected override FetchedByte FetchAndAdvance()
    {
        var isKnown = _pointer.IsValid && !_chip.HasColour && !_registers.IsScrolling;
        var nibbles = isKnown ? _plane.GreysAt(Pointer) : null;
        var bytesBehind = BytesPerColumn - 1 - BytesIntoColumn;
        var fetched = new FetchedByte(Pointer, (byte?)(nibbles >> (8 * bytesBehind)));
        _pointer.Advance();
        return fetched;
    }

    /// <summary>The cell within a row of a byte's place in it, and the other way round.</summary>
    private int Mapped(int position) => _registers.IsRemapped ? (_columns * BytesPerColumn) - 1 - position : position;

    private int CellOfPixel(int row, int segment) => (row * CellsPerRow) + BytesFor(segment, 1);

    private void StoreColumn(RamAddress address, PixelLayout layout)
    {
        if (layout == PixelLayout.Grey)
            _plane.SetGreys(address, _gathered);
        else
            _plane.SetColour(address, PixelValues.Colour(layout, _gathered));
    }
}
