using System.Globalization;
using System.Text;
using OledTrace.Basics;

namespace OledTrace.Captures.Text;

/// <summary>
/// Recovers the sample interval of an oscilloscope that prints its times with too few digits, by a straight line
/// through all of them. Times are in picoseconds.
/// </summary>
internal sealed class RoundedTimes
{
    // With more digits, rounding stays far below a sample in the deepest memory that is saved as text.
    private const ulong MaxCoarseDigits = 9_999_999;

    // Rounding below this share of a sample bends no edge.
    private const double HarmlessShareOfStep = 0.01;

    // With fewer different stamps, the line's slope may be off by over a percent.
    private const int MinStamps = 10;

    // A round interval is preferred while it moves the last row by less than this share of the last printed digit.
    private const double RoundingShare = 0.1;

    // All that a double holds.
    private const int MaxStepDigits = 15;

    private readonly int _exponent;
    private long _rows;
    private double _first;
    private double _latest;
    private double _mean;
    private double _covariance;
    private double _minGap = double.MaxValue;
    private double _widestGap;
    private ulong _maxDigits;
    private double _farthest;

    private RoundedTimes(int exponent) => _exponent = exponent;

    // Rounding makes the gaps between evenly spaced rows differ by the worth of the last digit.
    private double Jitter => _widestGap - _minGap;

    private double Slope => _covariance / (_rows * (((double)_rows * _rows) - 1) / 12);

    private double LastDigit => Math.Pow(10, Math.Floor(Math.Log10(_farthest)) - Math.Floor(Math.Log10(_maxDigits)));

    /// <summary>Whether the first rows share stamps, or are printed so that later ones may.</summary>
    public static bool AreLikely(CsvLayout layout)
    {
        var time = layout.Time;
        var hasRowPerSample = layout.HasAnalog || layout.HasPod;
        if (!hasRowPerSample || time.SampleRate is not null || layout.Interval is not null)
            return false;

        var cells = layout.Rows.Select(row => row[time.Index]).ToList();
        var sharesStamps = cells.Zip(cells.Skip(1)).Any(pair => pair.First == pair.Second);
        return sharesStamps || (cells.Exists(HasExponent) && cells.TrueForAll(HasFewDigits));
    }

    /// <summary>Reads all rows, and gives the layout's time column a clock if it needs one.</summary>
    public static void Mend(CsvRows rows, CsvLayout layout)
    {
        var times = new RoundedTimes(layout.Time.Exponent);

        // A bad row is left for the reader to report.
        while (rows.Next() && DecimalText.TryParse(rows.Cell(layout.Time.Index), out var number))
        {
            var isCutShort = rows.Reader.FieldCount <= layout.Columns[^1].Index;
            if (isCutShort || !times.TryAdd(number))
                break;
        }

        layout.Time.Clock = times.FindClock(layout.StatedRate);
        if (layout.Time.Clock is null && times._minGap == 0)
        {
            layout.Warning =
                "Some rows share a time, and the rows are not evenly spaced, so edges may be misplaced. "
                + "Export the times with more digits.";
        }
    }

    private static bool HasExponent(string cell) => cell.AsSpan().ContainsAny('e', 'E');

    private static bool HasFewDigits(string cell) =>
        !DecimalText.TryParse(Encoding.UTF8.GetBytes(cell), out var number) || number.Digits <= MaxCoarseDigits;

    private bool TryAdd(DecimalText number)
    {
        var time = (double)number.Scaled(_exponent);
        if (Math.Abs(time) > Limits.Ticks / 2 || (_rows > 0 && time < _latest))
            return false;

        if (_rows == 0)
        {
            _first = time;
        }
        else
        {
            _minGap = Math.Min(_minGap, time - _latest);
            _widestGap = Math.Max(_widestGap, time - _latest);
        }

        _latest = time;
        _farthest = Math.Max(_farthest, Math.Abs(time));
        _maxDigits = Math.Max(_maxDigits, number.Digits);

        // Welford's update. The new row's number lies half the count above the mean of those before it.
        _rows++;
        _mean += (time - _mean) / _rows;
        _covariance += _rows / 2.0 * (time - _mean);
        return true;
    }

    private RowClock? FindClock(long? statedRate)
    {
        if (_rows < 2)
            return null;
        var isHarmless = _minGap > 0 && Jitter <= HarmlessShareOfStep * Slope;
        var isUneven = Jitter > 2 * LastDigit;
        if (isHarmless || isUneven)
            return null;

        var step = statedRate is { } rate ? (double)TimeBase.PicosecondsPerSecond / rate : FindStep();
        var start = _mean - (step * (_rows - 1) / 2);
        var tolerance = Math.Max(Jitter, LastDigit) + step;
        if (Math.Abs(start - _first) > tolerance && statedRate is not null)
        {
            throw new CaptureException(
                $"The times in the file contradict the rate of {Units.Frequency(statedRate.Value)}. "
                    + $"Leave out {Terms.SampleRate}, or give the oscilloscope's own rate."
            );
        }

        return new RowClock(start, step, tolerance);
    }

    private double FindStep()
    {
        if (_latest - _first <= MinStamps * Jitter && _minGap == 0)
        {
            throw new CaptureException(
                "The times have too few digits to tell the samples apart. "
                    + $"Give the oscilloscope's rate with {Terms.SampleRate}."
            );
        }

        for (var digits = 0; digits < MaxStepDigits; digits++)
        {
            var round = double.Parse(Units.Number(Slope, $"E{digits}"), CultureInfo.InvariantCulture);
            if (Math.Abs(round - Slope) * _rows <= RoundingShare * Jitter)
                return round;
        }

        return Slope;
    }
}
