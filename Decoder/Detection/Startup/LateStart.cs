using OledTrace.Panels;

namespace OledTrace.Detection;

/// <summary>
/// For a capture that starts in mid-traffic, uses the times of the bytes to find where commands and frames begin.
/// </summary>
internal static class LateStart
{
    // Drivers may send an argument in a transfer of its own, but not this long after its opcode.
    private const double LongestWaitForArgumentNanoseconds = 5e6;

    public static DetectionResult Refine(DetectionResult detected, DetectionContext context, TrialDecode trial)
    {
        var window = context.Window;
        var wiring = detected.Wiring!;
        var start = detected.Start;
        var silence = context.Time.Nanoseconds(detected.FirstByteTime - window.First.Time);
        if (window.HasSlid || silence > LongestWaitForArgumentNanoseconds)
            start = start with { CutArguments = 0 };
        if (!start.IsUnaddressed)
            return detected with { Start = start };

        if (
            !window.HasSlid
            && UnaddressedFrames.SkippedBits(window.Blocks, wiring) is { } bits
            && bits != wiring.SkippedBits
        )
        {
            wiring = wiring with { SkippedBits = bits };
            trial = TrialDecode.Run(context, wiring);
        }

        // Drivers send commands only between frames, so pixels after one begin a frame anyway.
        if (trial.Words is [{ IsData: true }, ..])
        {
            var ram = detected.Chip.CreateRam(new(detected.Chip), start, context.Time);
            var frameBytes = ram.BytesFor(detected.Glass.Width, detected.Glass.Height);
            List<long> pixelTimes =
            [
                .. trial.WordTimes.Where((_, at) => trial.Words[at].IsData).Select(word => word.From),
            ];
            if (UnaddressedFrames.FirstFrame(pixelTimes, window.First.Time, frameBytes) is { } firstFrame)
                start = start with { UnplacedUntil = firstFrame };
        }

        return detected with
        {
            Wiring = wiring,
            Start = start,
        };
    }
}
