using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Timing;
using static OledTrace.Controllers.CommandRows;

namespace OledTrace.Tests.Controllers;

/// <summary>
/// A made-up colour chip of any size that differs from the page-addressed ones in every way that a family may:
/// arguments with D/C# high, a write command, a long table, windows of rows, three bytes a pixel, and a drawing
/// command.
/// </summary>
internal sealed class SeamChip(int width = 4, int height = 3) : Chip("SEAM")
{
    private Glass WholeGlass => GlassOf(width, height);

    internal override ChipFamily Family { get; } = new SeamFamily(GlassOf(width, height));

    internal override IReadOnlyList<PanelSize> Panels => [WholeGlass.Size];

    internal override IEnumerable<Setting> FixedSettings => [new(Register.SegmentRemap, 1), new(Register.ComScan, 1)];

    internal override int Columns => width;

    internal override int Rows => height;

    internal override int ColumnMask => width - 1;

    internal override ArgumentLevel ArgumentLevel => ArgumentLevel.Data;

    internal override bool NeedsWriteCommand => true;

    internal override ChipTiming[] Timing => [new(1.65, 3.5, 2000, _ => [AcRows.Min(Symbol.tcycle, 220)])];

    internal override double FrameRate(Registers registers) => 100;

    internal override Glass GenericPanel(PanelSize size) => WholeGlass;

    internal override DisplayRam CreateRam(Registers registers, StartingState start, TimeBase time) =>
        new SeamRam(registers, width, height);

    internal override string DescribeStatus(byte status) => "";

    private protected override IEnumerable<CommandSpec> DefineCommands() =>
        [
            new(
                0x15,
                0x15,
                "Columns",
                2,
                new Field("first", 1, 0, 8, Register.ColumnStart, 0),
                new Field("last", 2, 0, 8, Register.ColumnEnd, width - 1)
            )
            {
                Effect = Effect.ColumnWindow,
            },
            new(
                0x75,
                0x75,
                "Rows",
                2,
                new Field("first", 1, 0, 8, Register.RowStart, 0),
                new Field("last", 2, 0, 8, Register.RowEnd, height - 1)
            )
            {
                Effect = Effect.RowWindow,
            },
            new(0x5C, 0x5C, "Write", 0) { Effect = Effect.BeginWrite },
            new(0x22, 0x22, "Fill", 3) { Effect = Effect.Draw },
            new(0xB8, 0xB8, "Grey table", 63),
            new(0x28, 0x28, "Off", 0, PowerState(0)),
            new(0x29, 0x29, "On", 0, PowerState(1)),
            One(0xFD, "Lock", new Field("lock", 1, 2, 1, Register.Locked, 0)) with
            {
                Effect = Effect.Lock,
            },
        ];

    private static Glass GlassOf(int width, int height) =>
        new(width, height, width - 1, height - 1, Alternating: false);

    private sealed class SeamFamily(Glass glass) : ChipFamily
    {
        public override string RowNoun => "row";

        public override TrafficPattern FirstPattern(ReadOnlySpan<Word> words, in TrafficPattern previous) =>
            new(PatternKind.Invalid, 1, 0, 0);

        public override int PairScore(byte first, byte second) => 0;

        public override DisplayReading Identify(TrafficSample traffic, DisplayHints hints) =>
            new(hints.Chip, [], glass, new StartingState { StartsFromReset = true });

        public override CommandSpec CommandOfAnyChip(byte opcode) => CommandSpec.Undefined;

        public override bool ReadsAsAddressing(ReadOnlySpan<byte> bytes) => false;
    }

    private sealed class SeamRam(Registers registers, int columns, int rows) : DisplayRam
    {
        private readonly byte[] _cells = new byte[columns * rows * 3];
        private int _row;
        private int _column;
        private int _byte;

        public override int CellCount => _cells.Length;

        public override RamAddress Pointer => new(_row, _column);

        public override bool PointerIsKnown => true;

        public override int CellAtPointer => (((_row * columns) + _column) * 3) + _byte;

        public override int BytesLeftInRow => ((registers[Register.ColumnEnd] - _column) * 3) + 2 - _byte;

        public override int CellStep => 1;

        public override int RowsFor(int height) => height;

        public override int BytesFor(int width, int height) => width * height * 3;

        public override RamAddress AddressOf(int cell) => new(cell / 3 / columns, cell / 3 % columns);

        public override bool Advance()
        {
            _byte = (_byte + 1) % 3;
            if (_byte > 0 || _column++ < registers[Register.ColumnEnd])
                return false;
            _column = registers[Register.ColumnStart];
            _row = _row == registers[Register.RowEnd] ? registers[Register.RowStart] : _row + 1;
            return true;
        }

        public override RamAddress AdvanceInRow(int bytes)
        {
            var last = AddressOf(CellAtPointer + bytes - 1);
            for (var i = 0; i < bytes; i++)
                Advance();
            return last;
        }

        public override int Store(WriteRun run)
        {
            for (var i = 0; i < run.Count; i++)
                _cells[run.Cells[i]] = run.Values[i];
            return 0;
        }

        public override void Execute(Command command)
        {
            if (command.Spec.Effect == Effect.ColumnWindow)
                _column = registers[Register.ColumnStart];
            if (command.Spec.Effect == Effect.RowWindow)
                _row = registers[Register.RowStart];
            for (var cell = 0; command.Spec.Effect == Effect.Draw && cell < _cells.Length; cell++)
                _cells[cell] = command.Bytes[1 + (cell % 3)];
        }

        public override void Reset() => _row = _column = _byte = 0;

        public override void LoseContents() => Array.Clear(_cells);

        public override Picture DrawGlass(Glass glass, long time, bool tracksCells) =>
            registers.IsOn ? DrawRam(time, tracksCells) : new Picture(columns, rows);

        public override Picture DrawRam(long time, bool tracksCells)
        {
            var picture = new Picture(columns, rows, tracksCells)
            {
                Colours = [.. _cells.Chunk(3).Select(rgb => (rgb[0] << 16) | (rgb[1] << 8) | rgb[2])],
            };
            for (var i = 0; i < picture.Pixels.Length; i++)
            {
                picture.Pixels[i] = picture.Colours[i] == 0 ? Pixel.Dark : Pixel.Lit;
                picture.Cells?[i] = 3 * i;
            }

            return picture;
        }

        public override int? PixelRowOn(Glass glass, int y, long time) => y;

        public override int WrittenPixels(int pixelRow) => columns;

        protected override FetchedByte FetchAndAdvance() => new(Pointer, null);
    }
}
