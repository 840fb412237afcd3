using System.Runtime.InteropServices;
using OledTrace.Basics;

namespace OledTrace.Captures.Listings;

/// <summary>Writes the bus events that a listing's rows stand for, with the STARTs that they omit.</summary>
internal sealed class I2cEventWriter
{
    private bool _inTransfer;
    private bool _hasGivenAddresses;

    /// <summary>The list to which the events are added.</summary>
    public List<BusEvent> Output { get; set; } = [];

    public AddressForm Addresses { get; } = new();

    /// <summary>Whether the present transfer has had its address, so that data may follow.</summary>
    public bool IsAddressed { get; private set; }

    /// <summary>The direction of the latest address.</summary>
    public bool IsReading { get; private set; }

    public void Start(long time)
    {
        var kind = _inTransfer ? BusEventKind.RepeatedStart : BusEventKind.Start;
        Output.Add(new BusEvent(kind, time, time));
        _inTransfer = true;
        IsAddressed = false;
    }

    public void Stop(long time)
    {
        if (_inTransfer)
            Output.Add(new BusEvent(BusEventKind.Stop, time, time));
        _inTransfer = false;
        IsAddressed = false;
    }

    /// <summary>Takes the address as it is printed. <see cref="ShortenAddresses"/> has to follow.</summary>
    public void Address(long time, byte address, bool reading, bool acknowledged)
    {
        if (IsAddressed)
            Stop(time);
        if (!_inTransfer)
            Start(time);
        IsReading = reading;
        IsAddressed = true;
        Output.Add(new BusEvent(BusEventKind.Address, time, time, address, Traits(acknowledged)));
    }

    public void Data(long time, byte value, bool acknowledged) =>
        Output.Add(new BusEvent(BusEventKind.Byte, time, time, value, Traits(acknowledged)));

    /// <summary>
    /// Gives all addresses in the output 7 bits, judging by all of them. False if earlier ones were judged otherwise.
    /// </summary>
    public bool ShortenAddresses()
    {
        var hadEightBits = Addresses.HasEightBits;
        var events = CollectionsMarshal.AsSpan(Output);
        foreach (var item in events)
        {
            if (item.Kind == BusEventKind.Address)
                Addresses.Learn(item);
        }

        var isConsistent = !_hasGivenAddresses || hadEightBits == Addresses.HasEightBits;
        foreach (ref var item in events)
        {
            if (item.Kind != BusEventKind.Address)
                continue;
            item = item with { Value = Addresses.SevenBitsOf(item.Value) };
            _hasGivenAddresses = true;
        }

        return isConsistent;
    }

    private BusTraits Traits(bool acknowledged)
    {
        var direction = IsReading ? BusTraits.Read : BusTraits.None;
        return acknowledged ? direction : direction | BusTraits.Nack;
    }
}
