using OledTrace.Basics;

namespace OledTrace.Buses;

// A pulse that is far shorter than the first ones of the capture may be a glitch, or the host may have raised its
// clock. Such pulses are held back until it shows whether they come alone or as whole words.
internal abstract partial class BusDecoder
{
    private readonly List<BusEvent> _shortPulses = [];

    protected int HeldShortPulses => _shortPulses.Count;

    protected long LongestHeldPulse => _shortPulses.Max(pulse => pulse.End - pulse.Time);

    protected void EmitGlitch(PinRole line, long from, long to)
    {
        if (IsJudgedSince(from))
            Emit(BusEventKind.Glitch, from, to, (int)line);
    }

    protected void HoldShortPulse(PinRole line, long from, long to)
    {
        if (IsJudgedSince(from))
            _shortPulses.Add(new BusEvent(BusEventKind.Glitch, from, to, (byte)line));
    }

    protected void ReleaseShortPulses(bool areGlitches)
    {
        if (areGlitches)
            Events.AddRange(_shortPulses);
        _shortPulses.Clear();
    }
}
