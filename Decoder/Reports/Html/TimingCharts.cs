using OledTrace.Sessions;

namespace OledTrace.Reports.Html;

/// <summary>The two charts of a timing row, as SVG. Make it before the run, so that it sees the edges go by.</summary>
internal sealed class TimingCharts
{
    private readonly Pipeline _pipeline;
    private readonly WaveformRecorder _recorder;

    public TimingCharts(Pipeline pipeline)
    {
        _pipeline = pipeline;
        _recorder = new WaveformRecorder(
            pipeline.Timing.KeepMetersOnThisThread(),
            pipeline.Detected.Wiring!.Channels,
            pipeline.Detected.Clock.Period,
            pipeline.Time
        );
        pipeline.BlockDone += block => _recorder.Add(block.Edges);
    }

    public static string Histogram(TimingRow row) => new HistogramChart(row).Draw();

    /// <summary>The lines around the row's worst case, or nothing if no edges of it were kept.</summary>
    public string Waveform(TimingRow row)
    {
        if (row.Worst is not { Waveform.Count: > 0 } worst)
            return "";

        var shown = _recorder.RecordedWindow(worst, captureEnd: _pipeline.Last.Time);
        return new WaveformChart(row, worst, shown, _pipeline.Detected.Wiring!, _pipeline.Time).Draw();
    }
}
