using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>
/// Watches a long capture for the first sign of a display. Searching costs many times as much as decoding, so it looks
/// only at excerpts that are busy in a new way.
/// </summary>
internal sealed class LongCaptureScanner(Capture capture, DecodeOptions options)
{
    // An excerpt is the two newest blocks, and the one before them for traffic that straddles the border.
    private const int BlocksOfExcerpt = 3;

    // A channel with less than this share of all edges is quiet: an excerpt holds too few of its words.
    private const int EdgesPerEdgeOfQuietChannel = 16;

    // A quiet channel needs the edges of a page address and a few pixels to be worth a search.
    private const int MinQuietEdges = 256;

    private readonly SearchSchedule _newest = new();
    private readonly SearchSchedule _quiet = new();

    /// <summary>The first bus that was seen and is no display's.</summary>
    public DetectionResult? OtherDevice { get; private set; }

    /// <summary>Takes the result of a search of a whole window, so that the same is not searched again.</summary>
    public void Note(DetectionResult result, ActivityWindow window)
    {
        _newest.IsDue(ActivityOf(window.Blocks));
        if (result is { Wiring: not null, IsConfirmedDisplay: false } && (OtherDevice is null || !window.HasSlid))
            OtherDevice = result;
    }

    public bool SeesDisplayInNewest(ActivityWindow window)
    {
        var newest = window.Blocks.TakeLast(BlocksOfExcerpt).ToList();
        var isDue = _newest.IsDue(ActivityOf(newest[Math.Min(1, newest.Count - 1)..]));

        // A display that joins an I2C bus moves no other channel.
        var shared = OtherDevice?.Wiring is { Bus: BusKind.I2c } known ? known : null;
        if (!isDue && shared is null)
            return false;
        using var excerpt = ActivityWindow.CopyOf(newest);
        return isDue
            ? Search(excerpt)
            : new BusFinder(new DetectionContext(excerpt, capture, options)).ShowsDisplay(shared!);
    }

    /// <summary>Looks for a slow bus beside fast signals, in the whole window without those.</summary>
    public bool SeesDisplayInQuietChannels(ActivityWindow window)
    {
        var maxEdges = window.Count / EdgesPerEdgeOfQuietChannel;
        long[] counts = [.. window.EdgeCounts.Select(edges => edges <= maxEdges ? edges : 0)];
        if (counts.Sum() < MinQuietEdges || !_quiet.IsDue(counts))
            return false;
        var busy = Enumerable.Range(0, counts.Length).Where(channel => window.EdgeCounts[channel] > maxEdges);
        using var excerpt = window.Without(busy.AsChannelSet());
        return Search(excerpt);
    }

    /// <summary>
    /// The edges of each channel, and then whether each moves while the busiest is high. On I2C that is a START or a
    /// STOP, and the first one after a long transfer is all that changes.
    /// </summary>
    private static long[] ActivityOf(List<EdgeBlock> blocks)
    {
        var counter = new EdgeCounter();
        blocks.ForEach(block => counter.Add(block.Edges));
        var clock = 1UL << Array.IndexOf(counter.Counts, counter.Counts.Max());
        var movedWhileHigh = 0UL;
        var levels = blocks[0].Edges[0].Levels;
        foreach (var block in blocks)
        {
            foreach (var edge in block.Edges)
            {
                movedWhileHigh |= (edge.Levels & levels & clock) != 0 ? edge.Levels ^ levels : 0;
                levels = edge.Levels;
            }
        }

        return
        [
            .. counter.Counts,
            .. Enumerable.Range(0, Limits.Lanes).Select(channel => movedWhileHigh.Has(channel) ? 1L : 0),
        ];
    }

    private bool Search(ActivityWindow excerpt)
    {
        var context = new DetectionContext(excerpt, capture, options);
        var choice = new BusFinder(context).Find();
        if (choice is { IsDisplay: false } or { IsUnconfirmed: true } && OtherDevice is null)
        {
            // Where the excerpt joins a word says nothing about the start of the capture.
            var result = new ResultBuilder(context).Build(choice);
            OtherDevice = result with { Wiring = result.Wiring! with { SkippedBits = 0 } };
        }

        return choice is { IsDisplay: true, IsUnconfirmed: false };
    }
}
