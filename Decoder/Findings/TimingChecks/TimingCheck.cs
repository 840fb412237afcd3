using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Signals;
using OledTrace.Timing;

namespace OledTrace.Findings;

/// <summary>Chooses the AC table for the display, owns its meters, and gives the verdicts.</summary>
internal sealed class TimingCheck
{
    // The supply of nearly every board that drives these displays.
    private const double AssumedVdd = 3.3;

    // What the crystal of an ordinary analyzer or oscilloscope may be off by.
    private const double UsualTimebaseErrorPpm = 100;
    private const double Million = 1e6;

    private readonly DetectionResult _detected;
    private readonly Capture _capture;
    private readonly double _tolerance;
    private readonly TimingLimit[] _chipLimits;
    private readonly ChipTiming? _otherRevision;

    public TimingCheck(
        DetectionResult detected,
        Capture capture,
        DecodeOptions options,
        AnalogWiring analog,
        double tolerance,
        bool keepsHistograms
    )
    {
        _detected = detected;
        _capture = capture;
        Analog = analog;
        _tolerance = tolerance;
        var usualError = capture.RateOrigin == RateOrigin.Simulated ? 0 : UsualTimebaseErrorPpm;
        ClockError = (options.TimebaseErrorPpm ?? usualError) / Million;

        var bus = detected.Wiring!.Bus;
        var givenVdd = options.Vdd;
        var knownVdd = analog.Vdd;
        var ranges = detected.Chip.Timing;
        var range = RangeOf(detected.Chip);
        _chipLimits = LimitsOf(detected.Chip);
        var resetPulse = _chipLimits[^1];
        if (detected.Module is { } module && module.Timing.TryGetValue(bus, out var own))
        {
            own = Array.ConvertAll(own, limit => limit.Widened(tolerance));
            var limits = own.Any(resetPulse.Overlaps) ? own : [.. own, resetPulse];
            Table = new TimingTable($"{module.Name} specification", bus, limits);
            NoteSupplyOutside(givenVdd, module.Vdd.Lowest, module.Vdd.Highest);
        }
        else
        {
            var supply = $"VDD {Units.Number(range.LowestVdd)} to {Units.Number(range.HighestVdd)} V";
            var datasheet = range.Revision is null ? "datasheet" : $"datasheet {range.Revision}";
            Table = new TimingTable($"{detected.Chip.Name} {datasheet}, {supply}", bus, _chipLimits);
            _otherRevision = range.OtherRevision;
            NoteChipTable(range, assumesVdd: ranges.Length > 1 && knownVdd is null);
            NoteSupplyOutside(givenVdd, range.LowestVdd, range.HighestVdd);
        }

        if (tolerance > 0)
            Notes.Add($"Every limit is widened by a tolerance of {Units.Percent(tolerance)}.");

        var chipOnly = _chipLimits.Where(limit => !Table.Limits.Any(limit.Overlaps));
        List<TimingLimit> measured = [.. Table.Limits, .. chipOnly];
        Meters = new MeterBank(measured.ConvertAll(limit => MeterFor(limit, keepsHistograms)));
    }

    /// <summary>Raised for each level at which an analog line settles while the display reads it.</summary>
    public event Action<AnalogPin, Slope>? LevelSeen;

    public AnalogWiring Analog { get; }

    public TimingTable Table { get; }

    /// <summary>The share by which the analyzer's own clock may be off.</summary>
    public double ClockError { get; }

    public List<string> Notes { get; } = [];

    /// <summary>
    /// The table's limits first, then those that only the chip has. During a run they belong to the bus decoder, which
    /// may be on another core, unless <see cref="KeepMetersOnThisThread"/> was called.
    /// </summary>
    public MeterBank Meters { get; }

    public bool IsWatched { get; private set; }

    /// <summary>The meters, for reading after each block of the run.</summary>
    public MeterBank KeepMetersOnThisThread()
    {
        IsWatched = true;
        return Meters;
    }

    /// <summary>Null where none of the display's lines is analog.</summary>
    public SlopeTimer? NewSlopeTimer(Wiring wiring) =>
        Analog.Pins.Count == 0
            ? null
            : new SlopeTimer(wiring, Analog, Meters, (pin, level) => LevelSeen?.Invoke(pin, level));

    public List<TimingRow> Judge() => Meters.Meters[..Table.Limits.Count].ConvertAll(JudgeRow);

    /// <summary>The limits of the chip that the capture breaks although the module's own table allows it.</summary>
    public IEnumerable<TimingRow> ChipBreaches() => Meters.Meters.Select(ChipBreachOf).OfType<TimingRow>();

