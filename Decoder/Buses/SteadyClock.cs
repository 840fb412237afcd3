using System.Runtime.CompilerServices;
using OledTrace.Basics;
using OledTrace.Timing;

namespace OledTrace.Buses;

/// <summary>
/// The short cut of the serial decoders. Nearly all of a capture is clock cycles that set no record and in which only
/// the data line moves, and that only while the clock is low. This takes such cycles with little work. It stops before
/// any other, which the decoder then takes edge by edge, as it also does where a block ends; the results are the same
/// either way.
/// </summary>
internal sealed class SteadyClock(
    ulong clockLine,
    ulong dataLine,
    ulong otherLines,
    IntervalMeter cycleMeter,
    IntervalMeter lowMeter,
    IntervalMeter highMeter,
    GlitchLimits glitchBelow,
    long spikeBelow = 0
)
{
    private const long Never = TimeBase.Never;

    private readonly PerInterval _passesFrom = new()
    {
        Cycle = cycleMeter.PassesFrom,
        Low = lowMeter.PassesFrom,
        High = highMeter.PassesFrom,
    };

    private readonly GlitchLimits _ordinaryFrom = new(
        Math.Max(glitchBelow.Low, spikeBelow),
        Math.Max(glitchBelow.High, spikeBelow)
    );

    // A cycle is steady if none of its intervals is shorter than these.
    private PerInterval _steadyFrom;
    private long _longHighFrom = long.MaxValue;

    // What the meters are owed at the end.
    private long _cycles;
    private PerInterval _belowPass;

    // Mostly every steady low and high phase passes, and then they need no counting.
    private bool _countsPhases;

    /// <summary>The index of the next edge.</summary>
    public int At { get; private set; }

    /// <summary>The levels before that edge.</summary>
    public ulong Levels { get; private set; }

    /// <summary>The clock's latest rise.</summary>
    public long Rise { get; private set; }

    /// <summary>The clock's latest fall.</summary>
    public long Fall { get; private set; }

    /// <summary>The first change of the data line in the cycle that <see cref="TakeChange"/> took.</summary>
    public long FirstChange { get; private set; }

    /// <summary>The last change of the data line in that cycle.</summary>
    public long LastChange { get; private set; }

    /// <summary>The level of the data line.</summary>
    public int Bit => (Levels & dataLine) != 0 ? 1 : 0;

    /// <summary>Starts at an edge before which the clock is high.</summary>
    public void Begin(int at, ulong levels, long rise, long fall)
    {
        At = at;
        Levels = levels;
        Rise = rise;
        Fall = fall;
        _steadyFrom.Cycle = cycleMeter.SteadyCycleFrom;
        _steadyFrom.Low = Math.Max(lowMeter.SteadyFrom, _ordinaryFrom.Low);
        _steadyFrom.High = Math.Max(highMeter.SteadyFrom, _ordinaryFrom.High);
        _countsPhases = _steadyFrom.Low < _passesFrom.Low || _steadyFrom.High < _passesFrom.High;
    }

    /// <summary>
    /// Also stops before a low phase this short, and before a change of data after a high phase this long.
    /// </summary>
    public void StopAt(long lowUpTo, long highFrom)
    {
        _steadyFrom.Low = Math.Max(_steadyFrom.Low, lowUpTo + 1);
        _longHighFrom = highFrom;
    }

    /// <summary>Gives the meters their counts.</summary>
    public void End()
    {
        cycleMeter.AddSteady(_cycles, _belowPass.Cycle);
        lowMeter.AddSteady(_cycles, _belowPass.Low);
        highMeter.AddSteady(_cycles, _belowPass.High);
        _cycles = 0;
        _belowPass = default;
    }

    /// <summary>Takes up to <paramref name="most"/> cycles in which only the clock moves, and counts them.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int TakePlain(ReadOnlySpan<Edge> edges, int most)
    {
        var rise = Rise;
        var fall = Fall;
        var highLevels = Levels;
        var lowLevels = Levels ^ clockLine;
        var cyclesBelowPass = 0L;
        var edgeCount = Math.Min(edges.Length - At, Pulse.EdgeCount * most);
        var pulses = Pulse.Pair(edges.Slice(At, edgeCount));
        var taken = 0;
        for (; taken < pulses.Length; taken++)
        {
            ref readonly var pulse = ref pulses[taken];
            if (pulse.Leading.Levels != lowLevels || pulse.Trailing.Levels != highLevels)
                break;

            var nextFall = pulse.Leading.Time;
            var nextRise = pulse.Trailing.Time;
            var cycle = nextFall - fall;
            var high = nextFall - rise;
            var low = nextRise - nextFall;
            if (cycle < _steadyFrom.Cycle || high < _steadyFrom.High || low < _steadyFrom.Low)
                break;

            cyclesBelowPass += Branchless.OneIfBelow(cycle, _passesFrom.Cycle);
            if (_countsPhases)
                CountPhases(high, low);
            fall = nextFall;
            rise = nextRise;
        }

        Rise = rise;
        Fall = fall;
        At += Pulse.EdgeCount * taken;
        _cycles += taken;
        _belowPass.Cycle += cyclesBelowPass;
        return taken;
    }

    /// <summary>Takes one cycle in whose low phase the data line moves, if that is what comes next.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool TakeChange(ReadOnlySpan<Edge> edges)
    {
        // The unsigned comparisons spare the bounds checks.
        var at = At;
        if ((uint)at >= (uint)edges.Length || (edges[at].Levels & clockLine) != 0)
            return false;

        var fall = edges[at].Time;
        var levels = Levels;
        var firstChange = Never;
        var lastChange = 0L;
        for (; (uint)at < (uint)edges.Length; at++)
        {
            var time = edges[at].Time;
            var changed = edges[at].Levels ^ levels;
            levels ^= changed;
            if ((changed & otherLines) != 0)
                return false;

            if ((changed & dataLine) != 0)
            {
                if (firstChange == Never)
                    firstChange = time;
                else if (time - lastChange < spikeBelow)
                    return false;
                lastChange = time;
            }

            if ((levels & clockLine) == 0)
                continue;

            // The clock has risen, which ends the cycle.
            if (firstChange == Never || !TakeCycle(fall, rise: time))
                return false;

            FirstChange = firstChange;
            LastChange = lastChange;
            Levels = levels;
            At = at + 1;
            return true;
        }

        return false;
    }

    /// <summary>Counts a cycle if it is steady, and otherwise changes nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TakeCycle(long fall, long rise)
    {
        var cycle = fall - Fall;
        var high = fall - Rise;
        var low = rise - fall;
        if (cycle < _steadyFrom.Cycle || high < _steadyFrom.High || low < _steadyFrom.Low || high >= _longHighFrom)
            return false;

        _cycles++;
        _belowPass.Cycle += Branchless.OneIfBelow(cycle, _passesFrom.Cycle);
        if (_countsPhases)
            CountPhases(high, low);
        Fall = fall;
        Rise = rise;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountPhases(long high, long low)
    {
        _belowPass.High += Branchless.OneIfBelow(high, _passesFrom.High);
        _belowPass.Low += Branchless.OneIfBelow(low, _passesFrom.Low);
    }

    /// <summary>A length or a count for each interval of a clock cycle.</summary>
    private struct PerInterval
    {
        public long Cycle;
        public long Low;
        public long High;
    }
}
