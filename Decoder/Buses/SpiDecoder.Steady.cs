using System.Runtime.CompilerServices;
using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

// The short cut through a selection. SteadyClock says when it applies.
internal sealed partial class SpiDecoder
{
    private readonly SteadyClock _steady = new(
        clockLine: wiring.Mask(PinRole.Sclk),
        dataLine: wiring.Mask(PinRole.Sdin),
        otherLines: wiring.ChannelsExcept(PinRole.Sclk, PinRole.Sdin),
        meters[Symbol.tcycle],
        meters[Symbol.tCLKL],
        meters[Symbol.tCLKH],
        wiring.GlitchBelow
    );

    /// <summary>
    /// The short cut goes on from a whole clock pulse of this selection, with SDIN unmoved since. It neither skips
    /// bits nor times the data width.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanTakeShortCut() =>
        _dataSampled != Never
        && _bitCount >= 0
        && _isSelected
        && _sclkFall != Never
        && _sclkRise > _sclkFall
        && !_timesDataWidth;

    /// <summary>Takes cycles for as long as they are steady, and returns the index of the next edge.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int TakeSteadyWords(ReadOnlySpan<Edge> edges, int at, ulong levels)
    {
        var clock = _steady;
        clock.Begin(at, levels, _sclkRise, _sclkFall);
        do
        {
            TakeRepeatedBits(clock, edges);
        } while (TakeChangedBit(clock, edges));

        clock.End();
        _sclkRise = clock.Rise;
        _sclkFall = clock.Fall;
        _dataSampled = clock.Rise;
        return clock.At;
    }

    /// <summary>Takes the cycles in which SDIN stays as it is, at most a word at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeRepeatedBits(SteadyClock clock, ReadOnlySpan<Edge> edges)
    {
        do
        {
            var firstRiseAt = clock.At + 1;
            var count = clock.TakePlain(edges, most: _wordBits - _bitCount);
            if (count == 0)
                return;

            if (_bitCount == 0)
                _wordStart = edges[firstRiseAt].Time;
            ShiftIn(clock, count);
        } while (_bitCount == 0);
    }

    /// <summary>Takes one cycle in which SDIN moves, if that is what comes next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TakeChangedBit(SteadyClock clock, ReadOnlySpan<Edge> edges)
    {
        var riseBefore = clock.Rise;
        if (!clock.TakeChange(edges))
            return false;

        _dataChange = clock.LastChange;
        _dataHold.Add(riseBefore, clock.FirstChange);
        _dataSetup.Add(clock.LastChange, clock.Rise);
        _shiftEdge.Add(clock.LastChange, riseBefore, clock.Fall, clock.Rise);

        if (_bitCount == 0)
            _wordStart = clock.Rise;
        ShiftIn(clock, count: 1);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ShiftIn(SteadyClock clock, int count)
    {
        _shift = Branchless.ShiftIn(_shift, clock.Bit, count);
        _bitCount += count;
        if (_bitCount >= _wordBits)
            EmitWord(clock.Rise, clock.Levels);
    }
}
