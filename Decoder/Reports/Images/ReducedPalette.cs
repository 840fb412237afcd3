using OledTrace.Basics;

namespace OledTrace.Reports.Images;

/// <summary>
/// At most 256 colours for a picture: its own if they are that few, and otherwise the means of groups of like colours.
/// </summary>
internal sealed class ReducedPalette
{
    public const int Bits = 8;

    private const int MaxColours = 1 << Bits;

    private static readonly Func<int, byte>[] Channels = [Rgb.Red, Rgb.Green, Rgb.Blue];

    private readonly Dictionary<int, byte> _indexes = [];

    public ReducedPalette(IEnumerable<int> pixels)
    {
        Use[] uses = [.. pixels.CountBy(colour => colour).Select(entry => new Use(entry.Key, entry.Value))];
        var groups = Divide(uses);
        for (var index = 0; index < groups.Count; index++)
        {
            Rgb.Write(MeanColour(groups[index]), Entries.AsSpan(Rgb.Channels * index));
            foreach (var use in groups[index])
                _indexes[use.Colour] = (byte)index;
        }
    }

    /// <summary>Red, green and blue of all 256 indexes.</summary>
    public byte[] Entries { get; } = new byte[Rgb.Channels * MaxColours];

    public byte IndexOf(int colour) => _indexes[colour];

    // Dark and never written mean something, so they are not blended with their neighbours.
    private static bool StaysExact(Use use) => use.Colour is Rgb.Black or Rgb.NeverWritten;

    /// <summary>Keeps cutting the group that strays most from its mean, across its widest channel.</summary>
    private static List<Use[]> Divide(Use[] uses)
    {
        if (uses.Length <= MaxColours)
            return [.. uses.Chunk(1)];
        List<Use[]> exact = [.. uses.Where(StaysExact).Chunk(1)];
        var open = new PriorityQueue<Group, double>();
        Enqueue(Array.FindAll(uses, use => !StaysExact(use)));
        while (exact.Count + open.Count < MaxColours)
        {
            var (members, channel) = open.Dequeue();
            var mean = Mean(members, channel);
            Enqueue(Array.FindAll(members, use => channel(use.Colour) <= mean));
            Enqueue(Array.FindAll(members, use => channel(use.Colour) > mean));
        }

        return [.. exact, .. open.UnorderedItems.Select(item => item.Element.Members)];

        void Enqueue(Use[] members)
        {
            var errors = Array.ConvertAll(Channels, channel => SquaredError(members, channel));
            var widest = Channels[Array.IndexOf(errors, errors.Max())];
            open.Enqueue(new Group(members, widest), -errors.Sum());
        }
    }

    private static double Mean(Use[] members, Func<int, byte> channel)
    {
        var sum = 0L;
        var pixels = 0L;
        foreach (var use in members)
        {
            sum += (long)use.Pixels * channel(use.Colour);
            pixels += use.Pixels;
        }

        return (double)sum / pixels;
    }

    private static double SquaredError(Use[] members, Func<int, byte> channel)
    {
        var mean = Mean(members, channel);
        var error = 0.0;
        foreach (var use in members)
        {
            var distance = channel(use.Colour) - mean;
            error += use.Pixels * distance * distance;
        }

        return error;
    }

    private static int MeanColour(Use[] members)
    {
        int Level(Func<int, byte> channel) => (int)Math.Round(Mean(members, channel));
        return Rgb.Of(Level(Rgb.Red), Level(Rgb.Green), Level(Rgb.Blue));
    }

    private readonly record struct Use(int Colour, int Pixels);

    private sealed record Group(Use[] Members, Func<int, byte> WidestChannel);
}
