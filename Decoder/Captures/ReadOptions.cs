namespace OledTrace.Captures;

/// <summary>The options that bear on reading samples, whatever bus they carry.</summary>
internal sealed record ReadOptions
{
    /// <summary>In hertz. It overrides the rate that a file states.</summary>
    public long? SampleRate { get; init; }

    /// <summary>The size of a raw sample.</summary>
    public int SampleBytes { get; init; } = 1;

    /// <summary>The width up to which pulses are removed.</summary>
    public double? DeglitchNanoseconds { get; init; }

    /// <summary>The voltage that parts low from high on an analog channel.</summary>
    public double? Threshold { get; init; }

    /// <summary>The logic supply of the analog channels, in volts.</summary>
    public double? Vdd { get; init; }

    /// <summary>Names or indexes of the channels that must get a lane where a file has too many channels.</summary>
    public IReadOnlyCollection<string> RequiredChannels { get; init; } = [];

    /// <summary>Says by its name whether a channel should get one of the remaining lanes.</summary>
    public Func<string, bool> IsLikelyWanted { get; init; } = _ => false;

    /// <summary>Whether the file was taken out of a ZIP, so that a further wrapping is refused.</summary>
    public bool IsInsideArchive { get; init; }

    /// <summary>Is given each row of samples: its nanosecond, and the volts of the analog channels in order.</summary>
    public Action<double, ReadOnlySpan<float>>? VoltsSeen { get; init; }
}
