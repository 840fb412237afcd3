using CsCheck;
using OledTrace.Buses;
using OledTrace.Synthesis;
using OledTrace.Tests.Support;

namespace OledTrace.Tests.Detection;

/// <summary>A channel that has nothing to do with the bus.</summary>
/// <param name="Initial">Its first level.</param>
/// <param name="Edges">About how often it changes.</param>
/// <param name="Rhythm">Its intervals in turn, as multiples of their mean.</param>
internal sealed record Bystander(bool Initial, int Edges, double[] Rhythm);

/// <summary>Adds unrelated channels, shuffles all but the data lines, and names them as an analyzer would.</summary>
/// <param name="Bystanders">The channels to add.</param>
/// <param name="SortKeys">The channels are put in the order of these. The last is that of the data lines.</param>
/// <param name="ReversesData">Whether D7 comes first.</param>
internal sealed record Disguise(Bystander[] Bystanders, int[] SortKeys, bool ReversesData)
{
    // Four control lines, RES#, three bystanders and the data lines as one.
    private const int MaxGroups = 9;

    public static Gen<Disguise> Generator { get; } =
        Gen.Select(AnyBystander().Array[0, 3], Gen.Int[0, 99].Array[MaxGroups], Gen.Bool, (added, keys, reverses) =>
            new Disguise(added, keys, reverses)
        );

    public Waveform Apply(Waveform waveform, BusKind kind)
    {
        foreach (var bystander in Bystanders)
        {
            var lane = waveform.AddLine("", bystander.Initial);
            if (bystander.Edges == 0)
                continue;
            var mean = waveform.End / bystander.Edges;
            waveform.Toggle(lane, [.. bystander.Rhythm.Select(share => share * mean)], waveform.End);
        }

        var dataLines = kind.IsParallel() ? 8 : 0;
        int KeyOf(int lane) => lane < dataLines ? SortKeys[^1] : SortKeys[lane - dataLines];

        var lanes = Enumerable.Range(0, waveform.Names.Count).ToList();
        if (ReversesData)
            lanes.Reverse(0, dataLines);
        return waveform.Select(lanes.OrderBy(KeyOf).Select((lane, place) => (lane, $"D{place}")));
    }

    private static Gen<Bystander> AnyBystander()
    {
        var edges = Gen.Frequency((1, Gen.Const(0)), (2, Gen.Int[20, 4000]));
        var rhythms = Gen.OneOf(Gen.Const<double[]>([1]), Any.Between(0.01, 2).Array[2, 100]);
        return Gen.Select(Gen.Bool, edges, rhythms, (initial, count, rhythm) => new Bystander(initial, count, rhythm));
    }
}
