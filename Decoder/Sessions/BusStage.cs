using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Findings;
using OledTrace.Signals;
using OledTrace.Timing;

namespace OledTrace.Sessions;

internal delegate void BusEventHandler(ReadOnlySpan<BusEvent> events);

/// <summary>
/// Turns blocks of edges into bus events and, where timing is on, measures them on the way. What a block brings waits
/// in its place, of <see cref="BlockSteps"/>, until it is passed on.
/// </summary>
internal sealed class BusStage
{
    private readonly BusDecoder _decoder;
    private readonly WorstCaseLocator? _locator;
    private readonly SlopeTimer? _slopes;
    private readonly BusEventHandler _next;
    private readonly bool _isWatched;
    private readonly long _until;
    private readonly BlockResult?[] _results = new BlockResult[BlockFeed.Places];

    public BusStage(Wiring wiring, TimingCheck? timing, Controller controller, long until, BusEventHandler next)
    {
        _next = next;
        _until = until;
        _decoder = BusDecoder.Create(wiring, timing?.Meters ?? new MeterBank([]));
        if (timing is null)
            return;

        _locator = new WorstCaseLocator(timing.Meters, controller);
        _slopes = timing.NewSlopeTimer(wiring);
        _isWatched = timing.IsWatched;
    }

    /// <summary>
    /// Whether a block may be decoded while an earlier one is passed on. Slopes go straight to the rules, so they may
    /// not.
    /// </summary>
    public bool MayRunAhead => _slopes is null && !_isWatched;

    public ClockCounts Clocks => _decoder.Clocks;

    public void Decode(EdgeBlock block, int place)
    {
        var result = Begin(place);
        _decoder.Decode(block.EdgesUpTo(_until));
        foreach (var decoded in block.Decoded)
        {
            if (decoded.Time <= _until)
                result.Events.Add(decoded);
        }

        _slopes?.Add(block, _until, CollectionsMarshal.AsSpan(result.Events));
        _locator?.ListWorstCases(result.WorstCases);
    }

    /// <summary>Gives the later stages what the block that was decoded in this place has brought.</summary>
    public void PassOn(int place)
    {
        var result = _results[place]!;
        _locator?.SetPending(result.WorstCases);
        _next(CollectionsMarshal.AsSpan(result.Events));
    }

    /// <summary>Passes on what the end of the capture cuts short.</summary>
    public void Finish()
    {
        var result = Begin(place: 0);
        _decoder.Finish();
        _slopes?.Finish(CollectionsMarshal.AsSpan(result.Events));
        _locator?.ListWorstCases(result.WorstCases);
        PassOn(place: 0);
    }

    /// <summary>Says where the last worst cases fell, once the controller has taken its last byte.</summary>
    public void LocateLastWorstCases() => _locator?.Finish();

    private BlockResult Begin(int place)
    {
        // Blocks bring much the same, so a new list is spared its growth.
        var result = _results[place] ??= new BlockResult(new List<BusEvent>(_decoder.Events.Capacity), []);
        result.Events.Clear();
        result.WorstCases.Clear();
        _decoder.Events = result.Events;
        return result;
    }

    private sealed record BlockResult(List<BusEvent> Events, List<WorstCase> WorstCases);
}
