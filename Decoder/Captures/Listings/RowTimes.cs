using OledTrace.Captures.Text;

namespace OledTrace.Captures.Listings;

/// <summary>Turns the time cells of a table into picoseconds.</summary>
internal sealed class RowTimes(int exponent)
{
    private readonly TimeOrigin _origin = new();

    /// <summary>Null unless the cell is a time within reach of the first.</summary>
    public long? Parse(ReadOnlySpan<byte> cell) =>
        TimeText.TryParse(cell, exponent, DigitGroups.NoMark, out var printed) ? _origin.Since(printed) : null;
}
