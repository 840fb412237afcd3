using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>
/// Works out how long a fault in the bytes can have consequences, and widens the <see cref="Reach"/> of its finding to
/// that. The damage lasts to the end of the transfer, and then for the few commands that the chip may misread before it
/// is back in step.
/// </summary>
internal sealed class DamageTracker(RuleContext context)
{
    // Even a driver in a scripting language sends its next byte sooner.
    public const double LongestGapNanoseconds = 20e6;

    // A lost argument swallows the next opcode, whose own arguments then run as commands.
    private const int CommandsOutOfStep = 4;

    private readonly BusKind _bus = context.Detected.Wiring!.Bus;
    private readonly long _longestGap = context.Capture.Time.Ticks(LongestGapNanoseconds);
    private readonly Dictionary<Occurrence, TickRange> _inTransfer = [];
    private readonly HashSet<Occurrence> _lingering = [];
    private long _reachedUntil;
    private int _commandsLeft;
    private bool _awaitsNextTransfer;

    public void Attach()
    {
        context.Transactions.TransferEnded += OnTransfer;
        context.Controller.CommandArriving += OnCommand;
        context.Controller.WriteArriving += OnWrite;
    }

    public void Follow(Occurrence occurrence)
    {
        var seen = occurrence.Origin.Period;

        // On a parallel bus each byte stands alone.
        if (_bus != BusKind.I2c && !_bus.IsSpi())
        {
            _lingering.Add(occurrence);
            Linger(seen.To);
            return;
        }

        _inTransfer[occurrence] = seen;
        occurrence.Reach = occurrence.Reach with { Period = occurrence.Reach.Period with { To = long.MaxValue } };
    }

    private void OnTransfer(Transfer transfer)
    {
        // A false STOP cuts an I2C transfer in two, so the damage goes on into the next one.
        if (_awaitsNextTransfer && _lingering.Count > 0)
            ExtendTo(transfer.Time, transfer.Time);
        _awaitsNextTransfer = false;
        if (_inTransfer.Count == 0)
            return;

        var end = Math.Max(context.Transactions.LastByteEnd, _inTransfer.Values.Max(seen => seen.To));
        _lingering.Clear();
        foreach (var (occurrence, seen) in _inTransfer)
            Close(occurrence, seen, transfer, end);
        _inTransfer.Clear();
        _awaitsNextTransfer = _bus == BusKind.I2c;
        Linger(end);
    }

    private void Close(Occurrence occurrence, TickRange seen, Transfer transfer, long end)
    {
        var fellBetweenTransfers = !occurrence.IsMerged && seen.To < transfer.Time;
        if (fellBetweenTransfers)
        {
            occurrence.Reach = occurrence.Reach with { Period = seen };
            return;
        }

        var whole = new TickRange(Math.Min(seen.From, transfer.Time), end);
        var spoiled = occurrence.Kind.AffectsOnlyLaterBytes ? seen with { To = end } : whole;
        var symptoms = occurrence.Reach.Symptoms;
        if (HoldsOnlyPixels(transfer) && !occurrence.IsMerged)
            symptoms &= ~(Symptoms.OddCommands | Symptoms.State);
        occurrence.Origin = new Origin(whole);
        occurrence.Reach = new Reach(spoiled, symptoms);
        _lingering.Add(occurrence);
    }

    private bool HoldsOnlyPixels(Transfer transfer)
    {
        var controlBytes = _bus == BusKind.I2c ? 1 : 0;
        var isFramedAsMeant = transfer.OddControl is null;
        return isFramedAsMeant && transfer.DataBytes > 0 && transfer.Length <= transfer.DataBytes + controlBytes;
    }

    private void Linger(long from)
    {
        _reachedUntil = from;
        _commandsLeft = CommandsOutOfStep;
    }

    private void OnCommand(Command command)
    {
        if (_lingering.Count == 0)
            return;
        ExtendTo(command.Time, command.End);
        _commandsLeft--;
        if (_commandsLeft == 0)
            _lingering.Clear();
    }

    private void OnWrite(WriteRun run)
    {
        if (_lingering.Count == 0 || run.Time <= _reachedUntil)
            return;
        ExtendTo(run.Time, run.Time);
        _lingering.Clear();
    }

    private void ExtendTo(long start, long end)
    {
        if (start - _reachedUntil > _longestGap)
            _lingering.Clear();
        _reachedUntil = Math.Max(_reachedUntil, end);
        foreach (var occurrence in _lingering)
        {
            occurrence.Reach = occurrence.Reach with
            {
                Period = occurrence.Reach.Period.With(TickRange.At(_reachedUntil)),
            };
        }
    }
}
