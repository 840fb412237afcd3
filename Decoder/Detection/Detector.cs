using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>Reads just enough of a capture to settle its <see cref="DetectionResult"/>, in bounded memory.</summary>
internal sealed class Detector(ActivityWindow window, Capture capture, DecodeOptions options)
{
    private const int LiveRetryMilliseconds = 250;

    // Someone is waiting for a live picture, so a display that has been seen for a second will do.
    private const int EnoughLiveHits = 4;

    // The window grows by this factor, so all searches before the last cost a third of that one.
    private const int Growth = 4;

    // A capture this short is searched as a whole before it is said to have no display.
    private const int EdgesOfShortCapture = 4 * ActivityWindow.FirstSize;

    private readonly LongCaptureScanner _scanner = new(capture, options);
    private int _liveHits;

    private bool IsFull => window.Count >= ActivityWindow.LargestSize;

    /// <summary>Leaves the blocks that it has read in the window, for replay.</summary>
    public DetectionResult Detect(BlockFeed feed, Action<EdgeBlock>? onRead)
    {
        DetectionResult? result = null;
        while (true)
        {
            var deadline = capture.IsLive ? Environment.TickCount64 + LiveRetryMilliseconds : long.MaxValue;
            window.Grow(feed, NextSize(result), deadline, onRead);
            if (window.Blocks.Count == 0)
                throw new CaptureException("The capture is empty: it holds no samples. Record or export it again.");
            if (result is null || result.IsConfirmedDisplay || IsWorthSearching())
                result = Search(earlier: result);
            if (result.IsConfirmedDisplay && HasSeenEnough(result))
                return result;
            if (window.ReachesEnd || (options.AcceptsAnyDevice && IsFull && _scanner.OtherDevice is not null))
                return _scanner.OtherDevice ?? result;
            if (IsFull)
                window.DropOlderHalf();
        }
    }

    public static DetectionResult Search(ActivityWindow window, Capture capture, DecodeOptions options)
    {
        var context = new DetectionContext(window, capture, options);
        return new ResultBuilder(context).Build(new BusFinder(context).Find());
    }

    private int NextSize(DetectionResult? result)
    {
        var size = result is { IsConfirmedDisplay: true }
            ? window.Count * Growth
            : window.Count + ActivityWindow.FirstSize;
        return Math.Clamp(size, ActivityWindow.FirstSize, ActivityWindow.LargestSize);
    }

    private DetectionResult Search(DetectionResult? earlier)
    {
        var result = Search(window, capture, options);
        _scanner.Note(result, window);

        // Only its init sequence gives an LCD away, so a later stretch of its traffic proves nothing.
        var foreign = _scanner.OtherDevice is { IsForeignDisplay: true } other ? other : null;
        if (foreign is not null && result.Wiring?.ReachesSameDeviceAs(foreign.Wiring!) == true)
            return foreign;

        // More edges may show the traffic to be another device's, but not that there was none.
        return result.Wiring is null && earlier is { IsConfirmedDisplay: true } ? earlier : result;
    }

    private bool IsWorthSearching()
    {
        if (window.Count <= (window.ReachesEnd ? EdgesOfShortCapture : ActivityWindow.FirstSize))
            return true;
        if (_scanner.SeesDisplayInNewest(window))
            return true;
        return (IsFull || window.ReachesEnd) && _scanner.SeesDisplayInQuietChannels(window);
    }

    private bool HasSeenEnough(DetectionResult result)
    {
        if (capture.IsLive && ++_liveHits >= EnoughLiveHits)
            return true;
        var wouldLoseFirstBytes = IsFull && result.FirstByteTime < window.Middle;
        return result.IsSettled || window.ReachesEnd || wouldLoseFirstBytes;
    }
}
