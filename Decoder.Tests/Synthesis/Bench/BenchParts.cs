namespace OledTrace.Synthesis.Bench;

/// <summary>
/// What a bench is made of. With every part named, the capture stays the same when kinds, drivers or chips are added.
/// </summary>
/// <param name="Bus">The bus.</param>
/// <param name="Kinds">The names of the kinds, parted by spaces, in the order that they are applied in.</param>
/// <param name="Seed">Chooses the small details, and any part that is not named.</param>
/// <param name="Driver">The name of a <see cref="Library"/>. On another device's bus it only affects the clock.</param>
/// <param name="Chip">The chip's id.</param>
/// <param name="Panel">The size of the glass, as in 128x64.</param>
internal sealed record BenchParts(
    BusKind Bus,
    string Kinds,
    int Seed,
    string? Driver = null,
    string? Chip = null,
    string? Panel = null
)
{
    private const int MaxKinds = 4;

    // One for the bus, and one for the number of kinds.
    private const int ThrowsBeforeKinds = 2;

    /// <summary>One to four kinds on any bus.</summary>
    public static BenchParts Draw(int seed)
    {
        var dice = new Dice(seed);
        var bus = dice.Pick(BenchKind.AnyBus);
        List<BenchKind> open = [.. BenchKind.All.Where(kind => kind.Weight > 0 && kind.Buses.Contains(bus))];
        List<BenchKind> chosen = [];
        for (var count = dice.Number(1, MaxKinds); count > 0 && open.Count > 0; count--)
        {
            var kind = DrawKind(dice, open);
            chosen.Add(kind);
            open.RemoveAll(other => !kind.GoesWith(other));
        }

        return new BenchParts(bus, string.Join(' ', BenchKind.All.Intersect(chosen).Select(kind => kind.Name)), seed);
    }

    /// <summary>One kind alone.</summary>
    public static BenchParts Draw(int seed, BenchKind kind, BusKind bus)
    {
        // Otherwise one seed would give every kind the same display.
        var salt = $"{kind.Name} {bus}".Aggregate(0, (hash, letter) => unchecked((hash * 31) + letter));
        return new BenchParts(bus, kind.Name, seed ^ salt);
    }

    /// <exception cref="InvalidOperationException">A kind is unknown, or cannot occur on the bus.</exception>
    public List<BenchKind> FindKinds() => [.. Kinds.Split(' ').Select(FindKind)];

    /// <summary>The dice for the details. They go on from where <see cref="Draw(int)"/> leaves them.</summary>
    public Dice DetailDice()
    {
        var dice = new Dice(Seed);
        dice.Skip(ThrowsBeforeKinds + FindKinds().Count);
        return dice;
    }

    /// <summary>The arguments that make these parts, to paste into a test.</summary>
    public override string ToString() => $"{Bus}, \"{Kinds}\", {Seed}, \"{Driver}\", \"{Chip}\", \"{Panel}\"";

    private static BenchKind DrawKind(Dice dice, List<BenchKind> kinds)
    {
        var left = dice.Between(0, kinds.Sum(kind => kind.Weight));
        foreach (var kind in kinds)
        {
            left -= kind.Weight;
            if (left < 0)
                return kind;
        }

        return kinds[^1];
    }

    private BenchKind FindKind(string name) =>
        BenchKind.Find(name) is { } kind && kind.Buses.Contains(Bus)
            ? kind
            : throw new InvalidOperationException($"There is no kind {name} on {Bus}.");
}
