using System.Runtime.CompilerServices;
using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

/// <summary>
/// 3- and 4-wire SPI, sampled on the rising clock edge at either idle level. Without CS#, the chip counts as selected.
/// </summary>
internal sealed partial class SpiDecoder(Wiring wiring, MeterBank meters) : BusDecoder(wiring, meters)
{
    private const int ByteBits = 8;

    // 3-wire SPI sends D/C# as one more bit before each byte.
    private const int ThreeWireBits = ByteBits + 1;
    private const int ThreeWireDcBit = 1 << ByteBits;

    // The shorter phase of a clock is at least a quarter of its cycle.
    private const int ShortPulsesPerFastCycle = 4;

    // Far longer than an interrupt holds up a word.
    private const int WordsOfSilence = 100;

    // The bit count after a gap, from which it never comes up to a word.
    private const int Unaligned = int.MinValue;

    private readonly ulong _sclk = wiring.Mask(PinRole.Sclk);
    private readonly ulong _sdin = wiring.Mask(PinRole.Sdin);
    private readonly int _sdinChannel = wiring[PinRole.Sdin] ?? 0;
    private readonly ulong _dc = wiring.Mask(PinRole.Dc);
    private readonly ulong _cs = wiring.Mask(PinRole.Cs);
    private readonly int _wordBits = wiring.Bus == BusKind.Spi3 ? ThreeWireBits : ByteBits;
    private readonly GlitchLimits _glitchBelow = wiring.GlitchBelow;

    private readonly IntervalMeter _cycle = meters[Symbol.tcycle];
    private readonly IntervalMeter _low = meters[Symbol.tCLKL];
    private readonly IntervalMeter _high = meters[Symbol.tCLKH];
    private readonly IntervalMeter _dataSetup = meters[Symbol.tDSW];
    private readonly IntervalMeter _dataHold = meters[Symbol.tDHW];
    private readonly IntervalMeter _dataWidth = meters[Symbol.tDW];
    private readonly bool _timesDataWidth = meters.Has(Symbol.tDW);
    private readonly IntervalMeter _dcSetup = meters[Symbol.tAS];
    private readonly IntervalMeter _dcHold = meters[Symbol.tAH];
    private readonly IntervalMeter _selectSetup = meters[Symbol.tCSS];
    private readonly IntervalMeter _selectHold = meters[Symbol.tCSH];

    private readonly ShiftEdgeMeter _shiftEdge = meters.ShiftEdge;

    private bool _isSelected;
    private bool _selectionIsCut;
    private bool _wasDeselectedInWord;
    private bool _isAlignedBySkipping = wiring.SkippedBits > 0;
    private long _wordsInSelection;
    private long _deselectedClocks;

    // The word so far. The count is negative while the rest of a word from before the capture goes by.
    private int _bitCount = -wiring.SkippedBits;
    private int _shift;
    private long _wordStart;

    // After a gap inside a selection, a pause of the clock longer than this shows where a word begins.
    private long _lastWordTicks;
    private long _gapEnd;

    // The latest time of each. A fall of CS# forgets the clock's edges.
    private long _sclkRise = Never;
    private long _sclkFall = Never;
    private long _csFall = Never;
    private long _csRise = Never;
    private long _dataChange = Never;
    private long _dcChange = Never;

    // The latest clock edge that sampled each line, or Never if the line has moved since.
    private long _dataSampled = Never;
    private long _dcSampled = Never;

    private bool IsThreeWire => _wordBits == ThreeWireBits;

    private bool IsUnaligned => _bitCount < -_wordBits;

    protected override void Begin(long time)
    {
        _isSelected = (Levels & _cs) == 0;
        _selectionIsCut = _isSelected;
        _isAlignedBySkipping &= _isSelected;
        if (_isSelected && _cs != 0)
            Emit(BusEventKind.Select, time, time, traits: BusTraits.Cut);
        if (IsTriggered)
            TakeFirstBit(time);
    }

    protected override void CutShort(long time)
    {
        ReleaseShortPulses(areGlitches: _bitCount > 0 || !IsWordOfShortPulses());
        _shiftEdge.EndTransfer(IsJudgedSince(_wordStart));
        BookDeselectedClocks();

        // Without CS#, bits that are left over in a long silence mean that an earlier clock was lost or added.
        var isAbandoned = _cs == 0 && _lastWordTicks > 0 && (time - _sclkRise) / WordsOfSilence > _lastWordTicks;
        if (_bitCount > 0 && isAbandoned)
        {
            BookUndecoded(_wordStart, _sclkRise, _bitCount);
            _bitCount = 0;
        }

        DropOpenWord();
    }

    protected override void Restart(long time, bool followsGap)
    {
        _shiftEdge.EndTransfer(isJudged: false);
        DropOpenWord();
        Begin(time);
        _isAlignedBySkipping = false;
        _bitCount = followsGap && _isSelected ? Unaligned : 0;
        _gapEnd = time;
        _wordsInSelection = 0;
        _sclkRise = Never;
        _sclkFall = Never;
        _csFall = Never;
        _csRise = Never;
    }

