namespace OledTrace.Controllers.Paged;

/// <summary>
/// Splits traffic into the patterns that drivers of page-addressed chips send, and scores each in bits. If a driver
/// sends a pattern of n bytes with probability p, it scores 8n - log2(1/p): how much likelier it is from a driver than
/// as random bytes. The figures are rounded down, because other devices' bytes are not random either.
/// </summary>
internal static class PagedPatterns
{
    // An opcode with the argument that most drivers give it. About one command in 32 is such a pair.
    private const int TypicalSetting = 9;

    // A common opcode whose argument proves nothing: it can be any value, or is one that every device sends.
    private const int CommonOpcode = 3;
    private const int CommonOneByteCommand = 2;

    // Valid, but seldom sent, whereas more than a third of all bytes are such commands.
    private const int RareCommand = -2;
    private const int InvalidArgument = -5;
    private const int UndefinedOpcode = -6;

    // Arguments sent with D/C# high. Real firmware has this fault, so the command must still score.
    private const int ArgumentAsData = -3;

    // Page and column in three bytes, at the usual left edge or anywhere.
    private const int PageAtLeftEdge = 15;
    private const int PageAnywhere = 12;
    private const int ColumnAlone = 1;
    private const int ColumnWithItsPages = 5;
    private const int HalfWindow = 4;
    private const int WholeWindow = 18;

    private const int PixelsAfterAddress = 2;
    private const int PixelsThatFit = 7;
    private const int UnaddressedFrame = 7;

    private const int FrameBytes = PagedChip.FullWidth * PagedChip.Pages;

    // Keys for the patterns that are no single command. They lie above the opcodes.
    private const int FittingPixelsKey = 0x100;
    private const int OtherPixelsKey = 0x101;
    private const int FrameKey = 0x102;
    private const int FollowingFrameKey = 0x103;
    private const int FirstPageKey = 0x110;
    private const int FirstWindowKey = 0x120;
    private const int WindowKeys = 0x80;

    /// <summary>The command table entry of any chip that has this opcode, for use before the chip is known.</summary>
    public static CommandSpec SpecOf(int opcode) => AnyChip.Table[opcode];

    /// <summary>The pattern that the words begin with.</summary>
    public static TrafficPattern First(ReadOnlySpan<Word> words, in TrafficPattern previous)
    {
        if (words[0].IsData)
            return Pixels(words, previous);
        var opcode = words[0].Value;
        if (PartOfAddress(opcode) != 0 || IsHighPage(opcode))
            return HighPageAddress(words) ?? (IsHighPage(opcode) ? UndefinedCommand(opcode) : PageAddress(words));

        // The SH1107 has these two without an argument, and a setting follows them.
        if (opcode is 0x20 or 0x21 && words is [_, (0x81 or >= 0xA0, false, _), ..])
            return new TrafficPattern(PatternKind.Setting, 1, 0, opcode);
        var spec = SpecOf(opcode);
        if (!spec.IsDefined)
            return UndefinedCommand(opcode);
        if (spec.Arguments >= words.Length)
            return new TrafficPattern(PatternKind.Setting, words.Length, 0, opcode);
        if (spec.SetsWindow)
            return Window(words);

        var arguments = words.Slice(1, spec.Arguments);
        var bits = arguments.IsEmpty ? ScoreWithoutArgument(opcode) : ScoreOfSetting(opcode, arguments[0].Value);
        var isRepeat = previous.Kind == PatternKind.Setting && previous.Key == opcode;
        if (isRepeat)
            bits = Math.Min(bits, arguments.IsEmpty ? RareCommand : 0);
        return new TrafficPattern(PatternKind.Setting, 1 + spec.Arguments, bits + ScoreOfDcLevels(arguments), opcode);
    }

    /// <summary>The score of a command byte alone, or with the next byte if that is its usual argument.</summary>
    public static int PairScore(byte first, byte second)
    {
        if (IsTypical(first, second))
            return TypicalSetting;
        if (first is 0x20 or 0x21 or 0x22 && second == 0x00)
            return CommonOpcode;
        return Math.Max(0, ScoreWithoutArgument(first));
    }

    /// <summary>Whether three bytes set the page and both halves of the column, in any order.</summary>
    public static bool IsPageAddress(int a, int b, int c) =>
        (PartOfAddress(a) | PartOfAddress(b) | PartOfAddress(c)) == 7;

