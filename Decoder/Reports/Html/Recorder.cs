using System.Globalization;
using OledTrace.Basics;
using OledTrace.Reports.Html.Tracks;
using OledTrace.Sessions;

namespace OledTrace.Reports.Html;

/// <summary>Records every layer of a run for the page's script, and writes as much of it as a page can hold.</summary>
internal sealed class Recorder : IDisposable
{
    // Some dozens of bytes to either side of a mark.
    private const int ClocksAroundMark = 500;

    // Keeps the times of a page within the numbers that a script can hold.
    private const long Far = long.MaxValue / 4;

    private readonly Pipeline _pipeline;
    private readonly Spool _spool = new();
    private readonly TickRange _wanted;
    private readonly List<Track> _tracks;
    private readonly FrameTrack? _frames;
    private List<Mark> _marks = [];
    private PieceChoice? _choice;

    public Recorder(Pipeline pipeline, HtmlOptions options)
    {
        _pipeline = pipeline;
        _wanted = new TickRange(
            options.FromNanoseconds is { } from ? pipeline.Time.Ticks(from) : -Far,
            options.ToNanoseconds is { } to ? pipeline.Time.Ticks(to) : Far
        );
        _tracks = [new EdgeTrack(pipeline, _spool, _wanted), new BusTrack(pipeline, _spool, _wanted)];
        if (!pipeline.Detected.IsDisplay)
            return;
        _frames = new FrameTrack(pipeline, _spool, _wanted);
        _tracks.AddRange(new RoleTrack(pipeline, _spool, _wanted), new LogTrack(pipeline, _spool, _wanted), _frames);
    }

    /// <summary>What the page lacks, if anything. It is known after <see cref="Finish"/>.</summary>
    public string? LeftOut
    {
        get
        {
            const string Whole = "The verdict, the findings and the timing cover the whole capture.";
            var time = _pipeline.Time;
            if (_choice?.WholeUntil is { } until)
            {
                return $"To keep this page small, it is whole only up to {time.Moment(Math.Max(until, Shown.From))}. "
                    + "After that it holds the surroundings of each finding and worst case, and the end; the rest is "
                    + $"hatched. {Whole} {Terms.ReportFrom} and {Terms.ReportTo} choose another stretch.";
            }

            if (Shown == new TickRange(_pipeline.Start, _pipeline.Last.Time))
                return null;
            return $"This page holds the stretch from {time.Moment(Shown.From)} to {time.Moment(Shown.To)}. {Whole}";
        }
    }

    private TickRange Shown => new(Math.Max(_wanted.From, _pipeline.Start), Math.Min(_wanted.To, _pipeline.Last.Time));

    public void Finish(Analysis analysis)
    {
        var time = _pipeline.Time;
        CaptureException.ThrowUnless(
            Shown.From <= Shown.To,
            $"The capture lasts from {time.Moment(_pipeline.Start)} to {time.Moment(_pipeline.Last.Time)}, "
                + $"so the stretch of {Terms.ReportFrom} and {Terms.ReportTo} holds none of it."
        );

        _tracks.ForEach(track => track.Finish());
        if (VoltTrack.CanRead(_pipeline))
            new VoltTrack(_pipeline, _spool, _wanted).Read();

        _marks = Mark.AllOf(analysis, time);
        var margin = ClocksAroundMark * Math.Max(_pipeline.Detected.Clock.Period, time.Resolution);
        var moments = _marks
            .Where(mark => mark.IsLeading)
            .SelectMany(mark => (long[])[mark.Stretch.From, mark.Stretch.To]);
        _choice = new PieceChoice(
            _spool.Pieces,
            [.. moments.Select(moment => new TickRange(moment - margin, moment + margin))]
        );
    }

    public void Write(TextWriter page)
    {
        var facts = new PageFacts(_pipeline, Shown, _marks, _frames);
        page.Write($"<script id=\"facts\" type=\"application/json\">{facts.ToJson()}</script>\n");
        foreach (var piece in _choice!.Kept)
        {
            page.Write($"<script type=\"application/octet-stream\" data-track=\"{piece.Track}\" ");
            page.Write($"data-from=\"{Nanoseconds(piece.From)}\" data-to=\"{Nanoseconds(piece.To)}\">");
            page.Write(Convert.ToBase64String(_spool.Read(piece)));
            page.Write("</script>\n");
        }
    }

    public void Dispose() => _spool.Dispose();

    private string Nanoseconds(long tick) =>
        _pipeline.Time.Nanoseconds(Math.Clamp(tick, Shown.From, Shown.To)).ToString(CultureInfo.InvariantCulture);
}
