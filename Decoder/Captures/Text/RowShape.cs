using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace OledTrace.Captures.Text;

/// <summary>
/// The shape of a CSV row such as "0.000012500,1,0". An export repeats it row after row, so a row that matches it has its
/// time and its levels at known places, and need not be taken cell by cell.
/// </summary>
internal sealed class RowShape
{
    public const int WordBytes = 8;

    // Each word covers eight bytes of the row; the last may overlap the one before it.
    private readonly (int At, ulong Pattern, ulong Fixed)[] _words;
    private readonly int[] _levelPlaces;
    private readonly int _length;
    private readonly int _wholeDigits;
    private readonly int _fractionDigits;
    private readonly ulong _scale;

    private RowShape(byte[] pattern, byte[] fixedBits, int[] levelPlaces, int wholeDigits, int fractionDigits, ulong scale)
    {
        (_length, _levelPlaces, _wholeDigits, _fractionDigits, _scale) = (pattern.Length, levelPlaces, wholeDigits, fractionDigits, scale);
        _words = [.. Enumerable.Range(0, (_length + 7) / 8).Select(word => Math.Max(0, Math.Min(8 * word, _length - 8))).Select(at => (at, Word(pattern, at), Word(fixedBits, at)))];
    }

    /// <summary>Null unless the time is plain digits with at most a decimal mark, and each channel is a lone 0 or 1.</summary>
    /// <param name="row">A row that has been read cell by cell.</param>
    /// <param name="timeLength">The length of the time that it begins with, or 0.</param>
    /// <param name="exponent">The power of ten by which the time is scaled.</param>
    /// <param name="channels">How many cells follow the time.</param>
    public static RowShape? Of(ReadOnlySpan<byte> row, int timeLength, int exponent, int channels)
    {
        var time = row[..timeLength];
        var whole = time.IndexOfAny((byte)'.', (byte)',') is >= 0 and var mark ? mark : timeLength;
        var (fraction, pattern, fixedBits, places) = (Math.Max(0, timeLength - whole - 1), row.ToArray(), new byte[row.Length], new List<int>());
        for (var at = 0; at < row.Length; at++)
        {
            var isLevel = at >= timeLength && row[at] is (byte)'0' or (byte)'1' && places.LastOrDefault(-2) != at - 1;
            if (at < timeLength ? at != whole && !char.IsAsciiDigit((char)row[at]) : !isLevel && !",;\t| "u8.Contains(row[at]))
                return null;
            fixedBits[at] = isLevel ? (byte)0xFE : at < timeLength && at != whole ? (byte)0xF0 : (byte)0xFF;
            pattern[at] &= fixedBits[at];
            if (isLevel)
                places.Add(at);
        }

        return places.Count == channels && fraction <= exponent && whole + exponent <= 18
            ? new RowShape(pattern, fixedBits, [.. places], whole, fraction, (ulong)Math.Pow(10, exponent - fraction))
            : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Fits(ReadOnlySpan<byte> row)
    {
        if (row.Length != _length)
            return false;
        ulong wrong = 0;
        foreach (ref readonly var word in _words.AsSpan())
            wrong |= (Word(row, word.At) & word.Fixed) ^ word.Pattern;
        return wrong == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Levels(ReadOnlySpan<byte> row)
    {
        var (places, levels) = (_levelPlaces, 0UL);
        for (var lane = 0; lane < places.Length; lane++)
            levels |= (row[places[lane]] & 1UL) << lane;
        return levels;
    }

    /// <summary>The scaled time, or -1 if it has one of the few other characters that share the digits' upper bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Time(ReadOnlySpan<byte> row)
    {
        ulong number = 0;
        var digits = DigitText.Append(row[.._wholeDigits], ref number);
        if (_fractionDigits > 0)
            digits += DigitText.Append(row.Slice(_wholeDigits + 1, _fractionDigits), ref number);
        return digits == _wholeDigits + _fractionDigits ? (long)(number * _scale) : -1;
    }

    /// <summary>Eight bytes from a place in the row, or all the bytes of a shorter row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Word(ReadOnlySpan<byte> bytes, int at)
    {
        if (bytes.Length >= 8)
            return BinaryPrimitives.ReadUInt64LittleEndian(bytes[at..]);
        if (bytes.Length >= 4)
            return BinaryPrimitives.ReadUInt32LittleEndian(bytes) | ((ulong)BinaryPrimitives.ReadUInt32LittleEndian(bytes[^4..]) << 32);
        return bytes[0] | ((ulong)bytes[bytes.Length / 2] << 8) | ((ulong)bytes[^1] << 16);
    }
}
