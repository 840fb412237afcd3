using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>The blocks of a window once more, and then what a feed has left.</summary>
internal sealed class WindowCapture(
    Capture source,
    ActivityWindow window,
    BlockFeed? rest = null,
    Action<EdgeBlock>? onRead = null
) : Capture(source)
{
    private int _replayed;

    public override bool Read(EdgeBlock block)
    {
        if (_replayed < window.Blocks.Count)
        {
            block.Append(window.Blocks[_replayed++]);
            return true;
        }

        using var next = rest?.Next();
        if (next is null)
            return false;
        onRead?.Invoke(next);
        block.Append(next);
        return true;
    }
}