    /// <summary>A bit each for the low half of the column, its high half and the page.</summary>
    private static int PartOfAddress(int value) =>
        value switch
        {
            < 0x10 => 1,
            <= 0x18 => 2,
            >= 0xB0 and <= 0xB7 => 4,
            _ => 0,
        };

    /// <summary>Whether just the bytes of one column of the SH1107 follow.</summary>
    private static bool IsWholeColumn(ReadOnlySpan<Word> words)
    {
        var data = 0;
        while (data < words.Length && data <= Sh1107Chip.Pages && words[data].IsData)
            data++;
        return data == Sh1107Chip.Pages;
    }

    private static TrafficPattern UndefinedCommand(int opcode) => new(PatternKind.Invalid, 1, UndefinedOpcode, opcode);

    private static bool IsHighPage(int value) => value is >= 0xB8 and <= 0xBF;

    /// <summary>The SH1107's pages 8 to 15 count only with a whole column, and with pixels behind them.</summary>
    private static TrafficPattern? HighPageAddress(ReadOnlySpan<Word> words)
    {
        if (words is not [(var a, false, _), (var b, false, _), (var c, false, _), { IsData: true }, ..])
            return null;
        var (page, first, second) = IsHighPage(a) ? (a, b, c) : (c, a, b);
        if (!IsHighPage(page) || !IsPageAddress(0xB0, first, second))
            return null;
        return new TrafficPattern(
            PatternKind.Addressing,
            3,
            PageAnywhere,
            FirstPageKey + (page & 0x0F),
            PagedChip.FullWidth
        );
    }

    private static TrafficPattern PageAddress(ReadOnlySpan<Word> words)
    {
        var parts = 0;
        var column = 0;
        var page = 0;
        var length = 0;
        for (; length < words.Length && !words[length].IsData; length++)
        {
            var value = words[length].Value;
            var part = PartOfAddress(value);
            if (part == 0 || (parts & part) != 0)
                break;
            parts |= part;
            if (value >= 0xB0)
                page = value & 0x07;
            else
                column |= value < 0x10 ? value : (value & 0x0F) << 4;
        }

        var isLeftEdge = column is 0 or 2 or 4;
        return length switch
        {
            3 => new TrafficPattern(
                PatternKind.Addressing,
                3,
                isLeftEdge ? PageAtLeftEdge : PageAnywhere,
                FirstPageKey + page,
                PagedChip.FullWidth
            ),
            2 => new TrafficPattern(
                PatternKind.Addressing,
                2,
                IsWholeColumn(words[2..]) ? ColumnWithItsPages : ColumnAlone,
                words[0].Value,
                PagedChip.FullWidth
            ),
            _ when words[0].Value >= 0xB0 => new TrafficPattern(
                PatternKind.Addressing,
                1,
                0,
                words[0].Value,
                PagedChip.FullWidth
            ),
            _ => new TrafficPattern(PatternKind.Invalid, 1, RareCommand, words[0].Value),
        };
    }

    private static TrafficPattern Window(ReadOnlySpan<Word> words)
    {
        var opcode = words[0].Value;
        if (Extent(words) is not { } extent)
            return new TrafficPattern(PatternKind.Invalid, 3, InvalidArgument, opcode);
        var otherOpcode = opcode == 0x21 ? 0x22 : 0x21;
        var hasOtherHalf = words.Length >= 6 && words[3] is { IsData: false } next && next.Value == otherOpcode;
        if (!hasOtherHalf || Extent(words[3..]) is not { } otherExtent)
            return new TrafficPattern(PatternKind.Addressing, 3, HalfWindow + ScoreOfDcLevels(words[1..3]), opcode);
        var key =
            FirstWindowKey + ((words[1].Value + words[2].Value + (3 * (words[4].Value + words[5].Value))) % WindowKeys);
        return new TrafficPattern(
            PatternKind.Addressing,
            6,
            WholeWindow + ScoreOfDcLevels(words[1..6]),
            key,
            extent * otherExtent
        );
    }

    /// <summary>The columns or pages that a window command spans. Null if drivers send no such range.</summary>
    private static int? Extent(ReadOnlySpan<Word> command)
    {
        int first = command[1].Value;
        int last = command[2].Value;
        var count = command[0].Value == 0x21 ? PagedChip.WideRam : PagedChip.Pages;

        // Adafruit's driver ends every range of pages at FF.
        if (last == 0xFF && count == PagedChip.Pages)
            last = count - 1;
        return first <= last && last < count ? last - first + 1 : null;
    }

