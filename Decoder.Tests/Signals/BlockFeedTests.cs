using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Tests.Signals;

internal sealed class BlockFeedTests
{
    private static readonly int[] AroundTurns = [0, 2, 3, 4, 7];

    [Test]
    public void A_failure_to_read_comes_after_all_that_was_read_before_it(
        [ValueSource(nameof(AroundTurns))] int blocks,
        [Values] bool usesTwoCores
    )
    {
        var feed = new BlockFeed(new FailingCapture(blocks), usesTwoCores, CancellationToken.None);
        var seen = new List<long>();

        Assert.Throws<CaptureException>(() => feed.Drain(new BlockSteps(Prepare: null, NoteIn(seen))));
        Assert.That(seen, Is.EqualTo(Enumerable.Range(0, blocks)));
    }

    [Test]
    public void A_failure_to_prepare_comes_after_the_blocks_before_it(
        [ValueSource(nameof(AroundTurns))] int blocks,
        [Values] bool usesTwoCores
    )
    {
        var feed = new BlockFeed(new FailingCapture(blocks + 1), usesTwoCores, CancellationToken.None);
        var seen = new List<long>();
        void Prepare(EdgeBlock block, int place)
        {
            if (block.Edges[0].Time == blocks)
                throw new FormatException();
        }

        Assert.Throws<FormatException>(() => feed.Drain(new BlockSteps(Prepare, NoteIn(seen))));
        Assert.That(seen, Is.EqualTo(Enumerable.Range(0, blocks)));
    }

    [Test]
    public void What_is_prepared_for_a_block_stays_in_its_place_until_the_block_is_consumed([Values] bool usesTwoCores)
    {
        const int Blocks = 500;
        var feed = new BlockFeed(new FailingCapture(2 * Blocks), usesTwoCores, CancellationToken.None);
        var places = new long[BlockFeed.Places];
        var prepared = 0;
        var found = new List<long>();
        bool Consume(EdgeBlock block, int place)
        {
            found.Add(places[place]);
            return found.Count < Blocks;
        }

        feed.Drain(new BlockSteps((_, place) => places[place] = prepared++, Consume));

        Assert.That(found, Is.EqualTo(Enumerable.Range(0, Blocks)));
    }

    private static Func<EdgeBlock, int, bool> NoteIn(List<long> seen) =>
        (block, _) =>
        {
            seen.Add(block.Edges[0].Time);
            return true;
        };

    /// <summary>Gives blocks of one edge, whose time is the block's number, and then fails.</summary>
    private sealed class FailingCapture(int goodBlocks) : Capture("test")
    {
        private int _blocksRead;

        public override bool Read(EdgeBlock block)
        {
            if (_blocksRead == goodBlocks)
                throw new CaptureException("damaged");
            block.Add(time: _blocksRead, levels: 0);
            _blocksRead++;
            return true;
        }
    }
}
