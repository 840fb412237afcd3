namespace OledTrace.Tests.Support;

/// <summary>
/// A view of a stream that cannot seek, and is read only asynchronously and a little at a time, like a socket.
/// </summary>
internal sealed class OneWayStream(Stream inner, int maxPerRead = int.MaxValue) : Stream
{
    public bool IsDisposed { get; private set; }

    public override bool CanRead => inner.CanRead;

    public override bool CanSeek => false;

    public override bool CanWrite => inner.CanWrite;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        await Task.Yield();
        return await inner.ReadAsync(buffer[..Math.Min(buffer.Length, maxPerRead)], cancellationToken);
    }

    public override int Read(byte[] buffer, int offset, int count) =>
        throw new InvalidOperationException("Synchronous reads are not allowed.");

    public override void Write(byte[] buffer, int offset, int count) => inner.Write(buffer, offset, count);

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Flush() => inner.Flush();

    protected override void Dispose(bool disposing)
    {
        IsDisposed = true;
        if (disposing)
            inner.Dispose();
        base.Dispose(disposing);
    }
}
