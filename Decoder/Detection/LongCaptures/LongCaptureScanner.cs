using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>
/// Watches a long capture for the first sign of a display. Searching costs many times as much as decoding, so it looks
/// only at excerpts that are busy in a new way.
/// </summary>
internal sealed class LongCaptureScanner(Capture capture, DecodeOptions options)
{
    // The newest two, and the one before them for what straddles the border.
    private const int BlocksOfExcerpt = 3;

    // A clock with less than this share of the edges shows too few words in an excerpt.
    private const int EdgesPerEdgeOfQuietChannel = 16;

    // A page address and a few pixels.
    private const int MinQuietEdges = 256;

    private readonly SearchSchedule _newest = new();
    private readonly SearchSchedule _quiet = new();

    /// <summary>The first bus that was seen and is no display's.</summary>
    public DetectionResult? OtherDevice { get; private set; }

    /// <summary>Takes the result of a search of a whole window, so that the same is not searched again.</summary>
    public void Note(DetectionResult setup, ActivityWindow window)
    {
        _newest.IsDue(window.EdgeCounts);
        if (setup is { Wiring: not null, IsDisplay: false } && (OtherDevice is null || !window.HasSlid))
            OtherDevice = setup;
    }

    public bool SeesDisplayInNewest(ActivityWindow window)
    {
        var newest = window.Blocks.TakeLast(BlocksOfExcerpt).ToList();
        var counter = new EdgeCounter();
        foreach (var block in newest.Skip(1))
            counter.Add(block.Edges);
        var isDue = _newest.IsDue(counter.Counts);

        // A display that joins an I2C bus moves no other lane.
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

    private bool Search(ActivityWindow excerpt)
    {
        var context = new DetectionContext(excerpt, capture, options);
        var choice = new BusFinder(context).Find();
        if (choice is { IsDisplay: false } && OtherDevice is null)
        {
            // Where the excerpt joins a word says nothing about the start of the capture.
            var setup = new ResultBuilder(context).Build(choice);
            OtherDevice = setup with { Wiring = setup.Wiring! with { SkippedBits = 0 } };
        }

        return choice is { IsDisplay: true };
    }
}
