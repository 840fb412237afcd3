using System.IO.Compression;
using OledTrace.Basics;

namespace OledTrace.Reports.Html.Tracks;

/// <summary>
/// Holds the pieces of every track until the findings say which are worth keeping. Those of a long capture wait in a
/// temporary file, so that memory stays bounded.
/// </summary>
internal sealed class Spool : IDisposable
{
    // Most captures fit, and need no temporary folder.
    private const int MaxBytesInMemory = 8 << 20;

    private Stream _store = new MemoryStream();

    /// <summary>Each track's are in the order of time.</summary>
    public List<Piece> Pieces { get; } = [];

    public void Add(string track, ReadOnlySpan<byte> bytes, TickRange covered, int weightOfByte)
    {
        using var packed = new MemoryStream();
        using (var deflate = new DeflateStream(packed, CompressionLevel.Optimal, leaveOpen: true))
            deflate.Write(bytes);

        var piece = new Piece(track, _store.Length, (int)packed.Length, (long)bytes.Length * weightOfByte)
        {
            From = covered.From,
            To = covered.To,
        };
        Store(packed);
        Pieces.Add(piece);
    }

    public byte[] Read(Piece piece)
    {
        var bytes = new byte[piece.Length];
        _store.Position = piece.Offset;
        _store.ReadExactly(bytes);
        return bytes;
    }

    public void Dispose() => _store.Dispose();

    private static FileStream MovedToFile(MemoryStream memory)
    {
        // Without a buffer, a full disk shows at the write and not on closing.
        var file = TemporaryFile.Create(bufferBytes: 0);
        memory.WriteTo(file);
        return file;
    }

    private void Store(MemoryStream packed)
    {
        try
        {
            if (_store is MemoryStream { Length: > MaxBytesInMemory } memory)
                _store = MovedToFile(memory);
            packed.WriteTo(_store);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CaptureException(
                $"The report of so long a capture needs room in {SafeText.Quote(Path.GetTempPath())}, which cannot "
                    + $"be written. Make room there, or choose a stretch with {Terms.ReportFrom} and {Terms.ReportTo}."
            );
        }
    }
}
