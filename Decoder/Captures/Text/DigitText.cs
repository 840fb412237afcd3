using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace OledTrace.Captures.Text;

/// <summary>Reads runs of decimal digits, eight at a time where it can.</summary>
internal static class DigitText
{
    /// <summary>Any number of this many digits fits 64 bits. A longer one wraps.</summary>
    public const int MaxDigits = 19;

    private const int DigitsPerWord = sizeof(ulong);

    // The character '0' in every byte.
    private const ulong Zeros = 0x3030303030303030;

    // Adding 0x76 to a byte sets its top bit if it is above 9.
    private const ulong CarryAboveNine = 0x7676767676767676;
    private const ulong TopBits = 0x8080808080808080;

    /// <summary>Appends the leading digits of a text to a number, and returns how many there were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Append(ReadOnlySpan<byte> text, ref ulong number)
    {
        var count = 0;
        if (text.Length >= DigitsPerWord)
        {
            var digits = BinaryPrimitives.ReadUInt64LittleEndian(text) - Zeros;
            var nonDigits = (digits | (digits + CarryAboveNine)) & TopBits;
            if (nonDigits == 0)
            {
                // Neighbours are joined in pairs, then fours, then all eight.
                var pairs = ((digits * 10) + (digits >> 8)) & 0x00FF00FF00FF00FF;
                var fours = ((pairs * 100) + (pairs >> 16)) & 0x0000FFFF0000FFFF;
                var eight = (uint)((fours * 10_000) + (fours >> 32));
                number = (number * 100_000_000) + eight;
                count = DigitsPerWord;
            }
        }

        for (; count < text.Length; count++)
        {
            var digit = (uint)(text[count] - '0');
            if (digit > 9)
                break;
            number = (number * 10) + digit;
        }

        return count;
    }
}
