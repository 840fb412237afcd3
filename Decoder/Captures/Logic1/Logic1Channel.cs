using System.Buffers.Binary;
using OledTrace.Basics;

namespace OledTrace.Captures.Logic1;

/// <summary>
/// One channel's record in a .logicdata file. Its runs lie in four lists by their size, and an index restores their
/// order. A run's top bit is its level, and the rest its length in samples.
/// </summary>
internal sealed class Logic1Channel
{
    private const long RecordTag = 22;
    private const int RunLists = 4;

    // Four 64-bit numbers: the first sample, the position in a list, that of the run before, and the list from 1.
    private const int IndexEntryBytes = 32;

    private readonly Logic1List[] _runs = new Logic1List[RunLists];
    private readonly long[] _runsTaken = new long[RunLists];
    private readonly Logic1List _index;
    private readonly long _samples;
    private readonly long _lastEdge;
    private readonly ulong _lastLevel;

    /// <summary>Moves <paramref name="fields"/> past the record of the channel with this index.</summary>
    public Logic1Channel(Logic1Fields fields, int index)
    {
        var isFirst = index == 0;
        fields.Expect(RecordTag);
        if (isFirst)
            fields.Expect(Logic1Fields.SecondTag, Logic1Fields.Tag);
        fields.Expect(index + 1, 0);
        _samples = fields.Read();
        fields.Expect(1);
        _lastEdge = fields.Read();
        fields.Expect(_samples - _lastEdge);
        _lastLevel = (ulong)fields.Read();
        if (_lastLevel > 1)
            throw Logic1Session.Unreadable("a level is neither 0 nor 1");
        fields.Skip(1); // The list of the last run

        SkipTag();
        fields.Expect(0, 0, 0, 0, 0);
        for (var list = 0; list < RunLists; list++)
        {
            _runs[list] = fields.ReadList(elementBytes: 1 << list);
            SkipTag();
        }

        _index = fields.ReadList(IndexEntryBytes);

        void SkipTag()
        {
            if (isFirst)
                fields.Expect(0, Logic1Fields.Tag);
        }
    }

    public ChannelCapture Open(string name, TimeBase time)
    {
        var capture = new ChannelCapture(name, time, _index.Bytes, Edges());
        foreach (var list in _runs)
            capture.Own(list.Bytes);
        return capture;
    }

    private static CaptureException Inconsistent() =>
        Logic1Session.Unreadable("the runs of a channel do not agree with its index");

    private IEnumerable<Edge> Edges()
    {
        long sample = 0;
        ulong? previousLevel = null;
        for (var remaining = _index.Count; remaining > 0; remaining--)
        {
            var list = ReadEntry(sample);
            var end = remaining > 1 ? PeekNextStart() : _lastEdge;
            while (sample < end)
            {
                var (level, length) = ReadRun(list);
                if (level == previousLevel || length == 0 || length > _lastEdge - sample)
                    throw Inconsistent();
                yield return new Edge(sample, level);
                previousLevel = level;
                sample += length;
            }
        }

        var hasTakenAll = _runsTaken.SequenceEqual(_runs.Select(list => list.Count));
        if (!hasTakenAll || sample != _lastEdge || previousLevel == _lastLevel)
            throw Inconsistent();
        yield return new Edge(_lastEdge, _lastLevel);
        if (_samples > _lastEdge)
            yield return new Edge(_samples, _lastLevel);
    }

    /// <summary>Returns the list in which the runs go on.</summary>
    private int ReadEntry(long sample)
    {
        var start = _index.Bytes.ReadUInt64();
        var position = _index.Bytes.ReadUInt64();
        _index.Bytes.Skip(sizeof(long));

        // The upper half is padding, which need not be zero.
        var list = unchecked((uint)_index.Bytes.ReadUInt64() - 1);
        if (start != (ulong)sample || list >= RunLists || position != (ulong)_runsTaken[list])
            throw Inconsistent();
        return (int)list;
    }

    private long PeekNextStart() => BinaryPrimitives.ReadInt64LittleEndian(_index.Bytes.Peek(sizeof(long)));

    private (ulong Level, long Length) ReadRun(int list)
    {
        var (bytes, count, elementBytes) = _runs[list];
        if (_runsTaken[list] == count)
            throw Inconsistent();
        _runsTaken[list]++;

        Span<byte> word = stackalloc byte[sizeof(ulong)];
        bytes.Take(elementBytes).CopyTo(word);
        var run = BinaryPrimitives.ReadUInt64LittleEndian(word);
        var lengthBits = (8 * elementBytes) - 1;
        return (run >> lengthBits, (long)(run & ((1UL << lengthBits) - 1)));
    }
}
