using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Panels;
using OledTrace.Signals;
using OledTrace.Transactions;

namespace OledTrace.Findings;

/// <summary>The stages that rules listen to, and the trackers and the log that they share.</summary>
internal sealed record RuleContext(
    DetectionResult Detected,
    Capture Capture,
    TransactionDecoder Transactions,
    Controller Controller,
    UpdateSplitter Updates,
    TimingCheck Timing
)
{
    public SettingHistory History { get; } = new(Controller, Detected.FirstByteTime);

    public BurstTracker Bursts { get; } = new(Controller, Detected.Glass);

    public StateWatch Watch => field ??= new StateWatch(this);

    public FindingLog Log => field ??= new FindingLog(this);
}

/// <summary>What is known once a capture has ended.</summary>
/// <param name="Start">Its first tick.</param>
/// <param name="Last">Its last tick, with the levels then.</param>
/// <param name="EndsInTransfer">Whether it stops while the display's bytes are still flowing.</param>
internal readonly record struct CaptureExtent(long Start, Edge Last, bool EndsInTransfer);
