using System.Buffers;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Proposes the SPI wirings of one clock. For each channel that could be CS#, and for none, it cuts the clock into
/// words, and reads those with every likely data line and D/C#.
/// </summary>
internal sealed class SpiSearch(DetectionContext context, Latches latches) : IDisposable
{
    // CS# has at most 2 edges for 16 of the clock. The limit is looser, as noise adds some.
    private const int ClockEdgesPerSelectEdge = 3;

    // A wrong select breaks seven transfers in eight. Chatter at power-up breaks a few dozen.
    private const int TransfersOfChatter = 64;
    private const int BrokenPerWholeOfWrongSelect = 4;

    // D/C# is steady within words, but for those of chatter and of a boot loader.
    private const int WordsPerUnsteadyDc = 4;

    // A data line must move inside at least this many words, as it does for one page address.
    private const int WordsThatShowData = 2;

    // Keep two proposals, as an open probe may carry a copy of the data line.
    private const int KeptPerSelect = 2;

    // Only the init sequence shows that bits are sent in reverse order, so the first words are enough.
    private const int WordsTriedInReverse = 96;

    private readonly Word[] _words = ArrayPool<Word>.Shared.Rent((latches.Count / 8) + 1);
    private readonly List<int> _dataChannels = context.NonPeriodic.FindAll(channel => channel != latches.Clock);

    // A driver that draws pixel by pixel moves CS# and D/C# as regularly as any timer.
    private readonly List<int> _others = (
        context.NonPeriodic.Contains(latches.Clock) ? context.Active : context.NonPeriodic
    ).FindAll(channel => channel != latches.Clock);
    private readonly bool _clockRunsFree = !context.NonPeriodic.Contains(latches.Clock);
    private readonly List<Proposal> _proposals = [];

    /// <summary>Wirings whose select frames whole bytes, whatever they say.</summary>
    public List<Wiring> OtherDevices { get; } = [];

    // A proposal without D/C# and with invalid commands does not count, as it may be 3-wire SPI misread.
    private bool HasStrongProposal =>
        _proposals.Exists(proposal =>
            proposal.IsStrong && !(proposal.Wiring.LacksDc && proposal.Commands.InvalidWords > 0)
        );

    public List<Proposal> Propose()
    {
        foreach (var bus in (BusKind[])[BusKind.Spi4, BusKind.Spi3])
        {
            if (!context.Allows(bus) || HasStrongProposal)
                continue;
            var clocked = new Wiring(bus).With(PinRole.Sclk, latches.Clock);
            foreach (var select in _others.Where(MayBeSelect))
                Try(clocked.With(PinRole.Cs, select));

            // A clock that never rests gives words only together with a CS#.
            if (!_clockRunsFree)
                Try(clocked);
        }

        var mayLackDcBits = !HasStrongProposal && latches.IsRising && context.Allows(BusKind.Spi3);
        foreach (var select in mayLackDcBits ? _others.FindAll(MayBeSelect) : [])
            TryDcBitPerBuffer(select);
        return _proposals;
    }

    public void Dispose() => ArrayPool<Word>.Shared.Return(_words);

    private static bool BreaksAnywhere(SpiFraming framing) =>
        !framing.BreaksAlike
        && framing.BrokenTransfers > TransfersOfChatter + (BrokenPerWholeOfWrongSelect * framing.WholeTransfers);

    private bool MayBeSelect(int channel)
    {
        var edges = context.EdgesOn(channel);
        return edges * ClockEdgesPerSelectEdge <= context.EdgesOn(latches.Clock) && (edges > 1 || !_clockRunsFree);
    }

    private void Try(Wiring wiring)
    {
        List<Proposal> found = [];
        foreach (var framing in SpiAlignment.Framings(latches, wiring))
        {
            if (framing.Words == 0 || BreaksAnywhere(framing))
                continue;
            NoteOtherDevice(framing);
            foreach (var data in DataChannels(framing))
                Read(framing, data, found);
            if (found.Exists(proposal => proposal.IsStrong))
                break;
        }

        var best = found
            .Where(proposal => context.IsWorthDecoding(proposal.Commands))
            .OrderByDescending(proposal => proposal.Commands.Score)
            .DistinctBy(proposal => (proposal.Wiring[PinRole.Sdin], proposal.Wiring[PinRole.Dc]));
        _proposals.AddRange(best.Take(KeptPerSelect));
    }

