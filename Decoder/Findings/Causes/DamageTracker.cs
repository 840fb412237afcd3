using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>
/// Works out how long a fault in the bytes, such as a glitch, can have consequences. That period is its <see
/// cref="Reach"/>: later findings within it are blamed on the fault. It lasts to the end of the transfer, and then for
/// the few commands that the chip may misread before it is back in step.
/// </summary>
internal sealed class DamageTracker(RuleContext context)
{
    // Even a driver in a scripting language sends its next byte sooner.
    public const double LongestGapNanoseconds = 20e6;

    // A lost argument swallows the next opcode, whose own arguments then run as commands. Four covers the usual ones.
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

    public void TrackFault(Occurrence occurrence)
    {
        var fault = occurrence.Origin.Period;

        // On a parallel bus each byte stands alone.
        if (_bus != BusKind.I2c && !_bus.IsSpi())
        {
            _lingering.Add(occurrence);
            Linger(fault.To);
            return;
        }

        _inTransfer[occurrence] = fault;
        occurrence.Reach = occurrence.Reach with { Period = occurrence.Reach.Period with { To = long.MaxValue } };
    }

    private void OnTransfer(Transfer transfer)
    {
        // A false STOP cuts an I2C transfer in two, so the damage goes on into the next one.
        if (_awaitsNextTransfer && _lingering.Count > 0)
            ExtendUnlessPaused(transfer.Time, transfer.Time);
        _awaitsNextTransfer = false;
        if (_inTransfer.Count == 0)
            return;

        var end = Math.Max(context.Transactions.LastByteEnd, _inTransfer.Values.Max(fault => fault.To));
        _lingering.Clear();
        foreach (var (occurrence, fault) in _inTransfer)
            SetReachAtTransferEnd(occurrence, fault, transfer, end);
        _inTransfer.Clear();
        _awaitsNextTransfer = _bus == BusKind.I2c;
        Linger(end);
    }

    private void SetReachAtTransferEnd(Occurrence occurrence, TickRange fault, Transfer transfer, long end)
    {
        // The log folds all occurrences beyond its limit into the last one, which then spans many transfers.
        var fellBetweenTransfers = !occurrence.StandsForSeveral && fault.To < transfer.Time;
        if (fellBetweenTransfers)
        {
            occurrence.Reach = occurrence.Reach with { Period = fault };
            return;
        }

        var wholeTransfer = new TickRange(Math.Min(fault.From, transfer.Time), end);
        var damaged = occurrence.Kind.AffectsOnlyLaterBytes ? fault with { To = end } : wholeTransfer;
        var symptoms = occurrence.Reach.Symptoms;
        if (HoldsOnlyPixels(transfer) && !occurrence.StandsForSeveral)
            symptoms &= ~(Symptoms.OddCommands | Symptoms.State);

        // This fault may itself be caused by an earlier one anywhere in its transfer.
        occurrence.Origin = new Origin(wholeTransfer);
        occurrence.Reach = new Reach(damaged, symptoms);
        _lingering.Add(occurrence);
    }

    private bool HoldsOnlyPixels(Transfer transfer)
    {
        var controlBytes = _bus == BusKind.I2c ? 1 : 0;
        var isFramedAsMeant = transfer.InvalidControlByte is null;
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
        ExtendUnlessPaused(command.Time, command.End);
        _commandsLeft--;
        if (_commandsLeft == 0)
            _lingering.Clear();
    }

    private void OnWrite(WriteRun run)
    {
        if (_lingering.Count == 0 || run.Time <= _reachedUntil)
            return;
        ExtendUnlessPaused(run.Time, run.Time);
        _lingering.Clear();
    }

    private void ExtendUnlessPaused(long start, long end)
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
