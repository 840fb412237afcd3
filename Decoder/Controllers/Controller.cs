using OledTrace.Basics;
using OledTrace.Transactions;

namespace OledTrace.Controllers;

/// <summary>Why a chip does not act on a byte.</summary>
internal enum IgnoreReason
{
    InReset,
    Unpowered,
    Locked,

    /// <summary>An argument of a command that was sent before the capture began.</summary>
    CutArgument,

    /// <summary>A data byte that is neither an argument nor behind the command that begins a write.</summary>
    NoWriteCommand,
}

/// <summary>
/// The model of any chip. It sorts bytes into commands, arguments and pixels, leaves the rest to the family's
/// <see cref="DisplayRam"/>, and tells its listeners before and after each step.
/// </summary>
internal sealed class Controller : ITransactionSink
{
    // A gap this long, and this many bytes long too, ends a run of writes, so that listeners can weigh it.
    private const double RunPauseNanoseconds = 500_000;
    private const int RunPauseBytes = 20;

    // A screen of the largest one-bit glass. Longer runs would only take more memory.
    private const int LongestRun = 2048;

    private readonly Command _command = new();
    private readonly CommandTable _table;
    private readonly TransactionKind _argumentKind;
    private readonly bool _needsWriteCommand;
    private readonly WriteRun _run;
    private readonly long _runPause;
    private readonly long _unplacedUntil;
    private bool _resIsLow;
    private long? _pixelBytesAtLoss;
    private int _cutArguments;
    private bool _addressed;
    private bool _takesPixels;

    public Controller(Chip chip, StartingState start, TimeBase time)
    {
        Chip = chip;
        Registers = new Registers(chip);
        foreach (var (register, value) in start.AssumedSettings)
            Registers.Set(register, value, Knowledge.Unknown);
        Ram = chip.CreateRam(Registers, start, time);
        StartsFromReset = start.StartsFromReset;
        _table = chip.Commands;
        _argumentKind = chip.ArgumentLevel == ArgumentLevel.Data ? TransactionKind.Data : TransactionKind.Command;
        _needsWriteCommand = chip.NeedsWriteCommand;
        _takesPixels = !_needsWriteCommand || !start.StartsFromReset;
        _run = new WriteRun(Math.Min(Ram.CellCount, LongestRun), chip.Family.RowNoun);
        _runPause = time.Ticks(RunPauseNanoseconds);
        _unplacedUntil = start.UnplacedUntil;
        _cutArguments = start.CutArguments;
    }

    public event Action<Transaction>? Received;

    public event Action<Command>? CommandArriving;

    public event Action<Command>? CommandApplied;

    /// <summary>A byte with the wrong level of D/C# arrived while this command still awaited arguments.</summary>
    public event Action<Command>? CommandInterrupted;

    public event Action<WriteRun>? WriteArriving;

    public event Action<WriteRun>? Written;

    /// <summary>A command has drawn by itself, and whether it did more than clear.</summary>
    public event Action<Command, bool>? Drawn;

    public event Action<ReadBack>? ReadBack;

    public event Action<Transaction, IgnoreReason>? Ignored;

    /// <summary>Raised before a change of RES# or VDD takes effect, and for the other signals.</summary>
    public event Action<BusEvent>? Signalled;

    /// <summary>RES# or VDD has fallen, and the settings are still those from before.</summary>
    public event Action<long>? Resetting;

    public event Action<long>? WasReset;

    public Chip Chip { get; }

    public Registers Registers { get; }

    public DisplayRam Ram { get; }

    /// <summary>Whether RES# or the lack of VDD holds the chip in reset, so that it takes no byte.</summary>
    public bool InReset { get; private set; }

    public bool IsUnpowered { get; private set; }

    /// <summary>Null if VCC is not probed.</summary>
    public bool? VccIsOn { get; private set; }

    public long PixelBytes { get; private set; }

    /// <summary>The pixel bytes since the latest unexplained clocks. Null if there have been none.</summary>
    public long? PixelBytesSinceLoss => PixelBytes - _pixelBytesAtLoss;

    /// <summary>The commands that have drawn by themselves.</summary>
    public long Drawings { get; private set; }

    public bool HasWrites => PixelBytes > 0 || Drawings > 0;

