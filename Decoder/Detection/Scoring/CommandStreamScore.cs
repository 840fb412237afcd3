using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// How much a stream of words looks like the traffic of a display driver. The stream is cut into patterns, such as a
/// setting or a page address, and each has a score. A stretch that scores badly may be left out as another device's, so
/// noise in one place does not spoil the rest.
/// </summary>
/// <param name="Family">The family of chips that fits best.</param>
/// <param name="Score">The sum for all patterns. This compares wirings.</param>
/// <param name="ScoreWithoutRepeats">
/// The same with each pattern counted once, as any periodic signal repeats itself. This says whether it is a display.
/// </param>
/// <param name="InvalidWords">How many words no driver would send.</param>
/// <param name="Foreign">The name of another device, such as a TFT, whose signature the words have.</param>
internal readonly record struct CommandStreamScore(
    ChipFamily Family,
    int Score,
    int ScoreWithoutRepeats,
    int InvalidWords,
    string? Foreign
)
{
    /// <summary>An init sequence reaches <see cref="Scores.InitSequence"/> within so many words.</summary>
    public const int InitSequenceWords = 24;

    // With one invalid command word in eight, these are pixels, and what repeats is a glyph that looks like a command.
    private const int WordsPerInvalidWordOfPixels = 8;

    /// <summary>Whether it scores as much as a short init sequence does after a broken byte.</summary>
    public bool MayHoldInitSequence => ScoreWithoutRepeats >= Scores.ShortInitSequence - Scores.BrokenByte;

    /// <param name="words">The words.</param>
    /// <param name="headStart">The evidence from the framing that the first word is already the display's.</param>
    public static CommandStreamScore Of(ReadOnlySpan<Word> words, int headStart = 0)
    {
        var best = Of(words, Chips.Families[0], headStart);
        foreach (var family in Chips.Families.AsSpan(1))
        {
            if (!family.MayMatch(words))
                continue;
            var other = Of(words, family, headStart);
            if (other.Foreign is null && (best.Foreign is not null || other.Score > best.Score))
                best = other;
        }

        return ForeignDevices.LcdIn(words) is { } lcd ? best with { Foreign = lcd } : best;
    }

    /// <summary>Whether the first words are settings that reach the needed score before any pixels come.</summary>
    public static bool BeginsInitSequence(ReadOnlySpan<Word> words, ChipFamily family, int needed)
    {
        var rest = words[..Math.Min(words.Length, InitSequenceWords)];
        var pattern = default(TrafficPattern);
        var score = 0;
        while (!rest.IsEmpty && score > -Scores.ChangeOfDevice && score < needed)
        {
            pattern = family.FirstPattern(rest, pattern);
            if (pattern.Kind == PatternKind.Pixels)
                return false;
            if (pattern.Kind != PatternKind.Addressing)
                score += pattern.Score;
            rest = rest[pattern.Length..];
        }

        return score >= needed;
    }

    public CommandStreamScore Less(int cost) =>
        this with
        {
            Score = Score - cost,
            ScoreWithoutRepeats = ScoreWithoutRepeats - cost,
        };

    private static CommandStreamScore Of(ReadOnlySpan<Word> words, ChipFamily family, int headStart)
    {
        var all = new BestSplit(headStart);
        var withoutRepeats = new BestSplit(headStart);

        // A pattern is a repeat only within one run of display traffic. Noise before the run does not use it up.
        Span<int> lastSeenInRun = stackalloc int[TrafficPattern.Keys];
        var run = 1;
        var commandWords = 0;
        var invalidWords = 0;
        var pattern = default(TrafficPattern);
        string? device = null;
        for (; !words.IsEmpty; words = words[pattern.Length..])
        {
            if (!words[0].IsData)
                device ??= ForeignDevices.At(words);
            pattern = family.FirstPattern(words, pattern);
            var fault = words[0].Is(WordMarks.AfterFault) ? Scores.BrokenByte : 0;
            all.Add(pattern.Score - fault);

            if (withoutRepeats.IsEmpty)
                run++;
            var isRepeat = lastSeenInRun[pattern.Key] == run;
            withoutRepeats.Add((isRepeat ? Math.Min(0, pattern.Score) : pattern.Score) - fault);
            lastSeenInRun[pattern.Key] = run;
            commandWords += pattern.Kind == PatternKind.Pixels ? 0 : pattern.Length;
            invalidWords += pattern.Kind == PatternKind.Invalid ? pattern.Length : 0;
        }

        var foreign = withoutRepeats.Best < Scores.ForeignSignature ? device : null;
        var shareOfPixels = Math.Min(1, (double)invalidWords * WordsPerInvalidWordOfPixels / Math.Max(1, commandWords));
        var repeatsByChance = (int)(shareOfPixels * Math.Max(0, all.Best - withoutRepeats.Best));
        return new CommandStreamScore(family, all.Best - repeatsByChance, withoutRepeats.Best, invalidWords, foreign);
    }

    /// <summary>
    /// The best way so far to split the words between the display and other devices, by Viterbi's algorithm. It keeps
    /// one score for each owner that the latest word may have.
    /// </summary>
    private struct BestSplit(int headStart)
    {
        private int _asDisplay = headStart;
        private int _asOther;

        public readonly int Best => Math.Max(_asDisplay, _asOther);

        /// <summary>Whether no word so far counts as the display's.</summary>
        public readonly bool IsEmpty => _asOther == 0 && _asDisplay <= -Scores.ChangeOfDevice;

        public void Add(int score)
        {
            var leaving = _asDisplay - Scores.ChangeOfDevice;
            _asDisplay = Math.Max(_asDisplay, _asOther - Scores.ChangeOfDevice) + score;
            _asOther = Math.Max(_asOther, leaving);
        }
    }
}
