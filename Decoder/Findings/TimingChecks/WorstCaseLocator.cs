using OledTrace.Controllers;
using OledTrace.Timing;
using static OledTrace.Timing.Symbol;

namespace OledTrace.Findings;

/// <summary>
/// Finds the command or byte in which the worst case of each timing row lies, as in "in AE Display Off". The meters run
/// ahead of the controller, so a worst case waits here until the controller reaches its time.
/// </summary>
internal sealed class WorstCaseLocator
{
    private readonly MeterBank _meters;
    private readonly Controller _controller;
    private readonly List<WorstCase> _unlocated = [];
    private long _earliest = long.MaxValue;
    private ByteEvent? _previous;

    public WorstCaseLocator(MeterBank meters, Controller controller)
    {
        _meters = meters;
        _controller = controller;
        controller.CommandApplied += command =>
            OnByte(new ByteEvent(command.Time, command.End, command.Opcode) { Command = command.Spec });
        controller.ReadBack += read => OnByte(new ByteEvent(read.Time, read.End, read.Value) { IsRead = true });
        controller.Written += OnWrite;
    }

    /// <summary>
    /// Lists the worst cases so far. It reads only the meters, so it may run on the bus decoder's thread.
    /// </summary>
    public void ListWorstCases(List<WorstCase> cases)
    {
        foreach (var meter in _meters.Meters)
        {
            ReadOnlySpan<Instance?> instances = [meter.Shortest, meter.Longest, meter.FastestRun, meter.Doubtful];
            foreach (var instance in instances)
            {
                if (instance is not null)
                    cases.Add(new WorstCase(instance, meter.Limit.Symbol));
            }
        }
    }

    /// <summary>
    /// Call it before each block goes to the controller, with the worst cases up to the end of that block.
    /// </summary>
    public void SetPending(List<WorstCase> cases)
    {
        _unlocated.Clear();
        foreach (var worst in cases)
        {
            if (worst.Instance.Location is null)
                _unlocated.Add(worst);
        }

        FindEarliest();
    }

    public void Finish()
    {
        if (_previous is not { } last)
            return;
        foreach (var open in _unlocated)
            open.Instance.Location ??= "after " + Describe(last);
    }

    // These intervals start at or after the edge that latches a bit, so they belong to the byte before them.
    private static bool StartsAtLatchingEdge(Symbol symbol) =>
        symbol
            is tAH
                or tCSH
                or tDHW
                or tDHR
                or tOH
                or tSSTOP
                or tCSF
                or tPWHR
                or tPWHW
                or PWCSH
                or tcycle
                or tCLKH
                or tHIGH;

    private void FindEarliest()
    {
        _earliest = long.MaxValue;
        foreach (var open in _unlocated)
            _earliest = Math.Min(_earliest, open.Instance.LastEdge);
    }

    private void OnWrite(WriteRun run)
    {
        var first = run.End < _earliest ? run.Count - 1 : 0;
        for (var i = first; i < run.Count; i++)
        {
            RamAddress? address = run.Cells[i] == DisplayRam.Nowhere ? null : _controller.Ram.AddressOf(run.Cells[i]);
            OnByte(new ByteEvent(run.Starts[i], run.Ends[i], run.Values[i]) { Address = address });
        }
    }

    private void OnByte(in ByteEvent next)
    {
        if (next.End >= _earliest)
        {
            foreach (var open in _unlocated)
            {
                if (open.Instance.LastEdge <= next.End)
                    open.Instance.Location ??= Locate(open, next);
            }

            _unlocated.RemoveAll(open => open.Instance.Location is not null);
            FindEarliest();
        }

        _previous = next;
    }

    private string Locate(WorstCase open, ByteEvent next)
    {
        var endsBeforeNext = open.Instance.LastEdge < next.Start;
        var isAfterByte = StartsAtLatchingEdge(open.Symbol);
        if (isAfterByte && _previous is { } previous && (open.Instance.From <= previous.End || endsBeforeNext))
            return "after " + Describe(previous);
        return (endsBeforeNext ? "before " : "in ") + Describe(next);
    }

    private string Describe(ByteEvent next)
    {
        if (next.Command is { } command)
            return $"{next.Value:X2} {command.Name}";
        if (next.IsRead)
            return $"the read of {next.Value:X2}";
        if (next.Address is not var (row, column))
            return $"data byte {next.Value:X2}";
        return $"data byte {next.Value:X2} ({_controller.Chip.Family.RowNoun} {row}, column {column})";
    }

    /// <summary>A command, a read or a written byte.</summary>
    private readonly record struct ByteEvent(long Start, long End, byte Value)
    {
        public CommandSpec? Command { get; init; }

        public bool IsRead { get; init; }

        public RamAddress? Address { get; init; }
    }
}
