using static OledTrace.Controllers.Windowed.WindowedCommands;

namespace OledTrace.Controllers.Windowed;

/// <summary>
/// Splits traffic into the patterns that drivers of grey and colour chips send, and scores each as
/// <see cref="Paged.PagedPatterns"/> does. Arguments count at either level of D/C#, so that firmware with the wrong
/// level is still recognised and its fault reported.
/// </summary>
internal static class WindowedPatterns
{
    // These five chips have twice as many usual settings as the page-addressed ones, so each scores less.
    private const int TypicalSetting = 7;
    private const int OtherSetting = -1;
    private const int CommonOneByteCommand = 2;
    private const int RareCommand = -2;
    private const int InvalidArgument = -5;
    private const int UndefinedOpcode = -6;

    // A column or row range; both ranges; and Write RAM after them.
    private const int HalfWindow = 4;
    private const int WholeWindow = 18;
    private const int WriteAfterWindow = 7;

    // For each argument of a drawing command, if all are valid coordinates and colours.
    private const int ArgumentInRange = 1;

    private const int PixelsAfterAddress = 2;
    private const int PixelsThatFit = 7;

    // A whole frame after Write RAM (5C). No other device is sent so much data after that byte.
    private const int FrameBehindWrite = 14;
    private const int BytesOfSmallestFrame = 8192;

    // A smaller window is filled by chance too often to count.
    private const int MinWindowAddresses = 4;

    private const int LowestTopBit = 0x20;
    private const int WindowLength = 3;
    private const int AddressLimit = 128;
    private const int MaxBytesPerAddress = 3;

    // Keys for the patterns that are no single command. They lie above the opcodes.
    private const int FittingPixelsKey = 0x100;
    private const int OtherPixelsKey = 0x101;
    private const int FrameKey = 0x102;
    private const int FirstAddressKey = 0x110;
    private const int AddressKeys = 0xEF;

    // A loop sends the same drawing command with other coordinates. Few keys make most of those count as repeats.
    private const int DrawingKeys = 4;

    private static readonly HashSet<int> TypicalPairs = [.. WindowedFamily.Members.SelectMany(PairsOf)];

    public static IEnumerable<int> PairsOf(WindowedChip chip) =>
        chip.UsualSettings.Split(' ').Select(pair => Convert.ToInt32(pair, 16));

    /// <summary>
    /// Whether some words hold a window, a write, a drawing or a setting that every init sequence has.
    /// </summary>
    public static bool HasSignature(ReadOnlySpan<Word> words)
    {
        for (var at = 0; at < words.Length; at++)
        {
            if (!words[at].IsData && IsSignature(words[at..]))
                return true;
        }

        return false;
    }

    public static int PairScore(byte first, byte second) => IsTypical(first, second) ? TypicalSetting : 0;

    /// <summary>The pattern that the words begin with.</summary>
    public static TrafficPattern First(ReadOnlySpan<Word> words, in TrafficPattern previous)
    {
        if (words[0].IsData)
            return Pixels(words, previous);

        var opcode = words[0].Value;
        if (opcode is ColumnWindow or RowWindow)
            return Window(words);
        if (opcode == WriteRam)
            return new TrafficPattern(PatternKind.Addressing, 1, 0, opcode);
        var specs = AnyChip.Specs[opcode];
        if (specs.Length == 0)
            return new TrafficPattern(PatternKind.Invalid, 1, UndefinedOpcode, opcode);
        if (Drawing(words, specs) is { } drawing)
            return drawing;

        var arguments = ArgumentsOf(words, specs);
        var bits = arguments == 0 ? BitsWithoutArgument(opcode) : SettingBits(opcode, words[1].Value);
        var isRepeat = previous.Kind == PatternKind.Setting && previous.Key == opcode;
        if (isRepeat && opcode != 0xFD)
            bits = Math.Min(bits, arguments == 0 ? RareCommand : 0);
        return new TrafficPattern(PatternKind.Setting, 1 + arguments, bits, opcode);
    }

    private static int SettingBits(int opcode, int argument) =>
        IsTypical(opcode, argument) ? TypicalSetting : OtherSetting;

    private static bool IsTypical(int opcode, int argument) => TypicalPairs.Contains((opcode << 8) | argument);

    private static bool IsSignature(ReadOnlySpan<Word> words) =>
        words[0].Value switch
        {
            ColumnWindow or RowWindow => Extent(words) is not null && IsFollowedAsWindow(words),
            WriteRam => words is [_, { IsData: true }, { IsData: true }, ..],
            0xA2 => words is [_, { Value: 0x00 or 0x20 or 0x4C or 0x60 }, ..],
            0xFD => words is [_, { IsData: true }, ..],
            ColourDrawing.Line => words is [_, _, _, _, _, _, _, _, (>= 0x21 and <= 0x26, false, _), ..]
                && !words[7].IsData,
            ColourDrawing.Dim or ColourDrawing.Clear => words
                is [_, (< 96, false, _), (< 64, false, _), (< 96, false, _), (< 64, false, _), ..],
            0x26 => words is [_, (<= 1, false, _), (ColourDrawing.Rectangle, false, _), ..],
            _ => false,
        };

    private static bool IsFollowedAsWindow(ReadOnlySpan<Word> words) =>
        words.Length > WindowLength && words[WindowLength] is (ColumnWindow or RowWindow or WriteRam, false, _);

    private static int BitsWithoutArgument(int opcode) =>
        opcode is 0xAE or 0xAF or 0xA4 or 0xA6 or 0x2E ? CommonOneByteCommand : RareCommand;

