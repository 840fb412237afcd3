namespace OledTrace.Controllers;

/// <summary>Chips that address their RAM alike. Detection and the findings ask it what bytes mean.</summary>
internal abstract class ChipFamily
{
    /// <summary>What the datasheets call the rows of bytes in the RAM: <c>page</c> or <c>row</c>.</summary>
    public abstract string RowNoun { get; }

    /// <summary>A quick look, which spares most traffic the reading phrase by phrase.</summary>
    public virtual bool MayRead(ReadOnlySpan<Word> words) => true;

    /// <summary>The phrase that some words begin with, if they are for a chip of this family.</summary>
    public abstract Phrase FirstPhrase(ReadOnlySpan<Word> words, in Phrase previous);

    /// <summary>The <see cref="Phrase.Bits"/> that two command bytes in a row save at least, out of context.</summary>
    public abstract int PairBits(byte first, byte second);

    /// <summary>Works out what the traffic implies, with the reason for each guess.</summary>
    public abstract DisplayReading Identify(TrafficSample traffic, DisplayHints hints);

    /// <summary>The row of whichever chip of the family knows an opcode.</summary>
    public abstract CommandSpec CommandOfAnyChip(byte opcode);

    /// <summary>Whether a few bytes spell the commands with which drivers place the pointer.</summary>
    public abstract bool ReadsAsAddressing(ReadOnlySpan<byte> bytes);
}
