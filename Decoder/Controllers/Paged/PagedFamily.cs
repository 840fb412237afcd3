namespace OledTrace.Controllers.Paged;

/// <summary>The one-bit chips whose RAM is pages: the SSD1306, the SH1106 and their relatives.</summary>
internal sealed class PagedFamily : ChipFamily
{
    public static PagedFamily Instance { get; } = new();

    public static IEnumerable<PagedChip> Members => Chips.All.OfType<PagedChip>();

    public override string RowNoun => "page";

    public override TrafficPattern FirstPattern(ReadOnlySpan<Word> words, in TrafficPattern previous) =>
        PagedPatterns.First(words, previous);

    public override int PairScore(byte first, byte second) => PagedPatterns.PairScore(first, second);

    public override DisplayReading Identify(TrafficSample traffic, DisplayHints hints)
    {
        if (hints.Chip is PagedChip)
            return new PagedDisplayGuess(traffic, hints).Identify();

        var sh1107 = new Sh1107Guess(traffic);
        var hasItsPanel = hints.Panel is { } size && Chips.Sh1107.Panels.Contains(size);
        var isSh1107 = hints.Chip is not null || hasItsPanel || (hints.Panel is null && sh1107.Clue is not null);
        return isSh1107 ? sh1107.Identify(hints) : new PagedDisplayGuess(traffic, hints).Identify();
    }

    public override CommandSpec CommandOfAnyChip(byte opcode) => PagedPatterns.SpecOf(opcode);

    public override bool ReadsAsAddressing(ReadOnlySpan<byte> bytes)
    {
        if (bytes is [0x21, _, _, 0x22, < PagedChip.Pages, _] or [0x22, < PagedChip.Pages, _, 0x21, _, _])
            return true;

        // Rows nearly always begin within the first sixteen columns, which keeps small pictures from matching.
        return bytes is [var a, var b, var c] && PagedPatterns.IsPageAddress(a, b, c) && bytes.Contains((byte)0x10);
    }
}
