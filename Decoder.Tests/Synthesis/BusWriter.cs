namespace OledTrace.Synthesis;

/// <summary>A write as it went onto the bus.</summary>
/// <param name="Bytes">What was written, without I2C's address and control byte.</param>
/// <param name="IsData">Whether the bytes are pixels.</param>
/// <param name="Start">The START, the fall of CS#, or on a parallel bus the first access.</param>
/// <param name="FirstByteTime">The first clock edge or strobe of the first byte.</param>
/// <param name="BytePeriod">From one byte to the next.</param>
internal sealed record SentWrite(byte[] Bytes, bool IsData, double Start, double FirstByteTime, double BytePeriod)
{
    public double TimeOfByte(int index) => FirstByteTime + (index * BytePeriod);
}

/// <summary>Plays the host: turns bytes and intervals into a <see cref="Waveform"/>. Times are nanoseconds.</summary>
internal abstract class BusWriter
{
    private const double PauseAfterReset = 5000;

    private readonly Dictionary<string, int> _sideLines = [];

    public Waveform Waveform { get; } = new();

    /// <summary>The writer's clock. It starts late enough for the lines to be seen idle.</summary>
    public double Now { get; set; } = 2000;

    /// <summary>Every <see cref="Write"/> so far, so that a test knows when each byte went by.</summary>
    public List<SentWrite> Writes { get; } = [];

    /// <summary>From the start of a write to its first byte.</summary>
    protected abstract double LeadIn { get; }

    protected abstract double BytePeriod { get; }

    public static BusWriter For(BusKind bus) =>
        bus switch
        {
            BusKind.I2c => new I2cWriter(),
            BusKind.Spi4 or BusKind.Spi3 => new SpiWriter(bus),
            _ => new ParallelWriter(bus),
        };

    public static byte[] ParseHex(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    public BusWriter Commands(string hex) => Write(ParseHex(hex), isData: false);

    public BusWriter Data(ReadOnlySpan<byte> bytes) => Write(bytes, isData: true);

    /// <summary>One transfer.</summary>
    public BusWriter Write(ReadOnlySpan<byte> bytes, bool isData)
    {
        Writes.Add(new SentWrite(bytes.ToArray(), isData, Now, Now + LeadIn, BytePeriod));
        Send(bytes, isData);
        return this;
    }

    public BusWriter Wait(double nanoseconds)
    {
        Now += nanoseconds;
        Waveform.End = Now;
        return this;
    }

    /// <summary>Sets RES#, VDD or VCC. A line is added when it is first set, at the other level until then.</summary>
    public BusWriter Line(string name, bool level)
    {
        if (!_sideLines.ContainsKey(name))
            _sideLines[name] = Waveform.AddLine(name, !level);
        Waveform.Set(Now, _sideLines[name], level);
        return this;
    }

    public BusWriter Reset(double nanoseconds = 20_000) =>
        Line("RES", false).Wait(nanoseconds).Line("RES", true).Wait(PauseAfterReset);

    protected static bool IsSet(int value, int bit) => ((value >> bit) & 1) == 1;

    protected abstract void Send(ReadOnlySpan<byte> bytes, bool isData);

    /// <summary>Moves the clock on, and then sets a line.</summary>
    protected void SetAfter(double delay, int lane, bool level)
    {
        Now += delay;
        Waveform.Set(Now, lane, level);
    }
}
