using System.Numerics;
using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Sessions;

/// <summary>
/// Splits the pipeline's edges, which hold the levels of all channels, into those of single channels.
/// </summary>
internal sealed class EdgeSplitter
{
    private readonly TimeBase _time;
    private readonly Action<SignalEdge> _onEdge;
    private readonly int[] _channelOfChannel = new int[Limits.Lanes];
    private readonly ulong _usedChannels;
    private ulong? _levels;

    public EdgeSplitter(Capture capture, Action<SignalEdge> onEdge)
    {
        _time = capture.Time;
        _onEdge = onEdge;
        foreach (var (index, channel) in capture.Channels.Index())
        {
            if (channel.Lane < 0)
                continue;
            _channelOfChannel[channel.Lane] = index;
            _usedChannels |= 1UL << channel.Lane;
        }
    }

    public void Split(EdgeBlock block)
    {
        foreach (var edge in block.Edges)
        {
            var isInitial = _levels is null;
            var changed = _usedChannels & (edge.Levels ^ (_levels ?? ~edge.Levels));
            var nanoseconds = _time.WholeNanoseconds(edge.Time);
            _levels = edge.Levels;
            while (changed != 0)
            {
                var channel = BitOperations.TrailingZeroCount(changed);
                var bit = 1UL << channel;
                changed &= ~bit;
                _onEdge(new SignalEdge(nanoseconds, _channelOfChannel[channel], (edge.Levels & bit) != 0, isInitial));
            }
        }
    }
}
