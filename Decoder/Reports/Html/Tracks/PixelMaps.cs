namespace OledTrace.Reports.Html.Tracks;

/// <summary>The different ways in which a report's frames map pixels to RAM cells, packed for its script.</summary>
internal sealed class PixelMaps
{
    public const int None = -1;

    // They are not deflated, and a rotated picture may have a pair for every pixel.
    private const int MaxNumbers = 200_000;

    // A vertical scroll has a new map at every step.
    private const int MaxMaps = 400;

    // No RAM address holds more pixels than this, so the step to the cell this far back is the same along a row.
    private const int Lag = 4;

    private int _numbers;

    /// <summary>Each is pairs of a step from the cell four pixels back, and how many pixels take that step.</summary>
    public List<int[]> Packed { get; } = [];

    /// <summary>The index of the map, which is added if it is new, or <see cref="None"/> if there is no room.</summary>
    public int IndexOf(int[] cells)
    {
        var packed = Pack(cells);
        var known = Packed.FindLastIndex(map => map.AsSpan().SequenceEqual(packed));
        if (known != None || Packed.Count == MaxMaps || _numbers > MaxNumbers)
            return known;
        _numbers += packed.Length;
        Packed.Add(packed);
        return Packed.Count - 1;
    }

    private static int[] Pack(int[] cells)
    {
        var pairs = new List<int>();
        for (var i = 0; i < cells.Length; i++)
        {
            var step = i < Lag ? cells[i] : cells[i] - cells[i - Lag];
            if (i > 0 && pairs[^2] == step)
                pairs[^1]++;
            else
                pairs.AddRange(step, 1);
        }

        return [.. pairs];
    }
}
