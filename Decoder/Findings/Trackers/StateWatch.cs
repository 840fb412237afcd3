using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>
/// Decides when a wrong setting counts. Drivers pass through wrong states on purpose: they send AF first, flip in two
/// commands, or stop the pump just before AE. So rules do not judge each command. They add a <see cref="StateCheck"/>,
/// which is run while the display is on, as soon as one of these holds:
/// - lit pixels are drawn with the settings, beyond the screens that the check allows;
/// - a picture has been shown with them for the check's grace time;
/// - the display goes off or the capture ends, and pixels or a rest of the bus had shown the init sequence to be over.
/// A check reports at most once each time the display is on. Correcting the setting later removes no finding.
/// </summary>
internal sealed class StateWatch : Rule
{
    // The shortest working init sequences have four settings: the pump, two remaps and one more.
    private const int MinCommandsOfInit = 4;

    // The bus is at rest after a silence of this many of the driver's usual gaps between commands.
    private const int GapsOfRest = 4;

    private readonly List<Watched> _watched = [];
    private readonly long _longestGap;
    private long _lastActivity;
    private long _gapBetweenCommands;
    private bool _lastWasCommand;
    private long _settingCommands;
    private bool _drewWhileOff;

    public StateWatch(RuleContext context)
        : base(context)
    {
        _longestGap = Time.Ticks(DamageTracker.LongestGapNanoseconds);
        _lastActivity = Detected.FirstByteTime;
        SwitchedOnAt = Detected.FirstByteTime;
        Controller.CommandArriving += OnCommand;
        Controller.WriteArriving += run => PassTime(run.Time);
        Controller.Written += run => OnWritten(new TickRange(run.Time, run.End), run.Count, run.HasLitPixels);
        Controller.Drawn += (command, isLit) =>
            OnWritten(new TickRange(command.Time, command.End), command.Bytes.Length, isLit);
        Controller.Resetting += OnResetting;
    }

    /// <summary>The display is about to go off, or the capture ends while it is on.</summary>
    public event Action<long>? DisplayGoingOff;

    /// <summary>The chip is about to lose its settings, or the capture ends.</summary>
    public event Action<long>? SettingsEnding;

    /// <summary>When the display was last switched on.</summary>
    public long SwitchedOnAt { get; private set; }

    /// <summary>Whether an init sequence has been sent since the last reset.</summary>
    public bool HasInitSequence => _settingCommands >= MinCommandsOfInit;

    /// <summary>Whether more than a clearing has been drawn since the last reset.</summary>
    public bool HasPicture { get; private set; }

    /// <summary>Whether the capture has ended, and with bytes still flowing.</summary>
    public bool CaptureEndsInTransfer { get; private set; }

    private bool IsMeantToShow => HasPicture || HasInitSequence;

    public void Add(StateCheck check)
    {
        var graceTicks = check.GraceNanoseconds is { } wait ? Time.Ticks(wait) : long.MaxValue;
        var bytesAllowed = check.ScreensAllowed is { } screens ? screens * ScreenBytes : long.MaxValue;
        var watched = new Watched(check, graceTicks, bytesAllowed);
        watched.Open(Detected.FirstByteTime);
        _watched.Add(watched);
    }

    public override void Finish(CaptureExtent extent)
    {
        CaptureEndsInTransfer = extent.EndsInTransfer;
        if (HasPicture || !CaptureEndsInTransfer)
            OnSwitchedOff(extent.Last.Time);
        SettingsEnding?.Invoke(extent.Last.Time);
    }

    private void OnResetting(long time)
    {
        OnSwitchedOff(time);
        SettingsEnding?.Invoke(time);
        _settingCommands = 0;
        _drewWhileOff = false;
        HasPicture = false;
    }

    private void OnCommand(Command command)
    {
        PassTime(command.Time);
        var gap = command.Time - _lastActivity;
        if (_lastWasCommand && gap < _longestGap)
            _gapBetweenCommands = gap;
        _lastWasCommand = true;
        _lastActivity = command.End;
        if (command.Spec.MovesPointer || command.Spec.Effect is Effect.BeginWrite or Effect.Draw)
            return;

        var power = command.Sets(Register.Power);
        if (power == 0)
            OnSwitchedOff(command.Time);
        else if (power > 0 && !Registers.IsOn)
            OnSwitchedOn(command.Time);
        else if (power is null && command.Spec.IsDefined)
            NoteSetting(command);
    }

