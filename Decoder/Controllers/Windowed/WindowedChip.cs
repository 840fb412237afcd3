using System.Numerics;
using OledTrace.Basics;

namespace OledTrace.Controllers.Windowed;

/// <summary>A grey or colour chip. Its RAM is rows of pixels, which writes reach only through a window.</summary>
internal abstract class WindowedChip(string name) : Chip(name)
{
    private const int StatusDisplayOff = 0x40;

    // The datasheets give one figure for the oscillator, and about this much more for each step.
    private const double OscillatorStep = 0.05;

    internal override ChipFamily Family => WindowedFamily.Instance;

    internal override int ColumnMask => (int)BitOperations.RoundUpToPowerOf2((uint)ColumnAddresses) - 1;

    internal override bool HasPageMode => false;

    internal override IReadOnlyList<PanelSize> Panels => [.. Glasses.Select(glass => glass.Size).Distinct()];

    internal override IEnumerable<Glass> KnownGlasses => Glasses;

    internal int ColumnAddresses => Columns / PixelsPerColumn;

    /// <summary>The usual wirings of its glass, the commonest first.</summary>
    internal abstract Glass[] Glasses { get; }

    /// <summary>The layouts of pixels, by the value of <see cref="Register.PixelFormat"/>.</summary>
    internal virtual PixelLayout[] Layouts => [PixelLayout.Grey];

    /// <summary>Opcodes in hexadecimal, each with a first argument that its drivers often give it.</summary>
    internal abstract string UsualSettings { get; }

    /// <summary>Whether the column remap reverses the pixels within an address too.</summary>
    internal virtual bool RemapsSinglePixels => true;

    internal override Glass? GenericPanel(PanelSize size) => Array.Find(Glasses, glass => glass.Size == size);

    internal override DisplayRam CreateRam(Registers registers, StartingState start, TimeBase time) =>
        new WindowedRam(this, registers, start, time);

    internal override string DescribeStatus(byte status) =>
        (status & StatusDisplayOff) != 0 ? "display off" : "display on";

    internal int BytesPerColumn(int format) => HasColour ? Layouts[format].BytesPerPixel() : PixelsPerColumn / 2;

    /// <summary>The glass that a driver's init sequence and drawing imply, and why.</summary>
    internal virtual (Glass Glass, string Reason) GlassFor(ChipFit traffic) =>
        (Glasses[0], "it is this chip's usual glass");

    /// <summary>The width of a parallel bus with more than eight lines that the traffic is meant for, if any.</summary>
    internal virtual int? WiderBus(ChipFit traffic, int spareChannels) => null;

    /// <summary>The scroll that the registers set up.</summary>
    internal virtual Scroll ScrollOf(Registers registers) => Scroll.None;

    /// <summary>Carries out a command with <see cref="Effect.Draw"/>.</summary>
    internal virtual void Draw(ReadOnlySpan<byte> command, PixelPlane plane, Registers registers) { }

    internal virtual bool DrawsLitPixels(ReadOnlySpan<byte> command) => false;

    protected double FramesPerSecond(Registers registers, double kilohertz, int divider, int clocksPerRow)
    {
        var steps = registers[Register.Oscillator] - Commands.SettingOf(Register.Oscillator)!.Reset!.Value;
        var hertz = kilohertz * 1000 * Math.Pow(1 + OscillatorStep, steps);
        return hertz / (divider * Math.Max(1, clocksPerRow) * registers.Rows);
    }
}
