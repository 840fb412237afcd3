using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace OledTrace.Captures.Text;

/// <summary>
/// The quick way to read a time of plain digits, with at most a minus sign and a decimal mark. It gives what
/// <see cref="TimeText"/> gives.
/// </summary>
internal sealed class PlainTime
{
    /// <summary>The bytes that <see cref="Read"/> needs: a sign, the whole part, a mark and the fraction.</summary>
    public const int Reach = 1 + MaxScaledDigits + 1 + VectorDigits;

    // A scaled time of this many digits stays below Limits.Ticks.
    private const int MaxScaledDigits = 18;

    // A fraction is read as one vector, and so is all of a short time.
    private const int VectorDigits = 16;

    // Each of these adds 10, 100 or 10,000 times the lower half of a lane to its upper half.
    private const ushort JoinDigits = (10 << 8) + 1;
    private const uint JoinPairs = (100 << 16) + 1;
    private const ulong JoinFours = (10_000UL << 32) + 1;

    private readonly int _exponent;
    private readonly byte _mark;
    private readonly ulong _scale;

    // Moves the digits that count to the end of the vector. An index below 0 gives a leading zero.
    private readonly Vector128<sbyte> _keptDigits;

    // The same with the whole part and without the mark, counted from the mark's place.
    private readonly Vector128<sbyte> _digitsAroundMark;

    /// <param name="exponent">The power of ten by which times are scaled, from 0 to 15.</param>
    /// <param name="mark">The decimal mark.</param>
    public PlainTime(int exponent, byte mark)
    {
        _exponent = exponent;
        _mark = mark;
        _scale = (ulong)Math.Pow(10, exponent);
        _keptDigits = Vector128<sbyte>.Indices - Vector128.Create((sbyte)(VectorDigits - exponent));
        var isFraction = Vector128.GreaterThanOrEqual(_keptDigits, Vector128<sbyte>.Zero);
        _digitsAroundMark = _keptDigits + (isFraction & Vector128<sbyte>.One);
    }

    /// <summary>Reads the time that the text begins with, and returns its length, or 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Read(ReadOnlySpan<byte> text, out long time)
    {
        var values = ValuesOf(text);
        var nonDigits = NonDigitsIn(values);
        var wholeDigits = BitOperations.TrailingZeroCount(nonDigits);
        var hasMark = text[wholeDigits] == _mark;
        var afterMark = nonDigits & (nonDigits - 1);
        var length = hasMark ? BitOperations.TrailingZeroCount(afterMark) : wholeDigits;

        // Most times have no sign, need no rounding, and fit one vector both as text and when scaled.
        var needsRounding = length - wholeDigits - 1 > _exponent;
        if (wholeDigits == 0 || needsRounding || length >= VectorDigits || wholeDigits + _exponent > VectorDigits)
            return ReadInParts(text, out time);

        var order = _digitsAroundMark + Vector128.Create((sbyte)wholeDigits);
        time = (long)Join(Vector128.Shuffle(FirstOf(values, length), order));
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> ValuesOf(ReadOnlySpan<byte> text) =>
        Vector128.Create(text) - Vector128.Create((byte)'0');

    /// <summary>A bit for each place that holds no digit, and one for the place after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint NonDigitsIn(Vector128<byte> values) =>
        Vector128.GreaterThan(values, Vector128.Create((byte)9)).ExtractMostSignificantBits() | (1U << VectorDigits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<sbyte> FirstOf(Vector128<byte> values, int count) =>
        values.AsSByte() & Vector128.LessThan(Vector128<sbyte>.Indices, Vector128.Create((sbyte)count));

    /// <summary>Neighbouring digits are joined in pairs, then fours, then eights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Join(Vector128<sbyte> digits)
    {
        var pairs = (digits.AsUInt16() * JoinDigits) >> 8;
        var fours = ((pairs.AsUInt32() * JoinPairs) >> 16).AsUInt64();
        var upperEight = (fours[0] * JoinFours) >> 32;
        var lowerEight = (fours[1] * JoinFours) >> 32;
        return (upperEight * 100_000_000) + lowerEight;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadInParts(ReadOnlySpan<byte> text, out long time)
    {
        var isNegative = text[0] == '-';
        var start = isNegative ? 1 : 0;
        var whole = 0UL;
        var wholeDigits = DigitText.Append(text.Slice(start, MaxScaledDigits - _exponent), ref whole);
        var length = start + wholeDigits;
        var size = whole * _scale;
        if (text[length] == _mark)
        {
            size += ScaledFraction(ValuesOf(text[(length + 1)..]), out var fractionDigits);
            length += 1 + fractionDigits;
        }

        time = isNegative ? -(long)size : (long)size;
        return wholeDigits > 0 ? length : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong ScaledFraction(Vector128<byte> values, out int count)
    {
        count = BitOperations.TrailingZeroCount(NonDigitsIn(values));
        var digits = FirstOf(values, count);

        // The first digit that is dropped decides the rounding.
        var halfOrMore = Vector128.GreaterThan(digits, Vector128.Create((sbyte)4)).ExtractMostSignificantBits();
        var rounding = (halfOrMore >> _exponent) & 1;
        return Join(Vector128.Shuffle(digits, _keptDigits)) + rounding;
    }
}
