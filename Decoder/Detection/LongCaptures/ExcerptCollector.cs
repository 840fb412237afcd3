using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>
/// Keeps the stretch that detection has examined, and an excerpt of each place where the rest of the capture shows
/// something new. Together they are a short stand-in for the whole capture, which is then searched like any window.
/// </summary>
/// <param name="open">The stretch that detection has seen, and the channels whose role is unproven.</param>
/// <param name="canMarkGaps">
/// False if every lane holds a channel, which leaves none for <see cref="Edge.GapLine"/>.
/// </param>
internal sealed class ExcerptCollector(OpenQuestions open, bool canMarkGaps) : IDisposable
{
    // From a reset or the chatter of a restart to the end of the init sequence.
    private const int EdgesOfExcerpt = 2 * EdgeBlock.Capacity;

    // A channel with this many edges has shown what it does. A slow one, such as an LED, must not fill the excerpts.
    private const int EdgesOfKnownChannel = 16;
    private const int MaxExcerptsPerChannel = 3;

    // Bounds the memory, and the time of the second search.
    private const int MaxEdges = ActivityWindow.LargestSize + (ActivityWindow.LargestSize / 2);

    private readonly int[] _excerptsByChannel = new int[Limits.Lanes];

    // Starts above 0, so that the first block of the capture is kept.
    private int _edgesToKeep = 1;
    private bool _hasSkipped;
    private bool _blockHasNewDevice;

    // Firmware that is faulty throughout gets ever rarer excerpts.
    private int _faultyBlocks;
    private bool _blockIsFaulty;

    public ActivityWindow Excerpts { get; } = new();

    /// <summary>Whether the excerpts hold anything that detection has not seen.</summary>
    public bool HasUnseenTraffic { get; private set; } = open.HasSkippedStart;

    /// <summary>Asks for an excerpt of the block that is being decoded.</summary>
    public void NoteNewDevice() => _blockHasNewDevice = true;

    /// <summary>Notes a broken byte or an undefined command in the block that is being decoded.</summary>
    public void NoteFault() => _blockIsFaulty = true;

    /// <summary>Takes a block that has been decoded, and the channels that move in it.</summary>
    public void Add(EdgeBlock block, ulong movedChannels)
    {
        var (first, last) = (block.Edges[0].Time, block.Edges[^1].Time);
        var overlapsExamined = first <= open.Examined.To && last >= open.Examined.From;
        var isExamined = first >= open.Examined.From && last <= open.Examined.To;
        if (!isExamined && Excerpts.Count < MaxEdges && CountNewActivity(movedChannels))
        {
            HasUnseenTraffic = true;
            _edgesToKeep = block.Count + EdgesOfExcerpt;
        }

        _blockHasNewDevice = false;
        _blockIsFaulty = false;
        if (!overlapsExamined && _edgesToKeep <= 0)
        {
            _hasSkipped = true;
            return;
        }

        if (_hasSkipped && canMarkGaps)
            Excerpts.AddCopyAfterGap(block);
        else
            Excerpts.AddCopyOf(block);
        _hasSkipped = false;
        _edgesToKeep = Math.Max(0, _edgesToKeep - block.Count);
    }

    public void Dispose() => Excerpts.Dispose();

    /// <summary>Counts what is new in a block, and returns whether that earns it an excerpt.</summary>
    private bool CountNewActivity(ulong movedChannels)
    {
        var isNew = _blockHasNewDevice || (movedChannels & open.GuessedReset) != 0;
        if (_blockIsFaulty)
            isNew |= int.IsPow2(++_faultyBlocks);

        foreach (var channel in (movedChannels & open.UnprovenChannels).Members())
        {
            if (Excerpts.EdgeCounts[channel] < EdgesOfKnownChannel)
                isNew |= ++_excerptsByChannel[channel] <= MaxExcerptsPerChannel;
        }

        return isNew;
    }
}
