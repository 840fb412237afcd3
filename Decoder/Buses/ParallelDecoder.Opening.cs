using OledTrace.Basics;

namespace OledTrace.Buses;

// A write that is under way at the first sample. The edge that latches it is in the capture, so its byte is too.
internal sealed partial class ParallelDecoder
{
    // Lines that are low before power-up look like an access as well, but stay so for far longer than a write.
    private const int WidthSpread = 2;

    private long _cutStart = Never;

    protected override Opening Examine(ReadOnlySpan<Edge> edges, bool isAll)
    {
        var first = edges[0];
        var readsAtOnce = (first.Levels & _rw) != 0 || (~first.Levels & _rd) != 0;
        if (!IsAccess(first.Levels ^ _activeLow) || readsAtOnce)
            return Opening.Plain;

        long? firstWidth = null;
        long? nextStart = null;
        foreach (var edge in edges)
        {
            if (IsAccess(edge.Levels ^ _activeLow))
            {
                if (firstWidth is not null)
                    nextStart ??= edge.Time;
            }
            else if (nextStart is { } start)
            {
                return firstWidth <= (WidthSpread * (edge.Time - start)) + 1 ? Opening.Triggered : Opening.Plain;
            }
            else
            {
                firstWidth ??= edge.Time - first.Time;
            }
        }

        return Opening.Undecided;
    }

    private void EndCutAccess(long time, ulong levels)
    {
        if (_cutStart == Never)
        {
            Clocks.Ignored++;
            return;
        }

        BookDisplay(_cutStart, 1);
        Emit(BusEventKind.Byte, _cutStart, time, _data.Read(levels), DcTrait(levels));
    }
}
