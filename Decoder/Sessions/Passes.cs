using OledTrace.Buses;
using OledTrace.Detection;

namespace OledTrace.Sessions;

/// <summary>What one pass over a capture hands to the next.</summary>
internal sealed record EarlierPass(DetectionResult Detected, AnalogWiring Analog);

/// <summary>
/// Gives a capture one answer. Detection looks at its start, and a pass over all of it may correct that: once for the
/// wiring, and once more for the chip and the glass. A source that cannot be read twice keeps its first reading.
/// </summary>
internal static class Passes
{
    /// <summary>
    /// A pipeline whose run can no longer be contradicted, for callers who see its events as they come.
    /// </summary>
    public static Pipeline OpenSettled(CaptureSource source, DecodeOptions options, RunSettings settings)
    {
        var pipeline = Pipeline.Open(source, options, settings);
        while (source.CanReopen && pipeline.Detected.OpenQuestions is not null)
        {
            using var trial = pipeline;
            pipeline = Pipeline.Open(source, options, settings with { Known = Review(trial) });
        }

        return pipeline;
    }

    /// <summary>The same answer, for callers who want only the end result. It mostly takes a single pass.</summary>
    public static Analysis Analyze(
        CaptureSource source,
        DecodeOptions options,
        RunSettings settings,
        Func<Pipeline, Analysis> analyze
    )
    {
        while (true)
        {
            using var pipeline = Pipeline.Open(source, options, settings);
            var analysis = analyze(pipeline);
            if (pipeline.Correction is not { } corrected)
                return analysis;
            settings = settings with { Known = new EarlierPass(corrected, pipeline.Analog) };
        }
    }

    private static EarlierPass Review(Pipeline trial)
    {
        try
        {
            trial.Run();
        }
        catch (CaptureException) when (!trial.Cancellation.IsCancellationRequested)
        {
            // The caller's own run comes to the damaged place too, after it has had the events before it.
            trial.ReviewDetection();
        }

        return new EarlierPass(trial.Correction ?? trial.Detected, trial.Analog);
    }
}
