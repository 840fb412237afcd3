using OledTrace.Buses;

namespace OledTrace.Detection;

internal enum LineFaultKind
{
    SelectNeverLow,
    SelectInverted,
    DcStuck,
    DataIdle,
}

/// <summary>A line that does not do its part.</summary>
/// <param name="Kind">What it does instead.</param>
/// <param name="Channel">The name of its channel, fit to print.</param>
/// <param name="IsTied">Whether a name or the user ties the channel to that role, and not only its waveform.</param>
internal sealed record LineFault(LineFaultKind Kind, string Channel, bool IsTied);

/// <summary>Finds the lines that the chosen wiring lacks, or has in vain, because they are at fault.</summary>
internal sealed class LineFaults(DetectionContext context, Choice choice, int? reset)
{
    // Stray clocks and a restart make the rest.
    private const double ShareOfFramedWords = 0.9;

    // No driver opens with so many equal bytes.
    private const int BytesThatNeedData = 16;

    // A set-up and its pixels.
    private const int MinPulsesOfSelect = 2;

    // A select rests for all of a pause but its very ends, whereas another signal pulses somewhere in it.
    private const int MarginsPerPause = 16;

    private const int ClockEdgesOfI2cAddress = 18;

    private Hypothesis Chosen => choice.Chosen;

    private Wiring Wiring => Chosen.Wiring;

    public static bool IsHighInWords(DetectionContext context, Hypothesis unselected, int channel)
    {
        var inverted = TrialDecode.Run(context, unselected.Wiring.With(PinRole.Cs, channel), inverted: 1UL << channel);
        return inverted.Words.Count >= unselected.Trial.Words.Count * ShareOfFramedWords;
    }

    public List<LineFault> Find()
    {
        LineFault?[] faults = choice.IsDisplay
            ? [IdleSelect(), InvertedSelect(), StuckDc()]
            : [IdleSelect(), IdleData()];
        return [.. faults.OfType<LineFault>()];
    }

    private int? ChannelTiedTo(PinRole role) =>
        (context.Options.HasWholePins ? context.Given : context.Named).TryGetValue(role, out var channel)
            ? channel
            : null;

    private LineFault? IdleSelect()
    {
        var lacksSelect = Wiring.Bus != BusKind.I2c && !Wiring.Has(PinRole.Cs);
        if (!lacksSelect || ChannelTiedTo(PinRole.Cs) is not { } channel || !context.StaysHigh(channel))
            return null;
        return new LineFault(LineFaultKind.SelectNeverLow, context.NameOf(channel), IsTied: true);
    }

    private LineFault? InvertedSelect()
    {
        if (Wiring.Bus == BusKind.I2c || Wiring.Has(PinRole.Cs))
            return null;
        var spare = context.Active.FindAll(channel => !Wiring.Uses(channel) && channel != reset);
        var steps = new ControlLineMeter(context, Chosen.Repaired, spare.AsChannelSet(), Wiring.Clock!.Value);
        var tied = ChannelTiedTo(PinRole.Cs);
        bool IsSuspect(int channel) =>
            channel == tied
            || (Chosen.Source != WiringSource.Given && steps.ScoreAsSelect(channel) > 0 && FramesEachTransfer(channel));
        foreach (var channel in spare.Where(IsSuspect).OrderByDescending(channel => channel == tied))
        {
            if (IsHighInWords(context, Chosen, channel))
                return new LineFault(LineFaultKind.SelectInverted, context.NameOf(channel), IsTied: channel == tied);
        }

        return null;
    }

    /// <summary>
    /// Unlike RES#, another device's select or a pin that marks updates, it rests low, and is high from the first byte
    /// on.
    /// </summary>
    private bool FramesEachTransfer(int channel)
    {
        var words = Chosen.Repaired.WordTimes;
        var pulses = (context.EdgesOn(channel) + 1) / 2;
        if (words.Count < 2 || pulses < MinPulsesOfSelect)
        {
            return false;
        }

        if (Crosstalk.TrailsAnyOf(context, channel, 1UL << Wiring.Clock!.Value))
            return false;
        var (before, after) = words.Zip(words.Skip(1)).MaxBy(pair => pair.Second.From - pair.First.To);

        // Another device may be written to before the set-up.
        var first = InitSequenceFinder.Find(Chosen.Repaired, Chosen.Commands.Family).FirstOrDefault();
        var margin = (after.From - before.To) / MarginsPerPause;
        var inLongestPause = context.Window.LevelsAt([before.To + margin, after.From - margin]);
        var restsLow = !inLongestPause.Any(levels => levels.Has(channel)) || !context.Window.First.Levels.Has(channel);
        return context.Window.LevelsAt(words[first].To - 1).Has(channel) && restsLow;
    }

    private LineFault? StuckDc()
    {
        if (!Wiring.LacksDc || ChannelTiedTo(PinRole.Dc) is not { } channel || context.EdgesOn(channel) > 0)
            return null;
        return new LineFault(LineFaultKind.DcStuck, context.NameOf(channel), IsTied: true);
    }

    private LineFault? IdleData()
    {
        if ((Wiring[PinRole.Sdin] ?? Wiring[PinRole.Sda]) is not { } channel || context.EdgesOn(channel) > 0)
            return null;
        var isClocked =
            Wiring.Bus == BusKind.I2c
                ? context.EdgesOn(Wiring.Clock!.Value) >= ClockEdgesOfI2cAddress
                : Chosen.Trial.Bytes >= BytesThatNeedData;
        var isTied = Chosen.Source != WiringSource.Waveform || context.IsNamed(PinRole.Sdin, channel);
        return isClocked ? new LineFault(LineFaultKind.DataIdle, context.NameOf(channel), isTied) : null;
    }
}
