using OledTrace.Synthesis.Bench;

namespace OledTrace.Tests.Detection;

[Parallelizable(ParallelScope.Children)]
internal sealed class BenchTests
{
    private const int CombinedSeeds = 150;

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

    [Category("Sweep")]
    [TestCaseSource(nameof(KindsOnOtherBuses))]
    public void A_kind_alone_is_read_on_its_other_buses(string kind, BusKind bus) =>
        AssertRead(BenchCase.Generate(1, BenchKind.Find(kind), bus));

    [Test]
    [Category("Sweep")]
    public void Combined_kinds_are_read([Range(1, CombinedSeeds)] int seed) => AssertRead(BenchCase.Generate(seed));

    /// <summary>The bus of a kind's quick test. Going by the name spreads the kinds over the buses for good.</summary>
    internal static BusKind QuickBus(BenchKind kind) => kind.Buses[kind.Name.Length % kind.Buses.Length];

    internal static void AssertRead(BenchCase bench)
    {
        var score = BenchScore.Of(bench);
        Assert.That(score.Satisfies(bench.Truth), Is.True, $"{bench}: {score}");
    }
}
