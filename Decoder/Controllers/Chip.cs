using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace;

/// <summary>A display controller. <see cref="Chips"/> has the supported ones.</summary>
public abstract class Chip
{
    private CommandTable? _commands;

    private protected Chip(string name)
    {
        Name = name;
        Id = name.ToLowerInvariant();
    }

    /// <summary>The part number, as its datasheet prints it.</summary>
    public string Name { get; }

    /// <summary>The part number in lower case, as options, module files and JSON have it.</summary>
    public string Id { get; }

    internal abstract ChipFamily Family { get; }

    /// <summary>The width of the RAM in pixels.</summary>
    internal abstract int Columns { get; }

    /// <summary>The height of the RAM in pixels.</summary>
    internal abstract int Rows { get; }

    /// <summary>The bits of a column address that the chip's counter keeps.</summary>
    internal abstract int ColumnMask { get; }

    /// <summary>The pixels, side by side, that one column address holds.</summary>
    internal virtual int PixelsPerColumn => 1;

    /// <summary>The generic panels, the usual one first.</summary>
    internal abstract IReadOnlyList<PanelSize> Panels { get; }

    /// <summary>How its glass is usually wired, apart from the size.</summary>
    internal Glass UsualGlass => GenericPanel(Panels[0])!;

    /// <summary>Every way in which common modules wire glass to it.</summary>
    internal virtual IEnumerable<Glass> KnownGlasses => Panels.Select(GenericPanel).OfType<Glass>();

    internal virtual bool HasColour => false;

    /// <summary>The column at which full-width glass usually begins when it is upright.</summary>
    internal virtual int UsualFirstColumn => 0;

    internal virtual ArgumentLevel ArgumentLevel => ArgumentLevel.Command;

    /// <summary>Whether data bytes reach the RAM only behind a command with <see cref="Effect.BeginWrite"/>.</summary>
    internal virtual bool NeedsWriteCommand => false;

    /// <summary>Whether writes can fill a window. Without that, each row of the RAM is addressed by itself.</summary>
    internal virtual bool HasWindows => true;

    /// <summary>Whether commands can place the pointer by itself. Without that, only a window does.</summary>
    internal virtual bool HasPageMode => true;

    /// <summary>Whether bytes past the last column are lost, and do not wrap round.</summary>
    internal virtual bool DropsPastLastColumn => false;

    internal virtual ChargePump Pump => ChargePump.None;

    /// <summary>Whether horizontal scrolling moves the RAM itself.</summary>
    internal virtual bool ScrollMovesRam => true;

    internal virtual bool ForbidsWritesWhileScrolling => ScrollMovesRam;

    /// <summary>The chip whose driver is often run on this one by mistake.</summary>
    internal virtual Chip? MistakenFor => null;

    /// <summary>The name under which libraries offer a driver for it.</summary>
    internal virtual string DriverName => Name;

    /// <summary>The AC tables by supply, the range that allows most first.</summary>
    internal abstract ChipTiming[] Timing { get; }

    internal CommandTable Commands => _commands ??= new CommandTable(DefineCommands());

    /// <summary>The field that describes each of the chip's registers.</summary>
    internal Field[] Settings => Commands.Settings;

    /// <summary>What the chip does about the settings that none of its commands can change.</summary>
    internal virtual IEnumerable<Setting> FixedSettings => [];

    internal virtual Requirement[] Requirements => [];

    /// <summary>The lines that a reversed scan is mirrored over, while some number of them is driven.</summary>
    internal virtual int LinesReversed(int driven) => driven;

    /// <summary>The segment remap, with whatever else keeps the pixels of a column address in order.</summary>
    internal virtual Setting[] PixelOrder(bool remapped) => [new(Register.SegmentRemap, remapped ? 1 : 0)];

    internal bool Has(BusKind bus) => Timing[0].LimitsOf(bus) is not null;

    /// <summary>The typical frame rate in hertz.</summary>
    internal abstract double FrameRate(Registers registers);

    /// <summary>A generic panel as modules with this chip are commonly wired, or null if there are none.</summary>
    internal abstract Glass? GenericPanel(PanelSize size);

    /// <summary>The lowest scan line of a module's glass where its file gives none.</summary>
    internal virtual int GenericLine(PanelSize size) => GenericPanel(size)?.Offset ?? 0;

    internal abstract DisplayRam CreateRam(Registers registers, StartingState start, TimeBase time);

    internal abstract string DescribeStatus(byte status);

    /// <summary>The rows of the command table. A later row replaces an earlier one with the same opcode.</summary>
    private protected abstract IEnumerable<CommandSpec> DefineCommands();
}
