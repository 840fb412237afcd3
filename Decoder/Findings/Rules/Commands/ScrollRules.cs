using OledTrace.Basics;
using OledTrace.Controllers;
using static OledTrace.Controllers.Register;

namespace OledTrace.Findings;

/// <summary>The order of the scroll commands, and the limits of the vertical scroll area.</summary>
internal sealed class ScrollRules : Rule
{
    // Even a slow driver redraws within this time of stopping a scroll.
    private const double RedrawNanoseconds = 200e6;

    private static readonly FindingKind WriteWhileScrolling = new("write-while-scrolling", Symptoms.State);
    private static readonly FindingKind SetupWhileScrolling = new("setup-while-scrolling", Symptoms.State);
    private static readonly FindingKind NoSetup = new("scroll-without-setup", Symptoms.State);
    private static readonly FindingKind NoRewrite = new("no-redraw-after-scroll", Symptoms.State);

    private static readonly Register[] Switch = [Scrolling];
    private static readonly Register[] Motion = [ScrollInterval];
    private static readonly Register[] Area = [FixedRows, ScrollAreaRows];

    private long _areaSentAt;
    private long _motionSentAt;
    private long? _stoppedAt;

    public ScrollRules(RuleContext context)
        : base(context)
    {
        Controller.CommandArriving += OnCommand;
        Controller.CommandApplied += CheckArea;
        Controller.Written += OnWrite;
        Controller.Drawn += (_, _) => _stoppedAt = null;
        Controller.WasReset += _ => _stoppedAt = null;
        Watch.DisplayGoingOff += OnDisplayGoingOff;
    }

    public static FindingKind[] Kinds => [WriteWhileScrolling, SetupWhileScrolling, NoSetup, NoRewrite];

    private string Stop => Hex(Scrolling, 0);

    private string Start => Hex(Scrolling, 1);

    private void OnCommand(Command command)
    {
        if (command.Spec.MovesPointer)
            return;
        if (command.Spec.Effect == Effect.ScrollSetup)
            OnSetup(command);
        var scrolls = command.Sets(Scrolling);
        if (scrolls == 1 && !Registers.IsScrolling)
            OnStart(command);
        if (scrolls == 0 && Registers.IsScrolling && Chip.ScrollMovesRam)
            _stoppedAt = command.Time;
    }

    private void OnSetup(Command command)
    {
        _motionSentAt = command.Time;
        if (!Registers.IsScrolling)
            return;
        Log.Add(SetupWhileScrolling, Severity.Note, command.Time, History.OriginOf(Switch, command.Time))
            ?.Explain(
                $"{command.Hex} changes a scroll that is running. "
                    + "The datasheet warns that this may corrupt the RAM, but vendors' own examples do it.",
                $"Send {Stop} first, then the set-up, then {Start}."
            );
    }

    private void OnStart(Command command)
    {
        ReportMissingRewrite();

        // The chips that leave their RAM in place have a scroll set up after a reset.
        if (!Chip.ScrollMovesRam || !Controller.StartsFromReset || Registers.WasSent(ScrollInterval))
            return;
        Log.Add(NoSetup, Severity.Warning, command.Time, History.OriginOf(Motion, command.Time))
            ?.Explain(
                $"{Start} starts a scroll that was never set up. The datasheet does not say what moves then.",
                $"Send a scroll set-up, such as {Commands.Hex(Effect.ScrollSetup)} and its arguments, before {Start}."
            );
    }

    private void OnDisplayGoingOff(long now)
    {
        if (_stoppedAt is { } stopped && Time.Nanoseconds(now - stopped) > RedrawNanoseconds)
            ReportMissingRewrite();
    }

    private void ReportMissingRewrite()
    {
        if (_stoppedAt is not { } stopped)
            return;
        _stoppedAt = null;
        Log.Add(NoRewrite, Severity.Note, stopped, new Origin(TickRange.At(stopped)))
            ?.Explain(
                $"The RAM is not rewritten after {Stop}, as the datasheet asks. "
                    + "The picture stays where the scroll has moved it.",
                $"Redraw the whole picture after {Stop}."
            );
    }

    private void OnWrite(WriteRun run)
    {
        _stoppedAt = null;
        if (!Registers.IsScrolling || !Chip.ForbidsWritesWhileScrolling)
            return;
        Log.Add(WriteWhileScrolling, Severity.Error, run.Time, History.OriginOf(Switch, run.Time))
            ?.Explain(
                "Pixels are written while scrolling moves the RAM. The picture tears.",
                $"Send {Stop}, draw, then set up the scroll again and send {Start}."
            );
    }

    // Drivers send the area, the step and the start line in any order, so they must agree only once rows move.
    private void CheckArea(Command command)
    {
        if (command.Spec.MovesPointer || !Registers.WasSent(ScrollAreaRows))
            return;
        var setsArea = command.Spec.Has(ScrollAreaRows);
        if (setsArea)
        {
            _areaSentAt = command.Time;
            CheckAreaFits(Severity.Warning);
        }

        var movesRows = Registers.IsScrolling && Registers[ScrollRows] > 0;
        var starts = command.Sets(Scrolling) == 1;
        if (movesRows && starts)
        {
            CheckAreaFits(Severity.Error);
            CheckWithinArea(ScrollRows, "step", Math.Max(_areaSentAt, _motionSentAt));
        }

        if (movesRows && (starts || command.Spec.Has(StartLine)))
            CheckWithinArea(StartLine, "start line", Math.Max(_areaSentAt, History.LastChange(StartLine)));
    }

    private void CheckAreaFits(Severity severity)
    {
        var rows = IsKnown(Multiplex) ? Registers.Rows : Chip.Rows;
        var fixedRows = Registers[FixedRows];
        var scrollingRows = Registers[ScrollAreaRows];
        if (fixedRows + scrollingRows <= rows)
            return;
        var fitting = Commands.Hex(new Setting(FixedRows, 0), new Setting(ScrollAreaRows, rows));
        Log.Add(CommandRules.InvalidArgument, severity, _areaSentAt, new Origin(TickRange.At(_areaSentAt), Area))
            ?.Explain(
                $"The scroll area has {fixedRows} fixed and {scrollingRows} scrolling rows, "
                    + $"but the mux ratio is {rows}. A vertical scroll is then undefined.",
                $"Keep their sum at {rows} or less; {fitting} scrolls every row."
            );
    }

    private void CheckWithinArea(Register setting, string name, long time)
    {
        var rows = Registers[ScrollAreaRows];
        if (Registers[setting] < rows)
            return;
        Log.Add(CommandRules.InvalidArgument, Severity.Error, time, new Origin(TickRange.At(time), Area))
            ?.Explain(
                $"The vertical scroll runs with a {name} of {Registers[setting]} in an area of "
                    + $"{Units.Count(rows, "row")}, so what it shows is undefined.",
                $"Keep the {name} below the number of scrolling rows, or make the area larger."
            );
    }
}
