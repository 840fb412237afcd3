using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>The price of the words that a wiring gives to the display and that no host would send.</summary>
internal static class OddWords
{
    // Faulty firmware sends nonsense too, so beyond some fifty such words their number says nothing more.
    private const double BitsOfOddWord = 1;
    private const int MaxBitsOfOddWords = 48;

    // So many words are uneven through interrupts alone.
    private const int WordsPerUnevenWord = 128;

    // A select that is taken for the strobe holds a whole transfer in one access.
    private const int BitsOfOverlongAccess = 4;
    private const int MaxBitsOfOverlongAccesses = 96;

    // Few benches leave D/C# unprobed, whereas any D/C# also reads as a select that lets only the commands in.
    private const int BitsOfMissingDc = 5;

    public static double PenaltyOf(TrialDecode trial, CommandStreamScore reading) =>
        BitsOfWords(trial, reading) + (LacksPixels(trial) ? BitsOfMissingDc : 0);

    private static bool LacksPixels(TrialDecode trial) => trial is { Wiring.LacksDc: true, DataBytes: 0 };

    private static double BitsOfWords(TrialDecode trial, CommandStreamScore reading)
    {
        var odd = (reading.InvalidWords + trial.DataReads) * BitsOfOddWord;
        if (trial.Wiring.Bus == BusKind.I2c)
            return Math.Min(MaxBitsOfOddWords, odd);

        var pace = trial.Pace;
        var excused = trial.Bytes / WordsPerUnevenWord;
        var ragged = Math.Max(0, pace.RaggedWords - excused) + pace.RaggedReads;
        var bitsOfWords = Math.Min(MaxBitsOfOddWords, odd + ragged);
        if (trial.Wiring.Bus.IsSpi())
            return bitsOfWords;
        var overlong = Math.Max(0, pace.OverlongWords - excused);
        return bitsOfWords + Math.Min(MaxBitsOfOverlongAccesses, overlong * BitsOfOverlongAccess);
    }
}
