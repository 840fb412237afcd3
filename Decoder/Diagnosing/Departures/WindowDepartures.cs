using OledTrace.Controllers;
using static OledTrace.Symptom;

namespace OledTrace.Diagnosing;

/// <summary>The columns that the firmware addresses are not those that it means.</summary>
internal sealed class WindowDepartures
{
    private const string Mismatch = "window-size-mismatch";

    // The offsets between common modules, and slips by one.
    private static readonly int[] Shifts = [1, 2, 3, 4, 8, 16, 28, 32];

    private readonly Replay _bench;
    private readonly List<Write> _writes = [];

    public WindowDepartures(Replay bench)
    {
        _bench = bench;
        Write? open = null;
        _ = new Replay(bench.Tape, bench.Hardware, listen: controller =>
        {
            controller.CommandArriving += _ => open = null;
            controller.Written += run =>
            {
                if (open is null)
                    _writes.Add(open = new Write(run.First.Column, controller.Registers));
                open.Bytes += run.Count;
                open.IsLit |= run.HasLitPixels;
            };
        });
        _writes.RemoveAll(write => !write.IsLit);
    }

    private Chip Chip => _bench.Chip;

    private bool UsesWindows => _bench.Tape.Steps.Any(step => _bench.Tape.EffectOf(step) == Effect.ColumnWindow);

    /// <summary>The commands of a tape's last placing of the column, as an example of all.</summary>
    public static string[] LastPlacing(Tape tape)
    {
        var steps = tape
            .Steps.Where(step => tape.EffectOf(step) is Effect.ColumnWindow or Effect.ColumnLow or Effect.ColumnHigh)
            .ToList();
        var count = steps.Count > 0 && tape.EffectOf(steps[^1]) == Effect.ColumnWindow ? 1 : 2;
        return [.. steps.TakeLast(count).Select(step => Units.Hex(step.Bytes))];
    }

    public IEnumerable<Departure> All() =>
        _writes.Count == 0 ? []
        : UsesWindows ? Offsets().Concat(Sizes())
        : Offsets();

    private IEnumerable<Departure> Offsets()
    {
        var aligning = _bench.Glass.FirstColumn(Chip, _bench.Registers.IsRemapped) - _writes.Min(write => write.Column);
        var across = _bench.Ram.BytesAcross(_bench.Glass.Width);
        var fillsRows = _writes.Exists(write => write.Bytes >= across);
        foreach (
            var shift in Shifts
                .SelectMany(shift => new[] { shift, -shift })
                .Prepend(aligning)
                .Where(shift => shift != 0)
                .Distinct()
        )
        {
            var commands = LastPlacing(_bench.Tape.Shifted(shift));
            yield return new Departure(
                "column-offset",
                [Shifted, Partial],
                shift != aligning ? Odds.Remote
                    : fillsRows ? Odds.Suspect
                    : Odds.Fair,
                $"The column addresses may be {Math.Abs(shift)} too {(shift > 0 ? "low" : "high")} for this glass.",
                $"{(shift > 0 ? "Add" : "Take")} {Math.Abs(shift)} {(shift > 0 ? "to" : "from")} every "
                    + $"column address, as in {string.Join(' ', commands)}.",
                "The picture is moved along its rows, and one edge has noise or the other edge's pixels."
            )
            {
                Rewrite = tape => tape.Shifted(shift),
                Commands = commands,
            };
        }
    }

    private IEnumerable<Departure> Sizes()
    {
        var measured = _writes
            .Select(write => write.MissingColumns(_bench.Ram.BytesPerColumn))
            .Where(columns => columns != 0)
            .CountBy(columns => columns)
            .OrderByDescending(entry => entry.Value)
            .Take(2)
            .Select(entry => entry.Key)
            .ToList();
        foreach (var columns in measured.Union([1, -1]))
        {
            var size = $"{Units.Count(Math.Abs(columns), "column")} too {(columns > 0 ? "narrow" : "wide")}";
            yield return Resized(
                measured.Contains(columns) ? Odds.Suspect : Odds.Rare,
                $"The window may be {size} for the rows that are sent into it.",
                "Make the last column the first plus the width minus one",
                (first, last) => (first, last + columns)
            );
        }

        yield return Resized(
            Odds.Rare,
            "The window's second argument may be meant as a width. The chip takes it for the last column.",
            "Send the first column plus the width minus one",
            (first, width) => (first, first + width - 1)
        );
        var pixels = Chip.PixelsPerColumn;
        if (pixels == 1)
            yield break;
        foreach (var start in new[] { 0, _bench.Glass.FirstColumn(Chip, _bench.Registers.IsRemapped) }.Distinct())
        {
            yield return Resized(
                measured.Count > 0 ? Odds.Suspect : Odds.Fair,
                $"The windows may be given in pixels, but a column address of the {Chip.Name} holds {pixels} of them.",
                $"Divide the columns by {pixels}{(start > 0 ? $" and add {start}" : "")}",
                (first, last) => (start + (first / pixels), start + (last / pixels))
            );
        }
    }

    private Departure Resized(double prior, string message, string fix, Func<int, int, (int, int)> change)
    {
        var windows = _bench.Tape.WithWindows(change);
        string[] commands =
        [
            Units.Hex(windows.Steps.Last(step => windows.EffectOf(step) == Effect.ColumnWindow).Bytes),
        ];
        const string Sign = "Shapes are sheared or cut, or the end of each row shows at its start.";
        return new Departure(
            Mismatch,
            [Garbled, Partial, Squeezed, Shifted],
            prior,
            message,
            $"{fix}, as in {commands[0]}.",
            Sign
        )
        {
            Rewrite = tape => tape.WithWindows(change),
            Commands = commands,
        };
    }

    /// <summary>The pixel bytes between two commands, and the window that they go into.</summary>
    private sealed class Write(int column, Registers registers)
    {
        private readonly int _columns = registers[Register.ColumnEnd] - registers[Register.ColumnStart] + 1;
        private readonly int _rows =
            registers.Mode == AddressingMode.Page ? 1 : registers[Register.RowEnd] - registers[Register.RowStart] + 1;
        private readonly bool _isPageMode = registers.Mode == AddressingMode.Page;

        public int Column => column;

        public int Bytes { get; set; }

        public bool IsLit { get; set; }

        /// <summary>
        /// How much wider the window would have to be for the bytes to fill it. 0 if nothing says so.
        /// </summary>
        public int MissingColumns(int bytesPerColumn)
        {
            if (_rows < 1 || _columns < 1 || Bytes % (_rows * bytesPerColumn) != 0)
                return 0;
            var missing = (Bytes / _rows / bytesPerColumn) - _columns;
            var isRepeated = missing > 0 && missing % _columns == 0;
            return isRepeated || (_isPageMode && missing < 0) ? 0 : missing;
        }
    }
}
