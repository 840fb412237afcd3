using System.Text;

namespace OledTrace.Synthesis;

internal static partial class BinaryFormats
{
    private const int Logic1RunLists = 4;
    private const int Logic1ListBlock = 32768;

    public static void Logic1(Recording recording, Stream output)
    {
        using var writer = new BinaryWriter(output, Encoding.UTF8, leaveOpen: true);
        writer.Write([0x7F, 1, 10, 1, 10, .. "Data save2"u8]);
        WriteIntegers(writer, 21, 84, recording.Rate, 0, recording.Samples, recording.Rate / 10, 0, 0);
        WriteIntegers(writer, recording.Names.Count);
        foreach (var (lane, name) in recording.Names.Index())
        {
            // The rows on the screen are in reverse, which must not change the names.
            var bytes = Encoding.UTF8.GetBytes(name);
            WriteIntegers(writer, 255, 0, 0, 255, recording.Names.Count - 1 - lane, bytes.Length);
            writer.Write([.. bytes, 0, 0, sizeof(double)]);
            writer.Write(1.0);
        }

        for (var lane = 0; lane < recording.Names.Count; lane++)
            WriteLogic1Record(recording, lane, writer);
    }

    private static void WriteLogic1Record(Recording recording, int lane, BinaryWriter writer)
    {
        var runs = Enumerable.Range(0, Logic1RunLists).Select(_ => new List<byte>()).ToList();
        var index = new List<byte>();
        long level = InitialLevel(recording, lane);
        var start = 0L;
        var previousList = -1;
        foreach (var edge in recording.EdgesOf(lane))
        {
            var length = edge - start;
            var list = Enumerable.Range(0, Logic1RunLists).First(size => length >> ((8 << size) - 1) == 0);

            // Real files leave stale bytes in the padding behind the number of the list.
            long[] entry = [start, runs[list].Count >> list, -1, list + 1 + (0x7FF6L << 32)];
            if (list != previousList)
                index.AddRange(entry.SelectMany(BitConverter.GetBytes));
            runs[list].AddRange(BitConverter.GetBytes(length | (level << ((8 << list) - 1))).Take(1 << list));
            previousList = list;
            start = edge;
            level ^= 1;
        }

        long[] tag = lane == 0 ? [0, 21] : [];
        WriteIntegers(writer, lane == 0 ? [22, 84, 21] : [22]);
        WriteIntegers(writer, lane + 1, 0, recording.Samples, 1, start, recording.Samples - start, level, 1);
        WriteIntegers(writer, [.. tag, 0, 0, 0, 0, 0]);
        foreach (var (list, bytes) in runs.Index())
        {
            WriteLogic1List(writer, bytes, elementBytes: 1 << list);
            WriteIntegers(writer, tag);
        }

        WriteLogic1List(writer, index, elementBytes: 4 * sizeof(long));
    }

    private static void WriteLogic1List(BinaryWriter writer, List<byte> bytes, int elementBytes)
    {
        var count = bytes.Count / elementBytes;
        WriteIntegers(writer, count, 0, count, count / Logic1ListBlock, count % Logic1ListBlock);
        writer.Write([.. bytes]);
    }

    private static void WriteIntegers(BinaryWriter writer, params long[] values)
    {
        foreach (var value in values)
        {
            var bytes = BitConverter.GetBytes(value).AsSpan().TrimEnd((byte)0);
            writer.Write([(byte)bytes.Length, .. bytes]);
        }
    }
}
