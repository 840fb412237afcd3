using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Signals;
using OledTrace.Timing;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>Trouble with the edges themselves, and with the framing of bytes.</summary>
internal sealed class SignalRules : Rule
{
    private const string GlitchId = "glitch";

    public static readonly FindingKind NoDisplay = new("no-display-traffic", Symptoms.NoTraffic);

    // Two samples in each phase, and one to spare.
    private const int SamplesPerCycleWanted = 5;
    private const int SamplesPerConditionWanted = 2;

    // Below three samples a cycle pulses are surely lost; below four they are if bytes come out broken.
    private const int SamplesPerCycleThatAlias = 3;
    private const int SamplesPerCycleThatMayAlias = 4;

    // If many pulses last one sample, the true cycle is at most this many samples, as lost pulses inflate the median.
    private const double SamplesPerCycleAtTheLimit = 2.5;

    // At least eight pulses, a quarter of them one sample long, show that the rate is too low.
    private const int PulsesWorthJudging = 8;
    private const double ShareOfSingleSamples = 0.25;

    // So many transfers without a whole byte mean that clock pulses are lost between samples.
    private const int EmptySelectionsOfLostClock = 16;

    private const int ByteBits = 8;
    private const int ThreeWireBits = 9;
    private const int BitsOfNearlyWholeByte = 7;

    // One broken transfer has a single spare clock by chance.
    private const int MinBuffers = 2;

    private static readonly FindingKind Undersampled = new("undersampled", Explains: Symptoms.All)
    {
        IsFlawOfCapture = true,
        MayMisreadBytes = true,
        AffectsWholeCapture = true,
    };
    private static readonly FindingKind SpiMode = new("spi-mode", Explains: Symptoms.All)
    {
        AffectsWholeCapture = true,
    };
    private static readonly FindingKind Glitch = new(GlitchId, Explains: Symptoms.Framing | Symptoms.WrongBytes)
    {
        IsFlawOfCapture = true,
        MayMisreadBytes = true,
        AffectsOnlyLaterBytes = true,
    };

    // Filtered and repaired spikes are gone before decoding, so they explain no other finding.
    private static readonly FindingKind RemovedSpikes = new(GlitchId) { MayMisreadBytes = true };
    private static readonly FindingKind RepairedSpike = new(GlitchId) { LeavesPictureWhole = true };

    private static readonly FindingKind PartialByte = new("partial-byte", Symptoms.Framing, Symptoms.OddCommands)
    {
        MayMisreadBytes = true,
    };
    private static readonly FindingKind ChipLimit = new("chip-limit") { Side = VerdictSide.Timing };

    private BusEvent? _partial;
    private Tally _brokenBytes;
    private Finding? _partialBytes;
    private long _brokenBuffers;
    private Tally _lostTransfers;
    private long _selections;
    private long _emptySelections;

    public SignalRules(RuleContext context)
        : base(context)
    {
        Controller.Signalled += OnSignal;
        context.Transactions.TransferEnded += OnTransfer;
    }

    public static FindingKind[] Kinds => [NoDisplay, Undersampled, SpiMode, Glitch, PartialByte, ChipLimit];

    // Bad framing can be the very reason why a display's bytes do not read as commands.
    private bool MayBeDisplay => Detected.IsDisplay || Wiring.Has(PinRole.Dc);

    private bool BytesAreDamaged => !_brokenBytes.IsEmpty || !Detected.IsDisplay;

    public override void Finish(CaptureExtent extent)
    {
        var clock = Detected.Clock;
        var hasPulses = clock.FirstEdge != TimeBase.Never && clock.Pulses > 0;
        var first = hasPulses ? clock.FirstEdge : extent.Start;
        if (!Detected.IsDisplay)
        {
            Log.Add(NoDisplay, Severity.Error, extent.Start)
                ?.Explain(
                    "The capture holds no traffic for a supported display, so it proves nothing.",
                    Detected.NoDisplayReason
                );
        }

        if (Detected.Spikes is { } spikes)
            ReportSpikes(spikes);
        var isAliased = CheckSampling(first);
        if (!isAliased && Detected.ShouldCheckTiming && Wiring.Bus.IsSpi())
            CheckMode(first);
        if (_partialBytes is not null && _brokenBuffers == _brokenBytes.Count && _brokenBuffers >= MinBuffers)
            ReportDcBitPerBuffer(_partialBytes);

        foreach (var breach in Context.Timing.ChipBreaches())
            ReportChipLimit(breach);
    }

