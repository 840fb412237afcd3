using OledTrace.Controllers;
using static OledTrace.Controllers.Register;

namespace OledTrace.Findings;

/// <summary>
/// Checks that the rows and the orientation that the firmware sets suit the glass. Each Check method is run by <see
/// cref="StateWatch"/> once its settings have been in force long enough to be seen, and returns whether it has
/// reported.
/// </summary>
internal sealed class GlassRules : Rule
{
    // A change of geometry after this many updates is well past start-up, so a single one may be a corrupted byte.
    private const int SteadyUpdates = 20;

    // Even a slow driver redraws within this time of a flip.
    private const double RedrawNanoseconds = 200e6;

    // Fewer rows than a line of text are a margin, not a misplaced picture.
    private const int RowsOfMisplacedPicture = 8;

    // A driver may redraw between the two commands of a flip.
    private const int ScreensAllowedMidFlip = 1;

    private static readonly FindingKind ComPins = new("com-pins-mismatch", Symptoms.State) { MisplacesPixels = true };
    private static readonly FindingKind DarkRows = new("rows-not-driven", Symptoms.State);
    private static readonly FindingKind UnwrittenRows = new("unwritten-rows-shown", Symptoms.State)
    {
        MisplacesPixels = true,
    };
    private static readonly FindingKind Mirrored = new("mirrored", Symptoms.State);
    private static readonly FindingKind WrongColours = new("wrong-colour-order", Symptoms.State);
    private static readonly FindingKind NoRedraw = new("remap-without-redraw", Symptoms.State);
    private static readonly FindingKind StraySetting = new("stray-setting", Symptoms.OddCommands);

    private bool? _remapAtLastDraw;
    private long _updatesAtLastChange;
    private Tally _lateChanges;
    private string _firstLateChange = "";

    public GlassRules(RuleContext context)
        : base(context)
    {
        Controller.CommandArriving += OnCommand;
        Controller.WriteArriving += _ => _remapAtLastDraw = Registers.IsRemapped;
        Controller.Drawn += (_, _) => _remapAtLastDraw = Registers.IsRemapped;
        Controller.WasReset += _ => _remapAtLastDraw = null;
        Watch.DisplayGoingOff += CheckRedraw;
        if (Detected.GlassIsGiven)
        {
            Watch.Add(new StateCheck([ComAlternating, ComSwap], CheckComPins));
            Watch.Add(new StateCheck([Multiplex, Offset, ComScan, ComAlternating, ComSwap], CheckRowsAreDriven));
        }

        Watch.Add(
            new StateCheck([SegmentRemap, ComScan], CheckMirror)
            {
                ScreensAllowed = ScreensAllowedMidFlip,
                RechecksAfterDrawing = true,
            }
        );

        if (Chip.HasColour)
        {
            Watch.Add(
                new StateCheck([ColourSwap], CheckColourOrder)
                {
                    ScreensAllowed = ScreensAllowedMidFlip,
                    RechecksAfterDrawing = true,
                }
            );
        }

        // This check waits for the grace time only, as a double-buffered driver draws the hidden rows first.
        Watch.Add(
            new StateCheck([StartLine, Multiplex, Offset], CheckDrawnRowsAreShown)
            {
                GraceNanoseconds = RedrawNanoseconds,
                ScreensAllowed = null,
                RechecksAfterDrawing = true,
            }
        );
    }

    public static FindingKind[] Kinds =>
        [ComPins, DarkRows, UnwrittenRows, Mirrored, WrongColours, NoRedraw, StraySetting];

    private Glass Glass => Detected.Glass;

    private string RowCommandsHex =>
        $"{Hex(Multiplex, Glass.Lines - 1)}, {Hex(Offset, Glass.OffsetFor(Chip, Registers.ScansInReverse))} "
        + $"and {Hex(StartLine, 0)}";

