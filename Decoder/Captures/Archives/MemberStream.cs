using System.IO.Compression;

namespace OledTrace.Captures.Archives;

/// <summary>
/// Members of an archive, one after the other. Each is checked against its CRC when it ends, which
/// <see cref="ZipArchive"/> does not do.
/// </summary>
internal sealed class MemberStream(Queue<ZipArchiveEntry> entries) : ReadOnlyStream(Null)
{
    private readonly MemberCrc _crc = new();
    private ZipArchiveEntry? _entry;

    public override int Read(Span<byte> buffer)
    {
        if (buffer.IsEmpty)
            return 0;
        try
        {
            return ReadAcrossMembers(buffer);
        }
        catch (Exception error) when (Archive.IsDamage(error))
        {
            var member = SafeText.Quote(_entry?.FullName ?? "");
            throw new CaptureException(
                $"The archive is damaged: {member} cannot be unpacked to match its checksum. "
                    + "Save or copy the capture again.",
                error
            );
        }
    }

    private int ReadAcrossMembers(Span<byte> buffer)
    {
        var count = Inner.Read(buffer);
        while (count == 0)
        {
            FinishMember();
            if (!entries.TryDequeue(out _entry))
                return 0;
            Inner = _entry.Open();
            count = Inner.Read(buffer);
        }

        _crc.Append(buffer[..count]);
        return count;
    }

    private void FinishMember()
    {
        if (_entry is not null && _crc.Value != _entry.Crc32)
            throw new InvalidDataException();
        _crc.Reset();
        Inner.Dispose();
        Inner = Null;
    }
}
