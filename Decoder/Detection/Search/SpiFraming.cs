using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Cuts the latching edges of an SPI clock into words, for one choice of CS# and of the first bit. It also counts what
/// the search needs to know: which channels move inside words, and how many transfers end in mid-word.
/// </summary>
internal sealed class SpiFraming
{
    // A peripheral that shifts bytes pads nine-bit words to this.
    private const int ByteBits = 8;

    private readonly Latches _latches;
    private readonly int _wordBits;
    private readonly List<int> _starts = [];
    private readonly int[] _wordsMovedIn = new int[Limits.Lanes];
    private ulong _everHigh;
    private ulong _everLow;
    private int _leftOverCounts;

    /// <param name="latches">The clock.</param>
    /// <param name="wiring">The bus, its select, and the bits to skip at the start.</param>
    /// <param name="maxWords">Where to stop.</param>
    public SpiFraming(Latches latches, Wiring wiring, int maxWords = int.MaxValue)
    {
        _latches = latches;
        _wordBits = WordBits(wiring.Bus);
        Wiring = wiring;
        var select = wiring.Mask(PinRole.Cs);
        var bits = -wiring.SkippedBits;
        var wordsBefore = 0;
        var gapLine = latches.GapLine;
        var isUnaligned = false;
        var moved = 0UL;
        var moves = latches.Moved;
        var levels = latches.Levels;
        for (var at = 0; at < latches.Count && _starts.Count < maxWords; at++)
        {
            if ((moves[at] & select) != 0)
            {
                EndTransfer(_starts.Count - wordsBefore, bits);
                wordsBefore = _starts.Count;
                bits = 0;
            }

            // After a gap, the words begin again at the next selection or pause of the clock.
            isUnaligned =
                (moves[at] & gapLine) != 0 || (isUnaligned && (moves[at] & select) == 0 && !latches.FollowsPause(at));
            if (isUnaligned)
                bits = 0;
            if (isUnaligned || (levels[at] & select) != 0)
                continue;
            moved = bits <= 0 ? 0 : moved | moves[at];
            if (++bits < _wordBits)
                continue;
            AddWord(at, moved);
            bits = 0;
        }
    }

    public Wiring Wiring { get; }

    public int Words => _starts.Count;

    public int WholeTransfers { get; private set; }

    public int BrokenTransfers { get; private set; }

    /// <summary>The words of the shortest whole transfer.</summary>
    public int ShortestTransfer { get; private set; } = int.MaxValue;

    /// <summary>
    /// A fault of the firmware breaks transfers at one bit, whereas a wrong select breaks them anywhere.
    /// </summary>
    public bool BreaksAlike => int.IsPow2(_leftOverCounts);

    public static int WordBits(BusKind bus) => bus == BusKind.Spi3 ? 9 : 8;

    /// <summary>In how many words a channel moves between the first bit and the last.</summary>
    public int WordsMovedIn(int channel) => _wordsMovedIn[channel];

    public bool TakesBothLevels(int channel) => (_everHigh & _everLow).Has(channel);

    /// <summary>The words on a data channel. On four wires they are all commands, until <see cref="SortBy"/>.</summary>
    public void Assemble(int channel, Span<Word> words, Pauses pauses)
    {
        var bits = _latches.BitsOf(channel);
        var times = _latches.Times;
        for (var i = 0; i < _starts.Count; i++)
        {
            var first = _starts[i];
            var value = Latches.Word(bits, first, _wordBits);
            var gap = i == 0 ? long.MaxValue : times[first] - times[_starts[i - 1]];
            var marks = pauses.Mark(gap, times[first + _wordBits - 1] - times[first]);
            words[i] = new Word((byte)value, IsData: value > byte.MaxValue, marks);
        }
    }

    /// <summary>Makes data of the words at whose last bit a channel is high.</summary>
    public void SortBy(int? dc, Span<Word> words)
    {
        var mask = dc is { } channel ? 1UL << channel : 0;
        var levels = _latches.Levels;
        for (var i = 0; i < _starts.Count; i++)
            words[i] = words[i] with { IsData = (levels[_starts[i] + _wordBits - 1] & mask) != 0 };
    }

    private void AddWord(int lastLatch, ulong movedInside)
    {
        _starts.Add(lastLatch - _wordBits + 1);
        (movedInside & ~(1UL << _latches.Clock)).CountInto(_wordsMovedIn);
        _everHigh |= _latches.Levels[lastLatch];
        _everLow |= ~_latches.Levels[lastLatch];
    }

    private void EndTransfer(int words, int leftOver)
    {
        var isPadded = _wordBits > ByteBits && words > 0 && (words + leftOver) % ByteBits == 0;
        if (leftOver > 0 && !isPadded)
        {
            BrokenTransfers++;
            _leftOverCounts |= 1 << leftOver;
        }
        else if (words > 0)
        {
            WholeTransfers++;
            ShortestTransfer = Math.Min(ShortestTransfer, words);
        }
    }
}
