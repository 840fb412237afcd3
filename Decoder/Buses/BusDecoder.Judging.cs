using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

// Edges are not judged while the chip is in reset or unpowered, in a gap, or in chatter.
// The decoders go on as ever, at no cost to their loops: the meters drop each interval that begins before judging does.
internal abstract partial class BusDecoder
{
    private const long NotYet = long.MaxValue;

    private readonly IReadOnlyList<TickRange> _chatter = wiring.Chatter;

    // Slopes come apart from the edges and later, so their timer picks them itself.
    private readonly IntervalMeter[] _busMeters =
    [
        .. meters.Meters.Where(meter => meter.Limit.Symbol is not (Symbol.tRES or Symbol.tR or Symbol.tF)),
    ];

    // The stretch of chatter that is going by, or else the next one.
    private int _stretch;
    private bool _isInChatter;
    private long _judgedFrom = Never;

    // The reset pulse is judged in the same way, except that it is itself a reset.
    private bool _judgesReset = true;

    /// <summary>The meters of the intervals between edges of the bus lines.</summary>
    protected ReadOnlySpan<IntervalMeter> BusMeters => _busMeters;

    private long NextBoundary
    {
        get
        {
            if (_stretch == _chatter.Count)
                return NotYet;
            return _isInChatter ? _chatter[_stretch].To : _chatter[_stretch].From;
        }
    }

    /// <summary>Whether all edges from this time until now are judged.</summary>
    protected bool IsJudgedSince(long time) => time >= _judgedFrom;

    private static int CountBefore(ReadOnlySpan<Edge> edges, long time)
    {
        if (edges[^1].Time < time)
            return edges.Length;

        var count = 0;
        while (edges[count].Time < time)
            count++;
        return count;
    }

    private void PassBoundariesUpTo(long time)
    {
        while (NextBoundary <= time)
        {
            if (_isInChatter)
                EndChatter(NextBoundary);
            else
                BeginChatter();
        }
    }

    private void BeginChatter()
    {
        _isInChatter = true;

        // A reset pulse around the stretch is still judged, unless RES# moves within it.
        if (_hasStarted && _judgedFrom != NotYet)
            JudgeBusFrom(NotYet);
    }

    private void EndChatter(long time)
    {
        _isInChatter = false;
        _stretch++;
        if (!_hasStarted)
            return;

        Restart(time, followsGap: false);
        ResumeJudgingIfDue(time);
    }

    private void MarkChatter(int firstEvent)
    {
        foreach (ref var next in CollectionsMarshal.AsSpan(Events)[firstEvent..])
        {
            // RES# and the supplies act on the chip whoever drives the bus.
            if (!next.IsLevelChange && next.Kind != BusEventKind.Gap)
                next = next with { Traits = next.Traits | BusTraits.Chatter };
        }
    }

    private bool MayJudgeReset(ulong levels) => !_isInChatter && (levels & (_vdd | _gap)) == _vdd;

    private bool MayJudgeBus(ulong levels) => MayJudgeReset(levels) && (levels & _res) == _res;

    private void StopJudgingIfDue(ulong levels)
    {
        if (_judgedFrom != NotYet && !MayJudgeBus(levels))
            JudgeBusFrom(NotYet);
        if (_judgesReset && !MayJudgeReset(levels))
            JudgeResetFrom(NotYet);
    }

    private void ResumeJudgingIfDue(long from)
    {
        if (_judgedFrom == NotYet && MayJudgeBus(Levels))
            JudgeBusFrom(from);
        if (!_judgesReset && MayJudgeReset(Levels))
            JudgeResetFrom(from);
    }

    private void JudgeBusFrom(long time)
    {
        _judgedFrom = time;
        foreach (var meter in _busMeters)
            meter.IgnoreBefore(time);
    }

    private void JudgeResetFrom(long time)
    {
        _judgesReset = time != NotYet;
        _resetPulse.IgnoreBefore(time);
    }
}
