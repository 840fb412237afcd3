using OledTrace.Basics;

namespace OledTrace.Timing;

// Rise and fall times, each of which has an uncertainty of its own.
internal sealed partial class IntervalMeter
{
    private bool _longestFails;
    private bool _longestIsOpen;

    /// <summary>Adds a slope. The longest is taken from those with the worst verdict.</summary>
    public void AddSlope(long from, long to, SlopeDoubt doubt)
    {
        OtherLimitMeter?.AddSlope(from, to, doubt);
        var length = to - from;
        var least = length - doubt.Shorter;
        var most = (length + doubt.Longer) ?? Far;
        var isOpen = most > _thresholds.PassesUpTo;
        var fails = least >= _thresholds.FailsFrom;
        Count++;
        BelowPass += least < _thresholds.PassesFrom ? 1 : 0;
        TooShort += most <= _thresholds.FailsUpTo ? 1 : 0;
        AbovePass += isOpen ? 1 : 0;
        TooLong += fails ? 1 : 0;
        Histogram?.Add(length);

        if (!_shortest.IsSet || length < _shortest.Interval.Length)
            _shortest.KeepSlope(new TickRange(from, to), doubt);

        var hasSameVerdict = fails == _longestFails && isOpen == _longestIsOpen;
        var hasWorseVerdict = (fails && !_longestFails) || (isOpen && !_longestIsOpen);
        if (!_longest.IsSet || hasWorseVerdict || (hasSameVerdict && length > _longest.Interval.Length))
        {
            _longest.KeepSlope(new TickRange(from, to), doubt);
            _longestFails = fails;
            _longestIsOpen = isOpen;
        }
    }
}
