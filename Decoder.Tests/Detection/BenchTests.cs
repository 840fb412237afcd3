using OledTrace.Synthesis.Bench;

namespace OledTrace.Tests.Detection;

[Parallelizable(ParallelScope.All)]
internal sealed class BenchTests
{
    private const int CombinedSeeds = 600;

    private static IEnumerable<object[]> KindsOnOtherBuses =>
        from kind in BenchKind.All
        from bus in kind.Buses
        where bus != QuickBus(kind)
        select new object[] { kind.Name, bus };

    private static IEnumerable<object[]> KindsOnOneBus =>
        BenchKind.All.Select(kind => new object[] { kind.Name, QuickBus(kind) });

    [TestCaseSource(nameof(KindsOnOneBus))]
    public void A_kind_alone_is_read(string kind, BusKind bus) =>
        AssertRead(BenchCase.Generate(1, BenchKind.Find(kind), bus));

    [Explicit, Category("Slow")]
    [TestCaseSource(nameof(KindsOnOtherBuses))]
    public void A_kind_alone_is_read_on_its_other_buses(string kind, BusKind bus) =>
        AssertRead(BenchCase.Generate(1, BenchKind.Find(kind), bus));

    [Test]
    [Explicit, Category("Slow")]
    public void At_least_97_percent_of_combined_kinds_are_read()
    {
        var misread = ParallelEnumerable
            .Range(1, CombinedSeeds)
            .Select(seed => BenchCase.Generate(seed))
            .Where(bench => !BenchScore.Of(bench).Satisfies(bench.Truth))
            .Select(bench => bench.ToString())
            .ToList();
        Assert.That(misread, Has.Count.AtMost(CombinedSeeds * 3 / 100));
    }

    /// <summary>The bus of a kind's quick test. Going by the name spreads the kinds over the buses for good.</summary>
    internal static BusKind QuickBus(BenchKind kind) => kind.Buses[kind.Name.Length % kind.Buses.Length];

    internal static void AssertRead(BenchCase bench)
    {
        var score = BenchScore.Of(bench);
        Assert.That(score.Satisfies(bench.Truth), Is.True, $"{bench}: {score}");
    }
}
