using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Captures;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Findings;
using OledTrace.Panels;
using OledTrace.Signals;
using OledTrace.Transactions;

namespace OledTrace.Sessions;

/// <summary>
/// One pass over a capture: edges, bus events, transactions, commands and writes.
/// Listeners attach, and further stages are switched on, between <see cref="Open"/> and <see cref="Run"/>.
/// </summary>
internal sealed partial class Pipeline : IDisposable
{
    private readonly RunSettings _settings;
    private readonly CancellationTokenSource _readingEnds;
    private readonly SourceReading _reading;
    private readonly BlockFeed _feed;
    private readonly ActivityWindow _window = new();
    private readonly MovedLanes _movedChannels = new();
    private readonly EdgeCounter? _edgesInDetection;
    private readonly Wiring _wiring;

    // Where every channel has a sure role, there is nothing to learn from which of them move.
    private readonly bool _watchesChannels;
    private TimingCheck? _timing;
    private UpdateSplitter? _updates;
    private DetectionMonitor? _monitor;

    private Pipeline(CaptureSource source, DecodeOptions options, RunSettings settings)
    {
        Source = source;
        Options = options;
        _settings = settings;
        _readingEnds = CancellationTokenSource.CreateLinkedTokenSource(settings.Cancellation);
        _reading = new SourceReading(_readingEnds.Token);

        // Of a source that is read once, detection may drop edges before anyone can ask for their number.
        _edgesInDetection = source.CanReopen ? null : new EdgeCounter();
        try
        {
            Capture = source.Open(options.ForReading(), _reading);
            _feed = new BlockFeed(Capture, settings.UsesTwoCores && !Capture.IsLive, settings.Cancellation);
            Detected = settings.Known?.Detected
                ?? new Detector(_window, Capture, options).Detect(_feed, onRead: block =>
                    _edgesInDetection?.Add(block.Edges)
                );
        }
        catch
        {
            _window.Dispose();
            Capture?.Dispose();
            _readingEnds.Dispose();
            throw;
        }

        // Without a bus, a decoder with no lines lets the edges go by.
        _wiring = (Detected.Wiring ?? new Wiring(BusKind.I2c)) with { GapLine = Capture.GapLine };
        Analog = settings.Known?.Analog ?? FindAnalogWiring();
        Controller = new Controller(Detected.Chip, Detected.Start, Time);
        Transactions = new TransactionDecoder(_wiring, Controller, Detected.DisplayAcks);
        Screen = NewScreen();
        Uncertainty = Detected.Uncertainty;
        var hasSpareChannel = Capture.Channels.Exists(channel => channel.Lane >= 0 && !_wiring.Uses(channel.Lane));
        _watchesChannels = hasSpareChannel || _wiring.Guessed.Count > 0;
    }

    /// <summary>Raised before the stages after the bus decoder get a block.</summary>
    public event Action<EdgeBlock>? BlockArriving;

    public event BusEventHandler? BusEvents;

    /// <summary>Raised when a block has gone through every stage.</summary>
    public event Action<EdgeBlock>? BlockDone;

    public CaptureSource Source { get; }

    public DecodeOptions Options { get; }

    public Capture Capture { get; }

    public DetectionResult Detected { get; private set; }

    public AnalogWiring Analog { get; }

    /// <summary>After a run, the better result with which the capture is to be read again, if there is one.</summary>
    public DetectionResult? Correction { get; private set; }

    /// <summary>What the capture leaves open that a verdict would rest on. A run may add to it.</summary>
    public string? Uncertainty
    {
        get => field ?? Capture.FindOverrun?.Invoke();
        private set;
    }

    /// <summary>A bit for each channel that has moved so far, unless every channel has a sure role.</summary>
    public ulong ActiveChannels => _movedChannels.Ever;

    public TimeBase Time => Capture.Time;

    public TransactionDecoder Transactions { get; }

    public Controller Controller { get; }

    /// <summary>Draws the glass. Whoever wants another view takes a <see cref="NewScreen"/>.</summary>
    public Screen Screen { get; }

    public CancellationToken Cancellation => _settings.Cancellation;

    /// <summary>The share of the input that has been read, if it has a length.</summary>
    public double? ShareRead => _reading.Share;

