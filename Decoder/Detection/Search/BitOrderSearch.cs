using System.Runtime.Intrinsics;
using OledTrace.Basics;

namespace OledTrace.Detection;

/// <summary>
/// Finds which channel carries which bit of a parallel bus whose probes are in no order. It takes the longest run of
/// commands, which should be the init sequence, and tries all 40,320 orders of eight channels on it. An order scores
/// for each pair of bytes that is a usual opcode with a usual argument.
/// </summary>
internal sealed class BitOrderSearch(DetectionContext context)
{
    /// <summary>On chips that take arguments with D/C# high, no usual setting has more.</summary>
    public const int MaxDataArguments = 3;

    private const int Bits = 8;

    // The commands that are looked at. They fit one SIMD vector, and cover a usual init sequence.
    private const int MaxCommands = 32;

    private const int MinCommands = 10;

    // Every data bit changes this often in any init sequence.
    private const int MinChanges = 2;

    // Unrelated channels that may move too. Each one multiplies the sets of eight to try.
    private const int MaxExtraChannels = 2;

    // The 40,320 orders of one set take about a millisecond.
    private const int MaxSetsPerWindow = 64;

    // The score by pairs is rough, so the best few orders all go on to be scored properly.
    private const int KeptOrders = 8;

    private static readonly Lazy<byte[]> PairScore = new(TabulatePairs);

    private readonly Dictionary<string, List<int[]>> _known = [];
    private readonly List<(int Bits, int[] Order)> _best = [];
    private readonly Vector256<byte>[] _highInChannel = new Vector256<byte>[Limits.Lanes];
    private readonly List<int[]> _convincing = [];
    private int _setsTried;
    private int _commands;
    private int _scoreToBeat;

    public static byte Gather(ulong levels, int[] order)
    {
        var value = 0;
        for (var bit = 0; bit < Bits; bit++)
            value |= (int)((levels >> order[bit]) & 1) << bit;
        return (byte)value;
    }

    /// <summary>
    /// The best orders, each as the channels of D0 to D7. Orders that scored well for another strobe are included.
    /// </summary>
    public IEnumerable<int[]> Find(ulong[] accesses, int strobe, int dc)
    {
        var earlier = _convincing.FindAll(order => !order.Contains(strobe) && !order.Contains(dc));
        var commands = LongestRunOfCommands(accesses, dc, maxData: 0);
        List<int[]> orders = [.. earlier, .. Search(commands, strobe, dc)];

        var withArguments = LongestRunOfCommands(accesses, dc, MaxDataArguments);
        if (_convincing.Count == 0 && commands.Length < MinCommands && LooksLikeInit(withArguments, dc))
            orders.AddRange(Search(withArguments, strobe, dc));
        return orders;
    }

    // In an init sequence, between one byte in four and two in three are opcodes.
    private static bool LooksLikeInit(ulong[] accesses, int dc) =>
        accesses.Length == MaxCommands && accesses.Count(levels => !levels.Has(dc)) * 3 <= 2 * accesses.Length;

    private List<int[]> Search(ulong[] commands, int strobe, int dc)
    {
        var changes = new int[Limits.Lanes];
        for (var i = 1; i < commands.Length; i++)
            (commands[i] ^ commands[i - 1]).CountInto(changes);
        var channels = context.Active.FindAll(channel =>
            channel != strobe && channel != dc && changes[channel] >= MinChanges
        );
        if (commands.Length < MinCommands || channels.Count is < Bits or > Bits + MaxExtraChannels)
            return [];

        _best.Clear();
        _scoreToBeat = Scores.ShortInitSequence;
        _commands = commands.Length;
        foreach (var channel in channels)
            _highInChannel[channel] = Column(commands, channel);

        // Both edges of a strobe, and each select, often see the same bytes.
        var identity = string.Join(',', channels.Select(channel => $"{channel}{_highInChannel[channel]}"));
        if (_known.TryGetValue(identity, out var orders))
            return orders;
        foreach (var set in SetsOfEight(channels).Where(set => MayBeInit(commands, set.AsChannelSet())))
        {
            if (_setsTried++ < MaxSetsPerWindow)
                Permute(set, 0, Vector256<byte>.Zero);
        }

        var winner = _best is [{ Bits: >= Scores.InitSequence } best, ..] ? best.Order : null;
        if (winner is not null && !_convincing.Exists(order => order.SequenceEqual(winner)))
            _convincing.Add(winner);

        return _known[identity] = _best.ConvertAll(entry => entry.Order);
    }

