using OledTrace.Buses;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>What channel names suggest. They only propose a wiring; the traffic decides.</summary>
internal static class PinNames
{
    // The surest spelling of each role comes first.
    private static readonly (PinRole Role, string[] Words)[] Spellings =
    [
        (PinRole.Scl, ["scl", "i2cclk"]),
        (PinRole.Sda, ["sda", "i2cdata"]),
        (PinRole.Sclk, ["sclk", "sck", "spiclk", "clk", "clock"]),
        (PinRole.Sdin, ["sdin", "mosi", "copi", "pico", "sdi", "din", "si", "sdo", "dout", "data", "dat"]),
        (PinRole.Dc, ["dc", "dcx", "a0", "rs", "cd", "datacommand"]),
        (PinRole.Cs, ["cs", "csx", "ss", "chipselect", "ce"]),
        (PinRole.Rw, ["rw", "rnw"]),
        (PinRole.E, ["e", "en", "enable"]),
        (PinRole.Rd, ["rd", "rdx"]),
        (PinRole.Wr, ["wr", "wrx", "we"]),
        (PinRole.Res, ["res", "resx", "rst", "reset"]),
        (PinRole.Vdd, ["vdd"]),
        (PinRole.Vcc, ["vcc", "vbat"]),
        .. Wiring.DataRoles.Select((role, bit) => (role, new[] { $"db{bit}", $"d{bit}", $"data{bit}", $"dq{bit}" })),
    ];

    private static readonly Dictionary<string, (PinRole Role, int Rank)> Words = Spellings
        .SelectMany(entry => entry.Words.Select((word, rank) => (word, entry.Role, rank)))
        .ToDictionary(entry => entry.word, entry => (entry.Role, entry.rank));

    public static PinRole? RoleOf(string name) => Read(name)?.Role;

    /// <summary>The channel of each role that a channel is named after.</summary>
    public static Dictionary<PinRole, int> Suggest(Capture capture, long[] edgeCounts)
    {
        var best = new Dictionary<PinRole, (int Rank, int Lane)>();
        foreach (var channel in capture.Channels.Where(channel => channel.Lane >= 0 && channel.TwinOf is null))
        {
            foreach (var name in channel.Names)
            {
                if (Read(name) is not var (role, rank))
                    continue;
                var ofDisplay =
                    name.Contains("oled", StringComparison.OrdinalIgnoreCase)
                    || name.Contains("disp", StringComparison.OrdinalIgnoreCase)
                    || name.Contains("lcd", StringComparison.OrdinalIgnoreCase);

                // In a simulation, a plain rst is the design's own.
                if (role == PinRole.Res && rank > 1 && !ofDisplay && capture.RateOrigin == RateOrigin.Simulated)
                    continue;
                rank += (ofDisplay ? 0 : 20) + (edgeCounts[channel.Lane] == 0 ? 40 : 0);
                if (!best.TryGetValue(role, out var held) || rank < held.Rank)
                    best[role] = (rank, channel.Lane);
            }
        }

        return best.DistinctBy(entry => entry.Value.Lane).ToDictionary(entry => entry.Key, entry => entry.Value.Lane);
    }

    /// <summary>The wirings that the names allow. Modules label their SPI pins SCL and SDA, or D0 and D1.</summary>
    public static IEnumerable<Wiring> Wirings(Dictionary<PinRole, int> named)
    {
        int? Channel(params PinRole[] roles) =>
            roles
                .Select(role => named.TryGetValue(role, out var channel) ? channel : (int?)null)
                .FirstOrDefault(channel => channel is not null);
        Wiring Named(BusKind bus)
        {
            var (required, optional) = new Wiring(bus).Lines;
            return required
                .Concat(optional)
                .Aggregate(new Wiring(bus), (wiring, role) => wiring.With(role, Channel(role)));
        }

        var hasStrobe = Channel(PinRole.Wr, PinRole.Rd, PinRole.E, PinRole.Rw) is not null;
        var hasControl = Channel(PinRole.Dc, PinRole.Cs) is not null;
        var i2c = new Wiring(BusKind.I2c)
            .With(PinRole.Scl, Channel(PinRole.Scl, PinRole.Sclk))
            .With(PinRole.Sda, Channel(PinRole.Sda, PinRole.Sdin));
        if (!hasControl)
            yield return i2c;
        foreach (var bus in (BusKind[])[BusKind.Spi4, BusKind.Spi3])
        {
            if (hasControl || Channel(PinRole.Sclk) is not null)
            {
                yield return Named(bus)
                    .With(PinRole.Sclk, Channel(PinRole.Sclk, PinRole.Scl) ?? (hasStrobe ? null : Channel(PinRole.D0)))
                    .With(PinRole.Sdin, Channel(PinRole.Sdin, PinRole.Sda) ?? (hasStrobe ? null : Channel(PinRole.D1)))
                    .With(PinRole.Cs, Channel(PinRole.Cs, PinRole.E));
            }
        }

        if (hasControl)
            yield return i2c;
        if (Channel(PinRole.E, PinRole.Rw) is not null)
            yield return Named(BusKind.Parallel6800);
        if (Channel(PinRole.Wr, PinRole.Rd) is not null || (!hasStrobe && hasControl))
            yield return Named(BusKind.Parallel8080);
    }

    private static (PinRole Role, int Rank)? Read(string name)
    {
        var words = new string([
            .. name.Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '),
        ]).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var isBit = name.EndsWith(']');
        for (var first = 0; first < words.Length; first++)
        {
            if (Match(string.Concat(words[first..]), isBit) is { } tail)
                return tail;
        }

        // One letter is too little to go by inside a longer name.
        return isBit
            ? null
            : words
                .Where(word => word.Length > 1)
                .Select(word => Match(word, exact: false))
                .FirstOrDefault(match => match is not null);
    }

    // nCS, CSn, CSB and SCL1 are all forms of one name.
    private static (PinRole, int)? Match(string word, bool exact)
    {
        if (Words.TryGetValue(word, out var match))
            return match;
        if (exact || word.Length < 3)
            return null;
        return
            (word[0] == 'n' && Words.TryGetValue(word[1..], out match))
            || (
                (word[^1] is 'n' or 'b' || (char.IsAsciiDigit(word[^1]) && word[0] != 'd'))
                && Words.TryGetValue(word[..^1], out match)
            )
            ? match
            : null;
    }
}
