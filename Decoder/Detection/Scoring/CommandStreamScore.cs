using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// How much shorter a stream of words gets when it is described as a display's. Any stretch may instead be left as
/// another device's, at a price for each change of mind, so chatter costs only its own stretch.
/// </summary>
/// <param name="Family">The family whose drivers it reads best as.</param>
/// <param name="Score">The bits saved. This compares wirings.</param>
/// <param name="ScoreWithoutRepeats">
/// The same with repeats saving nothing, as any periodic signal repeats itself. This says whether it is a display.
/// </param>
/// <param name="InvalidWords">The words that no driver would send.</param>
/// <param name="Foreign">The device whose signature it bears, if that outweighs the rest.</param>
internal readonly record struct CommandStreamScore(
    ChipFamily Family,
    int Score,
    int ScoreWithoutRepeats,
    int InvalidWords,
    string? Foreign
)
{
    /// <summary>What four or five typical settings save. Nothing but a set-up holds so many.</summary>
    public const int InitSequenceScore = 36;

    /// <summary>The charge pump, a mode and a few switches, which is all that some drivers send.</summary>
    public const int ShortInitSequenceScore = 15;

    /// <summary>The words within which a set-up has saved that much.</summary>
    public const int InitSequenceWords = 24;

    // Naming the place where the display's traffic begins or ends, among some four thousand words.
    private const int SwitchBits = 12;

    // About one transfer in sixty of a faulty driver is broken.
    private const int FaultBits = 6;

    // Pixels that run as commands spell a signature by chance, but a whole set-up outweighs it.
    private const int SignatureBits = 64;

    // Among this much nonsense, what repeats is a glyph that happens to spell a command.
    private const int WordsPerNonsenseOfPixels = 8;

    /// <summary>Whether it saves as much as a short set-up does after a broken byte.</summary>
    public bool MayHoldInitSequence => ScoreWithoutRepeats >= ShortInitSequenceScore - FaultBits;

    /// <param name="words">The words.</param>
    /// <param name="headStart">
    /// Bits that the framing has saved for a display that speaks from the first word on.
    /// </param>
    public static CommandStreamScore Of(ReadOnlySpan<Word> words, int headStart = 0)
    {
        var best = Of(words, Chips.Families[0], headStart);
        foreach (var family in Chips.Families.AsSpan(1))
        {
            if (!family.MayMatch(words))
                continue;
            var reading = Of(words, family, headStart);
            if (reading.Foreign is null && (best.Foreign is not null || reading.Score > best.Score))
                best = reading;
        }

        return ForeignDevices.LcdIn(words) is { } lcd ? best with { Foreign = lcd } : best;
    }

    /// <summary>Whether the settings of a set-up come at the very beginning of the words.</summary>
    public static bool BeginsInitSequence(
        ReadOnlySpan<Word> words,
        ChipFamily family,
        int neededBits = InitSequenceScore
    )
    {
        var rest = words[..Math.Min(words.Length, InitSequenceWords)];
        var pattern = default(TrafficPattern);
        var bits = 0;
        while (!rest.IsEmpty && bits > -SwitchBits && bits < neededBits)
        {
            pattern = family.FirstPattern(rest, pattern);
            if (pattern.Kind == PatternKind.Pixels)
                return false;
            if (pattern.Kind != PatternKind.Addressing)
                bits += pattern.Score;
            rest = rest[pattern.Length..];
        }

        return bits >= neededBits;
    }

    private static CommandStreamScore Of(ReadOnlySpan<Word> words, ChipFamily family, int headStart)
    {
        var all = new BestPaths(headStart);
        var novel = new BestPaths(headStart);
        Span<int> seenInAttempt = stackalloc int[TrafficPattern.Keys];
        var commandWords = 0;
        var attempt = 1;
        var nonsense = 0;
        var pattern = default(TrafficPattern);
        string? device = null;
        for (; !words.IsEmpty; words = words[pattern.Length..])
        {
            if (!words[0].IsData)
                device ??= ForeignDevices.At(words);
            pattern = family.FirstPattern(words, pattern);
            var fault = words[0].Is(WordMarks.AfterFault) ? FaultBits : 0;
            all.Add(pattern.Score - fault);

            // What noise has spelled before the display's first words does not make those old.
            if (novel.HasNothing)
                attempt++;
            var isRepeat = seenInAttempt[pattern.Key] == attempt;
            novel.Add((isRepeat ? Math.Min(0, pattern.Score) : pattern.Score) - fault);
            seenInAttempt[pattern.Key] = attempt;
            commandWords += pattern.Kind == PatternKind.Pixels ? 0 : pattern.Length;
            nonsense += pattern.Kind == PatternKind.Invalid ? pattern.Length : 0;
        }

        var foreign = novel.Best < SignatureBits ? device : null;
        var shareByChance = Math.Min(1, (double)nonsense * WordsPerNonsenseOfPixels / Math.Max(1, commandWords));
        var chanceRepeats = (int)(shareByChance * Math.Max(0, all.Best - novel.Best));
        return new CommandStreamScore(family, all.Best - chanceRepeats, novel.Best, nonsense, foreign);
    }

    /// <summary>Viterbi's algorithm: the most bits saved so far, by the state that the last word is in.</summary>
    private struct BestPaths(int headStart)
    {
        private int _asDisplay = headStart;
        private int _asOther;

        public readonly int Best => Math.Max(_asDisplay, _asOther);

        public readonly bool HasNothing => _asOther == 0 && _asDisplay <= -SwitchBits;

        public void Add(int bits)
        {
            var leaving = _asDisplay - SwitchBits;
            _asDisplay = Math.Max(_asDisplay, _asOther - SwitchBits) + bits;
            _asOther = Math.Max(_asOther, leaving);
        }
    }
}
