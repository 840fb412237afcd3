using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Panels;

/// <summary>
/// Finds where one update of the picture ends and the next begins. It is told of each write and command before it acts,
/// so at <see cref="Completed"/> the controller still holds the finished update. An update ends before:
/// - a write to a byte that it has already written;
/// - a change to a setting that shows, such as inverse or contrast;
/// - a write after a pause, as <see cref="Rhythm"/> defines one;
/// - a new window after a filled one, unless they lie apart and the driver sweeps pages, pauses between updates or
/// returns to the same windows;
/// - the first return to the top, in a capture that starts late.
/// Drivers for grey and colour chips paint shape over shape. There a new window alone ends no update, and overwriting
/// does so only after a gap, after 100 ms, or when the first window comes round again. If the capture ends within a
/// usual gap, the last update counts only if it covers the glass, fills its one window, or ends like the one before.
/// </summary>
internal sealed class UpdateSplitter
{
    // Drivers overrun a row by the few columns that wider chips have.
    private const int MaxSpilledBytes = 8;

    // The next transfer may take this long to bring its first byte: a START, an address and a control byte.
    private const int BytesBetweenTransfers = 4;

    // The gap that the capture ends in may be a little longer than those seen before.
    private const double GapJitter = 1.25;

    // Shapes that follow each other for longer than this are seen to move, and so are several pictures.
    private const double LongestPaintingNanoseconds = 100e6;

    private readonly Registers _registers;
    private readonly UpdateShape _shape;
    private readonly Glass _glass;
    private readonly long _longestPainting;
    private readonly bool[] _changedSettings = new bool[Registers.Count];
    private bool _beganAfterPause;
    private bool _hasSettings;
    private bool _hasDrawings;
    private long _beganAt;
    private long _changedAt;
    private long _lastByte = TimeBase.Never;

    // The gap before the latest command or write, and the longest since the picture last changed.
    private Gap _latestGap;
    private Gap _gap;

    public UpdateSplitter(Controller controller, Glass glass, TimeBase time)
    {
        Controller = controller;
        Rhythm = new Rhythm(time);
        _registers = controller.Registers;
        _shape = new UpdateShape(controller.Chip, _registers, controller.Ram.CellCount);
        _glass = glass;
        _longestPainting = time.Ticks(LongestPaintingNanoseconds);
        controller.WriteArriving += OnWrite;
        controller.CommandArriving += OnCommand;
        controller.Signalled += OnSignal;
    }

    /// <summary>An update was complete at this time.</summary>
    public event Action<long>? Completed;

    /// <summary>Nothing is under way, and only the chip's own motion changes the picture before this time.</summary>
    public event Action<long>? Rested;

    public Controller Controller { get; }

    public Rhythm Rhythm { get; }

    /// <summary>The completed updates that wrote RAM.</summary>
    public long Updates { get; private set; }

    public long FirstUpdate { get; private set; }

    public long LastUpdate { get; private set; }

    private int ScreenBytes => Controller.Ram.BytesFor(_glass.Width, _glass.Height);

    // Where any pixel can be addressed, drivers do without a frame buffer and send shape after shape.
    private bool PaintsDirectly => !Controller.Chip.HasPageMode;

    public void Finish(long end, bool inTransfer)
    {
        var isCut = !_shape.IsEmpty && MayGoOn(end, inTransfer) && !IsPlainlyWhole(inTransfer);
        if (isCut)
            return;
        Complete();
        Rested?.Invoke(end);
    }

    /// <summary>Whether the silence before the capture's end is too short to show that the update is over.</summary>
    private bool MayGoOn(long end, bool inTransfer)
    {
        // A transfer after a pause belongs to the next update.
        var silence = _latestGap with { Ticks = Math.Max(_gap.Ticks, end - _lastByte) };
        if (Rhythm.IsPause(silence, _shape.HasLongRows ? Step.Sweep : Step.Jump))
            return false;

        var now = _shape.Outline;
        var before = _shape.Previous;
        var longestInside = Math.Max(now.LongestGap, before.LongestGap) * GapJitter;
        if (inTransfer || silence.Ticks <= Math.Max(longestInside, BytesBetweenTransfers * silence.ByteTicks))
            return true;
        var beginsLikeLastScreen = before.Bytes >= ScreenBytes && now.First == before.First && _shape.MayBeScreen;
        return beginsLikeLastScreen && !Rhythm.IsPause(silence);
    }

    private bool IsPlainlyWhole(bool inTransfer)
    {
        var now = _shape.Outline;
        var before = _shape.Previous;
        var endsLikeLast = now.Bytes == before.Bytes && now.Last == before.Last;
        var coversScreen = now.Bytes == ScreenBytes || (now.Bytes > ScreenBytes && !inTransfer);
        if (endsLikeLast || (coversScreen && now.Bytes >= before.Bytes))
            return true;

        // Of several windows, any may be the last that the capture shows.
        var drawsOneWindow = now.Placings <= 1 && before.Placings <= 1 && now.First.Row != now.Last.Row;
        return _shape.FilledWindow && drawsOneWindow;
    }

    private void OnSignal(BusEvent signal)
    {
        if (signal is not { Kind: BusEventKind.Reset or BusEventKind.Vdd, Value: 0 })
            return;
        NoteGap(signal.Time, byteTicks: 0, signal.Time);
        ChangeSetting(signal.Time, signal.Time, isRepeated: _changedSettings[(int)Register.Power]);
    }

