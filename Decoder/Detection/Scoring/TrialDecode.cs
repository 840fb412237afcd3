using System.Runtime.InteropServices;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Timing;
using OledTrace.Transactions;

namespace OledTrace.Detection;

/// <summary>The window, decoded with one wiring by the real decoders, and the counts that scoring needs.</summary>
internal sealed class TrialDecode : ITransactionSink
{
    // How many raw I2C bytes are kept, to find an init sequence that lacks its control byte.
    private const int MaxPayload = 256;

    // A transfer of more than a page is a frame, so the word after it is marked as if after a pause.
    private const int DataBytesOfLongTransfer = 256;

    // A wrong wiring may give no words at all, so no more than this is allocated in advance.
    private const int MaxEventsExpected = 8192;

    // Selections and STARTs come beside the words, and the parallel short cut asks for room ahead.
    private const int SpareEvents = 512;

    private readonly Pauses _pauses;
    private readonly TimeBase _time;
    private long _lastEnd = TimeBase.Never;
    private bool _followsFault;
    private bool _isInGuessedReset;
    private bool _followsLongTransfer;

    private TrialDecode(Wiring wiring, List<BusEvent> events, ClockCounts clocks, TimeBase time)
    {
        Clocks = clocks;
        Wiring = wiring;
        Events = events;
        _time = time;
        _pauses = new Pauses(time);
        foreach (ref readonly var next in CollectionsMarshal.AsSpan(events))
        {
            Bytes += next.Kind == BusEventKind.Byte && !next.Is(BusTraits.Chatter) ? 1 : 0;
            Broken += IsBroken(next) ? 1 : 0;
        }

        Words = new List<Word>(Bytes);
        WordTimes = new List<TickRange>(Bytes);
        var decoder = new TransactionDecoder(wiring, this);
        decoder.TransferEnded += Count;
        decoder.Decode(CollectionsMarshal.AsSpan(events));
        decoder.Finish();
    }

    public Wiring Wiring { get; }

    /// <summary>What happens on the bus, for any device.</summary>
    public List<BusEvent> Events { get; }

    public ClockCounts Clocks { get; }

    /// <summary>The commands and data for the display.</summary>
    public List<Word> Words { get; }

    /// <summary>When each of those is on the bus.</summary>
    public List<TickRange> WordTimes { get; }

    /// <summary>The first bytes written to the display on I2C, all taken for commands.</summary>
    public List<Word> Payload { get; } = [];

    public int Bytes { get; }

    public int Broken { get; }

    /// <summary>The same without those for other I2C addresses.</summary>
    public int BrokenForDisplay { get; private set; }

    public int Transfers { get; private set; }

    public int DataBytes { get; private set; }

    public int DataReads { get; private set; }

    /// <summary>How often data follows a command, or a command data.</summary>
    public int DcChanges { get; private set; }

    public WordPace Pace => field ??= new WordPace(Events, _time);

    public int OddTransfers { get; private set; }

    public bool Acknowledges { get; private set; }

    public bool BeginsWithReset { get; private set; }

    public long FirstByteTime { get; private set; } = long.MaxValue;

    /// <summary>When the transfer that the capture's start has cut ends, if others follow it.</summary>
    public long? CutTransferEnd
    {
        get
        {
            var first = Events.Find(next => next.Kind is BusEventKind.Select or BusEventKind.Byte);
            var end = Events.FindIndex(next => next.Kind == BusEventKind.Deselect);
            return first.Is(BusTraits.Cut) && end >= 0 && Events[end].Time < _lastEnd ? Events[end].Time : null;
        }
    }

    public static bool IsBroken(in BusEvent next) =>
        next.Kind == BusEventKind.PartialByte && !next.Is(BusTraits.Cut | BusTraits.Chatter);

    /// <param name="context">The edges.</param>
    /// <param name="wiring">How to decode them.</param>
    /// <param name="inverted">Channels to turn upside down first.</param>
    public static TrialDecode Run(DetectionContext context, Wiring wiring, ulong inverted = 0)
    {
        var decoder = BusDecoder.Create(wiring with { GapLine = context.GapLine }, new MeterBank([]));
        decoder.Events.Capacity = ExpectedEvents(context, wiring);
        foreach (var block in context.Window.Blocks)
        {
            decoder.Events.AddRange(block.Decoded);
            decoder.Decode(
                inverted == 0
                    ? block.Edges
                    : Array.ConvertAll(block.Edges.ToArray(), edge => edge with { Levels = edge.Levels ^ inverted })
            );
        }

        decoder.Finish();
        return new TrialDecode(wiring, decoder.Events, decoder.Clocks, context.Time);
    }

