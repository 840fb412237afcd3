using System.Numerics;
using OledTrace.Basics;

namespace OledTrace.Signals;

/// <summary>Removes every pulse that lasts no longer than a given width. Edges that stay keep their times.</summary>
internal sealed class DeglitchedCapture : Capture
{
    // Bounds the memory. A width that spans this many edges would remove the traffic itself.
    private const int MaxHeld = 1 << 20;

    // A width of a whole number of ticks must not lose one to floating-point error.
    private const double RoundingSlack = 1e-9;

    private const long NoChange = -1;

    private readonly Capture _source;
    private readonly long _widthTicks;
    private readonly EdgeBlock _input;

    // Changes wait here until they are older than the width, as a later change may still cancel them.
    private readonly List<Change> _held = [];

    // Changes are numbered from the start of the capture, so the first one held has the number _releasedCount.
    private readonly long[] _latestChangeOfLane = new long[Limits.Lanes];
    private long _releasedCount;
    private ulong? _inputLevels;
    private ulong _outputLevels;
    private bool _sourceEnded;

    public DeglitchedCapture(Capture source, double nanoseconds)
        : base(source)
    {
        _source = Own(source);
        _input = Own(new EdgeBlock());
        _widthTicks = WholeTicksWithin(nanoseconds);
        Array.Fill(_latestChangeOfLane, NoChange);
    }

    public override bool Read(EdgeBlock block)
    {
        Release(block);
        while (block.Count == 0 && !_sourceEnded)
        {
            _input.Clear();
            _sourceEnded = !_source.Read(_input);
            block.Slopes.AddRange(_input.Slopes);
            block.Decoded.AddRange(_input.Decoded);
            foreach (var edge in _input.Edges)
                Hold(edge, block);
            Release(block);
        }

        return block.Count > 0;
    }

    private long WholeTicksWithin(double nanoseconds)
    {
        var nearest = Time.Ticks(nanoseconds);
        var wasRoundedUp = Time.Nanoseconds(nearest) > nanoseconds * (1 + RoundingSlack);
        return wasRoundedUp ? nearest - 1 : nearest;
    }

    private void Hold(Edge edge, EdgeBlock block)
    {
        if (_inputLevels is not { } previousLevels)
        {
            // The initial levels are no pulse, so they pass at once.
            previousLevels = edge.Levels;
            _outputLevels = edge.Levels;
            block.Add(edge.Time, edge.Levels);
        }

        _inputLevels = edge.Levels;
        var lastingLanes = CancelGlitches(edge.Time, edge.Levels ^ previousLevels);
        _held.Add(new Change(edge.Time, lastingLanes));
        if (_held.Count > MaxHeld)
        {
            throw new CaptureException(
                $"{Terms.Deglitch} spans over a million edges. "
                    + "Give a width below the shortest real pulse, such as 100ns."
            );
        }
    }

    /// <summary>Takes back the start of each short pulse that ends now, and returns the other changed lanes.</summary>
    private ulong CancelGlitches(long time, ulong changedLanes)
    {
        var lastingLanes = changedLanes;
        for (var rest = changedLanes; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            var startIndex = _latestChangeOfLane[lane] - _releasedCount;
            var endsGlitch = startIndex >= 0 && time - _held[(int)startIndex].Time <= _widthTicks;
            if (endsGlitch)
            {
                var laneBit = 1UL << lane;
                var start = _held[(int)startIndex];
                _held[(int)startIndex] = start with { Lanes = start.Lanes ^ laneBit };
                lastingLanes ^= laneBit;
                _latestChangeOfLane[lane] = NoChange;
            }
            else
            {
                _latestChangeOfLane[lane] = _releasedCount + _held.Count;
            }
        }

        return lastingLanes;
    }

    /// <summary>Passes on the changes that nothing can cancel any more.</summary>
    private void Release(EdgeBlock block)
    {
        var count = 0;
        while (count < _held.Count && block.Room > 0)
        {
            var change = _held[count];
            var isSettled = _sourceEnded || _held[^1].Time - change.Time > _widthTicks;
            if (!isSettled)
                break;
            _outputLevels ^= change.Lanes;
            block.Add(change.Time, _outputLevels);
            count++;
        }

        _held.RemoveRange(0, count);
        _releasedCount += count;
    }

    /// <summary>The lanes that toggle at one time, a bit each.</summary>
    private readonly record struct Change(long Time, ulong Lanes);
}
