using System.Runtime.CompilerServices;
using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Transactions;

/// <summary>Picks the display's bytes out of the bus events, and follows I2C control bytes.</summary>
/// <param name="wiring">The bus, and on I2C the display's address.</param>
/// <param name="sink">The next stage.</param>
/// <param name="acknowledges">
/// Whether the display is known to acknowledge, so that a refusal means that it did not listen.
/// </param>
internal sealed class TransactionDecoder(Wiring wiring, ITransactionSink sink, bool acknowledges = false)
{
    // The bits of an I2C control byte. With Co set, one byte follows and then another control byte.
    private const int CoBit = 0x80;
    private const int DcBit = 0x40;
    private const int DefinedBits = CoBit | DcBit;

    // A byte keeps the bus busy until the next begins, but a gap of over twice its own length is idle time.
    private const int LongestGapInBytes = 2;

    // Odd, so that the samples do not keep step with pages.
    private const int BytesPerPaceSample = 31;

    private const long NoByteYet = -1;

    // Until a START or a CS# fall, the capture is inside a transfer whose beginning it has missed.
    private readonly Transfer _transfer = new() { IsOwn = wiring.Bus != BusKind.I2c, IsCut = true };
    private readonly bool _isI2c = wiring.Bus == BusKind.I2c;
    private readonly bool _isParallel = wiring.Bus.IsParallel();
    private readonly PaceHistogram _paces = new();
    private I2cSwitch _switch = new(wiring.Branch);
    private bool _isOpen;
    private bool _expectsControl;
    private byte _control;
    private long _lastByteStart;
    private long _lastByteTicks = NoByteYet;

    public event Action<Transfer>? TransferEnded;

    public long Bytes { get; private set; }

    /// <summary>The ticks that the display's bytes took, with the short gaps between them.</summary>
    public long BusyTicks { get; private set; }

    public long LastByteEnd => _lastByteStart + _lastByteTicks;

    /// <summary>The period of the clock or strobe in most of the display's bytes.</summary>
    public double? UsualCycleTicks => _isParallel ? _paces.UsualTicks : _paces.UsualTicks / CyclesInByte;

    // From the first sampling edge to the last.
    private int CyclesInByte => wiring.Bus == BusKind.Spi4 ? 7 : 8;

    public static bool IsOddControl(byte control) => (control & ~DefinedBits) != 0;

    /// <summary>Whether a transfer to the display is open, with its latest byte just gone.</summary>
    public bool IsUnderWay(long now) => _isOpen && _transfer.IsOwn && HasRecentByte(now);

    public void Decode(ReadOnlySpan<BusEvent> events)
    {
        for (var at = 0; at < events.Length; at++)
        {
            ref readonly var next = ref events[at];
            if (next.Kind != BusEventKind.Byte)
                FollowFraming(next);
            else if (!_transfer.IsOwn)
                TakeForeignByte(next);
            else if (_transfer.IsFirstDataFull && IsPlainData(next))
                at += TakeDataStretch(events[at..]) - 1;
            else
                TakeByte(next);
        }
    }

    public void Finish() => CutTransfer();

    private static long BusyTime(long untilNextByte, long byteTicks) =>
        Math.Min(untilNextByte, (1 + LongestGapInBytes) * byteTicks);

    /// <summary>Whether a byte is written data with nothing amiss, and so are any like it that follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPlainData(in BusEvent next)
    {
        if (!_isI2c)
            return next.Traits == BusTraits.Data;

        return next.Traits == BusTraits.None && (_control & DefinedBits) == DcBit && !_expectsControl;
    }

    /// <summary>Takes the first byte and all like it that follow, and returns their number.</summary>
    private int TakeDataStretch(ReadOnlySpan<BusEvent> events)
    {
        var traits = events[0].Traits;
        var lastStart = _lastByteStart;
        var lastTicks = _lastByteTicks;
        var busy = 0L;
        var count = 0;
        foreach (ref readonly var next in events)
        {
            if (next.Kind != BusEventKind.Byte || next.Traits != traits)
                break;

            busy += BusyTime(next.Time - lastStart, lastTicks);
            lastStart = next.Time;
            lastTicks = next.End - next.Time;
            count++;
        }

        NotePace(events[..count]);
        _lastByteStart = lastStart;
        _lastByteTicks = lastTicks;
        BusyTicks += busy;
        Bytes += count;
        _transfer.AddFurtherData(count);
        sink.AcceptData(events[..count]);
        return count;
    }

    // A few bytes stand for their stretch: enough to even out the sampling, at no cost per byte.
    private void NotePace(ReadOnlySpan<BusEvent> stretch)
    {
        for (var at = 0; at < stretch.Length; at += BytesPerPaceSample)
        {
            var previousStart = at > 0 ? stretch[at - 1].Time : _lastByteStart;
            _paces.Add(PaceOf(stretch[at], previousStart), Math.Min(BytesPerPaceSample, stretch.Length - at));
        }
    }