    /// <summary>The same bus events, as a display at another place on the I2C bus sees them.</summary>
    public TrialDecode For(Wiring wiring) => wiring == Wiring ? this : new TrialDecode(wiring, Events, Clocks, _time);

    /// <summary>The same wiring with other events, such as those that the firmware meant.</summary>
    public TrialDecode With(List<BusEvent> events) => new(Wiring, events, Clocks, _time);

    public bool SaysTheSameAs(TrialDecode other) =>
        Words
            .Select(word => (word.Value, word.IsData))
            .SequenceEqual(other.Words.Select(word => (word.Value, word.IsData)));

    public IEnumerable<int> Addresses(bool refused) =>
        Events
            .Where(next => next.Kind == BusEventKind.Address && next.Is(BusTraits.Nack) == refused)
            .Select(next => (int)next.Value)
            .Distinct();

    public void Accept(in Transaction transaction)
    {
        if (_isInGuessedReset)
            return;
        FirstByteTime = Math.Min(FirstByteTime, transaction.Time);
        DataReads += transaction.Kind == TransactionKind.DataRead ? 1 : 0;
        if (transaction.Kind is TransactionKind.StatusRead or TransactionKind.DataRead)
            return;
        if (Wiring.Bus == BusKind.I2c && Payload.Count < MaxPayload)
            Payload.Add(new Word(transaction.Value, IsData: false));
        if (transaction.Kind == TransactionKind.Control)
            _followsFault |= TransactionDecoder.IsOddControl(transaction.Value);
        else
            AddWord(transaction.Value, transaction.Kind == TransactionKind.Data, transaction.Time, transaction.End);
    }

    public void AcceptData(ReadOnlySpan<BusEvent> bytes)
    {
        if (_isInGuessedReset)
            return;
        foreach (ref readonly var next in bytes)
            AddWord(next.Value, isData: true, next.Time, next.End);
    }

    public void Notice(in BusEvent signal)
    {
        BeginsWithReset |= signal is { Kind: BusEventKind.Reset, Value: 0 } && DataBytes == 0;
        // A RES# is guessed only if the bytes during its pulse are another device's, so those are skipped.
        if (signal.Kind == BusEventKind.Reset)
            _isInGuessedReset = signal.Value == 0 && Wiring.Guessed.Contains(PinRole.Res);
        _followsFault |= IsBroken(signal);
        BrokenForDisplay += IsBroken(signal) ? 1 : 0;
    }

    private static int ExpectedEvents(DetectionContext context, Wiring wiring)
    {
        var clocksPerWord = wiring.Bus.IsParallel() ? 1 : 8;
        var words = wiring.Clock is { } clock ? context.EdgesOn(clock) / (Pulse.EdgeCount * clocksPerWord) : 0;
        return (int)Math.Min(MaxEventsExpected, words + SpareEvents);
    }

    private void AddWord(byte value, bool isData, long time, long end)
    {
        var gap = _lastEnd == TimeBase.Never || _followsLongTransfer ? long.MaxValue : time - _lastEnd;
        var marks = _pauses.Mark(gap, end - time) | (_followsFault ? WordMarks.AfterFault : WordMarks.None);
        DcChanges += Words.Count > 0 && Words[^1].IsData != isData ? 1 : 0;
        Words.Add(new Word(value, isData, marks));
        WordTimes.Add(new TickRange(time, end));
        DataBytes += isData ? 1 : 0;
        _lastEnd = end;
        _followsFault = false;
        _followsLongTransfer = false;
    }

    private void Count(Transfer transfer)
    {
        var isAddressed = transfer.Address != Transfer.NoAddress;
        Transfers += isAddressed || transfer.Length > 0 ? 1 : 0;
        if (!transfer.IsOwn)
            return;
        _followsLongTransfer = transfer.DataBytes >= DataBytesOfLongTransfer;

        // A weak acknowledge may be seen once by chance, but not for the bytes that follow as well.
        Acknowledges |= isAddressed && !transfer.AddressNack && transfer.NackedBytes < transfer.Length;
        OddTransfers += transfer.InvalidControlByte is null ? 0 : 1;
    }
}