    private void CheckMode(long first)
    {
        var phase = Detected.Clock.DataPhase;
        var shifts = Context.Timing.Meters.ShiftEdge;
        var readsBetterOnFall = Detected.HostFault is FallingEdge && !phase.SettlesBeforeRise;
        if (shifts.TransfersInOtherMode == 1)
        {
            // Half of all transfers with a short hold time look the same.
            Log.Add(SpiMode, Severity.Warning, shifts.FirstLateTransfer)
                ?.Explain(
                    "In one transfer SDIN changes with the rising clock edge, and in the others before. "
                        + "If that is another SPI mode, and not a short hold time, its bytes arrive shifted by a bit.",
                    $"Set {FallingEdge.RightModes} before each of the display's transfers."
                );
        }
        else if (shifts.TransfersInOtherMode > 1)
        {
            Log.Add(SpiMode, Severity.Error, shifts.FirstLateTransfer, shifts.TransfersInOtherMode)
                ?.Explain(
                    "In some transfers SDIN changes with the rising clock edge, which is when the chip samples it, "
                        + $"and in others before. {FallingEdge.Consequence}",
                    $"Set {FallingEdge.RightModes} before each of the display's transfers: another driver "
                        + "on the bus may change it."
                );
        }
        else if ((readsBetterOnFall ? first : phase.FirstShiftOnRise) is { } since)
        {
            Report(SpiMode, new FallingEdge(), since);
        }
    }

    private void ReportDcBitPerBuffer(Finding finding)
    {
        var always = new Reach(TickRange.Always, Symptoms.WrongBytes);
        Log.Add(
            PartialByte,
            Severity.Error,
            _brokenBytes.First,
            new Origin(TickRange.At(_brokenBytes.First)),
            always,
            count: 0
        );
        var (_, _, message, fix) = new DcBitPerBuffer().Finding;
        finding.Explain(message, fix);
    }

    private void ReportChipLimit(TimingRow breach) =>
        Log.Add(ChipLimit, Severity.Warning, breach.Worst!.From)
            ?.Explain(
                $"{breach.Key} is {Units.Duration(breach.WorstNanoseconds!.Value)}. The module's table allows that, "
                    + $"but the {Chip.Name}'s own limit is {Units.Duration(breach.NearestLimit)}, "
                    + "so some units may misread.",
                breach.Fix!
            );

    /// <summary>Returns whether I2C transfers are lost or run together for want of samples.</summary>
    private bool CheckStartsAndStops()
    {
        var meters = Context.Timing.Meters;
        Symbol[] conditions = [Symbol.tHSTART, Symbol.tSSTOP, Symbol.tIDLE];
        var mayMissSome = Array.Exists(conditions, symbol => IsWithinOneSample(meters[symbol]));
        if (!mayMissSome || (_brokenBytes.IsEmpty && _lostTransfers.IsEmpty))
            return false;

        var shortestLegal = meters[Symbol.tHSTART].Limit.Min ?? 0;
        var forLegalStart = shortestLegal > 0 ? SamplesPerConditionWanted * 1e9 / shortestLegal : 0;
        var needed = Units.RoundRateUp(Math.Max(forLegalStart, SamplesPerConditionWanted * Time.SampleRate));
        Log.Add(Undersampled, Severity.Warning, _brokenBytes.IsEmpty ? _lostTransfers : _brokenBytes)
            ?.Explain(
                $"At {Units.Frequency(Time.SampleRate)}, a START or STOP can fall within one sample. Transfers are "
                    + "lost or run together, so the bytes and the picture here cannot be trusted; "
                    + "the display itself may be fine.",
                $"Capture again at {Units.Frequency(needed)} or more."
            );
        return true;
    }

    private bool IsWithinOneSample(IntervalMeter meter) =>
        meter.TooShort == 0 && meter.Shortest?.Length <= Time.Resolution;

    /// <summary>Returns whether pulses are lost.</summary>
    private bool CheckSampling(long first)
    {
        var clock = Detected.Clock;
        var origin = Context.Capture.RateOrigin;
        if (origin is RateOrigin.Simulated or RateOrigin.None)
            return false;
        if (IsI2c && !LosesMostPulses() && CheckStartsAndStops())
            return true;

        // An inferred rate may be far too low for a very regular waveform, so it counts only if bytes are broken.
        if (origin == RateOrigin.Inferred && !BytesAreDamaged)
            return false;
        var losesPulses = LosesMostPulses();
        var hasThinPulses = clock.Pulses >= PulsesWorthJudging && clock.SingleSampleShare >= ShareOfSingleSamples;
        if (!losesPulses && !hasThinPulses)
            return false;

        var samplesPerCycle = clock.Period / (double)Time.Resolution;
        var isAliased =
            losesPulses || samplesPerCycle < (BytesAreDamaged ? SamplesPerCycleThatMayAlias : SamplesPerCycleThatAlias);
        var trueSamplesPerCycle = losesPulses ? 1 : Math.Min(samplesPerCycle, SamplesPerCycleAtTheLimit);
        var needed = Units.RoundRateUp(Time.SampleRate * SamplesPerCycleWanted / trueSamplesPerCycle);
        var seen = losesPulses
            ? "the clock shows too few pulses for the data that goes by"
            : "many clock pulses last a single sample";
        var consequence = isAliased
            ? "Pulses are lost, so the bytes and the picture here cannot be trusted; the display itself may be fine."
            : "The bytes are whole, but there is no margin.";
        Log.Add(Undersampled, isAliased ? Severity.Warning : Severity.Note, first)
            ?.Explain(
                $"At {Units.Frequency(Time.SampleRate)}, {seen}. {consequence}",
                $"Capture again at {Units.Frequency(needed)} or more, "
                    + "so that every clock pulse gets at least two samples, or slow the bus down."
            );
        return isAliased;
    }

