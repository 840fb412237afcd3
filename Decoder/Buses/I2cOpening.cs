using OledTrace.Basics;

namespace OledTrace.Buses;

/// <summary>
/// Tells whether a capture that begins with SCL high and SDA low begins at a START. Any 0 bit or acknowledge has
/// those levels too, and pixels can read as the display's address.
/// </summary>
internal sealed class I2cOpening(ulong scl, ulong sda, int displayAddress)
{
    private const int SlotsPerByte = 9;

    // The address and the control byte.
    private const int HeaderSlots = 2 * SlotsPerByte;

    // The address pin SA0, as detection tries both of a display's addresses on one decoding.
    private const int AddressPin = 1;

    // A control byte's D/C# bit, and the bits that it leaves 0.
    private const int ControlDataBit = 0x40;
    private const int ControlPadding = 0x3F;

    // Firmware that makes its STARTs by hand holds them alike to within this share.
    private const int HoldJitterDivisor = 8;

    private int _slots;
    private int _shift;
    private bool _firstAckIsHigh;
    private bool _carriesPixels;
    private long _rise;
    private long _longestHigh;
    private long? _firstHigh;
    private bool _hasEnded;
    private long? _nextStart;

    private bool IsHeldLongerThanBits => _firstHigh > _longestHigh + 1;

    public Opening Examine(ReadOnlySpan<Edge> edges, bool isAll)
    {
        var levels = edges[0].Levels;
        if ((levels & (scl | sda)) != scl)
            return Opening.Plain;
        _rise = edges[0].Time;
        foreach (var edge in edges)
        {
            var opening = Take(edge, changed: edge.Levels ^ levels);
            if (opening != Opening.Undecided)
                return opening;
            levels = edge.Levels;
        }

        // With no second START to compare, a sound header has to do, unless it would turn a frame into commands.
        var isPlausible = _slots >= HeaderSlots && (_hasEnded || _carriesPixels || IsHeldLongerThanBits);
        return isAll && isPlausible ? Opening.Triggered : Opening.Undecided;
    }

    private Opening Take(Edge edge, ulong changed)
    {
        var clockIsHigh = (edge.Levels & scl) != 0;
        var dataIsHigh = (edge.Levels & sda) != 0;
        if ((changed & scl) != 0)
            return clockIsHigh ? ClockRose(edge.Time, dataIsHigh) : ClockFell(edge.Time);
        if ((changed & sda) == 0 || !clockIsHigh)
            return Opening.Undecided;

        // The clock pulse that carries a STOP or a repeated START is no bit.
        var hasWholeBytes = _slots > HeaderSlots && _slots % SlotsPerByte == 1;
        if (!hasWholeBytes)
            return Opening.Plain;
        _hasEnded = true;
        _nextStart = dataIsHigh ? null : edge.Time;
        return IsHeldLongerThanBits ? Opening.Triggered : Opening.Undecided;
    }

    private Opening ClockFell(long time)
    {
        if (_nextStart is { } start)
        {
            var hold = time - start;
            var isHeldAlike = Math.Abs(hold - _firstHigh!.Value) <= 1 + (hold / HoldJitterDivisor);
            return isHeldAlike ? Opening.Triggered : Opening.Plain;
        }

        if (_firstHigh is null)
            _firstHigh = time - _rise;
        else
            _longestHigh = Math.Max(_longestHigh, time - _rise);
        return Opening.Undecided;
    }

    private Opening ClockRose(long time, bool bit)
    {
        if (_hasEnded)
            return Opening.Undecided;
        _rise = time;
        _slots++;
        if (_slots % SlotsPerByte != 0)
        {
            _shift = (byte)((_shift << 1) | (bit ? 1 : 0));
            return Opening.Undecided;
        }

        // A display acknowledges every byte, or none if its output is not wired.
        if (_slots == SlotsPerByte)
            _firstAckIsHigh = bit;
        if (_slots == HeaderSlots)
            _carriesPixels = (_shift & ControlDataBit) != 0;
        return bit == _firstAckIsHigh && FitsHeader() ? Opening.Undecided : Opening.Plain;
    }

    private bool FitsHeader() =>
        _slots switch
        {
            SlotsPerByte => (_shift | (AddressPin << 1)) == (displayAddress | AddressPin) << 1,
            HeaderSlots => (_shift & ControlPadding) == 0,
            _ => true,
        };
}
