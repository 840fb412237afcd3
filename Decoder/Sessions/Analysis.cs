using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Findings;
using OledTrace.Sessions;
using OledTrace.Timing;

namespace OledTrace;

/// <summary>The result of analysing one capture.</summary>
public sealed class Analysis
{
    private Analysis(Pipeline pipeline, Criteria criteria, FindingLog log)
    {
        Criteria = criteria;
        Facts = new CaptureFacts(pipeline);
        Table = pipeline.Timing.Table;
        TableNotes = pipeline.Timing.Notes;
        Warnings = pipeline.Capture.Warnings;
        Traffic = TrafficFigures.Of(pipeline);
        Clocks = pipeline.Clocks;
        Registers = pipeline.Controller.Registers;
        StartsFromReset = pipeline.Controller.StartsFromReset;
        if (Detected.IsDisplay)
        {
            Picture = pipeline.Screen.Draw(pipeline.Last.Time);
            Remark = new GlassRemark(Detected, pipeline.Controller, Picture, pipeline.Last).Find();
            DriveFigures = Drive.Describe(pipeline.Controller);
            if (criteria.ExpectedAtScaleOf(Picture) is { } expected)
                Comparison = new PictureComparison(expected, Picture);
        }

        if (Comparison is { IsEqual: false })
        {
            var finding = log.Add(
                PictureComparison.Differs,
                Severity.Error,
                pipeline.Last.Time,
                new Origin(TickRange.Always)
            );
            finding?.Explain(Comparison.Summary, "If the change is meant, render the expected picture again.");
        }

        Timing = pipeline.Timing.Judge();
        Findings = log.Conclude(criteria.Waives);
        WaiveRows();
        Verdict = Judge();
    }

    /// <summary><c>i2c</c>, <c>spi4</c>, <c>spi3</c>, <c>6800</c> or <c>8080</c>.</summary>
    public string Bus => Detected.Wiring!.Bus.Id();

    /// <summary>The <see cref="Chip.Id"/> of the controller, given or guessed. Null if there is no display.</summary>
    public string? Controller => Detected.IsDisplay ? Detected.Chip.Id : null;

    /// <summary>The picture at the end of the capture. Null if the traffic is not a display's.</summary>
    public Picture? Picture { get; }

    /// <summary>What <see cref="Picture"/> was compared with, if anything, brought to its scale.</summary>
    public Picture? ExpectedPicture => Comparison?.Expected;

    /// <summary>Every row of the AC table.</summary>
    public IReadOnlyList<TimingRow> Timing { get; }

    /// <summary>What became of every clock edge.</summary>
    public ClockCounts Clocks { get; }

    /// <summary>The findings, the gravest first.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>What the reader of the file had to leave out or assume.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// What the capture leaves open about the wiring, and the option that settles it. While there is such a thing, the
    /// verdict is neither a pass nor, unless the criteria are strict, a failure.
    /// </summary>
    public string? Uncertainty => Facts.Uncertainty;

    /// <summary>The outcome.</summary>
    public Verdict Verdict { get; }

    internal Criteria Criteria { get; }

    internal CaptureFacts Facts { get; }

    internal DetectionResult Detected => Facts.Detected;

    internal TrafficFigures Traffic { get; }

    internal TimingTable Table { get; }

    internal IReadOnlyList<string> TableNotes { get; }

    internal PictureComparison? Comparison { get; }

    /// <summary>Why the glass is blank, all lit or noise, if it is.</summary>
    internal string? Remark { get; }

    internal string? DriveFigures { get; }

    /// <summary>The chip's settings at the end of the capture.</summary>
    internal Registers Registers { get; }

    /// <summary>Whether the settings that were never sent can be taken to have their reset values.</summary>
    internal bool StartsFromReset { get; }

    /// <summary>Runs a pipeline with every check attached.</summary>
    internal static Analysis Run(Pipeline pipeline, Criteria criteria)
    {
        pipeline.RequireBus();
        pipeline.MeasureTiming();
        pipeline.SplitUpdates();
        var context = new RuleContext(
            pipeline.Detected,
            pipeline.Capture,
            pipeline.Transactions,
            pipeline.Controller,
            pipeline.Updates,
            pipeline.Timing
        );
        var rules = RuleBook.Attach(context);
        pipeline.Run();
        var extent = new CaptureExtent(pipeline.Start, pipeline.Last, pipeline.EndsInTransfer);
        rules.ForEach(rule => rule.Finish(extent));
        return new Analysis(pipeline, criteria, context.Log);
    }

    private void WaiveRows()
    {
        foreach (var row in Timing)
        {
            var deviates = row.Verdict is TimingVerdict.Fail or TimingVerdict.Inconclusive;
            row.IsWaived = deviates && Criteria.Waives(row.Key);
        }
    }

    private static bool LeavesBytesInDoubt(Finding finding) =>
        finding.Kind.MayMisreadBytes && finding.Severity != Severity.Note;

    private Verdict Judge()
    {
        bool HasRow(TimingVerdict verdict) => Timing.Any(row => row.Verdict == verdict && !row.IsWaived);
        bool HasFinding(Severity severity) => Findings.Any(found => found.Severity == severity && !found.IsWaived);

        if (Uncertainty is not null)
            return Criteria.IsStrict ? Verdict.Fail : Verdict.Inconclusive;
        if (!Detected.IsDisplay || HasRow(TimingVerdict.Fail) || HasFinding(Severity.Error))
            return Verdict.Fail;

        // The reset pulse alone says nothing about the bus.
        var isBusMeasured = Timing.Any(row =>
            row.Verdict != TimingVerdict.NotMeasured && row.Meter.Limit.Symbol != Symbol.tRES
        );

        // What a flaw of the capture may have caused is neither proven nor ruled out.
        var doubted = Findings.Select(finding => finding.WorstConsequence).ToList();
        var bytesAreInDoubt = Findings.Any(found => LeavesBytesInDoubt(found) && !found.IsWaived);
        var mayHaveError = doubted.Contains(Severity.Error) || bytesAreInDoubt;
        var isUndecided = HasRow(TimingVerdict.Inconclusive) || !isBusMeasured || mayHaveError;
        var mayHaveWarning = HasFinding(Severity.Warning) || doubted.Contains(Severity.Warning);
        if (Criteria.IsStrict && (isUndecided || mayHaveWarning))
            return Verdict.Fail;
        return isUndecided ? Verdict.Inconclusive : Verdict.Pass;
    }
}