    /// <summary>The pixel bytes that wrote what the RAM held already.</summary>
    public long UnchangedBytes { get; private set; }

    /// <summary>Whether the settings that were never sent can be taken to have their reset values.</summary>
    public bool StartsFromReset { get; private set; }

    /// <summary>Whether any pixel byte has done more than clear.</summary>
    public bool HasLitPixels { get; private set; }

    /// <summary>The writes that are still being gathered, if any.</summary>
    public WriteRun? PendingRun => _run.Count > 0 ? _run : null;

    /// <summary>The command that still awaits arguments, if any.</summary>
    public Command? PendingCommand => _command.AwaitsArguments ? _command : null;

    /// <summary>Whether a gap before a byte keeps it out of the run before.</summary>
    public bool BreaksRun(long gap, long byteLength) => gap > _runPause && gap / RunPauseBytes > byteLength;

    public void Accept(in Transaction transaction)
    {
        Received?.Invoke(transaction);
        var kind = transaction.Kind;
        if (kind == TransactionKind.Control)
            return;
        var isArgument = kind == _argumentKind && _command.AwaitsArguments;
        if (InReset)
            Ignored?.Invoke(transaction, IsUnpowered ? IgnoreReason.Unpowered : IgnoreReason.InReset);
        else if (_cutArguments > 0 && kind == _argumentKind)
            SkipCutArgument(transaction);
        else if (isArgument)
            Parse(transaction);
        else if (IsLockedAgainst(transaction))
            Ignored?.Invoke(transaction, IgnoreReason.Locked);
        else if (kind == TransactionKind.Command)
            BeginCommand(transaction);
        else if (kind != TransactionKind.Data)
            Read(transaction);
        else if (_takesPixels)
            Write(transaction);
        else
            Ignored?.Invoke(transaction, IgnoreReason.NoWriteCommand);
    }

    public void AcceptData(ReadOnlySpan<BusEvent> bytes)
    {
        while (!bytes.IsEmpty)
        {
            Accept(new Transaction(TransactionKind.Data, bytes[0].Time, bytes[0].End, bytes[0].Value));
            bytes = bytes[1..];
            var mayTakeShortCut = Received is null && _run is { Count: > 0, IsUnplaced: false };
            if (mayTakeShortCut)
                bytes = bytes[ContinueRow(bytes)..];
        }
    }

    public void Notice(in BusEvent signal)
    {
        if (signal.IsLevelChange || signal.Is(BusTraits.Unexplained | BusTraits.Repaired))
            Flush();
        if (signal.Is(BusTraits.Unexplained))
            _pixelBytesAtLoss = PixelBytes;
        if (signal.Kind == BusEventKind.Gap)
            SkipGap(cutsTraffic: signal.Is(BusTraits.Cut));
        Signalled?.Invoke(signal);
        if (signal.Kind == BusEventKind.Vcc)
            VccIsOn = signal.Value == 1;
        if (signal.Kind is not (BusEventKind.Reset or BusEventKind.Vdd))
            return;

        var isLow = signal.Value == 0;
        var isSupply = signal.Kind == BusEventKind.Vdd;
        if (isSupply)
            IsUnpowered = isLow;
        else
            _resIsLow = isLow;
        InReset = IsUnpowered || _resIsLow;

        // RES# merely follows the supply down.
        if (isLow && (isSupply || !IsUnpowered))
            Reset(signal.Time);
    }

    /// <summary>Stores the writes that are still being gathered into a run.</summary>
    public void Flush()
    {
        var run = _run;
        if (run.Count == 0)
            return;
        WriteArriving?.Invoke(run);
        PixelBytes += run.Count;
        HasLitPixels = HasLitPixels || run.HasLitPixels;
        UnchangedBytes += Ram.Store(run);
        Written?.Invoke(run);
        run.Count = 0;
    }

    /// <summary>The rest of a command may have gone by unseen, and so may any number of pixels.</summary>
    private void SkipGap(bool cutsTraffic)
    {
        Flush();
        _command.Abandon();
        if (cutsTraffic)
            Ram.ForgetPointer();
    }

    private void SkipCutArgument(in Transaction argument)
    {
        _cutArguments--;
        Ignored?.Invoke(argument, IgnoreReason.CutArgument);
    }

