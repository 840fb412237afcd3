using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Signals;
using OledTrace.Transactions;

namespace OledTrace.Detection;

/// <summary>What the whole capture says about a detection result that rests on its start.</summary>
/// <param name="Result">The result, corrected if need be.</param>
/// <param name="Change">What the capture would be decoded differently with.</param>
internal sealed record Review(DetectionResult Result, ReviewChange Change);

internal enum ReviewChange
{
    None,

    /// <summary>The same bytes, on another chip or glass.</summary>
    Display,
    Wiring,
}

/// <summary>
/// Checks a detection result while the whole capture is decoded with it. The wiring is searched again if later
/// excerpts show something new, and the chip and the glass are guessed again if the start had too little traffic.
/// </summary>
internal sealed class DetectionMonitor : IDisposable
{
    /// <summary>Four frames of the largest one-bit glass show how the driver sweeps it.</summary>
    public const int EnoughDataBytes = 4096;

    // Bounds the memory where a driver sends nothing but commands.
    private const int MaxWords = 32 * EnoughDataBytes;

    private readonly DetectionResult _detected;
    private readonly OpenQuestions _open;
    private readonly Capture _capture;
    private readonly DecodeOptions _options;
    private readonly Controller _controller;
    private readonly ExcerptCollector? _excerpts;
    private readonly List<Word> _words = [];
    private readonly HashSet<(int Address, byte Branches)> _i2cPlaces = [];
    private int _dataBytes;
    private int _dataBytesWanted;
    private int _lowestRow = -1;
    private bool _hasDrawnLower;

    public DetectionMonitor(
        DetectionResult detected,
        Capture capture,
        DecodeOptions options,
        TransactionDecoder transactions,
        Controller controller
    )
    {
        _detected = detected;
        _open = detected.OpenQuestions!;
        _capture = capture;
        _options = options;
        _controller = controller;
        if (_open.WiringMayChange)
        {
            var canMarkGaps = !capture.Channels.Exists(channel => channel.Lane == Limits.Lanes - 1);
            _excerpts = new ExcerptCollector(_open, canMarkGaps);
            controller.Signalled += OnSignal;
            controller.CommandArriving += OnCommand;
            if (detected.Wiring!.Bus == BusKind.I2c)
                transactions.TransferEnded += OnI2cTransfer;
        }

        if (!_open.HasLittleTraffic)
            return;
        _dataBytesWanted = Math.Max(EnoughDataBytes, detected.DataBytesToSettle);
        controller.Received += OnTransaction;
        controller.Written += OnWrite;
    }

    private bool WantsWords => _dataBytes < _dataBytesWanted && _words.Count < MaxWords;

    /// <summary>Takes a block that has been decoded, and the channels that move in it.</summary>
    public void Add(EdgeBlock block, ulong movedChannels)
    {
        if (block.Count > 0)
            _excerpts?.Add(block, movedChannels);
    }

    public Review Conclude()
    {
        var result = _detected;
        if (SearchExcerpts() is { } searched)
        {
            if (!searched.DecodesLike(_detected))
                return new Review(WithDisplayOpen(searched), ReviewChange.Wiring);
            result = result.WithDoubtsAndOtherDisplaysOf(searched);
        }

        result = result with { OpenQuestions = null };
        return IdentifyAgain(result) is { } better
            ? new Review(better, ReviewChange.Display)
            : new Review(result, ReviewChange.None);
    }

    public void Dispose() => _excerpts?.Dispose();

    // The excerpts have gaps, so the chip and the glass are guessed from the words of the next pass.
    private static DetectionResult WithDisplayOpen(DetectionResult searched)
    {
        var open = searched.OpenQuestions!;
        var traffic = open.Traffic with { Words = [] };
        return searched with
        {
            OpenQuestions = open with { WiringMayChange = false, HasLittleTraffic = true, Traffic = traffic },
        };
    }

    private DetectionResult? SearchExcerpts()
    {
        if (_excerpts is not { HasUnseenTraffic: true, Excerpts: var window })
            return null;
        var searched = Detector.Search(window, _capture, _options);

        // The excerpts were taken behind the spike filter, so they cannot show that it is needed.
        return searched.IsDisplay ? searched with { Spikes = _detected.Spikes ?? searched.Spikes } : null;
    }

    /// <summary>Null unless the words show another chip, glass or starting state.</summary>
    private DetectionResult? IdentifyAgain(DetectionResult result)
    {
        var hasHeardMore = _words.Count > _open.Traffic.Words.Count || _hasDrawnLower;
        if (!hasHeardMore || result.HostFault is not null)
            return null;
        var better = result.Identified(result.Chip.Family, _open.Traffic with { Words = _words }, _options);

        // These two rest on times, which the words lack.
        var known = result.Start;
        var start = better.Start with { CutArguments = known.CutArguments, UnplacedUntil = known.UnplacedUntil };
        var startsAlike =
            start.AssumedSettings.SequenceEqual(known.AssumedSettings)
            && start with { AssumedSettings = known.AssumedSettings } == known;
        var isSame = better.Chip == result.Chip && better.Glass == result.Glass && startsAlike;
        return isSame ? null : better with { Start = start };
    }

    private void OnSignal(BusEvent signal)
    {
        if (signal.Is(BusTraits.Unexplained) || (signal.Kind == BusEventKind.Glitch && !signal.Is(BusTraits.Repaired)))
            _excerpts!.NoteFault();
    }

    private void OnCommand(Command command)
    {
        if (!command.Spec.IsDefined)
            _excerpts!.NoteFault();
    }

    // Another display on I2C moves no other channel. It shows by its address, or by a new setting of a switch.
    private void OnI2cTransfer(Transfer transfer)
    {
        var setsSwitch = I2cSwitch.MayHaveAddress(transfer.Address) && transfer is { Length: 1, IsRead: false };
        var mayLeadToDisplay = setsSwitch || HypothesisBuilder.DisplayAddresses.Contains(transfer.Address);
        var place = (transfer.Address, setsSwitch ? transfer.LastForeignByte : default);
        if (mayLeadToDisplay && !transfer.IsOwn && _i2cPlaces.Add(place))
            _excerpts!.NoteNewDevice();
    }

    // Listening to single bytes slows the controller, so it stops as soon as it may.
    private void OnTransaction(Transaction next)
    {
        if (_controller.InReset && _open.GuessedReset != 0)
            return;
        if (next.Kind is TransactionKind.Data or TransactionKind.Command)
            _words.Add(new Word(next.Value, next.Kind == TransactionKind.Data));
        _dataBytes += next.Kind == TransactionKind.Data ? 1 : 0;
        if (!WantsWords)
            _controller.Received -= OnTransaction;
    }

    // A driver that begins to draw further down may have taller glass, so its words are wanted again.
    private void OnWrite(WriteRun run)
    {
        if (run.Last.Row <= _lowestRow)
            return;
        _lowestRow = run.Last.Row;
        if (WantsWords)
            return;
        _hasDrawnLower = true;
        _dataBytesWanted = _dataBytes + EnoughDataBytes;
        _controller.Received += OnTransaction;
    }
}
