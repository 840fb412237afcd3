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
internal sealed class LineFaults(Scene scene, Choice choice, int? reset)
{
    // Stray clocks and a restart make the rest.
    private const double ShareOfFramedWords = 0.9;

    // No driver opens with so many equal bytes.
    private const int BytesThatNeedData = 16;

    // A set-up and its pixels.
    private const int LeastPulsesOfSelect = 2;

    // A select rests for all of a pause but its very ends, whereas another signal pulses somewhere in it.
    private const int MarginsPerPause = 16;

    private const int ClockEdgesOfI2cAddress = 18;

    private Hypothesis Chosen => choice.Chosen;

    private Wiring Wiring => Chosen.Wiring;

    public static bool IsHighInWords(Scene scene, Hypothesis unselected, int lane)
    {
        var inverted = Trial.Run(scene, unselected.Wiring.With(PinRole.Cs, lane), inverted: 1UL << lane);
        return inverted.Words.Count >= unselected.Trial.Words.Count * ShareOfFramedWords;
    }

    public List<LineFault> Find()
    {
        LineFault?[] faults = choice.IsDisplay
            ? [IdleSelect(), InvertedSelect(), StuckDc()]
            : [IdleSelect(), IdleData()];
        return [.. faults.OfType<LineFault>()];
    }

    private int? LaneTiedTo(PinRole role)
    {
        if (scene.Options.NamesBusLines)
            return GivenPins.Apply(scene.Options, new Wiring(Wiring.Bus), scene.Capture.Channels)[role];
        return scene.Named.TryGetValue(role, out var lane) ? lane : null;
    }

    private LineFault? IdleSelect()
    {
        var lacksSelect = !scene.Options.NamesBusLines && Wiring.Bus != BusKind.I2c && !Wiring.Has(PinRole.Cs);
        if (!lacksSelect || LaneTiedTo(PinRole.Cs) is not { } lane || !scene.StaysHigh(lane))
            return null;
        return new LineFault(LineFaultKind.SelectNeverLow, scene.NameOf(lane), IsTied: true);
    }

    private LineFault? InvertedSelect()
    {
        if (Wiring.Bus == BusKind.I2c || Wiring.Has(PinRole.Cs))
            return null;
        var spare = scene.Active.FindAll(lane => !Wiring.Uses(lane) && lane != reset);
        var steps = new StepMeter(scene, Chosen.Meant, spare.AsLaneSet(), Wiring.Clock!.Value);
        var tied = LaneTiedTo(PinRole.Cs);
        bool IsSuspect(int lane) =>
            lane == tied || (Chosen.Basis != Basis.Given && steps.BitsOfSelect(lane) > 0 && FramesEachTransfer(lane));
        foreach (var lane in spare.Where(IsSuspect).OrderByDescending(lane => lane == tied))
        {
            if (IsHighInWords(scene, Chosen, lane))
                return new LineFault(LineFaultKind.SelectInverted, scene.NameOf(lane), IsTied: lane == tied);
        }

        return null;
    }

    /// <summary>
    /// Unlike RES#, another device's select or a pin that marks updates, it rests low, and is high from the first byte
    /// on.
    /// </summary>
    private bool FramesEachTransfer(int lane)
    {
        var words = Chosen.Meant.WordTimes;
        var pulses = (scene.EdgesOn(lane) + 1) / 2;
        if (words.Count < 2 || pulses < LeastPulsesOfSelect)
        {
            return false;
        }

        if (Echoes.TrailsAnyOf(scene, lane, 1UL << Wiring.Clock!.Value))
            return false;
        var (before, after) = words.Zip(words.Skip(1)).MaxBy(pair => pair.Second.From - pair.First.To);

        // Another device may be written to before the set-up.
        var first = new SetupFinder(Chosen.Meant, Chosen.Reading.Family).Find().FirstOrDefault();
        var margin = (after.From - before.To) / MarginsPerPause;
        var inLongestPause = scene.Window.LevelsAt([before.To + margin, after.From - margin]);
        var restsLow = !inLongestPause.Any(levels => levels.Has(lane)) || !scene.Window.First.Levels.Has(lane);
        return scene.Window.LevelsAt(words[first].To - 1).Has(lane) && restsLow;
    }

    private LineFault? StuckDc()
    {
        if (!Wiring.LacksDc || LaneTiedTo(PinRole.Dc) is not { } lane || scene.EdgesOn(lane) > 0)
            return null;
        return new LineFault(LineFaultKind.DcStuck, scene.NameOf(lane), IsTied: true);
    }

    private LineFault? IdleData()
    {
        if ((Wiring[PinRole.Sdin] ?? Wiring[PinRole.Sda]) is not { } lane || scene.EdgesOn(lane) > 0)
            return null;
        var isClocked =
            Wiring.Bus == BusKind.I2c
                ? scene.EdgesOn(Wiring.Clock!.Value) >= ClockEdgesOfI2cAddress
                : Chosen.Trial.Bytes >= BytesThatNeedData;
        var isTied = Chosen.Basis != Basis.Waveform || scene.IsNamed(PinRole.Sdin, lane);
        return isClocked ? new LineFault(LineFaultKind.DataIdle, scene.NameOf(lane), isTied) : null;
    }
}
