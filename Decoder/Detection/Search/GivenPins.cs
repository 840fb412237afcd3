using System.Globalization;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>Turns the pins that the user has named into wirings.</summary>
internal static class GivenPins
{
    /// <summary>The wirings that the given pins can mean: one, or both kinds of SPI where D/C# is left out.</summary>
    public static IEnumerable<Wiring> Wirings(DecodeOptions options, List<Channel> channels)
    {
        bool Any(params PinRole[] roles) => roles.Any(options.Pins.ContainsKey);
        BusKind[] buses =
            options.Bus is { } bus ? [bus]
            : Any(PinRole.Scl, PinRole.Sda) ? [BusKind.I2c]
            : Any(PinRole.Sclk, PinRole.Sdin)
                ? Any(PinRole.Dc) ? [BusKind.Spi4]
                    : [BusKind.Spi4, BusKind.Spi3]
            : Any(PinRole.E, PinRole.Rw) ? [BusKind.Parallel6800]
            : [BusKind.Parallel8080];
        foreach (var wiring in buses.Select(kind => Apply(options, new Wiring(kind), channels)))
        {
            var (required, optional) = wiring.Lines;
            var lines = string.Join(", ", required.Concat(optional).Select(role => role.Id()));
            foreach (var role in options.Pins.Keys.Except([.. required, .. optional, .. Wiring.SideRoles]))
                throw new CaptureException($"{wiring.Bus.Title()} has no line '{role.Id()}'. Its lines are {lines}.");
            CaptureException.ThrowUnless(
                wiring.IsComplete,
                $"{Terms.Pins} lacks '{required.Concat(optional).FirstOrDefault(role => !wiring.Has(role)).Id()}'. "
                    + $"The lines of {wiring.Bus.Title()} are {lines}."
            );
            yield return wiring;
        }
    }

    public static Wiring Apply(DecodeOptions options, Wiring wiring, List<Channel> channels)
    {
        foreach (var (role, name) in options.Pins)
        {
            var channel = Find(name, channels).Lane;
            CaptureException.ThrowUnless(
                channel >= 0 && (wiring[role] == channel || !wiring.Uses(channel)),
                $"The channel {SafeText.Quote(name)} has two roles. Give each role its own channel in {Terms.Pins}."
            );
            wiring = wiring.With(role, channel);
        }

        return wiring;
    }

    private static Channel Find(string name, List<Channel> channels) =>
        channels.Find(channel => channel.Name == name)
        ?? channels.Find(channel => channel.Names.Contains(name, StringComparer.OrdinalIgnoreCase))
        ?? (
            int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var index) && index < channels.Count
                ? channels[index]
                : null
        )
        ?? throw new CaptureException(
            $"There is no channel {SafeText.Quote(name)}. Use a name "
                + $"({string.Join(", ", channels.Take(32).Select(channel => SafeText.Quote(channel.Name)))}) or an "
                + $"index from 0 to {channels.Count - 1}."
        );
}
