namespace OledTrace.Detection;

/// <summary>
/// Every term of a hypothesis's score. A point doubles the odds: evidence that chance gives once in 16 times is worth 4
/// points, and an assumption that holds on one bench in 16 costs 4. What a command is worth is in its chip's family.
/// </summary>
internal static class Scores
{
    // The commands.

    /// <summary>Four or five typical settings. Only an init sequence has so many in a row.</summary>
    public const int InitSequence = 36;

    /// <summary>The charge pump, a mode and a few switches, which is all that some drivers send.</summary>
    public const int ShortInitSequence = 15;

    /// <summary>Assuming that the display's traffic begins or ends at one of some 4,000 words.</summary>
    public const int ChangeOfDevice = 12;

    /// <summary>A word after a broken byte. Even a faulty driver breaks only about one transfer in 60.</summary>
    public const int BrokenByte = 6;

    /// <summary>Another device's signature. Pixels can match one by chance, so a whole init sequence wins.</summary>
    public const int ForeignSignature = 64;

    /// <summary>The most that invalid commands cost, at a point each. Faulty firmware sends any number.</summary>
    public const int MaxInvalidWords = 48;

    /// <summary>A parallel access that is far longer than the last, as when CS# is mistaken for the strobe.</summary>
    public const int OverlongAccess = 4;

    public const int MaxOverlongAccesses = 96;

    // The framing of I2C.

    /// <summary>One of 2 addresses in 128, followed by one of 4 control bytes in 256.</summary>
    public const int DisplayAddress = 12;

    /// <summary>A STOP that comes after a whole byte, which is one of 9 places.</summary>
    public const int WholeTransfer = 3;

    /// <summary>An address alone. A scan sends them, but two unrelated clocks also read as such.</summary>
    public const int AddressAlone = 1;

    /// <summary>A low ninth bit after a byte whose bits vary.</summary>
    public const int Acknowledge = 1;

    /// <summary>The most for a transfer without a STOP. After a chance START, 9-bit SPI reads as one.</summary>
    public const int MaxOpenTransfer = 3;

    public const int BrokenTransfer = 4;

    /// <summary>It never takes the score below zero, as floating lines break many before the traffic.</summary>
    public const int BrokenAddress = 3;

    // The edges of CS# and D/C#.

    /// <summary>The range for an edge next to a word. It is worth more the less time the bus spends there.</summary>
    public const double MinEdgeBetweenWords = 0.25;

    public const double MinEdgeInPause = 1.5;

    public const double MaxEdge = 4;

    /// <summary>No firmware means to move a control line within a word.</summary>
    public const double EdgeInWord = 3;

    /// <summary>An edge far from any word. Slow firmware has them.</summary>
    public const double DistantEdge = 0.5;

    /// <summary>A third or later edge between two words, which would select the chip for nothing.</summary>
    public const double SurplusEdge = 2;

    /// <summary>The most for one line, so that its edges cannot outweigh the commands.</summary>
    public const double MaxControlLine = 48;

    // The cost of a pin assignment. Each pin also costs the choice of its channel among the active ones.

    /// <summary>The bonus for a channel that is named after its role.</summary>
    public const int NamedChannel = 2;

    /// <summary>Few channels are low during every word, so there is little to choose from.</summary>
    public const double MaxChoiceOfSelect = 2.5;

    /// <summary>R/W# or RD#. Few drivers read the chip.</summary>
    public const int ReadLine = 16;

    /// <summary>Data lines that are not on neighbouring channels.</summary>
    public const int ShuffledDataLines = 18;

    /// <summary>The bonus for eight neighbouring channels that are steady whenever a ninth pulses.</summary>
    public const int AdjacentDataLines = 12;

    /// <summary>
    /// An open probe that copies a real line. It can even read better, as where it shows a first edge.
    /// </summary>
    public const int CrosstalkCopy = 40;

    /// <summary>A strobe that is active while the bus rests, as it is when read with the wrong polarity.</summary>
    public const int StrobeActiveAtRest = 20;

    /// <summary>A data line or D/C# with more edges than its clock.</summary>
    public const int DataFasterThanClock = 2 * InitSequence;

    /// <summary>
    /// For each doubling of the edges that D/C# does not need. It only decides between equal channels.
    /// </summary>
    public const double SurplusDcEdges = 0.05;

    /// <summary>No D/C# and no pixels. Any D/C# also reads as a CS# that lets only the commands through.</summary>
    public const int CommandsOnly = 5;

    // The cost of assuming a fault.

    public const int HostFault = 10;

    public const int MissingDcFault = 24;

    public const int MissingControlByte = 8;

    /// <summary>A filter for spikes, which may also remove real pulses.</summary>
    public const int SpikeFilter = 12;

    // Thresholds.

    /// <summary>One page address. A lower score cannot outweigh the cost of the pin assignment.</summary>
    public const int WorthDecoding = 10;

    public const int LikelyDisplay = 5;

    public const int CertainDisplay = 14;

    /// <summary>Two whole transfers. Each broken one raises this by a point, up to <see cref="MaxChatter"/>.</summary>
    public const int Bus = 6;

    public const int MaxChatter = 16;

    /// <summary>From here on, a channel's edges are those of some device's select.</summary>
    public const int CertainSelect = 16;

    /// <summary>From here on, the two channels of an I2C bus are not tried as any other bus.</summary>
    public const int CertainI2c = 200;

    /// <summary>A smaller lead, which is odds of less than 16 to 1, leaves the wiring unsure.</summary>
    public const int CloseCall = 4;

    /// <summary>The bonus for two selects that share out the traffic, with a display's worth for each.</summary>
    public const int SecondDisplayBonus = 8;
}
