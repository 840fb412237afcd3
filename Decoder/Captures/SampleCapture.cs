using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Captures;

/// <summary>A stream of packed samples, one bit per channel.</summary>
internal sealed class SampleCapture : Capture
{
    // An idle stretch ends the block too, so that progress and Ctrl-C get their turn.
    private const int MaxBytesPerBlock = 1 << 26;

    private readonly ByteSource _bytes;
    private readonly EdgeFinder _finder;
    private readonly int _sampleBytes;
    private bool _ended;

    public SampleCapture(string format, Stream samples, int sampleBytes, long rate, IEnumerable<Channel> channels)
        : base(format)
    {
        Channels.AddRange(channels);
        Time = new TimeBase(rate);
        _bytes = Own(new ByteSource(samples, "The sample data"));
        _sampleBytes = sampleBytes;
        _finder = new EdgeFinder(sampleBytes, Channel.LaneMask(Channels));
    }

    public override bool Read(EdgeBlock block)
    {
        var lastOffset = _bytes.Offset + MaxBytesPerBlock;
        while (block.Room > 0 && !_ended)
        {
            var bytes = _bytes.Peek(_sampleBytes);
            _ended = bytes.Length < _sampleBytes;
            if (_ended && !bytes.IsEmpty)
                Warn("The capture ends inside a sample, which is left out.");
            if (_ended || _bytes.Offset > lastOffset)
            {
                _finder.MarkProgress(block);
                break;
            }

            _bytes.Advance(_finder.Find(bytes, block));
        }

        return block.Count > 0;
    }
}
