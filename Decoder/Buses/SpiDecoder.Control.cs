using System.Runtime.CompilerServices;
using OledTrace.Basics;

namespace OledTrace.Buses;

// CS# and D/C#.
internal sealed partial class SpiDecoder
{
    // Within one sample, D/C# and CS# are taken to open a byte before its clock and to close it after.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ControlChanged(Edge edge, ulong changed)
    {
        var rose = changed & edge.Levels;
        var fell = changed & ~edge.Levels;
        if ((fell & _cs) != 0)
            Select(edge.Time);

        if ((changed & _sclk) != 0 && _isSelected && !IsClockParking(rose))
        {
            var levelsWithOldDc = edge.Levels ^ (changed & _dc);
            ClockChanged(edge.Time, levelsWithOldDc);
        }
        else if ((rose & _sclk) != 0)
        {
            Clocks.Ignored += _isSelected ? 1 : 0;
            _deselectedClocks += _isSelected ? 0 : 1;
        }

        if ((changed & _dc) != 0)
            DcChanged(edge.Time);
        if ((rose & _cs) != 0)
            Deselect(edge.Time);
    }

    /// <summary>A clock that rises along with CS# is only going back to idle, unless that completes a word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsClockParking(ulong rose) => (rose & _cs) != 0 && (rose & _sclk) != 0 && _bitCount != _wordBits - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DcChanged(long time)
    {
        if (_dcSampled != Never)
            _dcHold.Add(_dcSampled, time);
        _dcChange = time;
        _dcSampled = Never;
        if (_cs == 0)
            _shiftEdge.EndTransfer(IsJudgedSince(_wordStart));

        // D/C# moves between words.
        if (IsUnaligned)
            _bitCount = 0;
    }

    private void Select(long time)
    {
        var hasLostBits = _wasDeselectedInWord || _deselectedClocks > 0;
        if (hasLostBits && _csRise != Never && time - _csRise < _glitchBelow.High)
            EmitGlitch(PinRole.Cs, _csRise, time);

        BookDeselectedClocks();
        _isSelected = true;
        _wordsInSelection = 0;
        _csFall = time;
        _sclkRise = Never;
        _sclkFall = Never;
        Emit(BusEventKind.Select, time, time);
    }

    private void Deselect(long time)
    {
        if (_sclkRise != Never)
            _selectHold.Add(_sclkRise, time);

        _shiftEdge.EndTransfer(IsJudgedSince(_wordStart));
        var breaksWord = _bitCount > 0 && !EndsInPadding();

        // After a whole word, only its own last pulse can be held.
        ReleaseShortPulses(areGlitches: breaksWord || !IsWordOfShortPulses());

        // A clock that only settles at its idle level while the chip is selected costs no byte.
        var isSettling = _wordsInSelection == 0 && _bitCount == 1;
        if (breaksWord)
            BookPartialByte(_wordStart, time, _bitCount, _selectionIsCut, isHarmless: isSettling);
        else if (_bitCount > 0)
            BookDisplay(_wordStart, _bitCount);

        _isSelected = false;
        _selectionIsCut = false;
        _isAlignedBySkipping = false;
        _csRise = time;
        _wasDeselectedInWord = _bitCount > 0;
        _bitCount = 0;
        Emit(BusEventKind.Deselect, time, time);
    }

    /// <summary>Whole bytes between two selections are taken for another device's.</summary>
    private void BookDeselectedClocks()
    {
        var leftOver = _deselectedClocks % _wordBits == 0 ? 0 : _deselectedClocks % ByteBits;
        Clocks.Other += _deselectedClocks - leftOver;
        Clocks.Ignored += leftOver;
        _deselectedClocks = 0;
    }

    /// <summary>A byte-wide SPI peripheral pads 9-bit words to whole bytes.</summary>
    private bool EndsInPadding()
    {
        var clocks = (_wordsInSelection * ThreeWireBits) + _bitCount;
        return IsThreeWire && _wordsInSelection > 0 && clocks % ByteBits == 0;
    }
}
