using OledTrace.Basics;
using OledTrace.Detection;
using OledTrace.Signals;

namespace OledTrace.Sessions;

// How the blocks go through the stages.
internal sealed partial class Pipeline
{
    // Far longer than any gap within a transfer, and too short for someone watching to notice.
    private const double QuietBusNanoseconds = 50e6;

    /// <summary>Runs to the end of the capture, or through <see cref="Until"/>.</summary>
    public void Run()
    {
        var bus = new BusStage(_wiring, Detected.ShouldCheckTiming ? _timing : null, Controller, Until, Dispatch);
        if (Detected.OpenQuestions is not null)
            _monitor = new DetectionMonitor(Detected, Capture, Options, Transactions, Controller);
        if (Detected.Spikes is { } spikes)
            DecodeWithout(spikes, bus);
        else
            DecodeAsCaptured(bus);

        bus.Finish();
        Clocks = Detected.IsDisplay ? bus.Clocks : bus.Clocks.WithoutDisplay();
        EndsInTransfer = Transactions.IsUnderWay(Last.Time);
        Transactions.Finish();
        Controller.Flush();
        bus.LocateLastWorstCases();
        _updates?.Finish(Last.Time, EndsInTransfer);
        ReviewDetection();
    }

    private void DecodeAsCaptured(BusStage bus)
    {
        var goesOn = _window.Blocks.TrueForAll(block => Decode(block, bus, decodedIn: null));
        _window.Dispose();
        if (goesOn)
            _feed.Drain(StepsOf(bus, EdgeCounter));
    }

    private void DecodeWithout(Spikes spikes, BusStage bus)
    {
        using var filtered = spikes.Filter(
            new WindowCapture(Capture, _window, _feed, block => EdgeCounter?.Add(block.Edges))
        );
        new BlockFeed(filtered, usesTwoCores: false, Cancellation).Drain(StepsOf(bus, counter: null));
    }

    // The bus decoder does about as much as reading, and the later stages about half as much. As three steps, they
    // keep two cores busy.
    private BlockSteps StepsOf(BusStage bus, EdgeCounter? counter)
    {
        if (!bus.MayRunAhead)
            return new BlockSteps(Prepare: null, (block, _) => DecodeFromFeed(block, bus, decodedIn: null, counter));
        return new BlockSteps(
            Prepare: (block, place) => DecodeAhead(block, bus, place),
            Consume: (block, place) => DecodeFromFeed(block, bus, place, counter)
        );
    }

    private void DecodeAhead(EdgeBlock block, BusStage bus, int place)
    {
        try
        {
            bus.Decode(block, place);
        }
        catch
        {
            _readingEnds.Cancel();
            throw;
        }
    }

    /// <summary>Takes in what the blocks so far say about the detection result.</summary>
    public void ReviewDetection()
    {
        if (_monitor?.Conclude() is not var (result, change))
            return;
        if (change == ReviewChange.None)
        {
            Detected = result;
            Uncertainty = result.Uncertainty;
        }
        else if (Source.CanReopen)
        {
            Correction = result;
        }
        else
        {
            var better = $"Later traffic fits {result.AsOptions(Capture.Channels)} better";
            Capture.Warn($"{better}. This input cannot be read again, so the run has kept its first reading.");
            if (change == ReviewChange.Wiring)
                Uncertainty = $"{better}. Give those options, or save the capture to a file first.";
        }
    }

    private bool DecodeFromFeed(EdgeBlock block, BusStage bus, int? decodedIn, EdgeCounter? counter)
    {
        var goesOn = false;
        try
        {
            counter?.Add(block.Edges);
            goesOn = Decode(block, bus, decodedIn);
            return goesOn;
        }
        finally
        {
            // The other core reads ahead, and may be waiting on a silent pipe.
            if (!goesOn)
                _readingEnds.Cancel();
        }
    }

    /// <summary>Takes a block through every stage, and returns whether more are wanted.</summary>
    /// <param name="block">The block.</param>
    /// <param name="bus">The first stage.</param>
    /// <param name="decodedIn">The block's place, if that stage has run ahead.</param>
    private bool Decode(EdgeBlock block, BusStage bus, int? decodedIn)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (Start == TimeBase.Never)
            Start = block.Edges[0].Time;
        var isLast = block.Edges[^1].Time > Until;
        if (isLast)
            CutShort(block);
        else
            Last = block.Edges[^1];

        BlockArriving?.Invoke(block);
        var moved = _watchesChannels ? _movedChannels.Add(block.Edges) : 0;
        if (decodedIn is null)
            bus.Decode(block, place: 0);
        bus.PassOn(decodedIn ?? 0);
        _monitor?.Add(block, moved);
        if (Capture.IsLive)
            FlushQuietBus();
        BlockDone?.Invoke(block);
        return !isLast;
    }

    private void CutShort(EdgeBlock block)
    {
        block.Count = block.EdgesUpTo(Until).Length;
        var levels = block.Count > 0 ? block.Edges[^1].Levels : Last.Levels;
        Last = new Edge(Until, levels);
    }

    private void Dispatch(ReadOnlySpan<BusEvent> events)
    {
        BusEvents?.Invoke(events);
        Transactions.Decode(events);
    }

    // The last bytes before a silence would otherwise wait for the next traffic to end their run.
    private void FlushQuietBus()
    {
        if (Transactions.Bytes > 0 && Time.Nanoseconds(Last.Time - Transactions.LastByteEnd) > QuietBusNanoseconds)
            Controller.Flush();
    }
}
