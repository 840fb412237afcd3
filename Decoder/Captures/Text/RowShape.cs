using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace OledTrace.Captures.Text;

/// <summary>
/// The shape of what follows the time in a CSV row, such as ",1,0" and a line feed. An export repeats it row after
/// row, so text that matches it has its levels at known places, and need not be taken cell by cell.
/// </summary>
internal sealed class RowShape
{
    private const int PartBytes = 16;

    // The characters '0' and '1' differ in their lowest bit alone, which is their value.
    private const byte AllButLevel = 0xFE;

    // A shuffle gives 0 for this index.
    private const byte NoPlace = byte.MaxValue;

    // Up to seven channels need no other part, and so no loop.
    private readonly Part _first;
    private readonly Part[] _others;

    private RowShape(ReadOnlySpan<byte> text, List<int> levelPlaces)
    {
        Length = text.Length;
        var parts = new Part[(Length + PartBytes - 1) / PartBytes];
        for (var index = 0; index < parts.Length; index++)
            parts[index] = PartAt(index * PartBytes, text, levelPlaces);
        Reach = parts.Length * PartBytes;
        _first = parts[0];
        _others = parts[1..];
    }

    /// <summary>Its bytes, with the line break.</summary>
    public int Length { get; }

    /// <summary>The bytes that <see cref="TryRead"/> needs.</summary>
    public int Reach { get; }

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

        return levelPlaces.Count == channels ? new RowShape([.. cells, .. lineBreak], levelPlaces) : null;
    }

    /// <summary>False unless the text begins with this shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> text, out ulong levels)
    {
        var bytes = Vector128.Create(text);
        var wrongBits = _first.WrongBitsIn(bytes);
        levels = _first.LevelsIn(bytes);
        foreach (ref readonly var part in _others.AsSpan())
        {
            bytes = Vector128.Create(text[part.Start..]);
            wrongBits |= part.WrongBitsIn(bytes);
            levels |= part.LevelsIn(bytes) << part.FirstLane;
        }

        return wrongBits == Vector128<byte>.Zero;
    }

    private static Part PartAt(int start, ReadOnlySpan<byte> text, List<int> levelPlaces)
    {
        var length = Math.Min(PartBytes, text.Length - start);
        Span<byte> expected = stackalloc byte[PartBytes];
        text.Slice(start, length).CopyTo(expected);
        Span<byte> fixedBits = stackalloc byte[PartBytes];
        fixedBits[..length].Fill(byte.MaxValue);
        Span<byte> places = stackalloc byte[PartBytes];
        places.Fill(NoPlace);

        var firstLane = levelPlaces.FindLastIndex(place => place < start) + 1;
        for (var lane = firstLane; lane < levelPlaces.Count && levelPlaces[lane] < start + length; lane++)
        {
            var place = levelPlaces[lane] - start;
            fixedBits[place] = AllButLevel;
            places[lane - firstLane] = (byte)place;
        }

        return new Part(
            start,
            firstLane,
            Vector128.Create(expected),
            Vector128.Create(fixedBits),
            Vector128.Create(places)
        );
    }

    /// <summary>A vector's worth of the shape.</summary>
    private readonly record struct Part(
        int Start,
        int FirstLane,
        Vector128<byte> Expected,
        Vector128<byte> FixedBits,
        Vector128<byte> LevelPlaces
    )
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector128<byte> WrongBitsIn(Vector128<byte> text) => (text ^ Expected) & FixedBits;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong LevelsIn(Vector128<byte> text)
        {
            var cells = Vector128.Shuffle(text, LevelPlaces);
            return Vector128.Equals(cells, Vector128.Create((byte)'1')).ExtractMostSignificantBits();
        }
    }
}
