namespace OledTrace.Captures.Text;

/// <summary>
/// Passes text on to a parser. A parser reads ahead as far as it likes, so the gate can end its input after a portion
/// of whole lines. The lines that follow can then be taken from <see cref="Bytes"/>, and no parser sees them.
/// </summary>
internal sealed class LineGate(Stream text) : ReadOnlyStream(Null)
{
    private long _passedOn;

    public ByteSource Bytes { get; } = new(text, "The text");

    /// <summary>How much passes before the gate shuts.</summary>
    public GatePortion Portion { get; set; }

    /// <summary>Whether a portion has passed, so that the text seems to end.</summary>
    public bool IsShut { get; private set; }

    /// <summary>The line break that the last read ended with: LF, CR and LF, or none.</summary>
    public byte[] LastBreak { get; private set; } = [];

    private static byte[] LineFeed { get; } = [(byte)'\n'];

    private static byte[] ReturnAndLineFeed { get; } = [(byte)'\r', (byte)'\n'];

    /// <summary>Whether the line that ends at this offset in the portion is its last.</summary>
    public bool IsLastLine(long end) => IsShut && LastBreak.Length > 0 && end + LastBreak.Length == _passedOn;

    /// <summary>Begins the next portion.</summary>
    public void Open()
    {
        IsShut = false;
        _passedOn = 0;
    }

    public override int Read(Span<byte> buffer)
    {
        if (IsShut)
            return 0;

        var lines = Bytes.Peek();
        lines = lines[..Math.Min(lines.Length, buffer.Length)];
        var lineFeed = Portion switch
        {
            GatePortion.OneLine => lines.IndexOf((byte)'\n'),
            GatePortion.LinesAtHand => lines.LastIndexOf((byte)'\n'),
            _ => -1,
        };
        IsShut = lineFeed >= 0;
        if (IsShut)
            lines = lines[..(lineFeed + 1)];

        LastBreak = BreakAtEnd(lines);
        lines.CopyTo(buffer);
        Bytes.Advance(lines.Length);
        _passedOn += lines.Length;
        return lines.Length;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            Bytes.Dispose();
        base.Dispose(disposing);
    }

    private static byte[] BreakAtEnd(ReadOnlySpan<byte> lines) =>
        lines switch
        {
            [.., (byte)'\r', (byte)'\n'] => ReturnAndLineFeed,
            [.., _, (byte)'\n'] => LineFeed,
            _ => [],
        };
}
