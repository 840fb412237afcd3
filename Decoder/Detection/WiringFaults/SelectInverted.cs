namespace OledTrace.Detection;

/// <summary>
/// A channel is high around the transfers and low between them, as CS# is if it is driven active high.
/// </summary>
/// <param name="Channel">Its name.</param>
/// <param name="IsNamed">Whether it is given or named as CS#. If not, it may be a pin that marks the transfers.</param>
internal sealed record SelectInverted(string Channel, bool IsNamed) : LineFault(Channel)
{
    // This share of the words must be framed. The rest may be stray clocks or a restart.
    private const double MinShareOfFramedWords = 0.9;

    // An init sequence and its pixels.
    private const int MinPulses = 2;

    // The level is sampled this share of a pause from each of its ends. A select rests there; other signals may not.
    private const int MarginsPerPause = 16;

    public override FaultFinding Finding =>
        new(
            "chip-select-inverted",
            IsProven: IsNamed,
            $"'{Channel}' is high during every transfer, and low between them. "
                + (IsNamed ? "So the display " : "If that is the display's CS#, it ")
                + "ignores all traffic and stays blank; the picture here shows what it would draw.",
            "Make the select active low: take it low before each transfer, and high after it."
        );

    public static SelectInverted? Find(DetectionContext context, Hypothesis chosen, int? reset)
    {
        var wiring = chosen.Wiring;
        if (wiring.Bus == BusKind.I2c || wiring.Has(PinRole.Cs))
            return null;
        var spare = context.Active.FindAll(channel => !wiring.Uses(channel) && channel != reset);
        var meter = new ControlLineMeter(context, chosen.Repaired, spare.AsChannelSet(), wiring.Clock!.Value);
        var named = context.ChannelNamedAs(PinRole.Cs);
        bool IsSuspect(int channel) =>
            channel == named
            || (
                chosen.Source != WiringSource.Given
                && meter.ScoreAsSelect(channel) > 0
                && BehavesLikeInvertedSelect(context, chosen, channel)
            );

        return spare
            .Where(channel => IsSuspect(channel) && IsHighInWords(context, chosen, channel))
            .Select(channel => new SelectInverted(context.NameOf(channel), IsNamed: channel == named))
            .MaxBy(fault => fault.IsNamed);
    }

    /// <summary>Whether a channel, turned upside down, lets in nearly all the words of a wiring without CS#.</summary>
    public static bool IsHighInWords(DetectionContext context, Hypothesis unselected, int channel)
    {
        var inverted = TrialDecode.Run(context, unselected.Wiring.With(PinRole.Cs, channel), inverted: 1UL << channel);
        return inverted.Words.Count >= unselected.Trial.Words.Count * MinShareOfFramedWords;
    }

    /// <summary>Unlike RES# and another device's select, it rests low, and is high from the first command on.</summary>
    private static bool BehavesLikeInvertedSelect(DetectionContext context, Hypothesis chosen, int channel)
    {
        var words = chosen.Repaired.WordTimes;
        var pulses = (context.EdgesOn(channel) + 1) / 2;
        if (words.Count < 2 || pulses < MinPulses || Crosstalk.Trails(context, channel, chosen.Wiring.Clock!.Value))
            return false;

        var (before, after) = words.Zip(words.Skip(1)).MaxBy(pair => pair.Second.From - pair.First.To);
        var margin = (after.From - before.To) / MarginsPerPause;
        var inLongestPause = context.Window.LevelsAt([before.To + margin, after.From - margin]);
        var restsLow = !inLongestPause.Any(levels => levels.Has(channel)) || !context.Window.First.Levels.Has(channel);

        // Another device may be written to before the init sequence.
        var first = InitSequenceFinder.Find(chosen.Repaired, chosen.Commands.Family).FirstOrDefault();
        return restsLow && context.Window.LevelsAt(words[first].To - 1).Has(channel);
    }
}
