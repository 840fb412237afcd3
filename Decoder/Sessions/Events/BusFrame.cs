using System.Diagnostics;
using OledTrace.Basics;
using OledTrace.Buses;

namespace OledTrace;

/// <summary>What happened on a bus.</summary>
public enum BusFrameKind
{
    /// <summary>A whole byte, which is the value.</summary>
    Byte,

    /// <summary>An I2C START.</summary>
    Start,

    /// <summary>An I2C START without a STOP before it.</summary>
    RepeatedStart,

    /// <summary>An I2C STOP.</summary>
    Stop,

    /// <summary>An I2C address. The value is its 7-bit form.</summary>
    Address,

    /// <summary>CS# falls.</summary>
    Select,

    /// <summary>CS# rises.</summary>
    Deselect,

    /// <summary>A byte that was broken off. The value is its number of bits.</summary>
    PartialByte,

    /// <summary>A pulse too short for the bus.</summary>
    Glitch,

    /// <summary>
    /// The first level of RES# or a supply, or a change of it. The value is 1 for high and 0 for low.
    /// </summary>
    LineLevel,

    /// <summary>A stretch in which nothing was recorded.</summary>
    Gap,

    /// <summary>Not raised: a START that falls within one sample is a repaired <see cref="Start"/>.</summary>
    MissedStart,

    /// <summary>Clock edges that belong to no whole transfer. The value is their number.</summary>
    Undecoded,
}

/// <summary>A byte or a condition on the bus, whichever device it is for.</summary>
public readonly struct BusFrame
{
    internal BusFrame(in BusEvent source, BusKind bus, bool hasDc, TimeBase time)
    {
        Kind = KindOf(source.Kind);
        TimeNanoseconds = time.WholeNanoseconds(source.Time);
        EndNanoseconds = time.WholeNanoseconds(source.End);
        Value = Kind switch
        {
            BusFrameKind.Glitch => 0,
            BusFrameKind.Undecoded => source.Clocks,
            _ => source.Value,
        };
        IsRepaired = source.Is(BusTraits.Repaired);
        Line = source.Line();
        if (Kind is not (BusFrameKind.Byte or BusFrameKind.Address))
            return;

        IsRead = source.Is(BusTraits.Read);
        if (bus == BusKind.I2c && !source.Is(BusTraits.Cut))
            IsAcknowledged = !source.Is(BusTraits.Nack);
        if (hasDc)
            IsData = source.Is(BusTraits.Data);
    }

    /// <summary>What it is.</summary>
    public BusFrameKind Kind { get; }

    /// <summary>When it began, from the capture's time zero.</summary>
    public long TimeNanoseconds { get; }

    /// <summary>When it ended.</summary>
    public long EndNanoseconds { get; }

    /// <summary>The number that its <see cref="Kind"/> describes, or 0.</summary>
    public int Value { get; }

    /// <summary>Whether a byte or an address belongs to a read.</summary>
    public bool IsRead { get; }

    /// <summary>Whether an I2C byte or address was acknowledged. Null where the capture does not show it.</summary>
    public bool? IsAcknowledged { get; }

    /// <summary>Whether D/C# was high for a byte. Null on I2C, and where D/C# is not probed.</summary>
    public bool? IsData { get; }

    /// <summary>
    /// Whether it is a START or a STOP that a flaw of the capture hid, or a glitch that was left out.
    /// </summary>
    public bool IsRepaired { get; }

    /// <summary>The line that a glitch or a level is on.</summary>
    public PinRole? Line { get; }

    private static BusFrameKind KindOf(BusEventKind kind) =>
        kind switch
        {
            BusEventKind.Byte => BusFrameKind.Byte,
            BusEventKind.Start => BusFrameKind.Start,
            BusEventKind.RepeatedStart => BusFrameKind.RepeatedStart,
            BusEventKind.Stop => BusFrameKind.Stop,
            BusEventKind.Address => BusFrameKind.Address,
            BusEventKind.Select => BusFrameKind.Select,
            BusEventKind.Deselect => BusFrameKind.Deselect,
            BusEventKind.PartialByte => BusFrameKind.PartialByte,
            BusEventKind.Glitch => BusFrameKind.Glitch,
            BusEventKind.Undecoded => BusFrameKind.Undecoded,
            BusEventKind.Gap => BusFrameKind.Gap,
            BusEventKind.Reset or BusEventKind.Vdd or BusEventKind.Vcc => BusFrameKind.LineLevel,
            _ => throw new UnreachableException(),
        };
}
