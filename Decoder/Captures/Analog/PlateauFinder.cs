using System.Runtime.CompilerServices;

namespace OledTrace.Captures.Analog;

/// <summary>Tells a line that has settled from one that is only slow, whatever the time scale.</summary>
/// <remarks>
/// Samples are gathered into steps, each of which ends when a sample is more than a tolerance from its mean. An edge is
/// a staircase of steps that each drift by about twice the tolerance. A plateau is a step that does not drift, or that
/// lasts far longer than the line took to get there.
/// </remarks>
internal sealed class PlateauFinder
{
    // The tolerance is so far above the noise that noise alone neither ends a step nor hides its drift.
    private const double ToleranceInNoises = 1.6;
    private const double MinToleranceShare = 0.03;

    // The drift that a plateau may show: a share of the tolerance, and what noise adds to a fit through few samples.
    private const double DriftInTolerances = 0.5;
    private const double DriftInNoises = 1.3;

    // The crest of a slow pulse does not drift either, but is short beside the way up to it.
    private const double MinShareOfTravel = 0.75;

    // After a way of two steps or more, a plateau lasts as long as this many tolerances took at the pace so far.
    // Short of 0.8 VDD, the steps of an RC edge take less than half of that.
    private const double LongWayInTolerances = 4;
    private const double DwellInTolerances = 16;

    // Noise can hide the drift of a short step, so a plateau must outlast two steps of the line's usual edge.
    private const double MinEdgeTolerances = 4;

    // Noise cannot take a line back by this much.
    private const double TurnInTolerances = 2;

    // The end of the edge that leads to a plateau pulls its mean aside by up to this much.
    private const double BiasInTolerances = 0.25;

    private readonly double _noise;
    private readonly double _tolerance;
    private readonly double _minSamples;

    // The present step. The weighted sum has each sample times its index, for the straight line that fits them.
    private long _from;
    private long _to;
    private long _samples;
    private float _lastVolts;
    private double _sum;
    private double _weightedSum;

    // The way since the last plateau or turn. Its direction is 1 or -1.
    private double _origin = double.NaN;
    private double _furthest;
    private int _direction;
    private long _travelSamples;

    /// <param name="noise">How far a sample may be off, in volts.</param>
    /// <param name="height">The line's high level.</param>
    /// <param name="samplesPerVolt">The pace of the line's edges, or 0 if that is not known.</param>
    public PlateauFinder(double noise, double height, double samplesPerVolt = 0)
    {
        _noise = noise;
        _tolerance = Math.Max(ToleranceInNoises * noise, MinToleranceShare * height);
        _minSamples = Math.Max(2, MinEdgeTolerances * _tolerance * samplesPerVolt);
    }

    /// <summary>The plateau that has just ended.</summary>
    public Plateau Found { get; private set; }

    /// <summary>Takes the next sample, and returns whether it ends a plateau.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Step(long time, float volts)
    {
        var leavesStep = Math.Abs((volts * (double)_samples) - _sum) > _tolerance * _samples;
        var endsPlateau = leavesStep && EndStep(volts);
        if (_samples == 0)
            _from = time;
        _to = time;
        _lastVolts = volts;
        _weightedSum += (double)_samples * volts;
        _sum += volts;
        _samples++;
        return endsPlateau;
    }

    /// <summary>Ends the samples, and returns whether they ended on a plateau.</summary>
    public bool Finish() => _samples > 0 && EndStep(nextVolts: _sum / _samples);

    private bool EndStep(double nextVolts)
    {
        var mean = _sum / _samples;
        var isPlateau = _samples >= _minSamples && IsPlateau(mean);
        if (isPlateau)
        {
            var error = (_noise / Math.Sqrt(_samples)) + (BiasInTolerances * _tolerance);
            Found = new Plateau(_from, _to, _samples, (float)mean, (float)error);
        }

        if (isPlateau || _direction == 0)
            SetOut(nextVolts, direction: nextVolts > mean ? 1 : -1);
        else
            Travel(mean, nextVolts);

        _samples = 0;
        _sum = 0;
        _weightedSum = 0;
        return isPlateau;
    }

    private bool IsPlateau(double mean)
    {
        if (_samples < MinShareOfTravel * _travelSamples)
            return false;

        var way = Math.Abs(mean - _origin) / _tolerance;
        var samplesPerTolerance = (_travelSamples + 1) / way;
        if (way > LongWayInTolerances && _samples >= DwellInTolerances * samplesPerTolerance)
            return true;

        var allowedDrift = (DriftInTolerances * _tolerance) + (DriftInNoises * _noise / Math.Sqrt(_samples));
        return Math.Abs(Drift()) < allowedDrift;
    }

    /// <summary>How far the least-squares line through the step's samples rises over its length.</summary>
    private double Drift()
    {
        double count = _samples;
        var covariance = _weightedSum - (_sum * (count - 1) / 2);
        return 12 * covariance / ((count * count) - 1);
    }

    private void Travel(double mean, double nextVolts)
    {
        _travelSamples += _samples;
        if (_direction * (mean - _furthest) > 0)
            _furthest = mean;
        var hasTurned = _direction * (_furthest - nextVolts) > TurnInTolerances * _tolerance;
        if (hasTurned)
            SetOut(nextVolts, -_direction);
    }

    private void SetOut(double nextVolts, int direction)
    {
        _origin = _lastVolts;
        _furthest = nextVolts;
        _direction = direction;
        _travelSamples = 0;
    }
}
