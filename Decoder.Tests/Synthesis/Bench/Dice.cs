namespace OledTrace.Synthesis.Bench;

/// <summary>Seeded choices (SplitMix64). Neighbouring seeds give unrelated ones, the same on every platform.</summary>
internal sealed class Dice(int seed)
{
    private ulong _state = (ulong)seed;

    public double Between(double least, double most) => least + ((most - least) * Fraction());

    /// <summary>A whole number. Both ends are possible.</summary>
    public int Number(int least, int most) => least + (int)(Fraction() * (most - least + 1));

    public bool Chance(double share) => Fraction() < share;

    public bool Toss() => Chance(0.5);

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[Number(0, choices.Count - 1)];

    public byte Byte() => (byte)Number(0, byte.MaxValue);

    public byte[] Bytes(int count) => [.. Enumerable.Range(0, count).Select(_ => Byte())];

    public List<T> Shuffled<T>(IEnumerable<T> items) => [.. items.OrderBy(_ => Fraction())];

    public void Skip(int throws)
    {
        for (; throws > 0; throws--)
            Fraction();
    }

    private double Fraction()
    {
        _state += 0x9E3779B97F4A7C15;
        var mixed = (_state ^ (_state >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        mixed ^= mixed >> 31;
        return (mixed >> 11) / (double)(1UL << 53);
    }
}
