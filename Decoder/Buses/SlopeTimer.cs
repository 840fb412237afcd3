using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

/// <summary>
/// Gives the rise and fall times of the display's own transfers to their meters, and passes on the levels at which its
/// lines settle. A slope waits until the bus events show whose transfer it is in.
/// </summary>
internal sealed class SlopeTimer
{
    // Bounds the memory where lines move but no byte ever comes. One byte has far fewer slopes.
    private const int MaxWaiting = 1 << 14;

    // A sample that catches a fast edge halfway stretches it by 1.2 samples, of which the meter allows for one.
    private const int SamplesPerExtraDoubt = 4;

    private readonly Wiring _wiring;
    private readonly AnalogWiring _analog;
    private readonly IntervalMeter _rise;
    private readonly IntervalMeter _fall;
    private readonly Action<AnalogPin, Slope> _onLevel;
    private readonly OwnTraffic _traffic;
    private readonly AnalogPin?[] _pinOfChannel = new AnalogPin?[Limits.Lanes];
    private readonly PriorityQueue<Slope, long> _waiting = new();

    public SlopeTimer(Wiring wiring, AnalogWiring analog, MeterBank meters, Action<AnalogPin, Slope> onLevel)
    {
        _wiring = wiring;
        _analog = analog;
        _rise = meters[Symbol.tR];
        _fall = meters[Symbol.tF];
        _onLevel = onLevel;
        _traffic = new OwnTraffic(wiring);
        foreach (var pin in analog.Pins)
            _pinOfChannel[pin.Channel] = pin;
    }

    /// <summary>Takes a block, up to a tick, and the events that were decoded from it.</summary>
    public void Add(EdgeBlock block, long until, ReadOnlySpan<BusEvent> events)
    {
        foreach (var slope in block.Slopes)
        {
            if (slope.From <= until && IsWanted(slope))
                _waiting.Enqueue(slope, slope.To);
        }

        _traffic.Follow(block.Edges, events);
        while (_waiting.TryPeek(out _, out var end) && (end <= _traffic.KnownUntil || _waiting.Count > MaxWaiting))
            Settle(_waiting.Dequeue());
    }

    /// <summary>Takes the events that the end of the capture has brought.</summary>
    public void Finish(ReadOnlySpan<BusEvent> events)
    {
        _traffic.Follow([], events);
        while (_waiting.Count > 0)
            Settle(_waiting.Dequeue());
    }

    private bool IsWanted(in Slope slope)
    {
        if (_pinOfChannel[slope.Lane] is not { } pin)
            return false;
        return slope.Kind == SlopeKind.Flat || (slope.Volts == _analog.SlopeVdd && !pin.Role.IsSideLine());
    }

    private void Settle(in Slope slope)
    {
        var pin = _pinOfChannel[slope.Lane]!;
        if (slope.Kind != SlopeKind.Flat)
            Measure(slope, pin.Role);
        else if (pin.Role is PinRole.Vdd or PinRole.Vcc || _traffic.HasLevel(slope, pin.Role))
            _onLevel(pin, slope);
    }

    private void Measure(in Slope slope, PinRole role)
    {
        var meter = slope.Kind == SlopeKind.Rising ? _rise : _fall;
        if (!_traffic.HasEdge(slope, role))
            return;

        // A data line may be taken back in mid-edge, as SDA is before an acknowledge. A clock has to arrive.
        var isOverdue = meter.Time.Nanoseconds(slope.To - slope.From) > meter.Limit.Max;
        var mustArrive = _wiring[role] == _wiring.Clock;
        if (slope.MayBeLongerBy is null && !isOverdue && !mustArrive)
            return;

        // Against too low a VDD, an edge looks shorter than it is.
        var longerBy = _analog.Origin == VddOrigin.Guessed ? null : slope.MayBeLongerBy;
        var shorterBy = slope.MayBeShorterBy + (meter.Time.Resolution / SamplesPerExtraDoubt);
        meter.AddSlope(slope.From, slope.To, new SlopeDoubt(shorterBy, longerBy));
    }
}
