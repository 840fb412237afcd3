using System.Runtime.ExceptionServices;
using OledTrace.Basics;

namespace OledTrace.Signals;

/// <summary>
/// Hands out a capture's blocks. On two cores, two threads take turns: each reads a few blocks, then prepares and
/// consumes those same blocks, and waits only where the other has not finished that step. Handing edges from a reading
/// core to a decoding core would cost as much as decoding them.
/// </summary>
internal sealed class BlockFeed(Capture capture, bool usesTwoCores, CancellationToken cancellation)
{
    /// <summary>The most blocks that are under way at once.</summary>
    public const int Places = Threads * BlocksPerTurn;

    private const int Threads = 2;

    // Enough work to outweigh the change of turns, and little enough to stay in a core's cache.
    private const int BlocksPerTurn = 3;

    // A turn is shorter than the time it takes to wake a thread, so waiting begins with spinning.
    private const int SpinsBeforeSleep = 5000;
    private const int PausesPerSpin = 4;

    // The other thread may be waiting for this very core.
    private const int SpinsPerYield = 16;

    private long _turnsRead;
    private long _turnsPrepared;
    private long _turnsConsumed;
    private volatile bool _captureEnded;
    private volatile bool _stopped;
    private ExceptionDispatchInfo? _failure;

    /// <summary>The next block, for the caller to dispose, or null at the end.</summary>
    public EdgeBlock? Next()
    {
        var block = new EdgeBlock();
        if (Read(block))
            return block;
        block.Dispose();
        return null;
    }

    /// <summary>Takes each remaining block through the steps, until the second wants no more.</summary>
    public void Drain(BlockSteps steps)
    {
        if (usesTwoCores && !_captureEnded)
            DrainOnTwoCores(steps);
        else
            DrainOnOneCore(steps);
    }

    /// <summary>Prepares a turn's blocks. A failure leaves the turn with those before it.</summary>
    private static void PrepareBlocks(Turn turn, BlockSteps steps)
    {
        var prepared = 0;
        try
        {
            for (; prepared < turn.Count; prepared++)
                steps.Prepare?.Invoke(turn.Blocks[prepared], turn.FirstPlace + prepared);
        }
        catch (Exception error)
        {
            turn.Count = prepared;
            turn.Failure = ExceptionDispatchInfo.Capture(error);
        }
    }

    private void DrainOnOneCore(BlockSteps steps)
    {
        const int OnlyPlace = 0;

        using var block = new EdgeBlock();
        while (Read(block))
        {
            steps.Prepare?.Invoke(block, OnlyPlace);
            if (!steps.Consume(block, OnlyPlace))
                return;
        }
    }

    private void DrainOnTwoCores(BlockSteps steps)
    {
        var second = SecondCore.Start(() => TakeTurns(thread: 1, steps));
        TakeTurns(thread: 0, steps);
        second.Join();
        _failure?.Throw();
    }

    private bool Read(EdgeBlock block)
    {
        cancellation.ThrowIfCancellationRequested();
        block.Clear();
        if (_captureEnded)
            return false;
        var hasEdges = capture.Read(block);
        _captureEnded = !hasEdges;
        return hasEdges;
    }

    private void TakeTurns(int thread, BlockSteps steps)
    {
        using var turn = new Turn(firstPlace: thread * BlocksPerTurn);
        for (long number = thread; WaitForTurn(ref _turnsRead, number); number += Threads)
        {
            ReadBlocks(turn);
            Volatile.Write(ref _turnsRead, number + 1);

            if (!WaitForTurn(ref _turnsPrepared, number))
                return;
            PrepareBlocks(turn, steps);
            Volatile.Write(ref _turnsPrepared, number + 1);

            if (!WaitForTurn(ref _turnsConsumed, number))
                return;
            ConsumeBlocks(turn, steps);
            Volatile.Write(ref _turnsConsumed, number + 1);
        }
    }

    /// <summary>Fills a turn's blocks until the capture ends or fails.</summary>
    private void ReadBlocks(Turn turn)
    {
        turn.Count = 0;
        try
        {
            while (turn.Count < BlocksPerTurn && Read(turn.Blocks[turn.Count]))
                turn.Count++;
        }
        catch (Exception error)
        {
            turn.Failure = ExceptionDispatchInfo.Capture(error);
            _captureEnded = true;
        }
    }

    // As on one core, the blocks before a failure are still consumed, and a consumer that stops never meets it.
    private void ConsumeBlocks(Turn turn, BlockSteps steps)
    {
        try
        {
            for (var i = 0; i < turn.Count; i++)
            {
                if (!steps.Consume(turn.Blocks[i], turn.FirstPlace + i))
                {
                    Stop(failure: null);
                    return;
                }
            }
        }
        catch (Exception error)
        {
            Stop(ExceptionDispatchInfo.Capture(error));
            return;
        }

        var isLastTurn = turn.Count < BlocksPerTurn;
        if (isLastTurn)
            Stop(turn.Failure);
    }

    private void Stop(ExceptionDispatchInfo? failure)
    {
        _failure = failure;
        _stopped = true;
    }

    /// <summary>Waits until all earlier turns are done. Returns false if the feed stops instead.</summary>
    private bool WaitForTurn(ref long turnsDone, long turn)
    {
        for (var spins = 0; Volatile.Read(ref turnsDone) != turn && !_stopped; spins++)
        {
            if (spins > SpinsBeforeSleep)
                Thread.Sleep(1);
            else if (spins % SpinsPerYield == SpinsPerYield - 1)
                Thread.Yield();
            else
                Thread.SpinWait(PausesPerSpin);
        }

        return !_stopped;
    }

    /// <summary>The blocks that one thread has in hand.</summary>
    private sealed class Turn : IDisposable
    {
        public Turn(int firstPlace)
        {
            FirstPlace = firstPlace;
            for (var i = 0; i < Blocks.Length; i++)
                Blocks[i] = new EdgeBlock();
        }

        public EdgeBlock[] Blocks { get; } = new EdgeBlock[BlocksPerTurn];

        public int FirstPlace { get; }

        public int Count { get; set; }

        /// <summary>What has cut the turn short.</summary>
        public ExceptionDispatchInfo? Failure { get; set; }

        public void Dispose()
        {
            foreach (var block in Blocks)
                block.Dispose();
        }
    }
}