    private bool SuitsRows =>
        Registers.Rows == Glass.Lines && Registers[Offset] == Glass.OffsetFor(Chip, Registers.ScansInReverse);

    // A driver for shorter glass also has too small a buffer, so the fix must say so.
    private string DrawAllRowsAdvice => Registers.Rows < Glass.Lines ? $", and draw all {Glass.Lines} {LineNoun}" : "";

    private string LineNoun => Glass.IsTurned ? "columns" : "rows";

    private bool SuitsComPins =>
        !Detected.GlassIsGiven
        || Array.TrueForAll(Glass.ComSettings, setting => Registers[setting.Register] == setting.Value);

    public override void Finish(CaptureExtent extent)
    {
        if (_lateChanges.Count == 1)
        {
            Log.Add(StraySetting, Severity.Note, _lateChanges)
                ?.Explain(
                    $"{_firstLateChange} changes the geometry once, after many steady frames. "
                        + "If the firmware did not mean it, a byte was corrupted, and the picture shifts or flips.",
                    "Check the supply and the wiring, and resend the settings now and then."
                );
        }
    }

    private void CheckRedraw(long now)
    {
        if (_remapAtLastDraw is not { } drawnRemapped || drawnRemapped == Registers.IsRemapped)
            return;
        _remapAtLastDraw = null;
        var when = History.LastChange(SegmentRemap);
        var isOverdue = Time.Nanoseconds(now - when) > RedrawNanoseconds;
        Log.Add(NoRedraw, isOverdue ? Severity.Warning : Severity.Note, when, History.OriginOf([SegmentRemap], now))
            ?.Explain(
                "The segment remap changes after the last pixels. "
                    + "It applies only to later writes, "
                    + $"so the picture is not flipped {(Glass.IsTurned ? "top to bottom" : "left to right")}.",
                $"Redraw the whole picture after {HexOfChange(SegmentRemap, 0)} or {HexOfChange(SegmentRemap, 1)}."
            );
    }

    private bool CheckMirror(Origin origin)
    {
        if (_remapAtLastDraw != Registers.IsRemapped || !Glass.IsMirrored(Registers))
            return false;
        var severity = Detected.Module is null ? Severity.Note : Severity.Warning;
        Log.Add(Mirrored, severity, History.LastChange(SegmentRemap, ComScan), origin)
            ?.Explain(
                $"{DescribeOrientation()}, which mirrors the picture on most modules.",
                $"Send {Commands.HexOfChange(Registers, Glass.Orientation(Chip, upright: true))}, "
                    + $"or {Commands.HexOfChange(Registers, Glass.Orientation(Chip, upright: false))} "
                    + "for a module mounted the other way up."
            );
        return true;
    }

    private string HexOfChange(Register register, int value) =>
        Commands.HexOfChange(Registers, new Setting(register, value));

    private string DescribeOrientation()
    {
        var remap = HexOfChange(SegmentRemap, Registers[SegmentRemap]);
        var scan = HexOfChange(ComScan, Registers[ComScan]);
        return remap == scan ? $"{remap} is in force" : $"{remap} is in force with {scan}";
    }

    private bool CheckColourOrder(Origin origin)
    {
        var suited = Glass.NeedsColourSwap ? 1 : 0;
        if (_remapAtLastDraw is null || Registers[ColourSwap] == suited)
            return false;
        Log.Add(
                WrongColours,
                Detected.GlassIsGiven ? Severity.Warning : Severity.Note,
                History.LastChange(ColourSwap),
                origin
            )
            ?.Explain(
                $"With {HexOfChange(ColourSwap, 1 - suited)}, "
                    + $"{(Detected.GlassIsGiven ? "this" : "the usual")} glass shows "
                    + "the first field of each pixel as blue. If the driver sends red "
                    + "first, red and blue are exchanged.",
                $"Send {HexOfChange(ColourSwap, suited)}."
            );
        return true;
    }

