using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace OledTrace.Captures.Text;

/// <summary>
/// The shape of what follows the time in a CSV row, such as ",1,0" and a line feed. An export repeats it row after
/// row, so text that matches it has its levels at known places, and need not be taken cell by cell.
/// </summary>
internal sealed class RowShape
{
    private const int WordBytes = sizeof(ulong);

    // The characters '0' and '1' differ in their lowest bit alone, which is their value.
    private const byte AllButLevel = 0xFE;

    private readonly Word[] _words;
    private readonly int[] _levelPlaces;

    private RowShape(ReadOnlySpan<byte> text, int[] levelPlaces)
    {
        Length = text.Length;
        _levelPlaces = levelPlaces;
        _words = new Word[(Length + WordBytes - 1) / WordBytes];

        var padded = new byte[Reach];
        text.CopyTo(padded);
        var fixedBits = new byte[Reach];
        fixedBits.AsSpan(0, Length).Fill(byte.MaxValue);
        foreach (var place in levelPlaces)
            fixedBits[place] = AllButLevel;

        for (var index = 0; index < _words.Length; index++)
        {
            var mask = WordAt(fixedBits, index);
            _words[index] = new Word(mask, Expected: WordAt(padded, index) & mask);
        }
    }

    /// <summary>Its bytes, with the line break.</summary>
    public int Length { get; }

    /// <summary>The bytes that <see cref="Matches"/> needs.</summary>
    public int Reach => _words.Length * WordBytes;

    /// <summary>Null unless each of the channels is a lone 0 or 1.</summary>
    /// <param name="cells">What follows the time in a row that has been read cell by cell.</param>
    /// <param name="lineBreak">The end of that row.</param>
    /// <param name="channels">How many cells there are.</param>
    public static RowShape? Of(ReadOnlySpan<byte> cells, ReadOnlySpan<byte> lineBreak, int channels)
    {
        var levelPlaces = new List<int>();
        var followsLevel = false;
        for (var at = 0; at < cells.Length; at++)
        {
            var isLevel = !followsLevel && cells[at] is (byte)'0' or (byte)'1';
            if (isLevel)
                levelPlaces.Add(at);
            else if (!",;\t| "u8.Contains(cells[at]))
                return null;
            followsLevel = isLevel;
        }

        return levelPlaces.Count == channels ? new RowShape([.. cells, .. lineBreak], [.. levelPlaces]) : null;
    }

    /// <summary>Whether the text begins with this shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Matches(ReadOnlySpan<byte> text)
    {
        var words = _words;
        ulong wrongBits = 0;
        for (var index = 0; index < words.Length; index++)
            wrongBits |= (WordAt(text, index) & words[index].Mask) ^ words[index].Expected;
        return wrongBits == 0;
    }

    /// <summary>The levels in a text that matches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Levels(ReadOnlySpan<byte> text)
    {
        var places = _levelPlaces;
        var levels = 0UL;
        for (var lane = 0; lane < places.Length; lane++)
            levels |= (text[places[lane]] & 1UL) << lane;
        return levels;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordAt(ReadOnlySpan<byte> text, int index) =>
        BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(index * WordBytes, WordBytes));

    /// <summary>The bits of eight bytes that every row of the shape has in common.</summary>
    private readonly record struct Word(ulong Mask, ulong Expected);
}