    private IEnumerable<int> DataChannels(SpiFraming framing) =>
        _dataChannels.Where(channel =>
            channel != framing.Wiring[PinRole.Cs] && framing.WordsMovedIn(channel) >= WordsThatShowData
        );

    private List<int?> DcChannels(SpiFraming framing, int data)
    {
        bool IsSteady(int channel) => framing.WordsMovedIn(channel) * WordsPerUnsteadyDc <= framing.Words;
        var free = _others.Where(channel => channel != data && channel != framing.Wiring[PinRole.Cs]);
        List<int?> channels = [.. free.Where(channel => framing.TakesBothLevels(channel) && IsSteady(channel))];

        // If only pixels are sent, D/C# stays high, and any channel that stays high will do.
        channels.AddRange(context.Channels.Where(context.StaysHigh).Take(1).Select(channel => (int?)channel));
        channels.Add(null);
        return channels;
    }

    private void Read(SpiFraming framing, int data, List<Proposal> found)
    {
        var words = _words.AsSpan(0, framing.Words);
        var wiring = framing.Wiring.With(PinRole.Sdin, data);
        var fault = latches.IsRising ? null : new FallingEdge();
        framing.Assemble(data, words, new Pauses(context.Time));
        if (wiring.Bus == BusKind.Spi3)
        {
            found.Add(new Proposal(wiring, CommandStreamScore.Of(words)) { Fault = fault });
            return;
        }

        foreach (var dc in DcChannels(framing, data))
        {
            framing.SortBy(dc, words);
            var proposal = new Proposal(wiring.With(PinRole.Dc, dc), CommandStreamScore.Of(words)) { Fault = fault };
            found.Add(proposal.IsStrong || !latches.IsRising ? proposal : OrLowBitFirst(proposal, words));
        }
    }

    private static Proposal OrLowBitFirst(Proposal proposal, ReadOnlySpan<Word> words)
    {
        Span<Word> reversed = stackalloc Word[Math.Min(words.Length, WordsTriedInReverse)];
        for (var at = 0; at < reversed.Length; at++)
            reversed[at] = words[at] with { Value = Bits.Reversed(words[at].Value) };
        var mirror = new Proposal(proposal.Wiring, CommandStreamScore.Of(reversed)) { Fault = new LowBitFirst() };
        return mirror.IsStrong ? mirror : proposal;
    }

    private void TryDcBitPerBuffer(int select)
    {
        if (!DcBitPerBuffer.Fits(latches, select))
            return;
        var framed = new Wiring(BusKind.Spi3).With(PinRole.Sclk, latches.Clock).With(PinRole.Cs, select);
        foreach (var data in _others.Where(channel => channel != select))
        {
            var wiring = framed.With(PinRole.Sdin, data);
            var bytes = DcBitPerBuffer.Events(context, wiring).Where(next => next.Kind == BusEventKind.Byte);
            Word[] words = [.. bytes.Select(next => new Word(next.Value, next.Is(BusTraits.Data)))];
            var proposal = new Proposal(wiring, CommandStreamScore.Of(words)) { Fault = new DcBitPerBuffer() };
            if (context.IsWorthDecoding(proposal.Commands))
                _proposals.Add(proposal);
        }
    }

    private void NoteOtherDevice(SpiFraming framing)
    {
        var isFramed = framing.WholeTransfers > 2 * framing.BrokenTransfers;
        if (!isFramed || !latches.IsRising || framing.Wiring.SkippedBits > 0)
            return;
        foreach (var data in DataChannels(framing).OrderByDescending(framing.WordsMovedIn).Take(1))
            OtherDevices.Add(framing.Wiring.With(PinRole.Sdin, data));
    }
}
