using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Words where the displays that are not shown are, and how to pick them.</summary>
internal static class OtherDisplays
{
    /// <summary>The I2C addresses of all displays, the shown one included.</summary>
    public static List<int> Addresses(Choice choice)
    {
        var displays = choice.IsDisplay ? choice.Others.Append(choice.Chosen) : choice.Others;
        return
        [
            .. displays
                .Where(display => display.Wiring.Bus == BusKind.I2c)
                .Select(display => display.Wiring.Address)
                .Distinct()
                .Order(),
        ];
    }

    /// <summary>As in "at 0x3D", "on branch 2 of the I2C switch" or "selected by D4".</summary>
    public static string PlaceOf(DetectionContext context, Wiring other, Wiring shown)
    {
        if (other.Bus != shown.Bus || other.Clock != shown.Clock)
            return $"on {other.Bus.Title()}, clocked by {context.NameOf(other.Clock!.Value)}";
        if (other.Bus != BusKind.I2c)
            return other[PinRole.Cs] is { } select ? $"selected by {context.NameOf(select)}" : "on the same clock";
        var branch = other.Branch is { } behind
            ? $" on branch {behind.Number} of the switch at 0x{behind.Switch:X2}"
            : "";
        return $"at 0x{other.Address:X2}{branch}";
    }

    public static List<string> Describe(DetectionContext context, Choice choice)
    {
        var shown = choice.Chosen.Wiring;
        return
        [
            .. choice.Others.Select(other =>
                $"Another display is {PlaceOf(context, other.Wiring, shown)}; "
                + $"{OptionsFor(other.Wiring, shown, context)} shows it."
            ),
        ];
    }

    private static string OptionsFor(Wiring other, Wiring shown, DetectionContext context)
    {
        var isOnSameI2cBus = other.Bus == BusKind.I2c && shown.Bus == BusKind.I2c && other.Clock == shown.Clock;
        return isOnSameI2cBus ? OptionText.PlaceOnI2c(other) : OptionText.Of(other, context.Capture.Channels);
    }
}
