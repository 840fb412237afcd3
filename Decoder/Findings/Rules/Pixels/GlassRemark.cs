using OledTrace.Basics;
using OledTrace.Controllers;
using OledTrace.Detection;
using OledTrace.Panels;

namespace OledTrace.Findings;

/// <summary>Why the glass shows no picture.</summary>
/// <param name="Text">A sentence.</param>
/// <param name="DarkLabel">A few words to put on the picture itself, if the real glass is dark.</param>
internal sealed record Remark(string Text, string? DarkLabel = null);

/// <summary>Says in a sentence why the glass is blank, all lit or noise when the capture ends.</summary>
/// <param name="detected">The display and its wiring.</param>
/// <param name="controller">The chip at the end.</param>
/// <param name="picture">What it draws then.</param>
/// <param name="last">The levels then.</param>
internal sealed class GlassRemark(DetectionResult detected, Controller controller, Picture picture, Edge last)
{
    private Registers Registers => controller.Registers;

    /// <summary>Null if it shows a picture.</summary>
    public Remark? Find() =>
        Unselected() ?? Asleep() ?? Unsupplied() ?? (Uniform() is { } text ? new Remark(text) : null);

    private bool IsKnown(Register register) => controller.StartsFromReset || Registers.WasSent(register);

    private string Hex(Register register, int value) => controller.Chip.Commands.Hex(register, value);

    private Remark? Unselected()
    {
        var isDeaf = detected.Faults.Any(fault => fault is SelectNeverLow or SelectInverted { IsNamed: true });
        return isDeaf
            ? new Remark(
                "The glass stays blank, as the display is never selected. This is what it would show.",
                "DARK: never selected"
            )
            : null;
    }

    private Remark? Asleep()
    {
        var held = controller.IsUnpowered ? "VDD is off" : "RES# is low";
        if (controller.InReset)
            return new Remark($"The glass is blank, as {held} at the end of the capture.", $"DARK: {held}");
        if (Registers.IsOn)
            return null;
        var ram = controller.HasWrites ? $" {Terms.RamView} shows what its RAM holds." : "";
        var text =
            "The glass is blank, as the display is asleep at the end of the capture: "
            + $"{Hex(Register.Power, 1)} wakes it.{ram}";
        return new Remark(text, "DARK: display off");
    }

    private Remark? Unsupplied()
    {
        const string Would = "This is what it would show.";
        var vcc = detected.Wiring!.Mask(PinRole.Vcc);
        if (vcc != 0 && (last.Levels & vcc) == 0)
            return new Remark($"The glass is dark, as VCC is off. {Would}", "DARK: VCC is off");
        var supply = detected.Module?.Supply ?? PanelSupply.Either;
        var pumpIsOff =
            controller.Chip.Pump != ChargePump.None && IsKnown(Register.Pump) && Registers[Register.Pump] == 0;
        if (pumpIsOff && supply == PanelSupply.Internal && vcc == 0)
            return new Remark($"The glass stays dark for want of a supply. {Would}", "DARK: charge pump off");
        if (pumpIsOff && supply == PanelSupply.Either && vcc == 0)
        {
            return new Remark(
                $"The charge pump is off, so the glass stays dark unless VCC comes from outside. {Would}",
                "DARK unless VCC is external"
            );
        }

        return null;
    }

    private string? Uniform()
    {
        var all = picture.Pixels.Length;
        if (Registers[Register.AllOn] == 1)
            return $"Every pixel is lit, as {Hex(Register.AllOn, 1)} is in force.";
        if (Registers[Register.AllOff] == 1)
            return $"The glass is blank, as {Hex(Register.AllOff, 1)} turns every pixel off.";
        if (picture.Count(Pixel.Unknown) == all)
            return Undrawn();
        if (!picture.Has(Pixel.Lit))
            return $"{(picture.Has(Pixel.Unknown) ? "What is drawn" : "The glass")} is blank, as {WhyDark()}.";
        if (picture.Count(Pixel.Lit) < all || picture.Colours?.Distinct().Skip(1).Any() == true)
            return null;
        return Registers[Register.Inverse] == 1 && picture.Colours is null or [Rgb.White, ..]
            ? $"Every pixel is lit, as the RAM is clear and {Hex(Register.Inverse, 1)} inverts it."
            : "Every pixel is lit, as the last update fills the screen.";
    }

    private string Undrawn()
    {
        var cause = !controller.HasWrites
            ? "nothing is drawn"
            : "nothing is drawn on the part of the RAM that it shows";
        return controller.StartsFromReset
            ? $"The glass shows noise, or what it showed before, as {cause}."
            : $"What the glass shows is unknown, as {cause} during the capture.";
    }

    private string WhyDark()
    {
        if (Registers[Register.Inverse] == 1)
            return $"the RAM is filled and {Hex(Register.Inverse, 1)} inverts it";
        if (!controller.HasLitPixels)
            return "every pixel sent is 0";
        if (Registers[Register.Fade] != 0)
            return "it has faded out";
        var isHidden = controller.Ram.DrawRam(last.Time, tracksCells: false).Has(Pixel.Lit);
        return isHidden ? "all lit pixels are in a part of the RAM that it does not show" : "the last update clears it";
    }
}
