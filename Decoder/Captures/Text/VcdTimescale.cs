using OledTrace.Basics;

namespace OledTrace.Captures.Text;

/// <summary>Turns the times of a VCD file into picoseconds.</summary>
internal readonly struct VcdTimescale
{
    private const long FemtosecondsPerPicosecond = 1000;

    // A time is multiplied by the one and divided by the other.
    private readonly long _multiplier;
    private readonly long _divisor;

    public VcdTimescale(long femtosecondsPerUnit)
    {
        PicosecondsPerUnit = Math.Max(1, femtosecondsPerUnit / FemtosecondsPerPicosecond);
        if (femtosecondsPerUnit >= FemtosecondsPerPicosecond)
        {
            _multiplier = PicosecondsPerUnit;
            _divisor = 1;
        }
        else
        {
            _multiplier = femtosecondsPerUnit;
            _divisor = FemtosecondsPerPicosecond;
        }
    }

    /// <summary>Whether the unit is a whole number of picoseconds, so that times need no rounding.</summary>
    public bool IsExact => _divisor == 1;

    /// <summary>At least 1, since finer times are rounded.</summary>
    public long PicosecondsPerUnit { get; }

    /// <summary>False unless the text is a whole number, and within the range of ticks.</summary>
    public bool TryParse(ReadOnlySpan<byte> digits, out long picoseconds)
    {
        picoseconds = 0;
        if (digits.Length is 0 or > DigitText.MaxDigits)
            return false;

        ulong units = 0;
        var digitCount = DigitText.Append(digits, ref units);
        if (digitCount < digits.Length)
            return false;

        var overflow = Math.BigMul(units, (ulong)_multiplier, out var scaled);
        if (overflow != 0 || scaled > Limits.Ticks)
            return false;

        picoseconds = IsExact ? (long)scaled : ((long)scaled + (_divisor / 2)) / _divisor;
        return true;
    }
}
