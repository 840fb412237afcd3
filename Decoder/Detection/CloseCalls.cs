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
        && Rivalry.Compete(chosen, rival)
        && (rival.Wiring.Bus != chosen.Wiring.Bus || !chosen.Meant.SaysTheSameAs(rival.Meant));

    // A wiring that takes the words or the lanes of several displays has to match them all together.
    public static bool IsOutscoredBlend(Hypothesis rival, List<Hypothesis> displays)
    {
        var blended = displays.FindAll(display =>
            Rivalry.Compete(display, rival) || Rivalry.IsOtherwiseWired(display, rival)
        );
        return blended.Count > 1 && rival.Score <= DisplaySplit.JointScore(blended) - Ranking.BitsOfCloseCall;
    }

    public static bool KeepsOutRepeats(Hypothesis chosen, Hypothesis rival) =>
        Rivalry.DiffersOnlyInSelect(chosen, rival)
        && rival.BitsOfRole(PinRole.Cs) > 0
        && rival.Reading.NovelBits >= chosen.Reading.NovelBits;

    private static int LeadThatSettles(Hypothesis chosen, Hypothesis rival)
    {
        var wordsForRival = rival.Reading.NovelBits - chosen.Reading.NovelBits;
        return Math.Max(Ranking.BitsOfCloseCall, BitsPerOverruledBit * wordsForRival);
    }

    // D/C# keeps step as well as a select does, and in that role it leaves the pixels to no one.
    private static bool HasThePixels(Hypothesis chosen, Hypothesis rival) =>
        chosen.Basis == Basis.Waveform
        && chosen.Meant.DataBytes * PixelsPerStrayByte < rival.Meant.DataBytes
        && rival.Meant.DataBytes >= Hypothesis.DataBytesOfDrawing
        && rival.Reading.NovelBits > chosen.Reading.NovelBits;

    // Another device's latch keeps step with a shared clock too. It shows by letting in words that explain nothing.
    private static bool IsStricterSelect(Hypothesis chosen, Hypothesis rival)
    {
        var losesNothing =
            rival.Reading.Bits >= chosen.Reading.Bits && rival.Meant.Words.Count < chosen.Meant.Words.Count;
        var keepsSteadierPace = rival.Meant.Pace.ChangesOfPace < chosen.Meant.Pace.ChangesOfPace;
        return Rivalry.DiffersOnlyInSelect(chosen, rival)
            && losesNothing
            && (rival.BitsOfRole(PinRole.Cs) > 0 || keepsSteadierPace);
    }
}
