using System.Runtime.InteropServices;

namespace OledTrace.Captures.Analog;

/// <summary>
/// A batch of analog rows, and as many after it as look-ahead, so that a line's levels are known before its first
/// edge is digitised.
/// </summary>
internal sealed class SampleWindow(SampleRows rows)
{
    // 4 MiB of samples, over all channels.
    private const int MaxValues = 1 << 20;

    // The lists grow by this many rows at a time, which are then read in place.
    private const int RowsPerRead = 1024;

    // In volts. More is an instrument's mark for an overload.
    private const float GreatestVolts = 1e6f;

    private readonly int _lanes = rows.Channels.Count;
    private readonly List<long> _times = [];

    // Row after row, with a value for each lane.
    private readonly List<float> _volts = [];
    private bool _rowsEnded;

    public int BatchRows { get; private set; }

    /// <summary>The times of the batch and of the look-ahead.</summary>
    public ReadOnlySpan<long> Times => CollectionsMarshal.AsSpan(_times);

    /// <summary>Whether a value is a voltage, and no mark for missing data or an overload.</summary>
    public static bool IsMeasured(float volts) => Math.Abs(volts) < GreatestVolts;

    public ReadOnlySpan<float> Row(int index) => CollectionsMarshal.AsSpan(_volts).Slice(index * _lanes, _lanes);

    /// <summary>Moves on to the next batch. False at the end.</summary>
    public bool Advance()
    {
        _times.RemoveRange(0, BatchRows);
        _volts.RemoveRange(0, BatchRows * _lanes);
        while (!_rowsEnded && _volts.Count < MaxValues)
            ReadRows();

        BatchRows = _rowsEnded ? _times.Count : _times.Count / 2;
        return BatchRows > 0;
    }

    /// <summary>The extremes of a lane in the batch.</summary>
    public VoltRange RangeOf(int lane)
    {
        var lowest = GreatestVolts;
        var highest = -GreatestVolts;
        var batch = CollectionsMarshal.AsSpan(_volts)[..(BatchRows * _lanes)];
        for (var i = lane; i < batch.Length; i += _lanes)
        {
            var volts = batch[i];
            if (volts < lowest && IsMeasured(volts))
                lowest = volts;
            if (volts > highest && IsMeasured(volts))
                highest = volts;
        }

        return new VoltRange(lowest, highest);
    }

    /// <summary>A lane's samples at <see cref="Times"/>. One that is missing repeats its neighbour.</summary>
    public void CopyLane(int lane, Span<float> samples)
    {
        var firstMeasured = lane;
        while (firstMeasured < _volts.Count && !IsMeasured(_volts[firstMeasured]))
            firstMeasured += _lanes;

        var held = firstMeasured < _volts.Count ? _volts[firstMeasured] : 0;
        for (var row = 0; row < samples.Length; row++)
        {
            var volts = _volts[(row * _lanes) + lane];
            if (IsMeasured(volts))
                held = volts;
            samples[row] = held;
        }
    }

    private void ReadRows()
    {
        var count = _times.Count;
        SetRowCount(count + RowsPerRead);
        var times = CollectionsMarshal.AsSpan(_times);
        var volts = CollectionsMarshal.AsSpan(_volts);
        while (count < times.Length && rows.Next(out times[count], volts.Slice(count * _lanes, _lanes)))
            count++;
        _rowsEnded = count < times.Length;
        SetRowCount(count);
    }

    private void SetRowCount(int count)
    {
        CollectionsMarshal.SetCount(_times, count);
        CollectionsMarshal.SetCount(_volts, count * _lanes);
    }
}
