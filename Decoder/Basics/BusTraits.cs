namespace OledTrace.Basics;

/// <summary>What else is known of a bus event.</summary>
[Flags]
internal enum BusTraits : ushort
{
    None = 0,
    Read = 1,

    /// <summary>Not acknowledged on I2C.</summary>
    Nack = 2,

    /// <summary>D/C# was high.</summary>
    Data = 4,

    /// <summary>Cut by the start or end of the capture, or by a stretch that is not judged.</summary>
    Cut = 8,

    /// <summary>D/C# moved during the byte.</summary>
    Unsteady = 16,

    /// <summary>In a stretch of chatter before an init sequence.</summary>
    Chatter = 32,

    /// <summary>An I2C address after a master code. The display does not listen at that speed.</summary>
    HighSpeed = 64,

    /// <summary>A START, a STOP or a glitch that an I2C transfer was repaired at.</summary>
    Repaired = 128,

    /// <summary>
    /// Its clock edges belong to no whole transfer, so the display may have taken bytes that are missing here.
    /// </summary>
    Unexplained = 256,
}
