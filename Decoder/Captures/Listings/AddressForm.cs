using OledTrace.Basics;

namespace OledTrace.Captures.Listings;

/// <summary>Works out whether a listing prints 7-bit addresses, or 8-bit ones with R/W# in the lowest bit.</summary>
internal sealed class AddressForm
{
    // I2C reserves the 7-bit addresses from here on, so a device that answers to one is printed with 8 bits.
    private const byte FirstReserved = 0x78;
    private const byte HighestOfSevenBits = 0x7F;

    private readonly bool[] _written = new bool[byte.MaxValue + 1];
    private bool _hasOddWrite;
    private bool _hasEvenRead;
    private bool _hasReserved;
    private bool _hasPair;

    /// <summary>Whether the program writes 8 bits unless it is told otherwise.</summary>
    public bool UsuallyHasEightBits { get; set; }

    public bool HasEightBits => !_hasOddWrite && (UsuallyHasEightBits || _hasReserved || (_hasPair && !_hasEvenRead));

    public void Learn(BusEvent address)
    {
        var isOdd = (address.Value & 1) != 0;
        var isAnswered = !address.Is(BusTraits.Nack);
        _hasReserved |= address.Value > HighestOfSevenBits || (address.Value >= FirstReserved && isAnswered);
        if (address.Is(BusTraits.Read))
        {
            _hasEvenRead |= !isOdd && address.Value < FirstReserved;
            _hasPair |= isOdd && _written[address.Value - 1];
        }
        else
        {
            _hasOddWrite |= isOdd;
            _written[address.Value] = true;
        }
    }

    public byte SevenBitsOf(byte printed)
    {
        // A scan of the bus also tries the reserved addresses.
        var hasSevenBits = _hasOddWrite || _hasEvenRead;
        var isShifted = HasEightBits || printed > HighestOfSevenBits || (printed >= FirstReserved && !hasSevenBits);
        return isShifted ? (byte)(printed >> 1) : printed;
    }
}
