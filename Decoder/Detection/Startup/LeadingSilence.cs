using OledTrace.Basics;
using OledTrace.Controllers;

namespace OledTrace.Detection;

/// <summary>
/// Says whether a capture starts with so long a silence that its first command is not the rest of an earlier burst.
/// </summary>
internal static class LeadingSilence
{
    // Enough to take in the gaps between the transfers of a driver that sends a few commands in each.
    private const int WordsCompared = 8;

    // A driver's gaps vary, but seldom by this factor.
    private const int TimesLongestGap = 4;

    /// <param name="trial">The display's words.</param>
    /// <param name="start">When the examined stretch begins.</param>
    /// <param name="time">The capture's time base.</param>
    public static bool Precedes(TrialDecode trial, long start, TimeBase time)
    {
        var words = trial.WordTimes;
        if (words.Count == 0)
            return false;
        var silence = words[0].From - start;
        for (var at = 1; at < Math.Min(words.Count, WordsCompared); at++)
        {
            if (silence / TimesLongestGap < words[at].From - words[at - 1].To)
                return false;
        }

        return new Pauses(time).Mark(silence, words[0].To - words[0].From) == WordMarks.AfterPause;
    }
}
