using System.Globalization;
using System.Text;
using OledTrace.Basics;
using OledTrace.Captures.Analog;
using OledTrace.Signals;

namespace OledTrace.Captures.Text;

/// <summary>The volts of an oscilloscope's CSV file, with times in picoseconds.</summary>
internal sealed class AnalogCsvRows : SampleRows
{
    private const double PicosecondsPerSecond = TimeBase.PicosecondsPerSecond;

    // Floating-point noise must not round a whole number of picoseconds up to the next.
    private const double StepNoisePicoseconds = 1e-3;

    // Times that went through single precision miss an interval of up to four digits by less than this share.
    private const double StepNoiseShare = 1e-6;
    private const string StepDigits = "E3";

    // 1,000 s, which keeps the step of a nonsensical file within the range of ticks.
    private const double LongestStepPicoseconds = 1e15;

    // Printed times have at least three digits, so rounding moves them by less than this share.
    private const double MaxRoundingShare = 0.01;

    private const string IntervalContradicted =
        "The times of the rows contradict the sample interval that the file states and that is used. "
        + "If rows were removed, correct the interval or delete its line.";

    private readonly List<string> _warnings = [];
    private readonly CsvRows _rows;
    private readonly CsvLayout _layout;
    private readonly double _stepPicoseconds;
    private long _firstTime;
    private long _rowIndex;
    private bool _contradictsInterval;

    public AnalogCsvRows(CsvRows rows, CsvLayout layout)
    {
        _rows = rows;
        _layout = layout;
        foreach (var column in layout.Columns)
        {
            Channels.Add(new Channel(column.Name, 0) { IsAnalog = column.Kind == ColumnKind.Analog });
            if (column.ForeignUnit is { } unit)
                _warnings.Add($"{SafeText.Quote(column.Name)} is in {SafeText.Quote(unit)}, but is read as volts.");
        }

        if (layout.Warning is { } warning)
            _warnings.Add(warning);
        _stepPicoseconds = PicosecondsPerSecond * StepSeconds(layout);
        var wholeStep = Math.Ceiling(_stepPicoseconds - StepNoisePicoseconds);
        Time = new TimeBase(TimeBase.PicosecondsPerSecond, (long)Math.Clamp(wholeStep, 1, LongestStepPicoseconds));
    }

    public override TimeBase Time { get; }

    public override IEnumerable<string> Warnings => _rows.Warning is { } warning ? [.. _warnings, warning] : _warnings;

    public override bool Next(out long time, Span<float> volts)
    {
        time = 0;
        if (!_rows.Next() || !_layout.Time.TryRead(_rows, out var printed))
            return false;

        time = ToPicoseconds(printed);
        return ReadVolts(volts);
    }

    public override void Dispose() => _rows.Dispose();

    private static double StepSeconds(CsvLayout layout)
    {
        if (layout.Time.Clock is { } clock)
            return clock.Step / PicosecondsPerSecond;
        var rate = layout.Time.SampleRate ?? layout.StatedRate;
        if (rate is { } hertz)
            return 1 / hertz;
        return layout.Interval ?? MeanStepSeconds(layout);
    }

    private static double MeanStepSeconds(CsvLayout layout)
    {
        var times = layout.Time.PicosecondsOf(layout.Rows);
        var lastIsCutShort = times.Count > 2 && times[^1] <= times[^2];
        if (lastIsCutShort)
            times.RemoveAt(times.Count - 1);
        if (times.Count < 2)
            return 1;

        var seconds = (double)(times[^1] - times[0]) / PicosecondsPerSecond;
        var mean = seconds / (times.Count - 1);
        var round = double.Parse(Units.Number(mean, StepDigits), CultureInfo.InvariantCulture);
        return Math.Abs(round - mean) <= StepNoiseShare * mean ? round : mean;
    }

    private static bool MeansNoData(ReadOnlySpan<byte> cell) =>
        cell is [] or [(byte)'X' or (byte)'x'] || Ascii.EqualsIgnoreCase(cell, "nan"u8);

    private long ToPicoseconds(long printed)
    {
        var isSampleNumber = _layout.Time.SampleRate is not null;
        if (isSampleNumber)
        {
            var exact = (_layout.Start * PicosecondsPerSecond) + (printed * _stepPicoseconds);
            return (long)Math.Clamp(exact, -Limits.Ticks, Limits.Ticks);
        }

        if (_layout.Interval is null)
            return printed;

        // Printed times have few digits, so the stated interval is the better clock.
        if (_rowIndex == 0)
            _firstTime = printed;
        var time = _firstTime + (long)(_rowIndex * _stepPicoseconds);
        _rowIndex++;
        CompareWithInterval(printed, time);
        return time;
    }

    private void CompareWithInterval(long printed, long time)
    {
        var rounding = MaxRoundingShare * Math.Max(Math.Abs(printed), Math.Abs(_firstTime));
        var agrees = Math.Abs((double)printed - time) <= rounding + _stepPicoseconds;
        if (agrees || _contradictsInterval || _layout.StatedRate is not null)
            return;
        _contradictsInterval = true;
        _warnings.Add(IntervalContradicted);
    }

    private bool ReadVolts(Span<float> volts)
    {
        for (var lane = 0; lane < Channels.Count; lane++)
        {
            var column = _layout.Columns[lane];
            var cell = _rows.Cell(column.Index);
            if (column.Bit?.LevelIn(cell) is { } level and not LevelText.Invalid)
            {
                volts[lane] = level;
            }
            else if (column.Bit is null && DecimalText.TryParse(cell, out var number))
            {
                volts[lane] = (float)(number.ToDouble() * column.VoltsPerUnit);
            }
            else if (column.Index < _rows.Reader.FieldCount && MeansNoData(cell))
            {
                volts[lane] = float.NaN;
            }
            else
            {
                _rows.Reject(column.Bit is null ? "a voltage" : PodBit.Wanted, cell);
                return false;
            }
        }

        return true;
    }
}
