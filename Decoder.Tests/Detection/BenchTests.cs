using OledTrace.Synthesis.Bench;

namespace OledTrace.Tests.Detection;

[Parallelizable(ParallelScope.Children)]
internal sealed class BenchTests
{
    private const int CombinedSeeds = 150;

    private static IEnumerable<object[]> KindsOnBuses =>
        from kind in BenchKind.All
        from bus in kind.Buses
        select new object[] { kind.Name, bus };

    [TestCaseSource(nameof(KindsOnBuses))]
    public void A_kind_alone_is_read(string kind, BusKind bus) =>
        AssertRead(BenchCase.Generate(1, BenchKind.Find(kind), bus));

    [Test]
    public void Combined_kinds_are_read([Range(1, CombinedSeeds)] int seed) => AssertRead(BenchCase.Generate(seed));

    internal static void AssertRead(BenchCase bench)
    {
        var score = BenchScore.Of(bench);
        Assert.That(score.Satisfies(bench.Truth), Is.True, $"{bench}: {score}");
    }
}
