using System.ComponentModel;

namespace OledTrace;

/// <summary>A picture, an animation or a folder of frames that a session writes.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PictureExport
{
    internal PictureExport() { }

    /// <summary>How many frames have been written.</summary>
    public long FrameCount { get; internal set; }
}
