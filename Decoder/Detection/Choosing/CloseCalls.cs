namespace OledTrace.Detection;

/// <summary>Finds the rivals that a choice has not ruled out.</summary>
internal static class CloseCalls
{
    // Floating lines keep step with their own chatter, so framing is the weaker witness where the words say otherwise.
    private const int BitsPerOverruledBit = 2;

    // Chatter gives even a wiring without pixels a few data bytes.
    private const int PixelsPerStrayByte = 16;

    public static bool IsCloseCall(Hypothesis chosen, Hypothesis rival) =>
        rival != chosen
        && rival.IsDisplay
        && (
            rival.Score > chosen.Score - LeadThatSettles(chosen, rival)
            || IsStricterSelect(chosen, rival)
            || HasThePixels(chosen, rival)
        )
        && Conflicts.Compete(chosen, rival)
        && (rival.Wiring.Bus != chosen.Wiring.Bus || !chosen.Repaired.SaysTheSameAs(rival.Repaired));

    private static int LeadThatSettles(Hypothesis chosen, Hypothesis rival)
    {
        var wordsForRival = rival.Commands.ScoreWithoutRepeats - chosen.Commands.ScoreWithoutRepeats;
        return Math.Max(Ranking.BitsOfCloseCall, BitsPerOverruledBit * wordsForRival);
    }

    // D/C# keeps step as well as a select does, and in that role it leaves the pixels to no one.
    private static bool HasThePixels(Hypothesis chosen, Hypothesis rival) =>
        chosen.Source == WiringSource.Waveform
        && chosen.Repaired.DataBytes * PixelsPerStrayByte < rival.Repaired.DataBytes
        && rival.Repaired.DataBytes >= Hypothesis.DataBytesOfDrawing
        && rival.Commands.ScoreWithoutRepeats > chosen.Commands.ScoreWithoutRepeats;

    // Another device's latch keeps step with a shared clock too. It shows by letting in words that explain nothing.
    private static bool IsStricterSelect(Hypothesis chosen, Hypothesis rival)
    {
        var losesNothing =
            rival.Commands.Score >= chosen.Commands.Score && rival.Repaired.Words.Count < chosen.Repaired.Words.Count;

        return Conflicts.DiffersOnlyInSelect(chosen, rival) && losesNothing && rival.ScoreOfRole(PinRole.Cs) > 0;
    }
}
