using OledTrace.Basics;

namespace OledTrace.Synthesis.Bench;

/// <summary>
/// The analyzer's channels: the probed wires and some idle ones, in any order and mostly without names.
/// </summary>
internal sealed class Probes
{
    // A change is sorted as one number, with its channel in the low bits.
    private const int LaneBits = 6;

    private readonly Scene _scene;
    private readonly List<List<long>> _changes = [];
    private readonly long _lastSample;
    private ulong _initial;

    public Probes(Scene scene)
    {
        _scene = scene;
        Wires = Arrange(scene);
        var prefix = scene.Dice.Pick("D", "Channel ", "CH");
        string Numbered(int lane) => scene.Plan.Scope is null ? $"{prefix}{lane}" : $"{lane + 1}";

        Names = [.. Wires.Select((wire, lane) => wire.Label ?? Numbered(lane))];
        _lastSample = Math.Max(1, SampleAt(scene.Until));
        Wires.ForEach(Sample);
    }

    public List<Wire> Wires { get; }

    public List<string> Names { get; }

    public string NameOf(Wire wire) => Names[Wires.IndexOf(wire)];

    /// <summary>How often a wire changes in the capture.</summary>
    public int Changes(Wire wire) => _changes[Wires.IndexOf(wire)].Count;

    /// <summary>The channels that have the same level as a wire in every sample, its own among them.</summary>
    public List<string> Twins(Wire wire)
    {
        var own = Wires.IndexOf(wire);
        bool IsTwin(int lane) =>
            ((_initial >> lane) & 1) == ((_initial >> own) & 1) && _changes[lane].SequenceEqual(_changes[own]);

        return [.. Names.Where((_, lane) => IsTwin(lane))];
    }

    public Recording Record()
    {
        var keys = new List<long>(_changes.Sum(changes => changes.Count));
        foreach (var (lane, changes) in _changes.Index())
            keys.AddRange(changes.Select(sample => (sample << LaneBits) | (long)lane));
        keys.Sort();

        var edges = new List<Edge>(keys.Count + 2) { new(0, _initial) };
        foreach (var key in keys)
        {
            var lane = (int)(key & ((1 << LaneBits) - 1));
            var edge = new Edge(key >> LaneBits, edges[^1].Levels ^ (1UL << lane));
            if (edge.Time == edges[^1].Time)
                edges[^1] = edge;
            else
                edges.Add(edge);
        }

        edges.Add(edges[^1] with { Time = _lastSample + 1 });
        return new Recording(Names, _scene.Plan.Rate, edges);
    }

    private static List<Wire> Arrange(Scene scene)
    {
        var dice = scene.Dice;
        var wires = scene.Wires.FindAll(wire => wire.IsProbed);
        var idle = scene.Plan.Scope is null ? dice.Number(1, 4) : Math.Min(1, Scope.Channels - wires.Count);
        var hasSupply = scene.PowerGood == 0;
        wires.AddRange(Enumerable.Range(0, idle).Select(_ => new Wire("idle", hasSupply && dice.Toss())));
        if (scene.Host is not ParallelHost || scene.Plan.ShufflesData)
            return dice.Shuffled(wires);

        // A ribbon of probes keeps the data lines together, one way round or the other.
        var data = scene.Host.Data;
        var arranged = dice.Shuffled(wires.Except(data));
        arranged.InsertRange(dice.Number(0, arranged.Count), dice.Chance(0.75) ? data : data.Reverse());
        return arranged;
    }

    private long SampleAt(double time) =>
        (long)Math.Ceiling((time - _scene.From) * (1 + _scene.Plan.CrystalError) / _scene.Plan.SamplePeriod);

    private void Sample(Wire wire)
    {
        var changes = new List<long>(wire.Toggles.Count);
        var level = wire.Initial;
        foreach (var time in wire.Toggles)
        {
            var sample = SampleAt(time + wire.Skew);
            if (sample <= 0)
                level = !level;
            else if (changes.Count > 0 && changes[^1] == sample)
                changes.RemoveAt(changes.Count - 1);
            else if (sample <= _lastSample)
                changes.Add(sample);
        }

        if (level)
            _initial |= 1UL << _changes.Count;
        _changes.Add(changes);
    }
}
