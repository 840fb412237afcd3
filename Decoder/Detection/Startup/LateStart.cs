using OledTrace.Basics;
using OledTrace.Panels;

namespace OledTrace.Detection;

/// <summary>Corrects by their times what the bytes alone say about the start of a capture.</summary>
internal static class LateStart
{
    // Drivers may send an argument in a transfer of its own, but not this long after its opcode.
    private const double LongestWaitForArgumentNanoseconds = 5e6;

    public static DetectionResult Refine(DetectionResult detected, ActivityWindow window, TimeBase time)
    {
        if (!detected.IsDisplay || detected.Wiring is not { } wiring)
            return detected;

        var start = detected.Start;
        var silence = time.Nanoseconds(detected.FirstByte - window.First.Time);
        if (window.HasSlid || silence > LongestWaitForArgumentNanoseconds)
            start = start with { CutArguments = 0 };
        if (!start.IsUnaddressed)
            return detected with { Start = start };

        if (!window.HasSlid && UnaddressedFrames.SkippedBits(window.Blocks, wiring) is { } bits)
            wiring = wiring with { SkippedBits = bits };
        var ram = detected.Chip.CreateRam(new(detected.Chip), start, time);
        var frameBytes = ram.BytesFor(detected.Glass.Width, detected.Glass.Height);
        if (UnaddressedFrames.FirstFrame(window.Blocks, wiring, frameBytes) is { } firstFrame)
            start = start with { UnplacedUntil = firstFrame };
        return detected with { Wiring = wiring, Start = start };
    }
}
