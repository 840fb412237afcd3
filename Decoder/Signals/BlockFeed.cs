using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace OledTrace.Signals;

/// <summary>Hands out a capture's blocks. A long capture is read ahead on a second thread.</summary>
internal sealed class BlockFeed(Capture capture, bool readAhead, CancellationToken cancellation) : IDisposable
{
    private const int Depth = 8;

    private readonly ConcurrentStack<EdgeBlock> _spare = new();
    private readonly ConcurrentQueue<EdgeBlock?> _ready = new();
    private readonly SemaphoreSlim _filled = new(0);
    private readonly SemaphoreSlim _room = new(Depth);
    private Thread? _reader;
    private ExceptionDispatchInfo? _failure;
    private volatile bool _stopping;
    private bool _ended;

    /// <summary>The next block, or null at the end. The caller gives it back through <see cref="Recycle"/>.</summary>
    public EdgeBlock? Next()
    {
        cancellation.ThrowIfCancellationRequested();
        if (_ended)
            return null;
        EdgeBlock? block;
        if (_reader is null)
        {
            block = ReadBlock();
            if (readAhead && block is { Count: > EdgeBlock.Capacity / 2 })
            {
                _reader = new Thread(ReadAhead) { IsBackground = true, Name = "capture reader" };
                _reader.Start();
            }
        }
        else
        {
            _filled.Wait(cancellation);
            _ready.TryDequeue(out block);
            _room.Release();
        }

        _ended = block is null;
        if (_ended)
            _failure?.Throw();
        return block;
    }

    public void Recycle(EdgeBlock block) => _spare.Push(block);

    public void Dispose()
    {
        _stopping = true;
        _room.Release();

        // A reader that waits on a silent pipe is left behind with its blocks rather than waited for.
        if (_reader?.Join(TimeSpan.FromSeconds(1)) == false)
            return;
        foreach (var block in _spare.Concat(_ready))
            block?.Dispose();
    }

    private EdgeBlock? ReadBlock()
    {
        var block = _spare.TryPop(out var spare) ? spare : new EdgeBlock();
        block.Clear();
        if (capture.Read(block))
            return block;
        Recycle(block);
        return null;
    }

    private void ReadAhead()
    {
        try
        {
            for (_room.Wait(); !_stopping && ReadBlock() is { } block; _room.Wait())
            {
                _ready.Enqueue(block);
                _filled.Release();
            }
        }
        catch (Exception error)
        {
            _failure = ExceptionDispatchInfo.Capture(error);
        }

        _ready.Enqueue(null);
        _filled.Release();
    }
}