    /// <summary>The addresses that a window command spans. Null if drivers send no such range.</summary>
    private static int? Extent(ReadOnlySpan<Word> words)
    {
        if (words is not [_, var first, var last, ..] || first.IsData != last.IsData)
            return null;
        return first.Value <= last.Value && last.Value < AddressLimit ? last.Value - first.Value + 1 : null;
    }

    private static TrafficPattern Window(ReadOnlySpan<Word> words)
    {
        var opcode = words[0].Value;
        if (words.Length < WindowLength)
            return new TrafficPattern(PatternKind.Addressing, words.Length, 0, opcode);
        if (Extent(words) is not { } addresses)
            return new TrafficPattern(PatternKind.Invalid, WindowLength, InvalidArgument, opcode);

        var length = WindowLength;
        var bits = HalfWindow;
        var other = words[length..];
        if (
            other is [(ColumnWindow or RowWindow, false, _), ..]
            && other[0].Value != opcode
            && Extent(other) is { } across
        )
        {
            length += WindowLength;
            bits = WholeWindow;
            addresses *= across;
        }

        var key = AddressKey(words[..length], AddressKeys);
        if (words[length..] is [(WriteRam, false, _), ..])
        {
            length++;
            bits += WriteAfterWindow;
        }

        return new TrafficPattern(PatternKind.Addressing, length, bits, key, addresses);
    }

    private static int AddressKey(ReadOnlySpan<Word> words, int keys)
    {
        var hash = 0;
        foreach (var word in words)
            hash = ((hash * 7) + word.Value) % AddressKeys;
        return FirstAddressKey + (hash % keys);
    }

    private static TrafficPattern? Drawing(ReadOnlySpan<Word> words, CommandSpec[] specs)
    {
        foreach (var spec in specs)
        {
            var isDrawing = spec.Effect == Effect.Draw && IsFollowedByOpcodeOrData(words, spec.Arguments);
            if (!isDrawing || !IsInRange(words, spec))
                continue;
            var length = 1 + spec.Arguments;
            var bits = VariesInTopBits(words[..length]) ? spec.Arguments * ArgumentInRange : RareCommand;
            var isBackwards = words[1].Value > words[3].Value || words[2].Value > words[4].Value;
            if (isBackwards && words[0].Value != ColourDrawing.Line)
                bits = InvalidArgument;
            return new TrafficPattern(PatternKind.Addressing, length, bits, AddressKey(words[..length], DrawingKeys));
        }

        return null;
    }

    // If the top data lines are stuck, every byte is a valid coordinate and many are drawing opcodes.
    private static bool VariesInTopBits(ReadOnlySpan<Word> command)
    {
        foreach (var word in command)
        {
            if ((word.Value ^ command[0].Value) >= LowestTopBit)
                return true;
        }

        return false;
    }

    private static bool IsInRange(ReadOnlySpan<Word> words, CommandSpec spec)
    {
        foreach (var field in spec.Fields)
        {
            var word = words[field.Byte];
            if (
                word.IsData
                || word.Value >> (field.Shift + field.Bits) != 0
                || !field.IsListed(word.Value >> field.Shift)
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The number of arguments: the data bytes after the opcode, or else the count of the first chip for which a known
    /// opcode comes next.
    /// </summary>
    private static int ArgumentsOf(ReadOnlySpan<Word> words, CommandSpec[] specs)
    {
        var data = 0;
        while (1 + data < words.Length && words[1 + data].IsData && data < specs[^1].Arguments)
            data++;
        if (data > 0)
            return data;

        var takesOne = words.Length > 1 && IsTypical(words[0].Value, words[1].Value);
        foreach (var spec in specs)
        {
            if ((spec.Arguments > 0 || !takesOne) && IsFollowedByOpcodeOrData(words, spec.Arguments))
                return spec.Arguments;
        }

        return Math.Min(specs[0].Arguments, words.Length - 1);
    }

    // 00 is an opcode of the SSD1322, but far more often an argument.
    private static bool IsFollowedByOpcodeOrData(ReadOnlySpan<Word> words, int arguments)
    {
        if (arguments + 1 >= words.Length)
            return arguments + 1 == words.Length;
        var next = words[arguments + 1];
        return next.IsData || (next.Value != 0 && AnyChip.Specs[next.Value].Length > 0);
    }

    private static TrafficPattern Pixels(ReadOnlySpan<Word> words, in TrafficPattern previous)
    {
        var length = 1;
        while (length < words.Length && words[length].IsData)
            length++;
        if (previous.Kind != PatternKind.Addressing)
            return new TrafficPattern(PatternKind.Pixels, length, 0, OtherPixelsKey);
        if (previous.Key == WriteRam && length >= BytesOfSmallestFrame)
            return new TrafficPattern(PatternKind.Pixels, length, FrameBehindWrite, FrameKey);

        var addresses = previous.ExpectedPixels;
        var isWhole = previous.Length > WindowLength + 1;
        var fits =
            addresses >= MinWindowAddresses
            && length % addresses == 0
            && (!isWhole || length <= MaxBytesPerAddress * addresses);
        return fits
            ? new TrafficPattern(PatternKind.Pixels, length, PixelsThatFit, FittingPixelsKey)
            : new TrafficPattern(PatternKind.Pixels, length, PixelsAfterAddress, OtherPixelsKey);
    }

    private static class AnyChip
    {
        /// <summary>The rows of every chip that knows an opcode, those with the fewest arguments first.</summary>
        public static readonly CommandSpec[][] Specs = [.. Enumerable.Range(0, byte.MaxValue + 1).Select(Find)];

        private static CommandSpec[] Find(int opcode) =>
            [
                .. WindowedFamily
                    .Members.Select(chip => chip.Commands[opcode])
                    .Where(spec => spec.IsDefined)
                    .OrderBy(spec => spec.Arguments),
            ];
    }
}
