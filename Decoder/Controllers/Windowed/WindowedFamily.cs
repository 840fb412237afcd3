using static OledTrace.Controllers.Windowed.WindowedCommands;

namespace OledTrace.Controllers.Windowed;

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
