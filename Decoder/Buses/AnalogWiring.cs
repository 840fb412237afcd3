using OledTrace.Basics;
using OledTrace.Signals;
using OledTrace.Timing;

namespace OledTrace.Buses;

/// <summary>An analog channel that is on one of the display's pins.</summary>
/// <param name="Role">The pin.</param>
/// <param name="Channel">The channel's channel.</param>
/// <param name="Levels">What the samples show of it.</param>
/// <param name="GivesEdges">False where a logic channel on the same wire gives them.</param>
internal sealed record AnalogPin(PinRole Role, int Channel, LineLevels Levels, bool GivesEdges);

/// <summary>The analog channels that are the display's own, and the supply that they show.</summary>
internal sealed class AnalogWiring
{
    // An oscilloscope's gain is good to about this share.
    public const double GainError = 0.03;

    // Overshoot is well under half a swing, so a line that settles below this share of another's peak is not at VDD.
    private const double MinShareOfPeak = 0.7;

    private readonly Wiring? _wiring;
    private readonly TimeBase _time;
    private readonly bool _isThresholdGiven;

    /// <param name="capture">The capture.</param>
    /// <param name="wiring">The display's lines, if a bus was found.</param>
    /// <param name="seenUntil">The tick up to which the capture was read to find it.</param>
    /// <param name="hints">What the user and the module say about the levels.</param>
    public AnalogWiring(Capture capture, Wiring? wiring, long seenUntil, LevelHints hints)
    {
        _wiring = wiring;
        _time = capture.Time;
        _isThresholdGiven = hints.Threshold is not null;
        float[] supplies = [];
        foreach (var channel in capture.Channels)
        {
            if (channel.History?.At(_time.Nanoseconds(seenUntil)) is not { } known)
                continue;
            supplies = known.Supplies;
            Pins.AddRange(PinsOf(channel, known.Levels, capture.Channels));
        }

        FindVdd(hints);
        if (Vdd is { } vdd && supplies.Length > 0)
            SlopeVdd = supplies.MinBy(supply => Math.Abs(supply - vdd));
    }

    public List<AnalogPin> Pins { get; } = [];

    public double? Vdd { get; private set; }

    public VddOrigin Origin { get; private set; }

    /// <summary>Of the supplies that slopes are measured against, the one that stands for the display's.</summary>
    public float? SlopeVdd { get; }

    public bool HasBusLines => Pins.Exists(pin => !pin.Role.IsSideLine());

    /// <summary>The ticks that analog edges add to the uncertainty of an interval, beyond the one sample.</summary>
    public long NoiseOf(TimingLimit limit)
    {
        if (_wiring is null || limit.Symbol is Symbol.tR or Symbol.tF)
            return 0;

        var roles = RolesOf(limit, _wiring);
        var pins = Pins.FindAll(pin => pin.GivesEdges && roles.Contains(pin.Role));
        if (pins.Count == 0)
            return 0;

        // Both edges may be the worst line's. A logic channel dates its edge half a sample later than an analog one.
        var bothEdges = _time.Ticks(2 * pins.Max(EdgeErrorNanoseconds));
        return pins.Count < roles.Count ? bothEdges + (_time.Resolution / 2) : bothEdges;
    }

    private static List<PinRole> RolesOf(TimingLimit limit, Wiring wiring)
    {
        var probed = wiring.Pins.Select(pin => pin.Role);
        if (limit.Symbol == Symbol.tRES)
            return [PinRole.Res];
        if (wiring.Bus.IsParallel())
            return [.. probed.Where(role => !role.IsSideLine())];
        if (limit.Symbol is Symbol.tcycle or Symbol.tLOW or Symbol.tHIGH or Symbol.tCLKL or Symbol.tCLKH)
            return [.. probed.Where(role => wiring[role] == wiring.Clock)];

        var extra = BusParameters.Needs(limit, wiring.Bus);
        return [.. probed.Where(role => role == extra || wiring.Lines.Required.Contains(role))];
    }

    private double EdgeErrorNanoseconds(AnalogPin pin)
    {
        // A line with a rail of its own is digitised at another level than half of the display's VDD.
        var levels = pin.Levels;
        var offset = !_isThresholdGiven && Vdd is { } vdd ? Math.Abs(levels.Threshold - (vdd / 2)) : 0;
        return (levels.Noise + offset) * levels.NanosecondsPerVolt;
    }

    private IEnumerable<AnalogPin> PinsOf(Channel channel, LineLevels levels, List<Channel> channels)
    {
        var twin = channels.Find(other => !other.IsAnalog && other.Name == channel.TwinOf);
        foreach (var (role, wired) in _wiring?.Pins ?? [])
        {
            if (wired == channel.Lane || wired == twin?.Lane)
                yield return new AnalogPin(role, channel.Lane, levels, GivesEdges: wired == channel.Lane);
        }
    }

    private void FindVdd(LevelHints hints)
    {
        var probed = Pins.Find(pin => pin.Role == PinRole.Vdd)?.Levels;
        if (hints.Vdd is { } given)
            SetVdd(given, VddOrigin.Given);
        else if (probed is { ShowsLogicSupply: true })
            SetVdd(probed.High, VddOrigin.Probed);
        else
            EstimateVdd(hints.HighestVdd);
    }

    private void EstimateVdd(double highestVdd)
    {
        var supplied = Pins.FindAll(pin => !pin.Role.IsSideLine() && pin.Levels.ShowsLogicSupply);
        var lines = supplied.ConvertAll(pin => pin.Levels);
        if (lines.Count == 0)
            return;

        // A line above what the display can stand is a fault of its own, and shows VDD only if no other line does.
        bool IsTooHigh(LineLevels line) => line.High > highestVdd * (1 + GainError);
        if (lines.Exists(line => line is { IsSettled: true, Edges: > 0 } && !IsTooHigh(line)))
            lines.RemoveAll(IsTooHigh);

        var peak = lines.Max(line => line.High);
        var rails = lines.FindAll(line => line.IsSettled && line.High >= MinShareOfPeak * peak);
        if (rails.Count > 0)
            SetVdd(rails.Max(line => line.High), VddOrigin.Estimated);
        else
            SetVdd(peak, VddOrigin.Guessed);
    }

    private void SetVdd(double vdd, VddOrigin origin)
    {
        Vdd = vdd;
        Origin = origin;
    }
}
