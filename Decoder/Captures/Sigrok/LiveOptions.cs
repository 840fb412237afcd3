using OledTrace.Basics;

namespace OledTrace;

/// <summary>
/// What to capture through sigrok. Name either a <see cref="Driver"/> or a file to <see cref="Replay"/>.
/// </summary>
public sealed record LiveOptions
{
    /// <summary>A libsigrok driver with its options, such as <c>fx2lafw</c> or <c>ols:conn=/dev/ttyACM0</c>.</summary>
    public string? Driver { get; init; }

    /// <summary>The path of an .sr file to play in place of an analyzer.</summary>
    public string? Replay { get; init; }

    /// <summary>The rate in hertz at which the analyzer is to sample.</summary>
    public long? SampleRate { get; init; }

    /// <summary>Stops the analyzer after this many samples.</summary>
    public long? Samples { get; init; }

    /// <summary>Stops the analyzer after this long.</summary>
    public double? DurationNanoseconds { get; init; }

    /// <summary>Where to save the samples as an .sr file.</summary>
    public string? SavePath { get; init; }

    /// <summary>
    /// The channels to switch on, by name or index, such as <c>D0=SCL,D1=SDA,D4-D7</c>. Null is all logic channels.
    /// </summary>
    public string? Channels { get; init; }

    /// <summary>Settings of the device, such as <c>voltage_threshold=1.4-3.6:captureratio=10</c>.</summary>
    public string? Settings { get; init; }

    /// <summary>What to wait for, such as <c>D0=f,D1=1</c>. The conditions are 0, 1, r, f and e.</summary>
    public string? Trigger { get; init; }

    /// <summary>How to reach the driver.</summary>
    public LiveRoute Route { get; init; }

    internal bool HasLimit => Samples is not null || DurationNanoseconds is not null;

    /// <summary>The number of samples to stop after, however it was given.</summary>
    internal long? SampleLimit(long rate)
    {
        if (DurationNanoseconds is not { } duration)
            return Samples;
        return (long)Math.Max(1, Math.Round(duration * rate / 1e9));
    }

    internal void Validate()
    {
        var namesAnalyzer = Driver is not null && SampleRate > 0 && Replay is null;
        var namesFile = Replay is not null && Driver is null;
        if (!namesAnalyzer && !namesFile)
        {
            throw new CaptureException(
                $"Name the analyzer and its rate, as in {Terms.WithValue(Terms.Driver, "fx2lafw")} "
                    + $"{Terms.WithValue(Terms.LiveSampleRate, "8MHz")}, "
                    + $"or a file with {Terms.Replay}."
            );
        }

        var hasBothLimits = Samples is not null && DurationNanoseconds is not null;
        var isEmpty = Samples <= 0 || DurationNanoseconds is not (null or > 0);
        if (hasBothLimits || isEmpty || (namesFile && HasLimit))
        {
            throw new CaptureException(
                $"Give either {Terms.Samples} or a {Terms.Duration} above 0, and neither with {Terms.Replay}."
            );
        }

        var setsAnalyzerUp = (Channels ?? Settings ?? Trigger) is not null || Route == LiveRoute.SigrokCli;
        CaptureException.ThrowUnless(
            !(namesFile && setsAnalyzerUp),
            $"{Terms.Replay} plays a whole file through libsigrok. "
                + $"Leave out {Terms.Channels}, {Terms.Settings}, {Terms.Trigger} and {Terms.Route}."
        );
        if (Replay is not null && FileIdentity.KindOf(Replay) != FileKind.File)
            throw new CaptureException($"There is no file {SafeText.Quote(Replay)} to replay. Check the path.");
    }
}
