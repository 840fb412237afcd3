using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Findings;

/// <summary>
/// Looks at the picture itself, for faults that break no rule of the bus: RAM that is never cleared, and pixels in the
/// wrong order. These are judgements, so none is more than a warning.
/// </summary>
internal sealed class PictureRules : Rule
{
    // At least this share of the glass must be unwritten. A few columns at the edge are a wrong offset instead.
    private const double ShareOfNoise = 0.05;

    // The driver has finished if it is silent for this many times its longest gap so far.
    private const int GapsOfRest = 4;

    // It has also finished if it has sent the drawn part this many times over.
    private const int TimesRedrawn = 3;

    // Checking the order is slow, so it is done at update 2, 8, 32 and so on.
    private const int CheckIntervalGrowth = 4;

    private static readonly FindingKind NeverCleared = new("ram-never-cleared", Symptoms.Scrambled);
    private static readonly FindingKind RowMajor = new("row-major-pixels", Symptoms.Scrambled);
    private static readonly FindingKind ReversedBits = new("reversed-pixel-bits", Symptoms.Scrambled);
    private static readonly FindingKind WrongStride = new("wrong-stride", Symptoms.Scrambled);
    private static readonly FindingKind WrongDirection = new("wrong-byte-direction", Symptoms.Scrambled);
    private static readonly FindingKind WrongNibbles = new("wrong-nibble-order", Symptoms.Scrambled);

    private long _lastWrite = TimeBase.Never;
    private long _longestGap;
    private long _nextCheck = 2;
    private long _bytesAtLastCheck;
    private bool _isMisordered;
    private bool _isCleared;

    // Before the driver has redrawn, a later clearing withdraws the finding: a restart may have cut the first frame.
    private bool _hasRedrawn;

    public PictureRules(RuleContext context)
        : base(context)
    {
        Controller.Written += run => OnWrite(run.Time, run.End);
        Controller.Drawn += (command, _) => OnWrite(command.Time, command.End);
        Controller.WasReset += _ => _isCleared &= !Controller.IsUnpowered;
        context.Updates.Completed += OnUpdate;
        Watch.DisplayGoingOff += CheckClearing;
    }

    public static FindingKind[] Kinds =>
        [NeverCleared, RowMajor, ReversedBits, WrongStride, WrongDirection, WrongNibbles];

    public override void Finish(CaptureExtent extent)
    {
        if (!extent.EndsInTransfer)
            CheckOrder(extent.Last.Time);
    }

    private static FindingKind KindOf(WrongPixelOrderKind misorder) =>
        misorder switch
        {
            WrongPixelOrderKind.RowMajor => RowMajor,
            WrongPixelOrderKind.ReversedBits => ReversedBits,
            WrongPixelOrderKind.WrongStride => WrongStride,
            WrongPixelOrderKind.NibbleOrder => WrongNibbles,
            _ => WrongDirection,
        };

    private void OnWrite(long time, long end)
    {
        if (_lastWrite != TimeBase.Never)
            _longestGap = Math.Max(_longestGap, time - _lastWrite);
        _lastWrite = end;
    }

    private void OnUpdate(long time)
    {
        if (Context.Updates.Updates < _nextCheck)
            return;
        _nextCheck *= CheckIntervalGrowth;
        CheckOrder(time);
    }

    private void CheckOrder(long now)
    {
        if (_isMisordered || Controller.PixelBytes == _bytesAtLastCheck || Registers.IsScrolling)
            return;
        _bytesAtLastCheck = Controller.PixelBytes;
        if (Controller.Ram.FindMisorder(Detected.Glass, now) is not { } misorder)
            return;
        _isMisordered = true;
        Log.Add(KindOf(misorder.Kind), Severity.Warning, _lastWrite, new Origin(TickRange.Always))
            ?.Explain(misorder.Evidence, misorder.Fix);
    }

    private void CheckClearing(long now)
    {
        if (!Controller.StartsFromReset || !Watch.HasPicture || !Watch.HasInitSequence || _isCleared)
            return;
        var picture = Controller.Ram.DrawGlass(Detected.Glass, now, tracksCells: false);
        var noise = picture.Count(Pixel.Unknown);
        _isCleared = noise == 0;
        if (_isCleared && !_hasRedrawn)
            Log.Withdraw(NeverCleared);

        var drawnBytes = Controller.Ram.BytesFor(picture.Pixels.Length - noise, 1);
        var silence = now - Math.Max(_lastWrite, Watch.SwitchedOnAt);
        var hasRested =
            Time.Nanoseconds(silence) >= StateCheck.VisibleNanoseconds && silence / GapsOfRest > _longestGap;
        var hasRedrawn = Controller.PixelBytes >= TimesRedrawn * Math.Max(1, drawnBytes);
        var isLeftSo = hasRedrawn || (hasRested && !Watch.CaptureEndsInTransfer);
        if (noise < ShareOfNoise * picture.Pixels.Length || !isLeftSo)
            return;
        _hasRedrawn |= hasRedrawn;
        var share = Units.Number(100.0 * noise / picture.Pixels.Length, "0");
        var orGlass = Detected.GlassIsGiven
            ? ""
            : $" If the glass is smaller than {Detected.Glass.Size}, give {Terms.Panel}.";
        Log.Add(NeverCleared, Severity.Warning, Watch.SwitchedOnAt, new Origin(TickRange.Always))
            ?.Explain(
                $"{share}% of the glass shows RAM that is never written after the set-up. "
                    + "A reset does not clear it, so after power-up that part is noise.",
                $"Write 00 to the whole RAM once, before {DisplayOn}.{orGlass}"
            );
    }
}
