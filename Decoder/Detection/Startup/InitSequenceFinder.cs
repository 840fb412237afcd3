using System.Runtime.InteropServices;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>Finds the words at which the firmware begins to set the display up.</summary>
internal static class InitSequenceFinder
{
    /// <summary>The index of a word near the start of each init sequence.</summary>
    public static List<int> Find(TrialDecode trial, ChipFamily family)
    {
        List<int> starts = [];
        var words = CollectionsMarshal.AsSpan(trial.Words);
        for (var at = 0; at < words.Length; at++)
        {
            if (words[at].IsData || !Begins(words, at, family, isFirst: starts.Count == 0))
                continue;
            starts.Add(at);

            // The sequence goes on until the first pixels, unless a broken byte shows that the host has restarted.
            while (at + 1 < words.Length && !BeginsPixels(words[(at + 1)..]) && !words[at + 1].Is(WordMarks.AfterFault))
                at++;
        }

        return starts;
    }

    private static bool BeginsPixels(ReadOnlySpan<Word> words)
    {
        var data = 0;
        while (data < words.Length && words[data].IsData && data <= BitOrderSearch.MaxDataArguments)
            data++;
        return data > BitOrderSearch.MaxDataArguments;
    }

    private static bool Begins(ReadOnlySpan<Word> words, int at, ChipFamily family, bool isFirst)
    {
        var rest = words[at..];
        if (family.FirstPattern(rest, default) is not { Kind: PatternKind.Setting, Score: > 0 })
            return false;

        // Later on, a few settings in a row are more likely a change of contrast or mode than a new start.
        var mayBeShort = isFirst || rest[0].Is(WordMarks.AfterFault);
        var needed = mayBeShort ? Scores.ShortInitSequence : Scores.InitSequence;
        return CommandStreamScore.BeginsInitSequence(rest, family, needed);
    }
}
