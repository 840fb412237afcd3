using OledTrace.Controllers;

namespace OledTrace.Panels;

/// <summary>Draws what a controller shows on its glass, the right way up.</summary>
/// <param name="controller">The chip.</param>
/// <param name="glass">Its panel.</param>
/// <param name="rotation">Degrees clockwise, or null to turn a picture that is drawn upside down upright.</param>
internal sealed class Screen(Controller controller, Glass glass, int? rotation)
{
    public bool ShowsRam { get; set; }

    public bool TracksCells { get; set; }

    public int Rotation => rotation ?? (!ShowsRam && glass.IsUpsideDown(controller.Registers) ? 180 : 0);

    public Picture Draw(long time)
    {
        var ram = controller.Ram;
        var picture = ShowsRam ? ram.DrawRam(time, TracksCells) : ram.DrawGlass(glass, time, TracksCells);
        picture = picture.Turned(Rotation);

        // Lost bytes show until the whole glass has been drawn again.
        picture.MayBeWrong = controller.PixelBytesSinceLoss < ram.BytesFor(glass.Width, glass.Height);
        return picture;
    }
}
