using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>A burst: the pixel bytes from one address command to the next.</summary>
/// <param name="Time">When it began.</param>
/// <param name="Column">Where it began.</param>
/// <param name="WindowWidth">The bytes in a row of the window then.</param>
/// <param name="WindowBytes">The bytes that fill that window, or 0 in page mode.</param>
internal record struct Burst(long Time, int Column, int WindowWidth, int WindowBytes)
{
    public long Bytes { get; set; }

    public long End { get; set; }

    public bool HasLitPixels { get; set; }

    /// <summary>Whether it began at the left edge of its window.</summary>
    public bool StartsAtWindow { get; init; }

    public bool IsRemapped { get; init; }

    public int Row { get; init; }

    /// <summary>Whether window commands placed it, and not those for a row and a column.</summary>
    public bool IsPlacedByWindow { get; init; }

    /// <summary>
    /// How many bytes the address asks for: its window, up to a screen, or else the row up to the glass's edge.
    /// </summary>
    public int Room { get; init; }

    /// <summary>Whether another address came just before this one, and got no pixels.</summary>
    public bool FollowsUnusedAddress { get; init; }

    public readonly bool HasWindow => WindowBytes > 0;

    public readonly Origin Origin => new(new TickRange(Time, End));
}

/// <summary>
/// Groups pixel writes into bursts, for the rules about addressing. Writes to an unknown address are left out.
/// </summary>
internal sealed class BurstTracker
{
    private readonly Registers _registers;
    private readonly Controller _controller;
    private readonly Glass _glass;
    private Burst _burst;
    private bool _placedByWindow;
    private int _rowAddresses;

    public BurstTracker(Controller controller, Glass glass)
    {
        _registers = controller.Registers;
        _controller = controller;
        _glass = glass;
        controller.CommandApplied += OnCommand;
        controller.Written += OnWrite;
        controller.Resetting += _ => End();
    }

    /// <summary>
    /// The next burst has begun, or the chip is about to be reset. The last of a capture stays <see cref="Current"/>.
    /// </summary>
    public event Action<Burst>? Ended;

    /// <summary>A run, and whether it begins a burst.</summary>
    public event Action<WriteRun, bool>? Extended;

    public Burst Current => _burst;

    public long TotalBytes { get; private set; }

    /// <summary>How many bursts began with an address command.</summary>
    public long AddressedBursts { get; private set; }

    private int WindowWidth =>
        (_registers[Register.ColumnEnd] - _registers[Register.ColumnStart] + 1) * _controller.Ram.BytesPerColumn;

    private int WindowRows => _registers[Register.RowEnd] - _registers[Register.RowStart] + 1;

    private int WindowBytes => UsesWindow ? Math.Max(0, WindowWidth) * Math.Max(0, WindowRows) : 0;

    private bool UsesWindow => _controller.Chip.HasWindows && _registers.Mode != AddressingMode.Page;

    private bool FillsWindow => _placedByWindow && WindowBytes > 0;

    /// <summary>The room of a burst whose first byte has come since then, even if it is not stored yet, or 0.</summary>
    public int RoomIfBegunSince(long time)
    {
        if (_controller.PendingRun is { IsAddressed: true, IsUnplaced: false } run && run.Time >= time)
            return RoomFrom(run.First);
        return _burst.Bytes > 0 && _burst.Time >= time ? _burst.Room : 0;
    }

    private int RoomFrom(RamAddress first)
    {
        if (FillsWindow)
            return Math.Min(WindowBytes, _controller.Ram.BytesFor(_glass.Width, _glass.Height));
        if (!_controller.Chip.HasWindows && _registers.Mode == AddressingMode.Vertical)
            return _controller.Ram.RowsFor(_glass.Height) - first.Row;
        var columnsBefore = first.Column - _glass.FirstColumn(_controller.Chip, _registers.IsRemapped);
        return _controller.Ram.BytesAcross(_glass.Width) - (columnsBefore * _controller.Ram.BytesPerColumn);
    }

    private void OnCommand(Command command)
    {
        if (!command.Spec.MovesPointer)
            return;
        _placedByWindow = command.Spec.SetsWindow;
        _rowAddresses += command.Spec.Effect is Effect.Row or Effect.RowWindow ? 1 : 0;
    }

    private void OnWrite(WriteRun run)
    {
        if (run.IsUnplaced)
            return;
        var begins = run.IsAddressed || _burst.Bytes == 0;
        if (begins)
            Begin(run);
        Extended?.Invoke(run, begins);
        _burst.Bytes += run.Count;
        _burst.End = run.End;
        _burst.HasLitPixels = _burst.HasLitPixels || run.HasLitPixels;
        TotalBytes += run.Count;
    }

    private void End()
    {
        if (_burst.Bytes > 0)
            Ended?.Invoke(_burst);
        _burst.Bytes = 0;
    }

    private void Begin(WriteRun run)
    {
        End();
        _burst = new Burst(run.Time, run.First.Column, WindowWidth, WindowBytes)
        {
            StartsAtWindow = WindowBytes > 0 && run.First.Column == _registers[Register.ColumnStart],
            IsRemapped = _registers.IsRemapped,
            Row = run.First.Row,
            IsPlacedByWindow = FillsWindow,
            Room = RoomFrom(run.First),
            FollowsUnusedAddress = _rowAddresses > 1 && TotalBytes > 0,
        };
        _rowAddresses = 0;
        if (run.IsAddressed)
            AddressedBursts++;
    }
}