    private bool IsLockedAgainst(in Transaction next)
    {
        if (Registers[Register.Locked] == 0)
            return false;
        return next.Kind != TransactionKind.Command || _table[next.Value].Effect != Effect.Lock;
    }

    /// <summary>What a pulse of RES# does.</summary>
    public void Reset(long time)
    {
        Resetting?.Invoke(time);
        if (IsUnpowered)
            Ram.LoseContents();
        Registers.Reset(Knowledge.Reset);
        _command.Abandon();
        Ram.Reset();
        Ram.ForgetFetched();
        StartsFromReset = true;
        _takesPixels = !_needsWriteCommand;
        WasReset?.Invoke(time);
    }

    private void Write(in Transaction next)
    {
        var run = _run;
        if (run.Count > 0 && BreaksRun(next))
            Flush();
        if (run.Count == 0)
            BeginRun(next.Time);
        run.Add(next, run.IsUnplaced ? DisplayRam.Nowhere : Ram.CellAtPointer);
        run.Last = Ram.Pointer;
        run.Wrapped = !run.IsUnplaced && Ram.Advance();
        if (run.Wrapped || run.Room == 0)
            Flush();
    }

    private bool BreaksRun(in Transaction next)
    {
        var leavesCutTransfer = _run.IsUnplaced && next.Time >= _unplacedUntil && _run.Time < _unplacedUntil;
        return leavesCutTransfer || BreaksRun(next.Time - _run.End, next.End - next.Time);
    }

    /// <summary>Adds the bytes that follow at once and stop short of the row's end, and returns their number.</summary>
    private int ContinueRow(ReadOnlySpan<BusEvent> bytes)
    {
        if (bytes.IsEmpty)
            return 0;
        var most = Math.Min(bytes.Length, Math.Min(Ram.BytesLeftInRow, _run.Room - 1));
        var added = _run.AddWhileSteady(bytes[..most], Ram.CellAtPointer, Ram.CellStep, _runPause);
        if (added > 0)
            _run.Last = Ram.AdvanceInRow(added);
        return added;
    }

    private void BeginRun(long time)
    {
        AbandonIncompleteCommand();
        _run.First = Ram.Pointer;
        _run.IsAddressed = _addressed;
        _run.IsUnplaced = !Ram.PointerIsKnown || time < _unplacedUntil;
        _addressed = false;
        Ram.ForgetFetched();
    }

    private void Read(in Transaction next)
    {
        Flush();
        var read = new ReadBack(next.Time, next.End, next.Value, ReadKind.Dummy);
        if (next.Kind == TransactionKind.StatusRead)
            read = read with { Kind = ReadKind.Status };
        else if (Ram.Read() is { } fetched)
            read = read with { Kind = ReadKind.Data, Expected = fetched.Value, Source = fetched.Source };
        ReadBack?.Invoke(read);
    }

    private void AbandonIncompleteCommand()
    {
        if (!_command.AwaitsArguments)
            return;
        CommandInterrupted?.Invoke(_command);
        _command.Abandon();
    }

    private void BeginCommand(in Transaction opcode)
    {
        Flush();
        AbandonIncompleteCommand();
        _takesPixels = !_needsWriteCommand;
        Parse(opcode);
    }

    private void Parse(in Transaction next)
    {
        _command.Append(next, _table);
        if (_command.IsComplete)
            Execute(_command);
    }

    private void Execute(Command command)
    {
        if (command.Spec.CanBeBarred && Registers[Register.Unbarred] == 0)
            command.Bar();
        CommandArriving?.Invoke(command);
        Ram.Prepare(command);
        Registers.Apply(command);
        Ram.Execute(command);
        if (command.Spec.Effect == Effect.BeginWrite)
            _takesPixels = true;
        if (command.Spec.Effect == Effect.Draw)
            NoteDrawing(command);
        if (command.Spec.MovesPointer)
        {
            _addressed = true;
            Ram.ForgetFetched();
        }

        CommandApplied?.Invoke(command);
    }

    private void NoteDrawing(Command command)
    {
        var isLit = Ram.DrawsLitPixels(command);
        Drawings++;
        HasLitPixels |= isLit;
        Drawn?.Invoke(command, isLit);
    }
}