    /// <summary>Null unless <see cref="CountEdges"/> was called.</summary>
    public EdgeCounter? EdgeCounter { get; private set; }

    public TimingCheck Timing => _timing ?? throw NotSwitchedOn(nameof(MeasureTiming));

    public UpdateSplitter Updates => _updates ?? throw NotSwitchedOn(nameof(SplitUpdates));

    /// <summary>The last tick to decode. Set it before <see cref="Run"/>.</summary>
    public long Until { get; set; } = long.MaxValue;

    /// <summary>The share by which AC limits are widened. Set it before <see cref="MeasureTiming"/>.</summary>
    public double Tolerance { get; set; }

    /// <summary>The ledger of the clock edges, once the run has ended.</summary>
    public ClockCounts Clocks { get; private set; } = new();

    public long Start { get; private set; } = TimeBase.Never;

    /// <summary>The latest edge so far, which after <see cref="Run"/> is the end of the capture.</summary>
    public Edge Last { get; private set; }

    /// <summary>Whether the capture stops while the display's bytes are still flowing.</summary>
    public bool EndsInTransfer { get; private set; }

    public static Pipeline Open(CaptureSource source, DecodeOptions options, RunSettings settings)
    {
        var pipeline = new Pipeline(source, options, settings);
        if (!pipeline._window.HasSlid)
            return pipeline;
        if (!source.CanReopen)
        {
            var start = pipeline.Time.Moment(pipeline._window.First.Time);
            pipeline.Capture.Warn(
                $"No display traffic was recognised before {start}, and this input cannot be read again, "
                    + "so decoding starts there."
            );
            return pipeline;
        }

        // Where CS# frames the words, the bits that a slid window began with say nothing about the capture's start.
        var detected = pipeline.Detected;
        if (detected.Wiring?.Has(PinRole.Cs) == true)
            detected = detected with { Wiring = detected.Wiring with { SkippedBits = 0 } };
        pipeline.Dispose();
        return new Pipeline(source, options, settings with { Known = new EarlierPass(detected, pipeline.Analog) });
    }

    public void RequireBus() => CaptureException.ThrowUnless(Detected.Wiring is not null, Detected.NoDisplayReason);

    public void RequireDisplay() => CaptureException.ThrowUnless(Detected.IsDisplay, Detected.NoDisplayReason);

    /// <summary>Switches <see cref="Timing"/> on. The first call decides about histograms.</summary>
    public void MeasureTiming(bool keepsHistograms = false) =>
        _timing ??= new TimingCheck(Detected, Capture, Options, Analog, Tolerance, keepsHistograms);

    /// <summary>Switches <see cref="Updates"/> on.</summary>
    public void SplitUpdates() => _updates ??= new UpdateSplitter(Controller, Detected.Glass, Time);

    /// <summary>Switches <see cref="EdgeCounter"/> on.</summary>
    public void CountEdges()
    {
        EdgeCounter ??= _edgesInDetection;
        if (EdgeCounter is not null)
            return;
        EdgeCounter = new EdgeCounter();
        foreach (var block in _window.Blocks)
            EdgeCounter.Add(block.Edges);
    }

    public Screen NewScreen() => new(Controller, Detected.Glass, (int?)Options.Rotation);

    /// <summary>Has each new picture drawn, and given to <paramref name="onFrame"/> with its tick.</summary>
    public FrameStream FollowFrames(bool seesShades, Action<long, Picture> onFrame, Screen? screen = null)
    {
        SplitUpdates();
        return new FrameStream(screen ?? Screen, Updates, seesShades, onFrame, Cancellation);
    }

    public void Dispose()
    {
        _monitor?.Dispose();
        _window.Dispose();
        Capture.Dispose();
        _readingEnds.Dispose();
    }

    private static InvalidOperationException NotSwitchedOn(string method) => new($"Call {method} first.");

    private AnalogWiring FindAnalogWiring()
    {
        var seenUntil = _window.Blocks is [.., { Count: > 0 } last] ? last.Edges[^1].Time : 0;
        var hints = new LevelHints(Options.Vdd, Options.Threshold, InputLimits.Of(Detected.Module).AbsoluteMax);
        return new AnalogWiring(Capture, Detected.Wiring, seenUntil, hints);
    }
}
