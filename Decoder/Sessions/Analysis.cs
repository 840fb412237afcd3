using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Findings;
using OledTrace.Sessions;

namespace OledTrace;

/// <summary>The result of analysing one capture.</summary>
public sealed class Analysis
{
    private Analysis(Pipeline pipeline, Criteria criteria, FindingLog log, bool judgesOtherDisplays)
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
            if (criteria.ExpectedPicture?.ShrunkToWidth(Picture.Width) is { } expected)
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

        var rows = pipeline.Timing.Judge();
        foreach (var row in rows)
            row.IsWaived = row.Verdict is TimingVerdict.Fail or TimingVerdict.Inconclusive && criteria.Waives(row.Key);
        Timing = rows;
        Findings = log.Conclude(criteria.Waives);
        if (judgesOtherDisplays && Sessions.OtherDisplays.AreDue(pipeline))
            AddOtherDisplays(pipeline);

        var verdicts = new Verdicts(this);
        FirmwareVerdict = verdicts.Firmware();
        TimingVerdict = verdicts.Timing();
        Verdict = verdicts.Overall();
    }

    /// <summary><c>i2c</c>, <c>spi4</c>, <c>spi3</c>, <c>6800</c> or <c>8080</c>.</summary>
    public string Bus => Detected.Wiring!.Bus.Id();

    /// <summary>The <see cref="Chip.Id"/> of the controller, given or guessed. Null if there is no display.</summary>
    public string? Controller => Detected.IsDisplay ? Detected.Chip.Id : null;

    /// <summary>The picture at the end of the capture. Null if the traffic is not a display's.</summary>
    public Picture? Picture { get; }

    /// <summary>What <see cref="Picture"/> was compared with, if anything, brought to its scale.</summary>
    public Picture? ExpectedPicture => Comparison?.Expected;

    /// <summary>
    /// Every row of the AC table, and then any row in which another display of the capture does worse.
    /// </summary>
    public IReadOnlyList<TimingRow> Timing { get; private set; }

    /// <summary>What became of every clock edge.</summary>
    public ClockCounts Clocks { get; }

    /// <summary>The findings, the gravest first. Those of another display say which it is.</summary>
    public IReadOnlyList<Finding> Findings { get; private set; }

    /// <summary>What the reader of the file had to leave out or assume.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// What the capture leaves open about the wiring, and the option that settles it. While there is such a thing, the
    /// verdict is neither a pass nor, unless the criteria are strict, a failure.
    /// </summary>
    public string? Uncertainty => Facts.Uncertainty;

    /// <summary>The outcome: the worse of the two verdicts, as the criteria weigh them.</summary>
    public Verdict Verdict { get; }

    /// <summary>Whether the bytes give a sound picture. Waivers count, but strictness does not.</summary>
    public Verdict FirmwareVerdict { get; }

    /// <summary>Whether the edges meet the AC table. Waivers count, but strictness does not.</summary>
    public TimingVerdict TimingVerdict { get; }

    /// <summary>The other displays in the capture, by where they are.</summary>
    internal List<(string Place, Analysis Analysis)> OtherDisplays { get; } = [];

    /// <summary>Whether there are other displays, but the source cannot be read again for them.</summary>
    internal bool HasUnjudgedDisplays { get; private set; }

    internal IEnumerable<TimingRow> OwnTiming => Timing.Where(row => row.Display is null);

    internal Criteria Criteria { get; }

    internal CaptureFacts Facts { get; }

    internal DetectionResult Detected => Facts.Detected;

    internal TrafficFigures Traffic { get; }

    internal TimingTable Table { get; }

    internal IReadOnlyList<string> TableNotes { get; }

    internal PictureComparison? Comparison { get; }

    /// <summary>Why the glass is blank, all lit or noise, if it is.</summary>
    internal Remark? Remark { get; }

    internal string? DriveFigures { get; }

    /// <summary>The chip's settings at the end of the capture.</summary>
    internal Registers Registers { get; }

    /// <summary>Whether the settings that were never sent can be taken to have their reset values.</summary>
    internal bool StartsFromReset { get; }

    /// <summary>Runs a pipeline with every check attached.</summary>
    internal static Analysis Run(Pipeline pipeline, Criteria criteria) =>
        Run(pipeline, criteria, judgesOtherDisplays: true);

    internal static Analysis RunOneDisplay(Pipeline pipeline, Criteria criteria) =>
        Run(pipeline, criteria, judgesOtherDisplays: false);

    private static Analysis Run(Pipeline pipeline, Criteria criteria, bool judgesOtherDisplays)
    {
        pipeline.RequireBus();
        pipeline.Tolerance = criteria.Tolerance;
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
        return new Analysis(pipeline, criteria, context.Log, judgesOtherDisplays);
    }

    private void AddOtherDisplays(Pipeline pipeline)
    {
        if (!pipeline.Source.CanReopen)
        {
            HasUnjudgedDisplays = true;
            pipeline.Capture.Warn(
                "Only the first display is judged, as this input cannot be read again. Save it to a file."
            );
            return;
        }

        foreach (var (wiring, other) in Sessions.OtherDisplays.Analyze(pipeline, Criteria))
        {
            var place = DisplayPlace.Describe(wiring, Detected.Wiring!, Facts.Channels);
            OtherDisplays.Add((place, other));

            // Displays on one bus share most faults of the bus, which are listed once.
            bool IsNew(Finding finding) =>
                finding.Severity != Severity.Note
                && !Findings.Any(own => (own.Id, own.TimeNanoseconds) == (finding.Id, finding.TimeNanoseconds));
            var findings = other.Findings.Where(IsNew).ToList();
            findings.ForEach(finding => finding.MoveToDisplay(place));
            Findings = [.. Findings.Concat(findings).OrderByDescending(finding => finding.Severity)];

            var rows = other.Timing.Where(IsWorseThanOwn).ToList();
            rows.ForEach(row => row.Display = place);
            Timing = [.. Timing, .. rows];
        }
    }

    private bool IsWorseThanOwn(TimingRow row)
    {
        bool Has(TimingVerdict verdict) => Timing.Any(own => own.Key == row.Key && own.Verdict == verdict);
        return row.Verdict == TimingVerdict.Fail
            ? !Has(TimingVerdict.Fail)
            : row.Verdict == TimingVerdict.Inconclusive && !Has(TimingVerdict.Fail) && !Has(TimingVerdict.Inconclusive);
    }
}
