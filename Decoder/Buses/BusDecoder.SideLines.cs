using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

// RES#, the supplies and gaps in the recording, which are the same for every bus.
internal abstract partial class BusDecoder
{
    private readonly IntervalMeter _resetPulse = meters[Symbol.tRES];
    private readonly ulong _res = wiring.Mask(PinRole.Res);
    private readonly ulong _vdd = wiring.Mask(PinRole.Vdd);
    private readonly ulong _vcc = wiring.Mask(PinRole.Vcc);
    private readonly ulong _gap = wiring.GapLine;
    private long _resetFall = Never;
    private long _gapStart;

    /// <summary>The channels of RES#, the supplies and the gaps.</summary>
    protected ulong SideLines => _res | _vdd | _vcc | _gap;

    /// <summary>The bus lines that move in the same sample count as inside the reset, or without a supply.</summary>
    private void TakeSideEdge(Edge edge)
    {
        var changed = edge.Levels ^ Levels;
        var gapEnds = (changed & Levels & _gap) != 0;
        if (gapEnds)
        {
            EndGap(edge, changed);
            return;
        }

        StopJudgingIfDue(edge.Levels);
        Levels ^= changed & SideLines;
        var mayWait = MayWait;
        MayWait = false;
        Run([edge]);
        MayWait = mayWait;

        EmitSideLevels(edge, changed, BusTraits.None);
        if ((changed & _res) != 0)
            TimeReset(edge);
        if ((changed & edge.Levels & (_res | _vdd)) != 0)
            ChipWoke();
        if ((changed & _gap) != 0)
            BeginGap(edge.Time);
        ResumeJudgingIfDue(from: edge.Time + 1);
    }

    private void TimeReset(Edge edge)
    {
        var resetFell = (edge.Levels & _res) == 0;
        if (resetFell)
            _resetFall = edge.Time;
        else if (_resetFall != Never)
            _resetPulse.Add(_resetFall, edge.Time);
    }

    private void BeginGap(long time)
    {
        _gapStart = time;
        CutShort(time);
    }

    /// <summary>The levels after a gap are no edges: nothing shows when the lines took them.</summary>
    private void EndGap(Edge edge, ulong changed)
    {
        Levels = edge.Levels;
        _resetFall = Never;
        Emit(BusEventKind.Gap, _gapStart, edge.Time);
        EmitSideLevels(edge, changed, BusTraits.Cut);
        Restart(edge.Time, followsGap: true);
        ResumeJudgingIfDue(from: edge.Time + 1);
    }

    private void EmitSideLevels(Edge edge, ulong channels, BusTraits traits)
    {
        if ((channels & _vdd) != 0)
            EmitLevel(BusEventKind.Vdd, _vdd, edge, traits);
        if ((channels & _vcc) != 0)
            EmitLevel(BusEventKind.Vcc, _vcc, edge, traits);
        if ((channels & _res) != 0)
            EmitLevel(BusEventKind.Reset, _res, edge, traits);
    }

    private void EmitLevel(BusEventKind kind, ulong line, Edge edge, BusTraits traits)
    {
        var level = (edge.Levels & line) != 0 ? 1 : 0;
        Emit(kind, edge.Time, edge.Time, level, traits);
    }
}