    private void NoteSetting(Command command)
    {
        _settingCommands++;
        foreach (var watched in _watched)
        {
            foreach (var setting in watched.Check.Settings)
            {
                if (command.Sets(setting) is not { } value || value == Registers[setting])
                    continue;
                watched.Open(command.End);
                watched.MayBeGoingToSleep = watched.Check.MayPrecedeSleep;
            }
        }
    }

    private void OnSwitchedOn(long time)
    {
        SwitchedOnAt = time;
        foreach (var watched in _watched)
        {
            watched.IsReported = false;
            watched.Open(time);
            watched.IsSettled = _drewWhileOff && IsMeantToShow;
        }

        _drewWhileOff = false;
    }

    private void OnSwitchedOff(long time)
    {
        if (!Registers.IsOn)
            return;
        PassTime(time);
        foreach (var watched in _watched)
        {
            if (watched.IsOpen && watched.IsSettled)
                Judge(watched, time);
        }

        DisplayGoingOff?.Invoke(time);
    }

    /// <summary>Runs the checks whose grace time has run out in the silence since the last byte.</summary>
    private void PassTime(long now)
    {
        if (!Registers.IsOn || !IsMeantToShow)
            return;
        var silence = now - _lastActivity;
        var hasRested = Controller.BreaksRun(silence, 0) && silence / GapsOfRest > _gapBetweenCommands;
        foreach (var watched in _watched)
        {
            if (!watched.IsOpen)
                continue;
            watched.IsSettled |= hasRested && !watched.MayBeGoingToSleep;
            if (HasPicture && now - watched.Since >= watched.GraceTicks)
                Judge(watched, now);
        }
    }

    private void OnWritten(TickRange period, int bytes, bool isLit)
    {
        HasPicture |= isLit;
        _lastWasCommand = false;
        _lastActivity = period.To;
        if (!Registers.IsOn)
        {
            _drewWhileOff = true;
            return;
        }

        foreach (var watched in _watched)
            NoteDrawing(watched, period, bytes, isLit);
    }

    private void NoteDrawing(Watched watched, TickRange period, int bytes, bool isLit)
    {
        if (watched.Check.RechecksAfterDrawing)
        {
            watched.IsOpen = !watched.IsReported;
            watched.Since = period.To;
        }

        if (!watched.IsOpen)
            return;
        watched.IsSettled |= isLit || (HasInitSequence && !watched.MayBeGoingToSleep);
        if (isLit || watched.BytesDrawn > 0)
            watched.BytesDrawn += bytes;
        if (watched.BytesDrawn > watched.BytesAllowed)
            Judge(watched, period.From);
    }

    private void Judge(Watched watched, long now)
    {
        watched.IsOpen = false;
        watched.IsReported = watched.Check.Judge(History.OriginOf(watched.Check.Settings, now));
    }

    private sealed class Watched(StateCheck check, long graceTicks, long bytesAllowed)
    {
        public StateCheck Check => check;

        public long GraceTicks => graceTicks;

        public long BytesAllowed => bytesAllowed;

        /// <summary>Whether the present state has yet to be judged.</summary>
        public bool IsOpen { get; set; }

        /// <summary>When that state began to show.</summary>
        public long Since { get; set; }

        /// <summary>
        /// Whether the state is more than a step of the init sequence, and so counts if the display goes off with it.
        /// </summary>
        public bool IsSettled { get; set; }

        public bool MayBeGoingToSleep { get; set; }

        /// <summary>The bytes drawn with it, from the first lit pixel on.</summary>
        public long BytesDrawn { get; set; }

        public bool IsReported { get; set; }

        public void Open(long time)
        {
            IsOpen = !IsReported;
            Since = time;
            IsSettled = false;
            MayBeGoingToSleep = false;
            BytesDrawn = 0;
        }
    }
}
