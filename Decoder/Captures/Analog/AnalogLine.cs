using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Captures.Analog;

/// <summary>
/// Follows one channel: its edges, its plateaus, and its slopes against each VDD that may be the display's.
/// </summary>
internal sealed class AnalogLine(int lane, TimeBase time)
{
    // Bounds the memory for a line that wanders without making edges.
    private const int MaxSlopesPerEdge = 64;

    // With more noise than this share of the high level, whole pulses pass for one plateau.
    private const double MaxNoiseShare = 0.15;

    private readonly Comparator _comparator = new(lane);
    private PlateauFinder? _plateaus;
    private LineLevels? _levels;
    private SlopeGauge[] _gauges = [];
    private long _lastTime;
    private float _lastVolts;
    private bool _followsGap;
    private int _slopesSinceEdge;

    public bool IsHigh => _comparator.IsHigh;

    /// <inheritdoc cref="Comparator.OpenCrossing"/>
    public long OpenCrossing => _comparator.OpenCrossing;

    /// <summary>Makes it a logic channel among analog ones, which holds 0 or 1.</summary>
    public void ExpectBits() => _comparator.Adjust(new LineLevels { Threshold = 0.5 });

    /// <param name="levels">The line's own levels.</param>
    /// <param name="supplies">Each VDD to measure its slopes against.</param>
    /// <param name="supplyError">The share by which the true VDD may differ from one of those.</param>
    public void Adjust(LineLevels levels, float[] supplies, double supplyError)
    {
        if (levels != _levels)
        {
            _levels = levels;
            _comparator.Adjust(levels);
            var height = Math.Max(levels.High, 2 * levels.Threshold);
            _plateaus = new PlateauFinder(levels.Noise, height, levels.NanosecondsPerVolt / time.SampleNanoseconds);
            _gauges = [];
        }

        // A gauge that stays keeps the slope that it is in.
        var gauges = _gauges.Where(gauge => supplies.Contains(gauge.Vdd)).ToList();
        foreach (var vdd in supplies.Except(_gauges.Select(gauge => gauge.Vdd)))
        {
            var noise = levels.Noise + (supplyError * vdd);
            gauges.Add(new SlopeGauge(lane, SlopeKind.Rising, vdd, noise));
            gauges.Add(new SlopeGauge(lane, SlopeKind.Falling, vdd, noise));
        }

        _gauges = [.. gauges];
    }

    public void Start(long now, float volts)
    {
        _lastTime = now;
        _lastVolts = float.IsFinite(volts) ? volts : 0;
        _comparator.Start(_lastVolts);
    }

    /// <summary>Takes the next sample, and adds the edge and the slopes that it completes.</summary>
    public void Step(long now, float volts, List<PendingEdge> edges, List<Slope> slopes)
    {
        var isMeasured = SampleWindow.IsMeasured(volts);
        if (!isMeasured)
            _followsGap = true;
        if (!float.IsFinite(volts))
            return;

        var segment = new Segment(_lastTime, now, _lastVolts, volts);
        _lastTime = now;
        _lastVolts = volts;
        if (_comparator.Step(segment, edges))
            _slopesSinceEdge = 0;
        if (_plateaus is null || !isMeasured)
            return;

        if (_followsGap)
            AbandonSlopes();
        if (_plateaus.Step(now, volts))
            AddPlateau(_plateaus.Found, slopes);
        foreach (var gauge in _gauges)
        {
            if (gauge.Step(segment, _comparator.IsHigh))
                Add(gauge.Found, slopes);
        }
    }

    /// <summary>Adds the plateau that the samples so far end on.</summary>
    public void EndPlateau(List<Slope> slopes)
    {
        if (_plateaus is not null && _plateaus.Finish())
            AddPlateau(_plateaus.Found, slopes);
    }

    private void AbandonSlopes()
    {
        _followsGap = false;
        foreach (var gauge in _gauges)
            gauge.Abandon();
    }

    private void AddPlateau(Plateau plateau, List<Slope> slopes)
    {
        foreach (var gauge in _gauges)
            gauge.Settled(plateau.Volts);
        var isLostInNoise = _levels!.Edges > 0 && _levels.Noise > MaxNoiseShare * _levels.High;
        if (isLostInNoise || !plateau.IsLevel(time.SampleNanoseconds))
            return;

        var flat = new Slope(plateau.From, plateau.To, lane, SlopeKind.Flat);
        Add(flat with { Volts = plateau.Volts, VoltsError = plateau.Error }, slopes);
    }

    private void Add(Slope slope, List<Slope> slopes)
    {
        if (_slopesSinceEdge == MaxSlopesPerEdge)
            return;
        _slopesSinceEdge++;
        slopes.Add(slope);
    }
}
