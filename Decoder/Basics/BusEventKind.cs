namespace OledTrace.Basics;

/// <summary>What can happen on a bus, or on the lines beside it.</summary>
internal enum BusEventKind : byte
{
    Byte,
    Start,
    RepeatedStart,
    Stop,

    /// <summary>The value is the 7-bit address.</summary>
    Address,

    /// <summary>CS# fell.</summary>
    Select,

    /// <summary>CS# rose.</summary>
    Deselect,

    /// <summary>The value is the number of bits that were left over.</summary>
    PartialByte,

    /// <summary>The value is the role of the line, as the bus decoders number it.</summary>
    Glitch,

    /// <summary>For this and the supplies, the value is the line's new level.</summary>
    Reset,
    Vdd,
    Vcc,

    /// <summary>Nothing was recorded from its time to its end.</summary>
    Gap,

    /// <summary>Clock edges that give no bytes. <see cref="BusEvent.Clocks"/> is their number.</summary>
    Undecoded,
}
