using System.IO.Compression;
using System.Text;
using OledTrace.Basics;

namespace OledTrace.Captures.Archives;

/// <summary>A ZIP archive whose members are checked against their CRCs as they are read.</summary>
internal sealed class Archive
{
    private const int CopyBufferBytes = 4096;
    private const int BytesPerMebibyte = 1 << 20;

    private readonly Dictionary<string, ZipArchiveEntry> _members = [];
    private readonly HashSet<string> _repeatedNames = [];

    public Archive(Stream stream)
    {
        try
        {
            var entries = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true).Entries;
            if (entries.Count > Limits.ArchiveMembers)
            {
                throw new CaptureException(
                    $"The archive has more than {Limits.ArchiveMembers} members. Save a shorter capture."
                );
            }

            foreach (var entry in entries)
            {
                if (!_members.TryAdd(entry.FullName, entry))
                    _repeatedNames.Add(entry.FullName);
            }
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw new CaptureException(
                "The archive is truncated or damaged: its directory cannot be read. Save or copy the capture again.",
                error
            );
        }
    }

    public IEnumerable<string> Names => _members.Keys;

    public static bool HasSignature(ReadOnlySpan<byte> head)
    {
        var startsWithMember = head.StartsWith("PK\x03\x04"u8);
        var isEmptyArchive = head.StartsWith("PK\x05\x06"u8);
        return startsWithMember || isEmptyArchive;
    }

    /// <summary>Whether this is one of the ways in which <see cref="ZipArchive"/> fails on damaged data.</summary>
    public static bool IsDamage(Exception error) =>
        error is InvalidDataException or IOException or NotSupportedException or ArgumentException;

    public static CaptureException Damaged(string cause) =>
        new($"The archive is damaged: {cause}. Save the capture again.");

    public bool Has(string name) => _members.ContainsKey(name);

    /// <summary>
    /// The members named by a prefix and a number, in numeric order. They must count up without a gap from
    /// <paramref name="first"/> or earlier.
    /// </summary>
    public List<string> Chunks(string prefix, int first)
    {
        var chunks = new SortedDictionary<int, string>();
        foreach (var name in _members.Keys)
        {
            var number = NumberedName.NumberAfter(prefix, name, StringComparison.Ordinal);
            if (number is not null && !chunks.TryAdd(number.Value, name))
                throw Damaged($"it holds {SafeText.Quote(prefix + number)} twice");
        }

        var expected = first;
        foreach (var number in chunks.Keys)
        {
            if (number > expected)
                throw Damaged($"the member {SafeText.Quote(prefix + expected)} is missing");
            expected = number + 1;
        }

        return [.. chunks.Values];
    }

    /// <summary>The unpacked bytes of the members together, as the directory states them.</summary>
    public long LengthOf(IEnumerable<string> names)
    {
        // A false length must not overflow the sum.
        const long LongestMember = Limits.Ticks / Limits.ArchiveMembers;
        return names.Sum(name => Math.Clamp(RequireMember(name).Length, 0, LongestMember));
    }

    /// <summary>The members joined into one stream.</summary>
    public Stream Open(params IEnumerable<string> names)
    {
        var entries = new Queue<ZipArchiveEntry>(names.Select(RequireMember));
        return new MemberStream(entries);
    }

    /// <summary>A small member as UTF-8 text, without its byte order mark.</summary>
    public string ReadText(string name)
    {
        ReadOnlySpan<byte> bytes = ReadWhole(name);
        var byteOrderMark = Encoding.UTF8.Preamble;
        if (bytes.StartsWith(byteOrderMark))
            bytes = bytes[byteOrderMark.Length..];
        return Encoding.UTF8.GetString(bytes);
    }

    private ZipArchiveEntry RequireMember(string name)
    {
        if (_repeatedNames.Contains(name))
            throw Damaged($"it holds {SafeText.Quote(name)} twice");
        if (_members.TryGetValue(name, out var entry))
            return entry;
        throw Damaged($"it lacks {SafeText.Quote(name)}");
    }

    // The length that the directory states may be false, so the limit is checked on what arrives.
    private byte[] ReadWhole(string name)
    {
        using var member = Open(name);
        using var content = new MemoryStream();
        Span<byte> buffer = stackalloc byte[CopyBufferBytes];
        while (content.Length <= Limits.MetadataBytes)
        {
            var count = member.Read(buffer);
            if (count == 0)
                return content.ToArray();
            content.Write(buffer[..count]);
        }

        throw new CaptureException(
            $"The member '{name}' is over {Limits.MetadataBytes / BytesPerMebibyte} MiB, so the archive is damaged. "
                + "Save the capture again."
        );
    }
}
