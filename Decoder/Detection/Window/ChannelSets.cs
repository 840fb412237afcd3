using System.Numerics;

namespace OledTrace.Detection;

/// <summary>Sets of channels, a bit each, as the levels of an edge are.</summary>
internal static class ChannelSets
{
    public static bool Has(this ulong channels, int channel) => ((channels >> channel) & 1) != 0;

    public static ulong AsChannelSet(this IEnumerable<int> channels) =>
        channels.Aggregate(0UL, (set, channel) => set | (1UL << channel));

    public static IEnumerable<int> Members(this ulong channels)
    {
        for (; channels != 0; channels &= channels - 1)
            yield return BitOperations.TrailingZeroCount(channels);
    }

    /// <summary>Adds one to the count of each channel in the set.</summary>
    public static void CountInto(this ulong channels, Span<int> counts)
    {
        for (; channels != 0; channels &= channels - 1)
            counts[BitOperations.TrailingZeroCount(channels)]++;
    }
}