    /// <summary>The line that a limit rests on and that only a guess ties to the display, if there is one.</summary>
    public PinRole? GuessBehind(TimingLimit limit) =>
        BusParameters
            .RestsOn(limit, _detected.Wiring!)
            .Where(_detected.Wiring!.Guessed.Contains)
            .Cast<PinRole?>()
            .FirstOrDefault();

    private ChipTiming RangeOf(Chip chip) =>
        Array.Find(chip.Timing, range => (Analog.Vdd ?? AssumedVdd) >= range.LowestVdd) ?? chip.Timing[^1];

    /// <summary>A chip's table for this bus, with the reset pulse last.</summary>
    private TimingLimit[] LimitsOf(Chip chip)
    {
        var range = RangeOf(chip);
        TimingLimit[] limits =
        [
            .. range.LimitsOf(_detected.Wiring!.Bus) ?? [],
            new(Symbol.tRES, Access.Any, range.ResetPulse, null),
        ];
        return Array.ConvertAll(limits, limit => limit.Widened(_tolerance));
    }

    /// <summary>
    /// The chips that fit the traffic as well as the guessed one and allow more, each with its own limit.
    /// </summary>
    private IEnumerable<(Chip Chip, TimingLimit Limit)> LaxerLookAlikes(TimingLimit limit)
    {
        foreach (var chip in _detected.LookAlikes.Where(chip => !_detected.ChipIsGiven && chip.Has(Table.Bus)))
        {
            // A datasheet without the row gives no sign that its chip takes more.
            var theirs = Array.FindAll(LimitsOf(chip), limit.Overlaps);
            var (min, max) = (theirs.Min(other => other.Min) ?? limit.Min, theirs.Max(other => other.Max) ?? limit.Max);
            if (min < limit.Min || max > limit.Max)
                yield return (chip, limit with { Min = min, Max = max });
        }
    }

    private TimingLimit? LaxestLimit(TimingLimit limit)
    {
        var laxer = LaxerLookAlikes(limit).Select(other => other.Limit).Append(limit).ToList();
        return laxer.Count == 1
            ? null
            : limit with
            {
                Min = laxer.Min(other => other.Min),
                Max = laxer.Max(other => other.Max),
            };
    }

    private void LeaveOpenIfLookAlikeAllows(TimingRow row)
    {
        if (
            _detected.ChipIsGiven
            || row.Meter.OtherLimitMeter is not { } laxest
            || TimingJudge.Judge(laxest).Verdict == TimingVerdict.Fail
        )
        {
            return;
        }

        var chips = string.Join(" or ", LaxerLookAlikes(row.Meter.Limit).Select(other => other.Chip.Name));
        LeaveOpen(
            row,
            $"it fails for the {_detected.Chip.Name}, but the chip may be the {chips}, which allows more; "
                + $"{Terms.Controller} settles it"
        );
    }

    private TimingRow JudgeRow(IntervalMeter meter)
    {
        var row = TimingJudge.Judge(meter);
        AnalogRows.Amend(row, Analog);
        if (row.Verdict == TimingVerdict.NotMeasured)
            row.Note = WhyUnmeasured(meter.Limit);
        if (row.Verdict == TimingVerdict.Fail && GuessBehind(meter.Limit) is { } line)
        {
            LeaveOpen(
                row,
                $"it fails if the guess of {line.Title()} is right; name the lines in {Terms.Pins} to settle it"
            );
        }

        if (row.Verdict == TimingVerdict.Fail)
            LeaveOpenIfLookAlikeAllows(row);
        if (row.Verdict == TimingVerdict.Fail)
            row.Fix = TimingAdvice.For(row, Table);
        if (row.Verdict == TimingVerdict.Fail && OtherRevisionRemark(row) is { } otherRevision)
            row.Note = row.Note is null ? otherRevision : $"{otherRevision}; {row.Note}";

        if (ChipBreachOf(meter) is { } breach)
        {
            var remark = $"breaks the {_detected.Chip.Name}'s own limit of {Units.Duration(breach.NearestLimit)}";
            row.Note = row.Note is null ? remark : $"{remark}; {row.Note}";
        }

        return row;
    }

    private string? OtherRevisionRemark(TimingRow row)
    {
        var limit = _otherRevision?.LimitsOf(Table.Bus)?.FirstOrDefault(row.Meter.Limit.Overlaps);
        if (limit is null || row.WorstNanoseconds is not { } worst)
            return null;
        var doubt = row.UncertaintyNanoseconds ?? 0;
        var margin = limit.Min is { } least ? worst - least : limit.Max - worst;
        var bound = Units.Duration(limit.Min ?? limit.Max ?? 0);
        if (margin >= doubt)
            return $"it would meet the {bound} of {_otherRevision!.Revision}";
        return margin > -doubt ? $"it may meet the {bound} of {_otherRevision!.Revision}" : null;
    }