    // The chip starts its word afresh, but the skipped bits already place the words of the first selection.
    protected override void ChipWoke()
    {
        if (_isAlignedBySkipping)
            return;
        DropOpenWord();
        _bitCount = 0;
    }

    protected override int Run(ReadOnlySpan<Edge> edges)
    {
        var levels = Levels;
        var sclk = _sclk;
        var sdin = _sdin;
        var controlLines = _dc | _cs;
        var sideLines = SideLines;
        var at = 0;
        for (; at < edges.Length; at++)
        {
            if ((levels & sclk) != 0 && CanTakeShortCut())
            {
                at = TakeSteadyWords(edges, at, levels);
                if (at > 0)
                    levels = edges[at - 1].Levels;
                if (at == edges.Length)
                    break;
            }

            var edge = edges[at];
            var changed = edge.Levels ^ levels;
            if ((changed & sideLines) != 0)
                break;

            levels = edge.Levels;
            if ((changed & sdin) != 0)
                DataChanged(edge.Time);
            if ((changed & controlLines) != 0)
                ControlChanged(edge, changed);
            else if ((changed & sclk) != 0 && _isSelected)
                ClockChanged(edge.Time, levels);
            else if ((changed & levels & sclk) != 0)
                _deselectedClocks++;
        }

        Levels = levels;
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DataChanged(long time)
    {
        if (_dataSampled != Never)
        {
            _dataHold.Add(_dataSampled, time);

            // A pulse this short around the latching edge may have flipped the bit.
            if (_dataChange != Never && time - _dataChange < _glitchBelow.High)
                HoldShortPulse(PinRole.Sdin, _dataChange, time);
            if (_timesDataWidth && _dataChange != Never)
                _dataWidth.Add(_dataChange, time);
        }

        _dataChange = time;
        _dataSampled = Never;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ClockChanged(long time, ulong levels)
    {
        if ((levels & _sclk) == 0)
            ClockFell(time);
        else
            ClockRose(time, levels);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ClockFell(long time)
    {
        if (_sclkFall != Never)
            _cycle.AddCycle(_sclkFall, time);
        if (_sclkRise != Never)
            MeasurePhase(_high, _sclkRise, time, _glitchBelow.High);
        _sclkFall = time;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ClockRose(long time, ulong levels)
    {
        if (_sclkFall != Never)
            MeasurePhase(_low, _sclkFall, time, _glitchBelow.Low);
        if (_sclkRise == Never && _csFall != Never)
            _selectSetup.Add(_csFall, time);
        if (_dataSampled == Never && _dataChange != Never)
            MeasureSetup(time);
        if (_bitCount <= 0)
            BeginWord(time);
        _sclkRise = time;
        _dataSampled = time;

        var bit = (int)(levels >> _sdinChannel) & 1;
        _shift = (_shift << 1) | bit;
        _bitCount++;
        if (_bitCount == _wordBits)
            EmitWord(time, levels);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasureSetup(long rise)
    {
        _dataSetup.Add(_dataChange, rise);
        if (_sclkRise != Never && _sclkFall != Never)
            _shiftEdge.Add(_dataChange, _sclkRise, _sclkFall, rise);
        else if (_sclkRise == Never && _csFall != Never && _dataChange >= _csFall)
            _shiftEdge.AddFirstBit(_dataChange, rise);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BeginWord(long time)
    {
        _wordStart = time;
        if (IsUnaligned && time - Math.Max(_sclkRise, _gapEnd) > _lastWordTicks)
            _bitCount = 0;
        if (_bitCount >= 0)
            return;
        Clocks.Ignored++;
        ReleaseShortPulses(areGlitches: false);
    }

    /// <summary>Gives up the bits of a word that a reset, chatter or an end of the recording has cut.</summary>
    private void DropOpenWord()
    {
        if (_bitCount <= 0)
            return;
        Clocks.Ignored += _bitCount;
        _bitCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasurePhase(IntervalMeter meter, long from, long to, long glitchBelow)
    {
        meter.Add(from, to);
        if (to - from < glitchBelow)
            HoldShortPulse(PinRole.Sclk, from, to);
    }

    private bool IsWordOfShortPulses() =>
        HeldShortPulses > 0 && _lastWordTicks <= (_wordBits - 1) * ShortPulsesPerFastCycle * LongestHeldPulse;

    /// <summary>Ends a word at its last rising edge, which is also where the chip samples D/C#.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void EmitWord(long time, ulong levels)
    {
        var isData = IsThreeWire ? (_shift & ThreeWireDcBit) != 0 : (levels & _dc) != 0;
        var traits = isData ? BusTraits.Data : BusTraits.None;
        if (_dcSampled == Never && _dcChange != Never)
        {
            _dcSetup.Add(_dcChange, time);
            if (_dcChange > _wordStart && IsJudgedSince(_wordStart))
                traits |= BusTraits.Unsteady;
        }

        _dcSampled = time;
        _bitCount = 0;
        _wordsInSelection++;
        _lastWordTicks = time - _wordStart;
        BookDisplay(_wordStart, _wordBits);
        if (HeldShortPulses > 0)
            ReleaseShortPulses(areGlitches: !IsWordOfShortPulses());
        Emit(BusEventKind.Byte, _wordStart, time, _shift, traits);
    }
}
