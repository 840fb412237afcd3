using OledTrace.Basics;

namespace OledTrace.Transactions;

/// <summary>What takes the display's bytes.</summary>
internal interface ITransactionSink
{
    /// <summary>
    /// Whether it knows that the display takes no byte now, and wants to hear of those that are lost.
    /// </summary>
    bool InReset => false;

    void Accept(in Transaction transaction);

    /// <summary>The same for a stretch of data bytes, which is most of any capture.</summary>
    void AcceptData(ReadOnlySpan<BusEvent> bytes);

    /// <summary>RES#, the supplies, gaps, glitches, repairs, broken bytes and undecoded clocks.</summary>
    void Notice(in BusEvent signal);
}