    // The end of a long run is taken, as its start may be noise at power-up.
    private static ulong[] LongestRunOfCommands(ulong[] accesses, int dc, int maxData)
    {
        var data = 0;
        var longest = 0;
        var end = 0;
        var length = 0;
        for (var at = 0; at < accesses.Length; at++)
        {
            data = accesses[at].Has(dc) ? data + 1 : 0;
            length = data > maxData ? 0 : length + 1;
            if (length <= longest)
                continue;
            longest = length;
            end = at + 1;
        }

        return accesses[(end - Math.Min(longest, MaxCommands))..end];
    }

    // A quick test that needs no order: most bytes of an init sequence differ from each other.
    private static bool MayBeInit(ulong[] commands, ulong channels) =>
        commands.DistinctBy(levels => levels & channels).Count() * 2 > commands.Length;

    private static Vector256<byte> Column(ulong[] commands, int channel)
    {
        Span<byte> column = stackalloc byte[MaxCommands];
        for (var i = 0; i < commands.Length; i++)
            column[i] = commands[i].Has(channel) ? byte.MaxValue : byte.MinValue;
        return Vector256.Create<byte>(column);
    }

    // The busiest channels are the likeliest to be data, so the sets that leave out the quietest come first.
    private static IEnumerable<int[]> SetsOfEight(List<int> channels, int dropsBelow = int.MaxValue)
    {
        if (channels.Count == Bits)
            return [channels.ToArray()];

        return Enumerable
            .Range(0, Math.Min(channels.Count, dropsBelow))
            .Reverse()
            .SelectMany(dropped => SetsOfEight([.. channels[..dropped], .. channels[(dropped + 1)..]], dropped));
    }

    private static byte[] TabulatePairs()
    {
        var table = new byte[ushort.MaxValue + 1];
        foreach (var family in Chips.Families)
        {
            for (var pair = 0; pair < table.Length; pair++)
                table[pair] = (byte)Math.Max(table[pair], family.PairScore((byte)(pair >> 8), (byte)pair));
        }

        return table;
    }

    private void Permute(int[] channels, int bit, Vector256<byte> bytes)
    {
        if (bit == Bits)
        {
            Rate(channels, bytes);
            return;
        }

        var weight = Vector256.Create((byte)(1 << bit));
        for (var chosen = bit; chosen < Bits; chosen++)
        {
            (channels[bit], channels[chosen]) = (channels[chosen], channels[bit]);
            Permute(channels, bit + 1, bytes | (_highInChannel[channels[bit]] & weight));
            (channels[bit], channels[chosen]) = (channels[chosen], channels[bit]);
        }
    }

    private void Rate(int[] order, Vector256<byte> vector)
    {
        Span<byte> bytes = stackalloc byte[MaxCommands];
        vector.CopyTo(bytes);
        var table = PairScore.Value;
        var bits = 0;
        for (var i = 1; i < _commands; i++)
            bits += table[(bytes[i - 1] << 8) | bytes[i]];
        if (bits <= _scoreToBeat)
            return;
        _best.Add((bits, [.. order]));
        _best.Sort((a, b) => b.Bits - a.Bits);
        if (_best.Count <= KeptOrders)
            return;
        _best.RemoveAt(KeptOrders);
        _scoreToBeat = _best[^1].Bits;
    }
}
