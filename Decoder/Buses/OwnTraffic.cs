using OledTrace.Basics;

namespace OledTrace.Buses;

/// <summary>
/// Remembers when the display was addressed and able to listen, so that slopes can be placed afterwards.
/// </summary>
internal sealed class OwnTraffic
{
    private readonly Wiring _wiring;
    private readonly ulong _cs;
    private readonly ulong _highWhenAwake;
    private readonly Stretches _transfers = new();
    private readonly Stretches _bytes = new();
    private readonly Stretches _latches = new();
    private readonly Stretches _unjudged = new();
    private readonly Stretches _chatter = new();
    private long _start;

    public OwnTraffic(Wiring wiring)
    {
        _wiring = wiring;
        _cs = wiring.Mask(PinRole.Cs);
        _highWhenAwake = wiring.Mask(PinRole.Res) | wiring.Mask(PinRole.Vdd);
        foreach (var stretch in wiring.Chatter)
            _chatter.Add(stretch.From, stretch.To - 1);
    }

    /// <summary>The tick up to which no later event can change an answer.</summary>
    public long KnownUntil { get; private set; } = TimeBase.Never;

    private bool IsI2c => _wiring.Bus == BusKind.I2c;

    public void Follow(ReadOnlySpan<Edge> edges, ReadOnlySpan<BusEvent> events)
    {
        foreach (var edge in edges)
        {
            var isJudged = (edge.Levels & (_highWhenAwake | _wiring.GapLine)) == _highWhenAwake;
            _unjudged.Set(edge.Time, !isJudged);
            if (!IsI2c)
                _transfers.Set(edge.Time, (edge.Levels & _cs) == 0);
        }

        foreach (ref readonly var next in events)
            Follow(next);
    }

    /// <summary>Whether an edge is part of one of the display's transfers.</summary>
    public bool HasEdge(in Slope slope, PinRole role)
    {
        // The line that opens a transfer sets out before it. Another that does so was left to drift.
        var opensTransfers = role is PinRole.Cs or PinRole.Sda;
        var latestStart = opensTransfers ? slope.To : slope.From;
        return _transfers.Overlaps(slope.From, latestStart) && IsJudged(slope.From, slope.To);
    }

    /// <summary>Whether the chip reads a line during a flat stretch. Between bytes, a line may float.</summary>
    public bool HasLevel(in Slope slope, PinRole role)
    {
        var reads = role.IsDataBit() ? _latches : _bytes;
        return reads.Overlaps(slope.From, slope.To);
    }

    private bool IsJudged(long from, long to) => !_unjudged.Overlaps(from, to) && !_chatter.Overlaps(from, to);

    private void Follow(in BusEvent next)
    {
        switch (next.Kind)
        {
            case BusEventKind.Start or BusEventKind.RepeatedStart or BusEventKind.Stop:
                _transfers.Set(next.Time, holds: false);
                _start = next.Time;
                break;
            case BusEventKind.Gap when IsI2c:
                _transfers.Set(next.Time, holds: false);
                break;
            case BusEventKind.Address:
                _transfers.Set(_start, holds: _wiring.IsAddressedBy(next));
                AddByte(next);
                break;
            case BusEventKind.Byte:
                AddByte(next);
                break;
        }
    }

    private void AddByte(in BusEvent word)
    {
        KnownUntil = word.End;
        var isOwn = !IsI2c || _transfers.IsOpen;
        if (!isOwn || !IsJudged(word.Time, word.End))
            return;
        _bytes.Add(word.Time, word.End);
        _latches.Add(word.End, word.End);
    }
}
