using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Transactions;

namespace OledTrace.Sessions;

/// <summary>Gives detection's <see cref="DetectionMonitor"/> what the stages see.</summary>
internal sealed class ChoiceCheck : IDisposable
{
    private const long NoWord = long.MaxValue;

    private readonly DetectionMonitor _witness;
    private readonly Controller _controller;
    private int _lowestRow = -1;
    private long _blockStart;
    private long _firstWord = NoWord;

    public ChoiceCheck(Pipeline pipeline)
    {
        _witness = new DetectionMonitor(pipeline.Detected, pipeline.Capture, pipeline.Options);
        _controller = pipeline.Controller;
        pipeline.BlockArriving += OnBlockArriving;
        pipeline.BusEvents += NoteFirstWord;
        _controller.Signalled += OnSignal;
        if (pipeline.Detected is { Wiring: { Branch: not null } behindSwitch, OtherDisplays: [] })
            pipeline.Transactions.TransferEnded += transfer => NoteOtherBranch(transfer, behindSwitch.Address);
        _controller.CommandArriving += OnCommand;
        if (!_witness.WantsWords)
            return;
        _controller.Received += OnTransaction;
        _controller.Written += OnWrite;
    }

    public List<string> LaterDisplays => _witness.LaterDisplays;

    public void See(EdgeBlock block, ulong movedChannels)
    {
        if (block.Count > 0)
            _witness.See(block, movedChannels, _firstWord);
    }

    public Correction? Conclude() => _witness.Conclude();

    public void Dispose() => _witness.Dispose();

    private void OnBlockArriving(EdgeBlock block)
    {
        _blockStart = block.Count > 0 ? block.Edges[0].Time : NoWord;
        _firstWord = NoWord;
    }

    private void NoteFirstWord(ReadOnlySpan<BusEvent> events)
    {
        for (var at = 0; at < events.Length && _firstWord == NoWord; at++)
        {
            if (events[at].Kind == BusEventKind.Byte && events[at].Time > _blockStart)
                _firstWord = events[at].Time;
        }
    }

    private void NoteOtherBranch(Transfer transfer, int address)
    {
        if (transfer is { IsOwn: false, AddressNack: false } && transfer.Address == address && LaterDisplays.Count == 0)
        {
            LaterDisplays.Add($"at 0x{address:X2} on another branch of the switch, which {Terms.Branch} picks");
        }
    }

    private void OnSignal(BusEvent signal)
    {
        if (signal.Kind is BusEventKind.PartialByte or BusEventKind.Glitch)
            _witness.Suspect();
    }

    private void OnCommand(Command command)
    {
        if (!command.Spec.IsDefined)
            _witness.Suspect();
    }

    private void OnWrite(WriteRun run)
    {
        var row = run.Last.Row;
        if (row <= _lowestRow)
            return;
        _lowestRow = row;
        if (_witness.WantsWords)
            return;
        _witness.Reopen();
        _controller.Received += OnTransaction;
    }

    // Listening to single bytes slows the controller, so it stops as soon as it may.
    private void OnTransaction(Transaction next)
    {
        _witness.Hear(next);
        if (!_witness.WantsWords)
            _controller.Received -= OnTransaction;
    }
}
