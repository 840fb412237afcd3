using System.Globalization;
using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>Writes out the options that give a wiring.</summary>
internal static class OptionText
{
    public static string Of(Wiring wiring, List<Channel> channels, bool isDisplay = true)
    {
        List<string> options = [Terms.WithValue(Terms.Bus, wiring.Bus.Id())];
        if (wiring.IsComplete)
        {
            var pins = wiring.Pins.Select(pin => $"{pin.Role.Id()}={NameOrIndex(pin.Channel, channels)}");
            options.Add(Terms.WithValue(Terms.Pins, string.Join(',', pins)));
        }

        if (wiring.Bus == BusKind.I2c && isDisplay)
            options.Add(PlaceOnI2c(wiring));
        return string.Join(' ', options);
    }

    public static string PlaceOnI2c(Wiring wiring) =>
        Terms.WithValue(Terms.Address, $"0x{wiring.Address:X2}")
        + (wiring.Branch is { } branch ? " " + Terms.WithValue(Terms.Branch, branch.Number) : "");

    // A name that a shell would act on, or that two channels share, is replaced by the channel's index.
    public static string NameOrIndex(int channel, List<Channel> channels)
    {
        var index = channels.FindIndex(probe => probe.Lane == channel);
        var name = channels[index].Name;
        var isPlain = name.Length > 0 && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '.' or '-' or '#');
        var isUnique = channels.FindIndex(channel => channel.Name == name) == index;
        return isPlain && isUnique ? name : index.ToString(CultureInfo.InvariantCulture);
    }
}
