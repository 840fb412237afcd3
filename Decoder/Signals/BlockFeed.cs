using System.Runtime.ExceptionServices;
using OledTrace.Basics;

namespace OledTrace.Signals;

/// <summary>
/// Hands out a capture's blocks. On two cores, two threads take turns: one reads the next blocks while the other
/// decodes those that it has just read itself. Handing edges from a reading core to a decoding core would cost as much
/// as decoding them.
/// </summary>
internal sealed class BlockFeed(Capture capture, bool usesTwoCores, CancellationToken cancellation)
{
    private const int Threads = 2;

    // Enough work to outweigh the change of turns, and little enough to stay in a core's cache.
    private const int BlocksPerTurn = 3;

    // A turn is shorter than the time it takes to wake a thread, so waiting begins with spinning.
    private const int SpinsBeforeSleep = 5000;
    private const int PausesPerSpin = 4;

    // The other thread may be waiting for this very core.
    private const int SpinsPerYield = 16;

    private long _turnsRead;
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

    /// <summary>
    /// Gives each remaining block to <paramref name="consume"/>, in order and one at a time, until it returns false.
    /// </summary>
    public void Drain(Func<EdgeBlock, bool> consume)
    {
        if (usesTwoCores && !_captureEnded)
            DrainOnTwoCores(consume);
        else
            DrainOnOneCore(consume);
    }

    private void DrainOnOneCore(Func<EdgeBlock, bool> consume)
    {
        using var block = new EdgeBlock();
        while (Read(block))
        {
            if (!consume(block))
                return;
        }
    }

    private void DrainOnTwoCores(Func<EdgeBlock, bool> consume)
    {
        var second = SecondCore.Start(() => TakeTurns(firstTurn: 1, consume));
        TakeTurns(firstTurn: 0, consume);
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

    private void TakeTurns(long firstTurn, Func<EdgeBlock, bool> consume)
    {
        var blocks = new EdgeBlock[BlocksPerTurn];
        for (var i = 0; i < blocks.Length; i++)
            blocks[i] = new EdgeBlock();

        for (var turn = firstTurn; WaitForTurn(ref _turnsRead, turn); turn += Threads)
        {
            var count = ReadTurn(blocks, out var readFailure);
            Volatile.Write(ref _turnsRead, turn + 1);

            if (!WaitForTurn(ref _turnsConsumed, turn))
                break;
            ConsumeTurn(blocks.AsSpan(0, count), readFailure, consume);
            Volatile.Write(ref _turnsConsumed, turn + 1);
        }

        foreach (var block in blocks)
            block.Dispose();
    }

    /// <summary>Fills the blocks until the capture ends or fails, and returns how many are filled.</summary>
    private int ReadTurn(EdgeBlock[] blocks, out ExceptionDispatchInfo? failure)
    {
        failure = null;
        var count = 0;
        try
        {
            while (count < blocks.Length && Read(blocks[count]))
                count++;
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
            _captureEnded = true;
        }

        return count;
    }

    // As on one core, what was read before a failure is still consumed, and a consumer that stops never meets it.
    private void ConsumeTurn(
        ReadOnlySpan<EdgeBlock> blocks,
        ExceptionDispatchInfo? readFailure,
        Func<EdgeBlock, bool> consume
    )
    {
        try
        {
            foreach (var block in blocks)
            {
                if (!consume(block))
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

        var isLastTurn = blocks.Length < BlocksPerTurn;
        if (isLastTurn)
            Stop(readFailure);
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
}
