using System.Diagnostics.CodeAnalysis;
using System.Text;
using OledTrace.Basics;

namespace OledTrace.Captures;

/// <summary>
/// A file or stream whose first bytes have been read to recognise it, unpacked and re-encoded as UTF-8 if need be.
/// </summary>
internal sealed class CaptureInput : IDisposable
{
    // Enough for any signature.
    private const int ShortHeadBytes = 4096;

    // Room for the longest line of text and as much again.
    private const int LongHeadBytes = 1 << 17;

    private readonly List<Stream> _owned = [];
    private Stream _stream;
    private byte[] _head = [];

    public CaptureInput(Stream stream, string? path, ReadOptions options)
    {
        Path = path;
        Options = options;
        SwitchTo(stream);
        UnpackGzip();
        ConvertToUtf8();
        if (Head.IsEmpty)
            throw new CaptureException("The file is empty. Save or export the capture again.");
    }

    /// <summary>Null for standard input.</summary>
    public string? Path { get; }

    public ReadOptions Options { get; }

    /// <summary>The first bytes of the content.</summary>
    public ReadOnlySpan<byte> Head => _head;

    /// <summary>Whether the content ends within the head.</summary>
    public bool HeadIsWhole { get; private set; }

    /// <summary>The head without a last line that goes on beyond it.</summary>
    public ReadOnlySpan<byte> WholeLinesOfHead => HeadIsWhole ? Head : Head[..(Head.LastIndexOfAny("\r\n"u8) + 1)];

    /// <summary>Null for a pipe or packed content.</summary>
    public long? Length => _stream.CanSeek ? _stream.Length : null;

    public bool IsText => TextEncodings.IsNarrowText(Head);

    /// <summary>The content from <paramref name="offset"/> in the head on. It can be opened once.</summary>
    public Stream Open(int offset = 0) => new ReplayStream(_head.AsMemory(offset), _stream);

    /// <summary>The content for formats that need to seek. A pipe is first copied to a temporary file.</summary>
    public Stream OpenSeekable()
    {
        if (!_stream.CanSeek)
        {
            var copy = TemporaryFile.Create();
            _owned.Add(copy);
            Open().CopyTo(copy);
            _stream = copy;
        }

        _stream.Position = 0;
        return _stream;
    }

    /// <summary>Like <see cref="Open"/>, but any number of times. A pipe is first copied to a temporary file.</summary>
    public Stream OpenAgain(int offset)
    {
        var file = OpenSeekable();
        var byteOrderMark = Encoding.UTF8.Preamble;
        Span<byte> start = stackalloc byte[byteOrderMark.Length];
        Fill(start, file);
        var skipped = start.SequenceEqual(byteOrderMark) ? start.Length : 0;
        return new SliceStream(file, skipped + offset);
    }

    public void Dispose()
    {
        foreach (var stream in _owned)
            stream.Dispose();
    }

    private void UnpackGzip()
    {
        if (!GzipReader.HasSignature(Head))
            return;
        SwitchTo(new GzipReader(Open()));
        if (GzipReader.HasSignature(Head))
            throw new CaptureException("The file is gzipped more than once. Unpack it with gunzip first.");
    }

    private void ConvertToUtf8()
    {
        if (TextEncodings.FindWideEncoding(Head) is { } encoding)
            SwitchTo(Encoding.CreateTranscodingStream(Open(), encoding, Encoding.UTF8));

        var byteOrderMark = Encoding.UTF8.Preamble;
        if (Head.StartsWith(byteOrderMark))
            _head = _head[byteOrderMark.Length..];
    }

    /// <summary>Takes <paramref name="stream"/> as the content from now on, and reads its head.</summary>
    [MemberNotNull(nameof(_stream))]
    private void SwitchTo(Stream stream)
    {
        _stream = stream;
        _owned.Add(stream);

        var head = new byte[ShortHeadBytes];
        var length = Fill(head, stream);

        // Archives are read through their own directory and need no long head.
        var mayBeArchive = head.AsSpan().StartsWith("PK"u8);
        if (length == ShortHeadBytes && !mayBeArchive)
        {
            Array.Resize(ref head, LongHeadBytes);
            length += Fill(head.AsSpan(length), stream);
        }

        HeadIsWhole = length < head.Length;
        _head = HeadIsWhole ? head[..length] : head;
    }

    private static int Fill(Span<byte> buffer, Stream stream) =>
        stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
}
