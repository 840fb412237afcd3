using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>Addresses and acknowledges.</summary>
internal sealed class I2cRules : Rule
{
    // Longer than any clock stretching, or an interrupt in a bit-banged transfer.
    private const double StuckNanoseconds = 10e6;

    private const int AddressCount = 128;

    private static readonly FindingKind AddressNack = new(
        "address-not-acknowledged",
        Symptoms.Framing | Symptoms.NoTraffic
    );
    private static readonly FindingKind SetupRefused = new("setup-not-acknowledged", Symptoms.Framing);
    private static readonly FindingKind DataRefused = new("data-not-acknowledged", Symptoms.Framing);
    private static readonly FindingKind BusStuck = new("bus-stuck-low");
    private static readonly FindingKind SecondDisplay = new("second-display");

    private readonly Tally[] _refused = new Tally[AddressCount];
    private Tally _refusedWithPayload;
    private long _accepted;
    private Tally _refusedBeforeFirst;
    private long _lastTransfer = TimeBase.Never;

    public I2cRules(RuleContext context)
        : base(context)
    {
        context.Transactions.TransferEnded += OnTransfer;
        Controller.WriteArriving += OnWrite;
    }

    public static FindingKind[] Kinds => [AddressNack, SetupRefused, DataRefused, BusStuck, SecondDisplay];

    private int Address => Wiring.Address;

    /// <summary>The address that the same display has with its SA0 pin at the other level.</summary>
    private int OtherAddress => Address ^ 1;

    public override void Finish(CaptureExtent extent)
    {
        if (_accepted == 0)
            ReportNoAnswer();
        else
            CheckNackedInit();
        CheckStuckBus(extent);
    }

    private void CheckStuckBus(CaptureExtent extent)
    {
        var transactions = Context.Transactions;
        var lastByte = transactions.Bytes > 0 ? transactions.LastByteEnd : TimeBase.Never;
        var quietSince = Math.Max(Math.Max(_lastTransfer, extent.Start), lastByte);
        var quietFor = extent.Last.Time - quietSince;
        var dataIsLow = (extent.Last.Levels & Wiring.Mask(PinRole.Sda)) == 0;
        var clockIsHigh = (extent.Last.Levels & Wiring.Mask(PinRole.Scl)) != 0;
        if (Controller.IsUnpowered || !dataIsLow || !clockIsHigh || Time.Nanoseconds(quietFor) <= StuckNanoseconds)
            return;
        Log.Add(BusStuck, Severity.Warning, quietSince)
            ?.Explain(
                $"SDA is still low {Time.Duration(quietFor)} after the last byte. "
                    + "No START is possible, so the picture freezes.",
                "Clock SCL up to nine times until SDA is released, then send a STOP."
            );
    }

    private void ReportNoAnswer()
    {
        if (!_refusedWithPayload.IsEmpty)
        {
            Log.Add(AddressNack, Severity.Warning, _refusedWithPayload)
                ?.Explain(
                    $"0x{Address:X2} is never acknowledged, but the host carries on. The display is blank if the "
                        + "address is wrong; if only its acknowledge is unconnected, it draws the picture shown here.",
                    $"{I2cAdvice.Checklist(Address)} On a bare module, join D2 (SDAOUT) to D1 (SDAIN)."
                );
            return;
        }

        int[] meantForDisplay = [Address, OtherAddress, .. I2cAdvice.MisshiftedAddresses];
        var tried = meantForDisplay.MaxBy(address => _refused[address].Count);
        if (_refused[tried].IsEmpty)
            return;
        var refused = Enumerable.Range(0, AddressCount).Where(address => !_refused[address].IsEmpty).ToList();
        var others = refused.Count > 1 ? $" The host tries {I2cAdvice.List(refused)} in vain." : "";
        var first = TickRange.At(_refused[tried].First);
        var reach = new Reach(first, Symptoms.NoTraffic);
        Log.Add(AddressNack, Severity.Error, first.From, new Origin(first), reach, _refused[tried].Count)
            ?.Explain(
                $"Nothing acknowledges 0x{tried:X2} ({tried << 1:X2} on the wire), so the display stays blank.{others}",
                I2cAdvice.Checklist(tried)
            );
    }

    private void CheckNackedInit()
    {
        var refused = _refusedBeforeFirst;
        _refusedBeforeFirst = default;
        if (refused.IsEmpty || IsKnown(Register.Power))
            return;
        var first = TickRange.At(refused.First);
        var reach = new Reach(first, Symptoms.State);
        Log.Add(SetupRefused, Severity.Warning, refused.First, new Origin(first), reach, refused.Count)
            ?.Explain(
                "The display refuses the first transfers and accepts later ones, but no set-up follows. "
                    + "From a cold start it stays blank.",
                "Wait until the display acknowledges, then send the whole set-up."
            );
    }

    private void OnWrite(WriteRun run)
    {
        if (!_refusedBeforeFirst.IsEmpty && _accepted > 0 && run.HasLitPixels)
            CheckNackedInit();
    }

    private void OnTransfer(Transfer transfer)
    {
        _lastTransfer = transfer.Time;
        if (transfer.Address < 0)
            return;
        if (transfer.AddressNack)
            _refused[transfer.Address].Add(transfer.Time);
        if (!transfer.IsOwn)
            CheckSecondDisplay(transfer);
        else if (!transfer.IsRead)
            NoteAcknowledges(transfer);
    }

    private void CheckSecondDisplay(Transfer transfer)
    {
        var isAnswered = transfer.Length > 1 && !transfer.AddressNack;
        if (transfer.Address != OtherAddress || !isAnswered || !Detected.IsDisplay)
            return;
        Log.Add(SecondDisplay, Severity.Note, transfer.Time)
            ?.Explain(
                $"There is traffic for 0x{OtherAddress:X2} too. The picture and the log are those of the "
                    + "first display.",
                $"Use {OptionText.PlaceOnI2c(Wiring with { Address = OtherAddress })} to see it."
            );
    }

    private void NoteAcknowledges(Transfer write)
    {
        // A chip in reset or without VDD answers nothing, and that has a finding of its own.
        var isRefused = write.AddressNack || write.NackedBytes > 0;
        if (_accepted > 0 && isRefused && !Controller.InReset)
        {
            var what = write.AddressNack ? "its address" : "in the middle of a transfer";
            Log.Add(DataRefused, Severity.Warning, write.Time)
                ?.Explain(
                    $"The display stops acknowledging {what}. Bytes are lost, so parts of the picture go stale.",
                    "Strengthen the pull-ups or slow the clock, and check the supply."
                );
        }

        if (!write.AddressNack)
        {
            _accepted++;
            return;
        }

        if (_accepted == 0 && !Controller.InReset)
            _refusedBeforeFirst.Add(write.Time);
        if (write.Length > 0)
            _refusedWithPayload.Add(write.Time);
    }
}
