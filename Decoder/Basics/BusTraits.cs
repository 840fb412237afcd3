namespace OledTrace.Basics;

/// <summary>What else is known of a bus event.</summary>
[Flags]
internal enum BusTraits : byte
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

    /// <summary>In a stretch that the wiring disregards.</summary>
    Chatter = 32,

    /// <summary>An I2C address after a master code. The display does not listen at that speed.</summary>
    HighSpeed = 64,
}
