using static OledTrace.Controllers.Windowed.WindowedCommands;

namespace OledTrace.Controllers.Windowed;

// Where the datasheets of this family are silent, the model assumes this:
// - Shades. A grey level times 17, or a colour field with its top bits repeated. Contrast, master current and grey
//   tables are left out. Inverse complements each field.
// - Column remap, nibble remap and colour swap. They apply to later writes only.
// - A command or a pixel that an opcode cuts short. It is dropped.
// - A window that ends before it starts, or leaves the RAM. The writes there are dropped.
// - An argument with more bits than its field. The top bits are dropped.
// - The SSD1351's colour depths 0 and 3 on eight bits. They are 65k and 262k.
// - The SSD1322's partial display. It counts RAM rows, after the start line.
// - Drawing commands. They take no time, and leave the window and the pointer alone. Corners may come in either order,
//   slanted lines follow Bresenham, a copy reads all before it writes, and dimming rounds down.
// - The SSD1325's rectangle. Its pattern is stored like pixel data. With fill off, only the outermost bytes are.
// - Scrolling. The SSD1325 moves left. The SSD1351's four speeds are 1, 6, 32 and 128 frames a step.
// - Reading colour pixels back. The value is not checked.
// - The oscillator. It gains 5% a step.
// - A capture without the set-up. Upright, red or the left pixel first, rectangles filled, and the colour depth that
//   the windows imply. An SSD1325 is then told from an SSD1327 only by its 64 rows or its drawing commands.

/// <summary>The grey and colour chips, whose RAM is rows of pixels behind a window.</summary>
internal sealed class WindowedFamily : ChipFamily
{
    public static WindowedFamily Instance { get; } = new();

    public static IEnumerable<WindowedChip> Members => Chips.All.OfType<WindowedChip>();

    public override string RowNoun => "row";

    public override bool MayMatch(ReadOnlySpan<Word> words) => WindowedPatterns.HasSignature(words);

    public override TrafficPattern FirstPattern(ReadOnlySpan<Word> words, in TrafficPattern previous) =>
        WindowedPatterns.First(words, previous);

    public override int PairScore(byte first, byte second) => WindowedPatterns.PairScore(first, second);

    public override DisplayReading Identify(TrafficSample traffic, DisplayHints hints) =>
        new WindowedDisplayGuess(traffic, hints).Identify();

    // Drivers that began as copies of an SSD1306's still send some of its commands.
    public override CommandSpec CommandOfAnyChip(byte opcode)
    {
        var isOftenLeftOver = opcode is 0x08 or >= 0x80;
        return Members.Select(chip => chip.Commands[opcode]).FirstOrDefault(spec => spec.IsDefined)
            ?? (isOftenLeftOver ? Chips.Commonest.Commands[opcode] : CommandSpec.Undefined);
    }

    public override bool ReadsAsAddressing(ReadOnlySpan<byte> bytes) =>
        bytes is [ColumnWindow, _, _, RowWindow, _, _] or [RowWindow, _, _, ColumnWindow, _, _];
}
