using OledTrace.Basics;
using OledTrace.Transactions;

namespace OledTrace.Controllers;

/// <summary>
/// Consecutive writes within one row of the RAM, or in vertical mode within one pass over the window.
/// The object is reused.
/// </summary>
internal sealed class WriteRun(int capacity, string rowNoun)
{
    public byte[] Values { get; } = new byte[capacity];

    /// <summary>The cell of each byte, or <see cref="DisplayRam.Nowhere"/>.</summary>
    public int[] Cells { get; } = new int[capacity];

    public long[] Starts { get; } = new long[capacity];

    public long[] Ends { get; } = new long[capacity];

    public int Count { get; set; }

    public int Room => Values.Length - Count;

    public long Time => Starts[0];

    public long End => Ends[Count - 1];

    public long FirstByteLength => Ends[0] - Starts[0];

    public RamAddress First { get; set; }

    public RamAddress Last { get; set; }

    /// <summary>Whether a command placed the pointer since the run before.</summary>
    public bool IsAddressed { get; set; }

    /// <summary>Whether it reached the end of its row or window.</summary>
    public bool Wrapped { get; set; }

    /// <summary>Whether the capture has not shown where it goes.</summary>
    public bool IsUnplaced { get; set; }

    public bool IsStored => Cells[0] != DisplayRam.Nowhere;

    public ReadOnlySpan<byte> Bytes => Values.AsSpan(0, Count);

    /// <summary>Whether it does more than clear.</summary>
    public bool HasLitPixels => Bytes.ContainsAnyExcept((byte)0);

    public ReadOnlySpan<int> UsedCells => Cells.AsSpan(0, Count);

    public string Place
    {
        get
        {
            if (IsUnplaced)
                return "no address seen yet";
            if (!IsStored)
                return $"{rowNoun} {First.Row}, past the last column";
            return $"{Span(rowNoun, First.Row, Last.Row)}, {Span("column", First.Column, Last.Column)}";
        }
    }

    public void Add(in Transaction next, int cell)
    {
        var index = Count++;
        Values[index] = next.Value;
        Cells[index] = cell;
        Starts[index] = next.Time;
        Ends[index] = next.End;
    }

    /// <summary>Adds bytes to evenly spaced cells up to the first longer gap, and returns their number.</summary>
    public int AddWhileSteady(ReadOnlySpan<BusEvent> bytes, int cell, int step, long longestGap)
    {
        var values = Values.AsSpan(Count, bytes.Length);
        var cells = Cells.AsSpan(Count, bytes.Length);
        var starts = Starts.AsSpan(Count, bytes.Length);
        var ends = Ends.AsSpan(Count, bytes.Length);
        var end = End;
        var added = 0;
        for (; added < bytes.Length && bytes[added].Time - end <= longestGap; added++)
        {
            ref readonly var next = ref bytes[added];
            end = next.End;
            values[added] = next.Value;
            cells[added] = cell;
            starts[added] = next.Time;
            ends[added] = end;
            cell += step;
        }

        Count += added;
        return added;
    }

    private static string Span(string noun, int first, int last) =>
        first == last ? $"{noun} {first}" : $"{noun}s {first}-{last}";
}
