using OledTrace.Buses;
using OledTrace.Signals;

namespace OledTrace.Detection;

internal static class DisplayPlace
{
    /// <summary>Where another display is, seen from the selected one, as in "at 0x3D" or "selected by D4".</summary>
    public static string Describe(Wiring other, Wiring selected, List<Channel> channels)
    {
        string NameOf(int lane) => SafeText.Printable(channels.Find(channel => channel.Lane == lane)!.Name);
        if (other.Bus != selected.Bus || other.Clock != selected.Clock)
            return $"on {other.Bus.Title()}, clocked by {NameOf(other.Clock!.Value)}";
        if (other.Bus != BusKind.I2c)
            return other[PinRole.Cs] is { } select ? $"selected by {NameOf(select)}" : "on the same clock";
        var branch = other.Branch is { } behind
            ? $" on branch {behind.Number} of the switch at 0x{behind.Switch:X2}"
            : "";
        return $"at 0x{other.Address:X2}{branch}";
    }
}