    private List<int> ShownRows(long now) =>
        [.. Enumerable.Range(0, Glass.Lines).Select(y => Controller.Ram.PixelRowOn(Glass, y, now)).OfType<int>()];

    private bool CheckRowsAreDriven(Origin origin)
    {
        var dark = Glass.Lines - ShownRows(origin.Period.To).Count;
        if (dark == 0 || !SuitsComPins)
            return false;
        Log.Add(DarkRows, Severity.Warning, History.LastChange(Multiplex, Offset), origin)
            ?.Explain(
                $"With a mux ratio of {Registers.Rows} and an offset of {Registers[Offset]}, "
                    + $"{dark} of the {Glass.Lines} {LineNoun} stay dark.",
                $"Send {RowCommandsHex}{DrawAllRowsAdvice}."
            );
        return true;
    }

    private bool CheckComPins(Origin origin)
    {
        if (SuitsComPins)
            return false;
        var layout = Registers[ComAlternating] == 1 ? "alternating" : "sequential";
        var banks = Registers[ComSwap] == 1 ? " and swapped" : "";
        var rows = SuitsRows ? "" : $", {RowCommandsHex}";
        Log.Add(ComPins, Severity.Error, History.LastChange(ComAlternating, ComSwap), origin)
            ?.Explain(
                $"The COM pins are set {layout}{banks}, which is not how this {Glass.Size} glass is wired. "
                    + (SuitsRows ? "" : $"Nor do the mux ratio of {Registers.Rows} and the offset suit it. ")
                    + "Rows are missing, interleaved or squeezed.",
                $"Send {Commands.HexOfChange(Registers, Glass.ComSettings)}{rows}{DrawAllRowsAdvice}."
            );
        return true;
    }

    private bool CheckDrawnRowsAreShown(Origin origin)
    {
        if (!Controller.StartsFromReset || Registers.IsScrolling || Watch.CaptureEndsInTransfer || !SuitsComPins)
            return false;
        var shown = ShownRows(origin.Period.To);
        if (Detected.GlassIsGiven && shown.Count < Glass.Lines)
            return false;

        // A row counts as drawn if more than half of it is.
        bool IsDrawn(int row) => Controller.Ram.WrittenPixels(row) * 2 > Glass.Segments;
        var drawnAndShown = shown.Count(IsDrawn);
        var blank = shown.Count - drawnAndShown;
        var hidden = Enumerable.Range(0, Chip.Rows).Count(IsDrawn) - drawnAndShown;
        if (blank < RowsOfMisplacedPicture || hidden < RowsOfMisplacedPicture)
            return false;
        Log.Add(UnwrittenRows, Severity.Warning, History.LastChange(StartLine, Multiplex, Offset), origin)
            ?.Explain(
                $"{blank} {LineNoun} show RAM that is never drawn, while {hidden} drawn {LineNoun} are off the glass. "
                    + $"The picture is {(Glass.IsTurned ? "shifted sideways" : "too high, too low")} or absent.",
                $"Send {RowCommandsHex}, or draw the {(Glass.IsTurned ? "column" : Chip.Family.RowNoun)}s "
                    + "that are shown."
            );
        return true;
    }

    private void OnCommand(Command command)
    {
        foreach (var field in command.Spec.Fields)
        {
            if (field.Register is not { } register || !register.IsGeometry())
                continue;
            if (command.Sets(register) is { } value && value != Registers[register])
                NoteChangeOfGeometry(command);
        }
    }

    private void NoteChangeOfGeometry(Command command)
    {
        var updates = Context.Updates.Updates;
        var wasSteady = updates - _updatesAtLastChange >= SteadyUpdates;
        if (wasSteady && _lateChanges.IsEmpty)
            _firstLateChange = $"{command.Hex} ({command.Spec.Name})";
        if (wasSteady || !_lateChanges.IsEmpty)
            _lateChanges.Add(command.Time);
        _updatesAtLastChange = updates;
    }
}