    private static TrafficPattern Pixels(ReadOnlySpan<Word> words, in TrafficPattern previous)
    {
        var length = 1;
        while (length < words.Length && words[length].IsData)
        {
            if (length >= previous.ExpectedPixels && words[length].Is(WordMarks.AfterPause))
                break;
            length++;
        }

        if (previous.Kind == PatternKind.Addressing)
        {
            var fillsWidePage = previous.ExpectedPixels == PagedChip.FullWidth && length == PagedChip.WideRam;
            if (length == previous.ExpectedPixels || fillsWidePage)
                return new TrafficPattern(PatternKind.Pixels, length, PixelsThatFit, FittingPixelsKey);
            return new TrafficPattern(PatternKind.Pixels, length, PixelsAfterAddress, OtherPixelsKey);
        }

        if (length is not (FrameBytes or FrameBytes / 2))
            return new TrafficPattern(PatternKind.Pixels, length, 0, OtherPixelsKey);
        var followsFrame = previous.Kind == PatternKind.Pixels && previous.Length == length;
        return new TrafficPattern(
            PatternKind.Pixels,
            length,
            UnaddressedFrame,
            followsFrame ? FollowingFrameKey : FrameKey
        );
    }

    private static int ScoreOfDcLevels(ReadOnlySpan<Word> arguments)
    {
        var bits = 0;
        foreach (var argument in arguments)
            bits += argument.IsData ? ArgumentAsData : 0;
        return bits;
    }

    private static int ScoreWithoutArgument(int opcode) =>
        opcode switch
        {
            0xAE or 0xAF or 0xA0 or 0xA1 or 0xC0 or 0xC8 or 0xA4 or 0xA6 or 0xA7 or 0x2E or 0x2F =>
                CommonOneByteCommand,
            0x40 or 0xA5 or 0xE3 => 0,
            _ => RareCommand,
        };

    private static int ScoreOfSetting(int opcode, int argument)
    {
        if (IsTypical(opcode, argument))
            return TypicalSetting;
        return (opcode, argument) switch
        {
            (0x81, _) or (0x20, 0x00) or (0x26 or 0x27 or 0x29 or 0x2A, 0x00) => CommonOpcode,
            (0x20, _) or (0xA8 or 0xD3, > 0x3F) or (0x26 or 0x27 or 0x29 or 0x2A or 0x2C or 0x2D, > 0x04) =>
                InvalidArgument,
            _ => 0,
        };
    }

    private static bool IsTypical(int opcode, int argument) =>
        opcode switch
        {
            0x20 => argument is 0x01 or 0x02 or 0x10,
            0x8D => argument is 0x14 or 0x10 or 0x94 or 0x95,
            0xA8 => argument is 0x3F or 0x1F or 0x0F or 0x27 or 0x2F or 0x7F,
            0xAD => argument is 0x8A or 0x8B or 0x8E or 0x30,
            0xD3 => argument is 0x00 or 0x60,
            0xD5 => argument is 0x80 or 0xF0 or 0xA0 or 0x90 or 0x50 or 0x51,
            0xD8 => argument is 0x05,
            0xD9 => argument is 0xF1 or 0x22 or 0x1F,
            0xDA => argument is 0x02 or 0x12 or 0x22 or 0x32,
            0xDB => argument is 0x20 or 0x30 or 0x40 or 0x35 or 0x34,
            0xFD => argument is 0x12,
            _ => false,
        };

    private static class AnyChip
    {
        public static readonly CommandSpec[] Table = FindAll();

        private static CommandSpec[] FindAll()
        {
            var table = new CommandSpec[byte.MaxValue + 1];
            for (var opcode = 0; opcode < table.Length; opcode++)
                table[opcode] = Find(opcode);
            return table;
        }

        // The odd opcodes of the SH1106 and CH1116 (C1 to CF, B8 to BF, 24, D7) would only make noise look valid.
        private static CommandSpec Find(int opcode)
        {
            if (Chips.Ssd1306.Commands[opcode] is { IsDefined: true } common)
                return common;
            var owner = opcode switch
            {
                >= 0x30 and <= 0x33 => Chips.Sh1106,
                0xFD or 0xDC => Chips.Ssd1309,
                _ => Chips.Ssd1305,
            };
            return owner.Commands[opcode];
        }
    }
}
