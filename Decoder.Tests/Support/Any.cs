using CsCheck;
using OledTrace.Synthesis;

namespace OledTrace.Tests.Support;

/// <summary>One transfer to the display, and the nanoseconds of silence after it.</summary>
internal sealed record Burst(byte[] Bytes, bool IsData, int Pause)
{
    public void SendTo(BusWriter bus) => bus.Write(Bytes, IsData).Wait(Pause);
}

/// <summary>An analyzer's sample rate, and the nanosecond of its first sample.</summary>
internal sealed record Sampling(long Rate, double Start)
{
    public Recording Record(BusWriter bus) => new(bus.Waveform, Rate, start: Start);
}

/// <summary>A bus, with those of its variations that apply to its kind.</summary>
internal sealed record BusVariant(BusKind Kind, bool IdlesHigh, bool LatchesBySelect)
{
    public BusWriter NewWriter() =>
        Kind switch
        {
            BusKind.I2c => new I2cWriter(),
            BusKind.Spi4 or BusKind.Spi3 => new SpiWriter(Kind, IdlesHigh),
            _ => new ParallelWriter(Kind) { LatchesBySelect = LatchesBySelect },
        };
}

/// <summary>The generators that the properties share. Ranges include both ends.</summary>
internal static class Any
{
    private const int FractionSteps = 100_000;

    /// <summary>From 0 up to but not including 1, evenly. CsCheck's own doubles favour round numbers.</summary>
    public static Gen<double> Fraction { get; } =
        Gen.Int[0, FractionSteps - 1].Unshrunk().Select(step => (double)step / FractionSteps);

    public static Gen<double> Between(double least, double most) =>
        Fraction.Select(fraction => least + (fraction * (most - least)));

    public static Gen<int> Interval(int shortest, int longest) => Gen.Int[shortest, longest].Unshrunk();

    /// <summary>An interval within a quarter of a timing limit, on either side.</summary>
    public static Gen<double> Near(double limit) => Between(0.75 * limit, 1.25 * limit);

    /// <summary>True once in so many times. It shrinks to false.</summary>
    public static Gen<bool> OneIn(int times) => Gen.Int[1, times].Select(draw => draw == times);

    public static Gen<byte[]> Bytes(int fewest, int most) => Gen.Byte.Array[fewest, most];

    public static Gen<BusVariant> Bus(BusKind kind) =>
        Gen.Select(Gen.Bool, OneIn(3), (idlesHigh, bySelect) => new BusVariant(kind, idlesHigh, bySelect));

    /// <summary>Commands or, twice as often, data.</summary>
    public static Gen<Burst> Burst(int maxBytes, int longestPause) =>
        Gen.Select(Bytes(1, maxBytes), OneIn(3), Interval(0, longestPause), (bytes, isCommand, pause) =>
            new Burst(bytes, !isCommand, pause)
        );

    /// <summary>A sample rate in hertz, in whole kilohertz.</summary>
    public static Gen<long> Rate(long lowest, long highest) =>
        Gen.Long[lowest / 1000, highest / 1000].Unshrunk().Select(kilohertz => kilohertz * 1000);

    /// <summary>A rate and a phase. Sampling starts well before a <see cref="BusWriter"/>'s first edge.</summary>
    public static Gen<Sampling> Sampling(long lowestRate, long highestRate) =>
        Gen.Select(Rate(lowestRate, highestRate), Between(0, 500), (rate, start) => new Sampling(rate, start));

    /// <summary>Sizes to cut a stream into, for <see cref="InTurn"/>.</summary>
    public static Gen<int[]> BlockSizes(int largest) => Gen.Int[1, largest].Array[1, 50];

    /// <summary>Gives the values one by one, and starts again after the last.</summary>
    public static Func<T> InTurn<T>(this T[] values)
    {
        var calls = 0;
        return () => values[calls++ % values.Length];
    }

    /// <summary>
    /// Keeps a value out of a case's size. A low rate or a short pause makes a case no easier to read, but its wide
    /// range would outweigh the number of bytes, which then would not shrink.
    /// </summary>
    private static WithoutSize<T> Unshrunk<T>(this Gen<T> values) => new(values);

    private sealed class WithoutSize<T>(Gen<T> values) : Gen<T>
    {
        public override T Generate(PCG pcg, Size min, out Size size)
        {
            size = new Size(0);
            return values.Generate(pcg, null, out _);
        }
    }
}
