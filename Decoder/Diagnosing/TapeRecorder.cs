using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Diagnosing;

/// <summary>
/// Keeps the start of a display's traffic and its last few screens. Of the traffic between them only the last of each
/// command stays, so that the settings are right and memory does not grow with the capture.
/// </summary>
internal sealed class TapeRecorder
{
    // A clearing, and a background that is drawn once.
    private const int ScreensAtStart = 2;
    private const int ScreensAtEnd = 4;

    // Small screens are cheap, so more of them are kept.
    private const int LeastBytesOfScreen = 4096;

    private readonly Controller _controller;
    private readonly StartingState _start;
    private readonly TransactionKind _argumentKind;
    private readonly int _screenBytes;
    private readonly List<Step> _head = [];
    private readonly Dictionary<CommandSpec, Step> _between = new(ReferenceEqualityComparer.Instance);
    private readonly Queue<Step> _tail = new();
    private readonly List<byte> _bytes = [];
    private StepKind _kind;
    private long _time;
    private RamAddress _pointer;
    private int _headBytes;
    private int _tailBytes;

    public TapeRecorder(Controller controller, Glass glass, StartingState start)
    {
        _controller = controller;
        _start = start;
        _argumentKind =
            controller.Chip.ArgumentLevel == ArgumentLevel.Data ? TransactionKind.Data : TransactionKind.Command;
        _screenBytes = Math.Max(LeastBytesOfScreen, controller.Ram.BytesFor(glass.Width, glass.Height));
        controller.Received += OnByte;
        controller.WasReset += OnReset;
    }

    public Tape Finish(TimeBase time, long end)
    {
        EndStep();
        Step[] steps = [.. _head, .. _between.Values.OrderBy(step => step.Time), .. _tail];
        return new Tape(steps, _controller.Chip, _start, time, end);
    }

    private static int SizeOf(Step step) => Math.Max(1, step.Bytes.Length);

    private void OnReset(long time)
    {
        EndStep();
        Keep(new Step(StepKind.Reset, time, []));
    }

    private void OnByte(Transaction next)
    {
        if (next.Kind is not (TransactionKind.Command or TransactionKind.Data) || _controller.InReset)
            return;
        var isArgument = next.Kind == _argumentKind && _controller.PendingCommand is not null;
        if (!isArgument && !ContinuesPixels(next))
        {
            EndStep();
            _kind = next.Kind == TransactionKind.Data ? StepKind.Pixels : StepKind.Command;
            _time = next.Time;
            _pointer = _controller.Ram.Pointer;
        }

        _bytes.Add(next.Value);
    }

    // An endless stream is cut where the pointer has come round, so that pieces can be left out.
    private bool ContinuesPixels(in Transaction next)
    {
        if (next.Kind != TransactionKind.Data || _kind != StepKind.Pixels || _bytes.Count == 0)
            return false;
        if (_time < _start.UnplacedUntil && next.Time >= _start.UnplacedUntil)
            return false;
        var hasComeRound = _controller.Ram.Pointer == _pointer && _controller.Ram.BytesIntoColumn == 0;
        return _bytes.Count < (hasComeRound ? 1 : ScreensAtEnd) * _screenBytes;
    }

    private void EndStep()
    {
        if (_bytes.Count > 0)
            Keep(new Step(_kind, _time, [.. _bytes]));
        _bytes.Clear();
    }

    private void Keep(Step step)
    {
        if (_headBytes < ScreensAtStart * _screenBytes)
        {
            _head.Add(step);
            _headBytes += SizeOf(step);
            return;
        }

        _tail.Enqueue(step);
        _tailBytes += SizeOf(step);
        while (_tailBytes - SizeOf(_tail.Peek()) >= ScreensAtEnd * _screenBytes)
        {
            var old = _tail.Dequeue();
            _tailBytes -= SizeOf(old);
            if (old.Kind == StepKind.Reset)
                _between.Clear();
            if (old.Kind != StepKind.Pixels)
            {
                _between[old.Kind == StepKind.Reset ? CommandSpec.Undefined : _controller.Chip.Commands[old.Bytes[0]]] =
                    old;
            }
        }
    }
}
