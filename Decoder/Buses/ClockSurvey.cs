using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

/// <summary>
/// Collects the first pulses of the display's clock. It leaves out the edges that are not judged, and those of other
/// devices' transfers.
/// </summary>
internal sealed class ClockSurvey
{
    private const int MaxPulses = 512;

    // Enough to meet the rare data edge that falls in another sample than the clock's, and quick to go through.
    private const int MaxClockEdges = 1 << 16;

    private readonly ulong _clock;
    private readonly ulong _data;
    private readonly ulong _select;
    private readonly ulong _resetAndSupply;
    private readonly bool _isSpi;
    private readonly TickRange[] _chatter;

    // On I2C, the display's transfers. Where none can be made out, all pulses count.
    private readonly TickRange[] _ownTransfers;
    private int _nextChatter;
    private int _nextTransfer;
    private long _lastClockEdge = TimeBase.Never;

    private ClockSurvey(Wiring wiring, TimeBase time, List<TickRange> ownTransfers)
    {
        _clock = 1UL << wiring.Clock!.Value;
        _data = wiring.Mask(PinRole.Sdin) | wiring.Mask(PinRole.Sda);
        _select = wiring.Mask(PinRole.Cs) & ~_clock;
        _resetAndSupply = wiring.Mask(PinRole.Res) | wiring.Mask(PinRole.Vdd);
        _isSpi = wiring.Bus.IsSpi();
        _chatter = [.. wiring.Chatter];
        _ownTransfers = [.. ownTransfers];
        DataPhase = new DataPhase(time.Resolution);
    }

    public List<long> Lows { get; } = [];

    public List<long> Highs { get; } = [];

    public long FirstEdge { get; private set; } = TimeBase.Never;

    public int ClockEdges { get; private set; }

    /// <summary>The edges of a serial data line over the same time as <see cref="ClockEdges"/>.</summary>
    public int DataEdges { get; private set; }

    public DataPhase DataPhase { get; }

    public static ClockSurvey Of(IReadOnlyList<EdgeBlock> blocks, Wiring wiring, TimeBase time)
    {
        var survey = new ClockSurvey(wiring, time, wiring.Bus == BusKind.I2c ? OwnTransfers(blocks, wiring) : []);
        var levels = blocks[0].Edges[0].Levels;
        foreach (var block in blocks.TakeWhile(_ => survey.ClockEdges < MaxClockEdges))
        {
            foreach (var edge in block.Edges)
            {
                survey.Take(edge, levels);
                levels = edge.Levels;
            }
        }

        survey.DataPhase.EndSelection();
        return survey;
    }

    /// <summary>
    /// The first transfers to the display's address, each from its START to the end of its last byte.
    /// </summary>
    private static List<TickRange> OwnTransfers(IReadOnlyList<EdgeBlock> blocks, Wiring wiring)
    {
        const int ClocksPerByte = 9;
        var decoder = BusDecoder.Create(wiring, new MeterBank([]));
        var transfers = new List<TickRange>();
        var start = 0L;
        var isOwn = false;
        var bytes = 0;
        foreach (var block in blocks.TakeWhile(_ => bytes * ClocksPerByte < MaxPulses))
        {
            decoder.Decode(block.Edges);
            foreach (var next in decoder.Events)
            {
                if (next.Kind is BusEventKind.Start or BusEventKind.RepeatedStart)
                    start = next.Time;
                if (next.Kind == BusEventKind.Address)
                    isOwn = wiring.IsAddressedBy(next);
                if (!isOwn || next.Kind is not (BusEventKind.Address or BusEventKind.Byte))
                    continue;

                if (next.Kind == BusEventKind.Byte)
                    transfers.RemoveAt(transfers.Count - 1);
                transfers.Add(new TickRange(start, next.End + 1));
                bytes++;
            }

            decoder.Events.Clear();
        }

        return transfers;
    }

    /// <summary>Times must be asked for in order.</summary>
    private static bool IsInside(TickRange[] ranges, ref int next, long time)
    {
        while (next < ranges.Length && ranges[next].To <= time)
            next++;
        return next < ranges.Length && ranges[next].Contains(time);
    }

    private bool IsJudged(Edge edge, ulong before)
    {
        var chipListens = (edge.Levels & before & _resetAndSupply) == _resetAndSupply;
        if (!chipListens || IsInside(_chatter, ref _nextChatter, edge.Time))
            return false;
        return _ownTransfers.Length == 0 || IsInside(_ownTransfers, ref _nextTransfer, edge.Time);
    }

    private void Take(Edge edge, ulong before)
    {
        if (!IsJudged(edge, before))
        {
            _lastClockEdge = TimeBase.Never;
            return;
        }

        var changed = edge.Levels ^ before;
        var dataMoved = (changed & _data) != 0;
        var clockMoved = (changed & _clock) != 0;
        var clockIsHigh = (edge.Levels & _clock) != 0;
        var wasSelected = (before & _select) == 0;
        var isSelected = (edge.Levels & _select) == 0;
        if (wasSelected && dataMoved)
            DataEdges++;
        if (clockMoved)
            TakeClockEdge(edge.Time, clockIsHigh, wasSelected);

        if (_isSpi && isSelected)
            DataPhase.Take(edge.Time, dataMoved, clockMoved, clockIsHigh);
        else if (_isSpi && wasSelected)
            DataPhase.EndSelection();
    }

    private void TakeClockEdge(long time, bool rose, bool wasSelected)
    {
        if (wasSelected)
        {
            ClockEdges++;
            if (FirstEdge == TimeBase.Never)
                FirstEdge = time;
            if (_lastClockEdge != TimeBase.Never && Lows.Count < MaxPulses)
                (rose ? Lows : Highs).Add(time - _lastClockEdge);
        }

        _lastClockEdge = time;
    }
}