    private bool LosesMostPulses()
    {
        var clock = Detected.Clock;
        var hasThinPulses = clock.SingleSampleShare > 0;
        var selectsForNothing =
            Wiring.Bus.IsSpi() && _emptySelections >= EmptySelectionsOfLostClock && _emptySelections * 2 > _selections;
        if (selectsForNothing && (!_brokenBytes.IsEmpty || hasThinPulses))
            return true;
        return BytesAreDamaged && clock.DataOutrunsClock && hasThinPulses;
    }

    private void OnSignal(BusEvent signal)
    {
        switch (signal.Kind)
        {
            case BusEventKind.PartialByte when !signal.Is(BusTraits.Cut):
                _partial = signal;
                break;
            case BusEventKind.Undecoded when signal.Clocks >= ByteBits:
                _lostTransfers.Add(signal.Time);
                break;
            case BusEventKind.Glitch when signal.Is(BusTraits.Repaired):
                ReportRepairedSpike(signal);
                break;
            case BusEventKind.Glitch:
                ReportGlitch(signal);
                break;
        }
    }

    private void ReportGlitch(BusEvent glitch)
    {
        var width = Time.Nanoseconds(glitch.End - glitch.Time);
        var widestGlitch = Time.Nanoseconds(Math.Min(Wiring.GlitchBelow.Low, Wiring.GlitchBelow.High) - 1);
        Log.Add(Glitch, Severity.Warning, glitch.Time)
            ?.Explain(
                $"{((PinRole)glitch.Value).Title()} has a pulse of {Units.Duration(width)}, "
                    + "far shorter than the clock's. "
                    + "If the chip sees it too, the bytes after it are shifted and the picture has junk.",
                GlitchFix(Math.Max(width, widestGlitch))
            );
    }

    private void ReportRepairedSpike(BusEvent spike)
    {
        if (spike.Line() != PinRole.Sda)
            return;
        Log.Add(RepairedSpike, Severity.Warning, spike.Time)
            ?.Explain(
                $"SDA has a pulse of {Time.Duration(spike.End - spike.Time)} while SCL is high, which reads as a STOP "
                    + "and a START. The display goes on acknowledging, so it has not seen it, and the "
                    + "transfer is repaired.",
                "Shorten the wires, add a ground lead or strengthen the pull-ups."
            );
    }

    private void ReportSpikes(Spikes spikes)
    {
        var line = Wiring.Pins.First(pin => pin.Channel == spikes.Channel).Role.Title();
        Log.Add(RemovedSpikes, Severity.Warning, spikes.First, spikes.Count)
            ?.Explain(
                $"{line} has spikes of up to {Time.Duration(spikes.Widest)}, "
                    + "and the bytes make sense only without them, so they are left out here. If the chip sees them, "
                    + "its picture has junk.",
                GlitchFix(Time.Nanoseconds(spikes.Widest))
            );
    }

    private static string GlitchFix(double widestNanoseconds) =>
        Terms.WithValue(Terms.Deglitch, $"{Units.Number(Math.Ceiling(widestNanoseconds))}ns")
        + " removes such pulses from the capture. "
        + "On the board, shorten the wires, add a ground lead or strengthen the pull-ups.";

    private void OnTransfer(Transfer transfer)
    {
        _selections++;
        if (transfer.Length == 0 && _partial is not { Value: >= BitsOfNearlyWholeByte })
            _emptySelections++;
        if (_partial is not { } partial)
            return;
        _partial = null;

        if (!partial.Is(BusTraits.Unexplained))
            return;
        _brokenBytes.Add(partial.Time);
        var clocks = (transfer.Length * ThreeWireBits) + partial.Value;
        if (Wiring.Bus == BusKind.Spi3 && transfer.Length > 0 && clocks % ByteBits == 1)
            _brokenBuffers++;
        if (MayBeDisplay)
            ReportPartialByte(partial);
    }

    private void ReportPartialByte(BusEvent partial)
    {
        var clocks = Wiring.Bus == BusKind.Spi3 ? ThreeWireBits : ByteBits;
        if (Log.Add(PartialByte, IsI2c ? Severity.Warning : Severity.Error, partial.Time) is not { } first)
            return;
        _partialBytes = first;
        first.Explain(
            $"A transfer ends {Units.Count(partial.Value, "bit")} into a byte. That byte is lost; "
                + "if an extra clock caused it, the bytes before it are shifted as well.",
            IsI2c
                ? "Let each transfer finish; look for a timeout or a reset of the I2C peripheral."
                : $"Keep CS# low until the last bit is out, and give {clocks} clocks to every byte."
        );
    }
}
