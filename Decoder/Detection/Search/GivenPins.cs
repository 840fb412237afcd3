using System.Globalization;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>Turns the pins that the user has named into channels and wirings.</summary>
internal static class GivenPins
{
    // A screenful.
    private const int MaxListedChannels = 32;

    // Where the pins fit several buses, the likeliest comes first.
    private static readonly BusKind[] Buses =
    [
        BusKind.I2c,
        BusKind.Spi4,
        BusKind.Spi3,
        BusKind.Parallel8080,
        BusKind.Parallel6800,
    ];

    /// <summary>Whether a bus has every line that the user has named.</summary>
    public static bool FitBus(DecodeOptions options, BusKind bus) => !ForeignRoles(options, bus).Any();

    /// <summary>Whether the pins are enough to decode bytes.</summary>
    public static bool AreWhole(DecodeOptions options) =>
        Wirings(options, options.Pins.ToDictionary(pin => pin.Key, _ => 0)).Any();

    public static void RequireOneBus(DecodeOptions options)
    {
        var bus = options.Bus ?? Buses.MinBy(bus => ForeignRoles(options, bus).Count());
        var (required, optional) = new Wiring(bus).Lines;
        var lines = string.Join(", ", required.Concat(optional).Select(role => role.Id()));
        foreach (var role in ForeignRoles(options, bus))
            throw new CaptureException($"{bus.Title()} has no line '{role.Id()}'. Its lines are {lines}.");
    }

    /// <summary>
    /// The complete wirings that the pins can mean: one, or both kinds of SPI where D/C# is left out.
    /// </summary>
    public static IEnumerable<Wiring> Wirings(DecodeOptions options, Dictionary<PinRole, int> given) =>
        Buses
            .Where(bus => (options.Bus ?? bus) == bus && FitBus(options, bus))
            .DistinctBy(bus => bus.IsParallel() ? BusKind.Parallel8080 : bus)
            .Select(bus => given.Aggregate(new Wiring(bus), (wiring, pin) => wiring.With(pin.Key, pin.Value)))
            .Where(wiring => wiring.IsComplete);

    /// <summary>The channel of each role.</summary>
    public static Dictionary<PinRole, int> Resolve(DecodeOptions options, List<Channel> channels)
    {
        Dictionary<PinRole, int> given = [];
        foreach (var (role, name) in options.Pins)
        {
            var lane = Find(name, channels).Lane;
            CaptureException.ThrowUnless(
                lane >= 0 && !given.ContainsValue(lane),
                $"The channel {SafeText.Quote(name)} has two roles. Give each role its own channel in {Terms.Pins}."
            );
            given[role] = lane;
        }

        return given;
    }

    private static IEnumerable<PinRole> ForeignRoles(DecodeOptions options, BusKind bus)
    {
        var (required, optional) = new Wiring(bus).Lines;
        return options.Pins.Keys.Where(role =>
            !role.IsSideLine() && !required.Contains(role) && !optional.Contains(role)
        );
    }

    private static Channel Find(string name, List<Channel> channels)
    {
        var isIndex = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var index);
        var found = channels.Find(channel => channel.Name == name)
            ?? channels.Find(channel => channel.Names.Contains(name, StringComparer.OrdinalIgnoreCase))
            ?? (isIndex ? channels.ElementAtOrDefault(index) : null);
        var names = channels.Take(MaxListedChannels).Select(channel => SafeText.Quote(channel.Name));
        return found
            ?? throw new CaptureException(
                $"There is no channel {SafeText.Quote(name)}. Use a name ({string.Join(", ", names)}) "
                    + $"or an index from 0 to {channels.Count - 1}."
            );
    }
}
