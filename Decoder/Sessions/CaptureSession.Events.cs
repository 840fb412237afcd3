using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Sessions;

namespace OledTrace;

// Handlers are called one at a time, though not always on the thread that runs the session.
public sealed partial class CaptureSession
{
    private Action<SignalEdge>? _edgeFound;
    private Action<BusFrame>? _busFrameDecoded;
    private Action<DisplayTransaction>? _transactionDecoded;
    private Action<DisplayCommand>? _commandDecoded;
    private Action<RamWrite>? _ramWritten;
    private Action<RamRead>? _ramRead;
    private Action<DisplayFrame>? _frameDrawn;
    private Action<Finding>? _findingRaised;

    /// <summary>Each channel's first level, then every change of it.</summary>
    public event Action<SignalEdge>? EdgeFound
    {
        add => Subscribe(ref _edgeFound, value);
        remove => _edgeFound -= value;
    }

    /// <summary>Each byte and condition on the bus, for any device, and each change of RES# or a supply.</summary>
    public event Action<BusFrame>? BusFrameDecoded
    {
        add => Subscribe(ref _busFrameDecoded, value);
        remove => _busFrameDecoded -= value;
    }

    /// <summary>Each byte to or from the display, with the meaning that its framing gives it.</summary>
    public event Action<DisplayTransaction>? TransactionDecoded
    {
        add => Subscribe(ref _transactionDecoded, value);
        remove => _transactionDecoded -= value;
    }

    /// <summary>Each command that the controller takes, once it has all its arguments.</summary>
    public event Action<DisplayCommand>? CommandDecoded
    {
        add => Subscribe(ref _commandDecoded, value);
        remove => _commandDecoded -= value;
    }

    /// <summary>Each run of bytes written to the display's RAM.</summary>
    public event Action<RamWrite>? RamWritten
    {
        add => Subscribe(ref _ramWritten, value);
        remove => _ramWritten -= value;
    }

    /// <summary>Each byte read from the display's RAM.</summary>
    public event Action<RamRead>? RamRead
    {
        add => Subscribe(ref _ramRead, value);
        remove => _ramRead -= value;
    }

    /// <summary>Each new picture: after an update that changes it, and at each step of a scroll or a fade.</summary>
    public event Action<DisplayFrame>? FrameDrawn
    {
        add => Subscribe(ref _frameDrawn, value);
        remove => _frameDrawn -= value;
    }

    /// <summary>Each finding, the gravest first. They come at the end, as later traffic can explain one away.</summary>
    public event Action<Finding>? FindingRaised
    {
        add => Subscribe(ref _findingRaised, value);
        remove => _findingRaised -= value;
    }

    private void Subscribe<T>(ref Action<T>? handlers, Action<T>? handler)
    {
        lock (_gate)
        {
            RequireReady();
            handlers += handler;
        }
    }

    private void AttachSubscribedStages()
    {
        if (_edgeFound is not null)
            _pipeline.BlockArriving += new EdgeSplitter(_pipeline.Capture, edge => _edgeFound?.Invoke(edge)).Split;
        if (_busFrameDecoded is not null && _pipeline.Detected.Wiring is not null)
            _pipeline.BusEvents += RaiseBusFrames;
        if (_pipeline.Detected.IsDisplay)
            AttachDisplayStages();
    }

    private void RaiseBusFrames(ReadOnlySpan<BusEvent> events)
    {
        var wiring = _pipeline.Detected.Wiring!;
        var hasDc = wiring.Bus != BusKind.I2c && !wiring.LacksDc;
        foreach (ref readonly var next in events)
            _busFrameDecoded?.Invoke(new BusFrame(next, wiring.Bus, hasDc, _pipeline.Time));
    }

    private void AttachDisplayStages()
    {
        var controller = _pipeline.Controller;
        var time = _pipeline.Time;
        if (_transactionDecoded is not null)
            controller.Received += next => _transactionDecoded?.Invoke(new DisplayTransaction(next, time));
        if (_commandDecoded is not null)
            controller.CommandApplied += command => _commandDecoded?.Invoke(new DisplayCommand(command, time));
        if (_ramWritten is not null)
            controller.Written += run => _ramWritten?.Invoke(new RamWrite(run, time));
        if (_ramRead is not null)
            controller.ReadBack += RaiseRamRead;
        if (_frameDrawn is not null)
            _pipeline.FollowFrames(seesShades: true, RaiseFrame, _pipeline.NewScreen());
    }

    private void RaiseRamRead(ReadBack read)
    {
        if (read.Kind != ReadKind.Status)
            _ramRead?.Invoke(new RamRead(read, _pipeline.Time));
    }

    private void RaiseFrame(long tick, Picture picture) =>
        _frameDrawn?.Invoke(new DisplayFrame(_pipeline.Time.WholeNanoseconds(tick), picture, _pipeline.Controller));
}