    private long PaceOf(in BusEvent word, long previousStart) =>
        _isParallel ? word.Time - previousStart : word.End - word.Time;

    private void TakeForeignByte(in BusEvent next)
    {
        _transfer.Length++;
        _transfer.LastForeignByte = next.Value;
        _switch.TakeByte(next.Value);
    }

    private void TakeByte(in BusEvent next)
    {
        if (next.Is(BusTraits.Chatter))
        {
            CutTransfer();
            return;
        }

        CountByte(next);
        if (next.Is(BusTraits.Read))
        {
            Send(IsData(next) ? TransactionKind.DataRead : TransactionKind.StatusRead, next);
            return;
        }

        if (next.Is(BusTraits.Nack | BusTraits.Unsteady))
        {
            NoteFault(next);
            var displayIsNotListening = acknowledges && _transfer.AddressNack;
            if (displayIsNotListening && !sink.InReset)
                return;
        }

        if (_expectsControl)
            TakeControl(next);
        else
            TakeCommandOrData(next);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountByte(in BusEvent next)
    {
        _transfer.Length++;
        Bytes++;
        if (_lastByteTicks >= 0)
        {
            BusyTicks += BusyTime(next.Time - _lastByteStart, _lastByteTicks);
            _paces.Add(PaceOf(next, _lastByteStart), bytes: 1);
        }

        _lastByteStart = next.Time;
        _lastByteTicks = next.End - next.Time;
    }

    private void NoteFault(in BusEvent next)
    {
        if (next.Is(BusTraits.Unsteady))
            sink.Notice(next);
        else
            _transfer.NackedBytes++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeControl(in BusEvent next)
    {
        _control = next.Value;
        _transfer.FirstControl ??= _control;
        if (IsOddControl(_control))
            _transfer.InvalidControlByte ??= _control;
        _expectsControl = false;
        Send(TransactionKind.Control, next);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeCommandOrData(in BusEvent next)
    {
        var isData = IsData(next);
        if (isData)
            _transfer.AddData(next.Value);
        else
            _transfer.AddCommand();
        _expectsControl = (_control & CoBit) != 0;
        Send(isData ? TransactionKind.Data : TransactionKind.Command, next);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsData(in BusEvent next) => _isI2c ? (_control & DcBit) != 0 : next.Is(BusTraits.Data);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Send(TransactionKind kind, in BusEvent next) =>
        sink.Accept(new Transaction(kind, next.Time, next.End, next.Value));

    private void FollowFraming(in BusEvent next)
    {
        if (next.Is(BusTraits.Chatter))
        {
            CutTransfer();
            return;
        }

        if (next.Is(BusTraits.Repaired) && next.Kind != BusEventKind.Glitch)
            sink.Notice(next);
        switch (next.Kind)
        {
            case BusEventKind.Start or BusEventKind.RepeatedStart or BusEventKind.Select:
                EndTransfer();
                _transfer.Begin(next.Time, isOwn: !_isI2c, isCut: next.Is(BusTraits.Cut));
                _isOpen = true;
                break;
            case BusEventKind.Stop or BusEventKind.Deselect:
                EndTransfer();
                break;
            case BusEventKind.Address:
                TakeAddress(next);
                break;
            case BusEventKind.Gap:
                TakeGap(next);
                break;
            case BusEventKind.PartialByte when !_transfer.IsOwn:
                break;
            default:
                sink.Notice(next);
                break;
        }
    }

    private void TakeAddress(in BusEvent address)
    {
        _transfer.Address = address.Value;
        _transfer.IsOwn = wiring.IsAddressedBy(address) && _switch.ReachesDisplay;
        _switch.TakeAddress(address.Value, address.Traits);
        _transfer.IsRead = address.Is(BusTraits.Read);
        _transfer.AddressNack = address.Is(BusTraits.Nack);
        _expectsControl = true;
    }

    /// <summary>Passes the gap on as <see cref="BusTraits.Cut"/> if the display's bytes were flowing into it.</summary>
    private void TakeGap(in BusEvent gap)
    {
        var traits = HasRecentByte(gap.Time) ? BusTraits.Cut : BusTraits.None;
        CutTransfer();
        sink.Notice(gap with { Traits = traits });
    }

    private bool HasRecentByte(long now) => Bytes > 0 && now - LastByteEnd <= LongestGapInBytes * _lastByteTicks;

    private void CutTransfer()
    {
        _transfer.IsCut = true;
        EndTransfer();
    }

    private void EndTransfer()
    {
        if (_isOpen)
            TransferEnded?.Invoke(_transfer);
        _isOpen = false;
    }
}
