namespace OledTrace.Basics;

/// <summary>What a tick is worth, and how many ticks one sample lasts.</summary>
internal sealed record TimeBase(long TicksPerSecond, long Resolution = 1)
{
    public const long PicosecondsPerSecond = 1_000_000_000_000;

    /// <summary>Stands for a moment that the capture has not shown.</summary>
    public const long Never = long.MinValue;

    private const double NanosecondsPerSecond = 1e9;
    private const double PicosecondsPerNanosecond = 1000;

    // Longer than any capture, yet two such durations still add up within 64 bits.
    private const double MaxTicks = 4e18;

    private readonly double _nanosecondsPerTick = NanosecondsPerSecond / TicksPerSecond;

    public static TimeBase Picoseconds { get; } = new(PicosecondsPerSecond);

    /// <summary>
    /// For a listing without times. A tick is a line, and is so short that no wait ever seems to pass.
    /// </summary>
    public static TimeBase LineNumbers { get; } = new(PicosecondsPerSecond) { HasTimes = false };

    /// <summary>False if ticks only give an order, so that no time, rate or duration may be reported.</summary>
    public bool HasTimes { get; private init; } = true;

    public double SampleRate => (double)TicksPerSecond / Resolution;

    public double SampleNanoseconds => Nanoseconds(Resolution);

    public double Nanoseconds(long ticks) => ticks * _nanosecondsPerTick;

    /// <summary>For the public types, which hold 0 where there are no times.</summary>
    public long WholeNanoseconds(long ticks) => HasTimes ? (long)Math.Round(ticks * _nanosecondsPerTick) : 0;

    public long? KnownNanoseconds(long ticks) => HasTimes ? WholeNanoseconds(ticks) : null;

    /// <summary>Refuses an option that names a moment, if there are no times.</summary>
    public void RequireTimes(string option) =>
        CaptureException.ThrowUnless(HasTimes, $"The listing has no times, so leave out {option}.");

    public long Ticks(double nanoseconds)
    {
        var ticks = Math.Round(nanoseconds / _nanosecondsPerTick);
        return (long)Math.Clamp(ticks, -MaxTicks, MaxTicks);
    }

    public string Duration(long ticks) => HasTimes ? Units.Duration(Nanoseconds(ticks)) : "an unknown time";

    public string Moment(long ticks) => HasTimes ? Units.Moment(Nanoseconds(ticks)) : $"line {ticks}";

    /// <summary>A limit in ticks as a reduced fraction, so that verdicts at the very limit are exact.</summary>
    public (Int128 Numerator, long Denominator) ExactTicks(double nanoseconds)
    {
        var picoseconds = (long)Math.Round(nanoseconds * PicosecondsPerNanosecond);
        var numerator = (Int128)picoseconds * TicksPerSecond;
        var divisor = Gcd(PicosecondsPerSecond, (long)(numerator % PicosecondsPerSecond));
        return (numerator / divisor, PicosecondsPerSecond / divisor);
    }

    /// <summary>The greatest common divisor.</summary>
    public static long Gcd(long a, long b)
    {
        while (b != 0)
        {
            var remainder = a % b;
            a = b;
            b = remainder;
        }

        return a;
    }
}
