using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Timing;

namespace OledTrace.Findings;

/// <summary>RES#, and the order of set-up, clearing and switching on.</summary>
internal sealed class ResetRules : Rule
{
    // A boot loader and then the application each set the display up once.
    private const int MinRepeatedInits = 2;

    private static readonly FindingKind TooShort = new("reset-too-short", Symptoms.Reset) { Side = VerdictSide.Timing };
    private static readonly FindingKind NoPulse = new("no-reset-pulse");
    private static readonly FindingKind OnBeforeClear = new("display-on-before-clear", Symptoms.State);
    private static readonly FindingKind RepeatedSetup = new("repeated-setup", Symptoms.State);
    private static readonly FindingKind Guessed = new("reset-guessed")
    {
        IsFlawOfCapture = true,
        IsReportedOnlyAsCause = true,
    };

    private long _resets;
    private long? _onWithoutPixels;
    private bool _isInInit;
    private bool _hasHadInit;
    private Tally _repeatedInits;

    public ResetRules(RuleContext context)
        : base(context)
    {
        Controller.Resetting += OnResetting;
        Controller.CommandApplied += OnCommand;
    }

    public static FindingKind[] Kinds => [TooShort, NoPulse, OnBeforeClear, RepeatedSetup, Guessed];

    private bool HasWrites => Controller.PixelBytes > 0;

    public override void Finish(CaptureExtent extent)
    {
        CheckPulse();
        if (_onWithoutPixels is { } switchedOn && HasWrites)
        {
            Log.Add(OnBeforeClear, Severity.Note, switchedOn, new Origin(TickRange.At(switchedOn)))
                ?.Explain(
                    $"{DisplayOn} comes before the first pixels, so the display flashes noise at power-up.",
                    $"Clear the RAM before {DisplayOn}."
                );
        }

        if (_repeatedInits.Count >= MinRepeatedInits && _resets < _repeatedInits.Count)
        {
            Log.Add(RepeatedSetup, Severity.Note, _repeatedInits)
                ?.Explain(
                    $"The whole set-up is sent again and again, with {DisplayOff} and {DisplayOn} around it, "
                        + "so the display blinks.",
                    $"Set up once, or resend the settings without {DisplayOff}."
                );
        }
    }

    private void CheckPulse()
    {
        if (Context.Timing.Meters[Symbol.tRES] is { TooShort: > 0, Shortest: { } pulse } meter)
        {
            Log.Add(TooShort, Severity.Warning, pulse.From, meter.TooShort)
                ?.Explain(
                    $"RES# is low for {Time.Duration(pulse.Length)}. "
                        + "The chip may not reset, and then shows noise or nothing.",
                    $"Hold RES# low for at least {Units.Duration(meter.Limit.Min!.Value)}."
                );
        }

        if (Wiring.Has(PinRole.Res) && Detected.Start.StartsFromReset && _resets == 0)
        {
            Log.Add(NoPulse, Severity.Note, Detected.FirstByteTime)
                ?.Explain(
                    "The set-up follows no reset pulse, so old settings may linger.",
                    "Pulse RES# low before the set-up, unless the board does so at power-up."
                );
        }
    }

    private void OnResetting(long time)
    {
        _resets++;
        if (!Controller.IsUnpowered && Wiring.Guessed.Contains(PinRole.Res))
            NoteGuessedReset(time);
    }

    // If the channel is something else, the chip still has the settings that this pulse is taken to clear.
    private void NoteGuessedReset(long time)
    {
        var symptoms = Symptoms.Reset | Symptoms.State;
        var hadUnseenSetup = !Controller.StartsFromReset && HasWrites;
        var cleared = hadUnseenSetup ? null : Enum.GetValues<Register>().Where(Registers.WasSent).ToHashSet();
        var reach = new Reach(TickRange.At(time), symptoms, cleared);
        var channel = Context.Capture.Channels.Find(any => any.Lane == Wiring[PinRole.Res])!;
        Log.Add(Guessed, Severity.Note, time, new Origin(TickRange.At(time)), reach)
            ?.Explain(
                $"That {SafeText.Quote(channel.Name)} is the display's RES# is only a guess, "
                    + "so nothing that rests on it is proven.",
                $"If it is RES#, give it as res in {Terms.Pins}. If not, give the bus lines there without it."
            );
        if (HasWrites)
            Log.Add(Guessed, Severity.Note, time, default, new Reach(TickRange.At(time), Symptoms.Picture), count: 0);
    }

    private void OnCommand(Command command)
    {
        if (command.Spec.MovesPointer)
            return;
        _isInInit |= !Registers.IsOn && command.Sets(Register.Multiplex) is not null;
        if (command.Sets(Register.Power) > 0)
            OnSwitchedOn(command.Time);
    }

    private void OnSwitchedOn(long time)
    {
        if (!HasWrites && Controller.StartsFromReset)
            _onWithoutPixels ??= time;
        if (_isInInit && _hasHadInit)
            _repeatedInits.Add(time);
        _hasHadInit |= _isInInit;
        _isInInit = false;
    }
}
