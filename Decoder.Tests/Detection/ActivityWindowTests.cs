using CsCheck;
using OledTrace.Basics;
using OledTrace.Detection;

namespace OledTrace.Tests.Detection;

internal sealed class ActivityWindowTests
{
    [Test]
    public void A_rise_is_found_only_between_the_two_times_wherever_the_blocks_end()
    {
        var levelsOverTime = Gen.ULong[0, 3].Array[1, 30];
        var spans = Gen.Select(Gen.Int[-1, 62], Gen.Int[0, 8]);
        ForAll(500, levelsOverTime, Gen.Int[1, 7], spans, (levels, edgesPerBlock, span) =>
        {
            var (after, length) = span;
            var edges = levels.Select((level, index) => new Edge(2 * index, level)).ToList();
            using var window = new ActivityWindow();
            window.Blocks.AddRange(edges.Chunk(edgesPerBlock).Select(BlockOf));

            var rises = edges.Skip(1).Where((edge, before) => edge.Levels.Has(1) && !levels[before].Has(1));
            var expected = rises.Any(edge => edge.Time > after && edge.Time <= after + length);
            Assert.That(window.RisesOf(channel: 1, after, until: after + length).Any(), Is.EqualTo(expected));
        });
    }

    private static EdgeBlock BlockOf(Edge[] edges)
    {
        var block = new EdgeBlock();
        foreach (var edge in edges)
            block.Add(edge.Time, edge.Levels);
        return block;
    }
}
