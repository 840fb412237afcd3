namespace OledTrace.Controllers;

/// <summary>
/// The register values in force when the glass first shows a lit pixel. Those tell which glass the firmware is for:
/// an earlier value may be a library's default that it corrects, and a later one may be a special effect.
/// </summary>
/// <param name="startsOff">Whether the display is known to be off at the first byte.</param>
internal sealed class SettingsAtFirstPicture(bool startsOff)
{
    private bool _isOff = startsOff;
    private bool _hasLitPixels;

    /// <summary>A register that is not set until after the first picture has the first value that is sent.</summary>
    public Dictionary<Register, int> Values { get; } = [];

    /// <summary>Whether the first picture has appeared, so that later traffic changes none of the values.</summary>
    public bool AreFinal { get; private set; }

    public void Set(Register register, int value)
    {
        if (!AreFinal || !Values.ContainsKey(register))
            Values[register] = value;
        if (register != Register.Power)
            return;
        _isOff = value == 0;
        AreFinal |= _hasLitPixels && !_isOff;
    }

    public void NotePixels(ReadOnlySpan<Word> pixels)
    {
        for (var at = 0; at < pixels.Length && !_hasLitPixels; at++)
        {
            if (pixels[at].Value != 0)
                NoteLitPixel();
        }
    }

    public void NoteLitPixel()
    {
        _hasLitPixels = true;
        AreFinal |= !_isOff;
    }
}