    private static void LeaveOpen(TimingRow row, string note)
    {
        row.Verdict = TimingVerdict.Inconclusive;
        row.Undecided += row.Failures;
        row.Failures = 0;
        row.Note = note;
    }

    private TimingRow? ChipBreachOf(IntervalMeter meter)
    {
        var isInTable = Table.Limits.Contains(meter.Limit);
        var chipMeter = isInTable ? meter.OtherLimitMeter : meter;
        if (chipMeter is null || _detected.Module is null || GuessBehind(meter.Limit) is not null)
            return null;
        if (isInTable && TimingJudge.Judge(meter).Verdict == TimingVerdict.Fail)
            return null;

        var row = TimingJudge.Judge(chipMeter);
        if (row.Verdict != TimingVerdict.Fail)
            return null;
        AnalogRows.Amend(row, Analog);
        row.Fix = TimingAdvice.For(row, Table with { Limits = _chipLimits });
        return row;
    }

    private IntervalMeter MeterFor(TimingLimit limit, bool keepsHistogram)
    {
        var time = _capture.Time;
        if (limit.Symbol is Symbol.tR or Symbol.tF && _capture.SlopeResolution is { } resolution)
            time = new TimeBase(time.TicksPerSecond, resolution);
        time = time with { Resolution = time.Resolution + Analog.NoiseOf(limit) };
        return new IntervalMeter(limit, time, ClockError, keepsHistogram, ChipLimitBeyond(limit) ?? LaxestLimit(limit));
    }

    /// <summary>The chip's own limit for the same parameter, if it is stricter than the module's.</summary>
    private TimingLimit? ChipLimitBeyond(TimingLimit limit)
    {
        var own = Array.FindAll(_chipLimits, limit.Overlaps);

        // Two limits for one symbol are a read and a write limit, which cover every instance between them.
        var coversAll = own.Length > 1 || Array.Exists(own, chip => chip.Covers(limit.Symbol, limit.Access));
        if (!coversAll)
            return null;

        // Where the chip tells reads from writes and the table does not, only the laxer of its two limits is sure.
        var min = Array.TrueForAll(own, chip => chip.Min is not null) ? own.Min(chip => chip.Min) : null;
        var max = Array.TrueForAll(own, chip => chip.Max is not null) ? own.Max(chip => chip.Max) : null;
        var isStricter = min > (limit.Min ?? double.MinValue) || max < (limit.Max ?? double.MaxValue);
        return isStricter ? limit with { Min = min, Max = max } : null;
    }

    private void NoteChipTable(ChipTiming range, bool assumesVdd)
    {
        var bus = Table.Bus;
        if (_detected.Module is { } module)
            Notes.Add($"{module.Name} prints no {bus.Id()} table, so that of its {_detected.Chip.Name} is used.");
        if (range.LimitsOf(bus) is null)
            Notes.Add($"The {_detected.Chip.Name} has no {bus.Title()} interface, so there is no table for it.");
        if (assumesVdd)
        {
            Notes.Add(
                $"VDD is assumed to be {Units.Number(AssumedVdd)} V; {Terms.Vdd} picks the table for another supply."
            );
        }
    }

    private void NoteSupplyOutside(double? givenVdd, double lowest, double highest)
    {
        if (givenVdd is not { } vdd || (vdd >= lowest && vdd <= highest))
            return;
        Notes.Add(
            $"VDD {Units.Number(vdd)} V is outside the {Units.Number(lowest)} to {Units.Number(highest)} V "
                + "for which the table holds."
        );
    }

    private string WhyUnmeasured(TimingLimit limit)
    {
        if (_capture.RateOrigin == RateOrigin.None)
            return "an analyzer table has no edges";
        if (!_detected.ShouldCheckTiming)
            return "there is no display traffic";
        if (BusParameters.Needs(limit, Table.Bus) is { } line && !_detected.Wiring!.Has(line))
            return $"{line.Title()} is not probed";
        return limit.Symbol switch
        {
            Symbol.tR or Symbol.tF => Analog.HasBusLines ? "no slope spans 0.2 to 0.8 VDD" : "needs analog samples",
            Symbol.tOH => "a released line keeps its level, so the release cannot be seen",
            Symbol.tSSTART => "no repeated START occurred",
            Symbol.tRES => "no whole reset pulse occurred",
            _ => BusParameters.ConcernsReads(limit) ? "it never occurred in a read" : "it never occurred",
        };
    }
}
