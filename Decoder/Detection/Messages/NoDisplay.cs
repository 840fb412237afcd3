using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>Says why a bus's traffic is not taken for a display's, and what to do about it.</summary>
internal static class NoDisplay
{
    private static string Overrule =>
        $"{Terms.BusLog} lists the bytes; if it is a supported OLED after all, name it with {Terms.Controller}.";

    public static string Explain(Choice choice, DecodeOptions options)
    {
        var isWorkingI2c = choice.Chosen.Wiring.Bus == BusKind.I2c && choice.Chosen.IsBus;
        var doubtsPins = options.HasWholePins && !isWorkingI2c;
        return Cause(choice, options)
            + (doubtsPins ? $" If {Terms.Pins} may be wrong, leave it out to have the pins found." : "");
    }

    private static string Cause(Choice choice, DecodeOptions options)
    {
        var trial = choice.Chosen.Trial;
        var bus = trial.Wiring.Bus;
        if (choice.Chosen.Commands.Foreign is { } device)
            return $"The {bus.Title()} traffic is for {device}, not for a supported OLED. {Overrule}";
        if (bus == BusKind.I2c && trial.FirstByteTime == long.MaxValue)
            return Unaddressed(choice, options);
        if (trial.Bytes == 0)
            return $"No whole byte is sent on {bus.Title()}. Check the probes, the sample rate and {Terms.Pins}.";
        if (trial.Wiring.LacksDc)
        {
            return $"The {bus.Title()} traffic is another device's, or D/C# is not probed, "
                + "so commands cannot be told from pixels. If it is a display's, "
                + $"probe D/C# and give it as dc in {Terms.Pins}; {Terms.BusLog} lists the bytes.";
        }

        return $"The {bus.Title()} traffic does not read as OLED commands. {Overrule}";
    }

    private static string Unaddressed(Choice choice, DecodeOptions options)
    {
        var trial = choice.Chosen.Trial;
        var asked = $"0x{trial.Wiring.Address:X2}" + (options.Branch is { } branch ? $" on branch {branch}" : "");
        if (choice.Others.FirstOrDefault(other => other.Wiring.Bus == BusKind.I2c) is { } display)
        {
            return $"Nothing is sent to {asked}, but there is a display at 0x{display.Wiring.Address:X2}. "
                + $"Use {OptionText.PlaceOnI2c(display.Wiring)}.";
        }

        var answered = I2cAdvice.List(trial.Addresses(refused: false));
        var place =
            HypothesisBuilder.DisplayAddresses.Contains(trial.Wiring.Address) && options.Branch is null
                ? "0x3C or 0x3D"
                : asked;
        if (answered.Length == 0 && trial.Addresses(refused: true).ToList() is [var first, ..] tried)
            return $"Nothing acknowledges {I2cAdvice.List(tried)}. {I2cAdvice.Checklist(first)}";
        var traffic = answered.Length == 0 ? "no address is acknowledged" : $"the devices that answer are {answered}";
        return $"No bytes are sent to a display at {place}; {traffic}. {Terms.BusLog} lists the traffic, "
            + $"and {Terms.Address} names another address.";
    }
}
