using OledTrace.Basics;

namespace OledTrace.Buses;

/// <summary>
/// Holds the short pulses of SCL in an I2C address until it shows whose they are. A glitch garbles the address, so
/// that is read here from the pulses of ordinary length. A fast device's transfer has none of those.
/// </summary>
internal sealed class AddressGlitches(int displayAddress)
{
    private const int AddressBits = 7;

    // With ringing on every edge, the decoder has counted nine clocks after this many true ones.
    private const int FewestBitsToTell = 3;

    private int _bits;
    private int _address;
    private bool _hadLowPhase;

    public List<TickRange> Pulses { get; } = [];

    /// <summary>Whether the ordinary pulses so far read as the start of the display's address.</summary>
    public bool MayBeTheDisplays => _bits > 0 && _address == displayAddress >> (AddressBits - _bits);

    public bool AreTheDisplays => _bits >= FewestBitsToTell && MayBeTheDisplays;

    /// <summary>Whether the short pulses are the clock's own, even if a pause has stretched the address.</summary>
    public bool AreMostPulses => Pulses.Count > AddressBits && _bits < FewestBitsToTell;

    public void LowPhaseEnded() => _hadLowPhase = true;

    public void HighPhaseEnded(int bit)
    {
        if (_hadLowPhase && _bits < AddressBits)
        {
            _address = (_address << 1) | bit;
            _bits++;
        }

        _hadLowPhase = false;
    }

    public void Clear()
    {
        Pulses.Clear();
        _bits = 0;
        _address = 0;
        _hadLowPhase = false;
    }
}
