using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>Tells the rest between two frames from the gaps within one.</summary>
internal readonly struct Pauses(TimeBase time)
{
    // Longer than a driver takes between two pieces of a frame, on a slow bus and on a fast one.
    private const double ShortestNanoseconds = 200_000;
    private const int ShortestInWords = 20;

    private readonly long _shortest = time.Ticks(ShortestNanoseconds);

    public WordMarks Mark(long gap, long wordLength) =>
        gap > _shortest && gap / ShortestInWords > wordLength ? WordMarks.AfterPause : WordMarks.None;
}