    private void OnCommand(Command command)
    {
        NoteGap(command.Time, command.End - command.Time, command.End);
        if (command.Spec.Effect == Effect.Draw)
        {
            OnDrawing(command);
        }
        else if (command.Spec.Effect == Effect.ShiftContent)
        {
            ChangeSetting(command.Time, command.End, isRepeated: true);
        }
        else if (VisibleChangeBy(command) is { } register)
        {
            ChangeSetting(command.Time, command.End, _changedSettings[(int)register]);
            _changedSettings[(int)register] = true;
        }
    }

    // A picture takes many drawing commands, and drivers mix them with writes, so only a pause parts them.
    private void OnDrawing(Command command)
    {
        if (Rhythm.IsPause(_gap))
            Complete();
        if (_shape.IsEmpty && !_hasSettings)
            Rested?.Invoke(command.Time);
        _hasSettings = true;
        _hasDrawings = true;
        _changedAt = command.End;
        _gap = default;
    }

    private Register? VisibleChangeBy(Command command)
    {
        foreach (var field in command.Spec.Fields)
        {
            if (field.Register is not { } register || !register.ShowsAtOnce())
                continue;
            if (command.Sets(register) is { } value && value != _registers[register])
                return register;
        }

        return null;
    }

    // Settings with no pause between them are one change, and so are a setting and the writes right after it.
    // A setting that changes again, as in a fade, is a step of its own after the least of gaps.
    private void ChangeSetting(long time, long end, bool isRepeated)
    {
        if (!_shape.IsEmpty || Rhythm.IsPause(_gap) || (isRepeated && Rhythm.IsNoticeable(_gap)))
            Complete();
        if (!_hasSettings)
            Rested?.Invoke(time);
        _hasSettings = true;
        _changedAt = end;
        _gap = default;
    }

    private void OnWrite(WriteRun run)
    {
        NoteGap(run.Time, run.FirstByteLength, run.End);
        if (!run.IsStored)
            return;

        var spills = Spills(run);
        if (_shape.IsEmpty)
            BeginWrites(run);
        else if (!spills)
            FollowWrite(run);
        _shape.Add(run, spills, _gap.Ticks);
        _changedAt = run.End;
        _gap = default;
    }

    /// <summary>Bytes that spill past the end of a row belong to it, and are soon overwritten.</summary>
    private bool Spills(WriteRun run)
    {
        var followsAtOnce = !_shape.IsEmpty && !run.IsAddressed && !Controller.BreaksRun(_gap.Ticks, _gap.ByteTicks);
        return followsAtOnce && (_shape.IsPageMode || (!run.Wrapped && run.Count <= MaxSpilledBytes));
    }

    private void FollowWrite(WriteRun run)
    {
        if ((_shape.IsOverwrittenBy(run) && !IsLayer(run)) || RestartsSweepThatWasCut(run))
        {
            EndUpdateBefore(run);
            return;
        }

        // Whatever holds pixels up once their address is sent is the driver's way, and no pause.
        if (run.IsAddressed)
            Rhythm.NoteHitch(_latestGap);
        var step = _shape.StepTo(run);
        if (Rhythm.IsPause(_gap, step) || (step == Step.Jump && BeginsLoneWindow(run)))
            EndUpdateBefore(run);
        else if (step != Step.Jump)
            Rhythm.NoteHitch(_gap);
    }

    /// <summary>Whether a write paints a shape over what came just before, as part of the same picture.</summary>
    private bool IsLayer(WriteRun run)
    {
        var followsAtOnce = !Rhythm.IsNoticeable(_gap) && run.Time - _beganAt < _longestPainting;
        return PaintsDirectly && followsAtOnce && !_shape.ComesRound(run);
    }

    // A capture that starts in the middle of a sweep would otherwise split every later frame at that row.
    private bool RestartsSweepThatWasCut(WriteRun run) =>
        Updates == 0 && !Controller.StartsFromReset && _shape.ReturnsAbove(run.First);

    // Where no pauses pace the updates, each window is one, unless the driver is known to use several.
    private bool BeginsLoneWindow(WriteRun run) =>
        !PaintsDirectly
        && _shape.FilledWindow
        && !_shape.IsPageMode
        && !_beganAfterPause
        && !_shape.ExpectsWindow(run.First);

    private void EndUpdateBefore(WriteRun run)
    {
        Rhythm.NotePause(_gap);
        Complete();
        BeginWrites(run);
    }

    private void BeginWrites(WriteRun run)
    {
        var followsPause = Rhythm.IsPause(_gap);
        if (followsPause)
            Complete();
        if (!_hasSettings)
            Rested?.Invoke(run.Time);
        _beganAt = run.Time;
        _beganAfterPause = followsPause && Updates > 0;
    }

    private void NoteGap(long time, long byteTicks, long end)
    {
        var ticks = _lastByte == TimeBase.Never ? 0 : time - _lastByte;
        _latestGap = new Gap(ticks, byteTicks);
        if (ticks > _gap.Ticks)
            _gap = _latestGap;
        _lastByte = end;
    }

    private void Complete()
    {
        var hasChanges = !_shape.IsEmpty || _hasSettings;
        if (!_shape.IsEmpty || _hasDrawings)
            CountUpdate();
        if (hasChanges)
            Completed?.Invoke(_changedAt);
        if (_hasSettings)
            Array.Clear(_changedSettings);
        _hasSettings = false;
        _hasDrawings = false;
    }

    private void CountUpdate()
    {
        if (Updates == 0)
            FirstUpdate = _changedAt;
        LastUpdate = _changedAt;
        Updates++;
        _shape.Clear();
        Rhythm.BeginUpdate();
    }
}
