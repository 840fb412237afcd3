namespace OledTrace.Controllers;

/// <summary>Chips that address their RAM alike. Detection and the findings ask it what bytes mean.</summary>
internal abstract class ChipFamily
{
    /// <summary>What the datasheets call the rows of bytes in the RAM: <c>page</c> or <c>row</c>.</summary>
    public abstract string RowNoun { get; }

    /// <summary>A quick test that rules out most other traffic, so that it need not be scored in full.</summary>
    public virtual bool MayMatch(ReadOnlySpan<Word> words) => true;

    /// <summary>The command, address or run of pixels that the words begin with, read as for this family.</summary>
    public abstract TrafficPattern FirstPattern(ReadOnlySpan<Word> words, in TrafficPattern previous);

    /// <summary>The lowest <see cref="TrafficPattern.Score"/> of two command bytes, whatever surrounds them.</summary>
    public abstract int PairScore(byte first, byte second);

    /// <summary>Works out what the traffic implies, with the reason for each guess.</summary>
    public abstract DisplayReading Identify(TrafficSample traffic, DisplayHints hints);

    /// <summary>The command table entry of any chip of the family that has this opcode.</summary>
    public abstract CommandSpec CommandOfAnyChip(byte opcode);

    /// <summary>Whether a few bytes are the commands with which drivers set the RAM address.</summary>
    public abstract bool ReadsAsAddressing(ReadOnlySpan<byte> bytes);
}
