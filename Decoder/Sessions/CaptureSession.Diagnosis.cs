using OledTrace.Detection;
using OledTrace.Diagnosing;
using OledTrace.Sessions;

namespace OledTrace;

public sealed partial class CaptureSession
{
    /// <summary>
    /// Does what <see cref="Analyze"/> does, then replays the traffic with small changes to find why the picture is
    /// wrong.
    /// </summary>
    /// <param name="symptom">What the real glass shows.</param>
    /// <param name="expected">What it was meant to show, at any whole scale and either way up.</param>
    /// <param name="progress">Hears how far the reading has come.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="CaptureException">
    /// The capture has no bus or cannot be read, or the image fits no glass of the chip.
    /// </exception>
    /// <exception cref="IOException">The input or a report's stream fails.</exception>
    public Diagnosis Diagnose(
        Symptom? symptom = null,
        Picture? expected = null,
        IProgress<CaptureProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        RequireReady();
        var recorder = new TapeRecorder(_pipeline.Controller, _pipeline.Detected.Glass, _pipeline.Detected.Start);
        var analysis = Analyze(criteria: null, progress, cancellationToken);
        var findings = analysis.Findings.Where(finding =>
            finding.Display is null && (finding.Severity == Severity.Error || Verdicts.PutsPictureInDoubt(finding))
        );
        var stillLines =
            from channel in _pipeline.Capture.Channels
            where channel is { Lane: >= 0, TwinOf: null }
            where !analysis.Detected.Wiring!.Uses(channel.Lane) && !_pipeline.ActiveChannels.Has(channel.Lane)
            select new StillLine(channel.Name, _pipeline.Last.Levels.Has(channel.Lane));
        var tape = recorder.Finish(_pipeline.Time, _pipeline.Last.Time);
        var evidence = new Evidence(
            analysis.Detected,
            tape,
            [.. findings],
            [.. stillLines],
            analysis.Picture,
            analysis.Facts.Degrees
        );
        return new Diagnostician(evidence, symptom, cancellationToken).Diagnose(expected);
    }
}
