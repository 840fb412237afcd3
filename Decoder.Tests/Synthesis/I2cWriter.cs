namespace OledTrace.Synthesis;

internal sealed class I2cWriter : BusWriter
{
    private const int Scl = 0;
    private const int Sda = 1;
    private const int ClocksPerByte = 9;
    private const byte CommandsFollow = 0x00;
    private const byte DataFollows = 0x40;

    private bool _open;

    public I2cWriter()
    {
        Waveform.AddLine("SCL", true);
        Waveform.AddLine("SDA", true);
    }

    public int Address { get; set; } = 0x3C;

    public double Low { get; set; } = 1600;

    public double High { get; set; } = 1200;

    /// <summary>From the clock's fall to the host's change of SDA.</summary>
    public double Hold { get; set; } = 600;

    /// <summary>From the clock's fall to the chip's change of SDA.</summary>
    public double ChipHold { get; set; } = 400;

    public double StartHold { get; set; } = 1000;

    public double RestartSetup { get; set; } = 1000;

    public double StopSetup { get; set; } = 1000;

    public double Idle { get; set; } = 2000;

    // The address and the control byte come first.
    protected override double LeadIn => StartHold + Low + (2 * BytePeriod);

    protected override double BytePeriod => ClocksPerByte * (Low + High);

    /// <summary>A whole transfer of exactly these bytes, without a control byte.</summary>
    public I2cWriter Raw(ReadOnlySpan<byte> bytes, bool acknowledged = true, bool stops = true)
    {
        Start().Byte(Address << 1, acknowledged);
        foreach (var value in bytes)
            Byte(value, acknowledged);
        return stops ? Stop() : this;
    }

    public I2cWriter Read(ReadOnlySpan<byte> bytes)
    {
        Start().Byte((Address << 1) | 1);
        for (var i = 0; i < bytes.Length; i++)
        {
            for (var bit = 7; bit >= 0; bit--)
                Bit(IsSet(bytes[i], bit), byHost: false);
            var isLast = i == bytes.Length - 1;
            Bit(level: isLast, byHost: true);
        }

        return Stop();
    }

    public I2cWriter Start()
    {
        if (_open)
        {
            Waveform.Set(Now + Hold, Sda, true);
            SetAfter(Low, Scl, true);
            Now += RestartSetup;
        }

        Waveform.Set(Now, Sda, false);
        SetAfter(StartHold, Scl, false);
        _open = true;
        return this;
    }

    /// <summary>A wrong START, in which SCL falls before SDA does. No device sees it.</summary>
    public I2cWriter StartWithClockFirst()
    {
        Waveform.Set(Now, Scl, false);
        SetAfter(StartHold, Sda, false);
        _open = true;
        return this;
    }

    /// <summary>Pulls SCL low for a moment in a high phase, as crosstalk from an edge of SDA does.</summary>
    public I2cWriter DipClock(double time, double width = 50)
    {
        Waveform.Set(time, Scl, false);
        Waveform.Set(time + width, Scl, true);
        return this;
    }

    public I2cWriter Stop()
    {
        Waveform.Set(Now + Hold, Sda, false);
        SetAfter(Low, Scl, true);
        SetAfter(StopSetup, Sda, true);
        _open = false;
        Wait(Idle);
        return this;
    }

    public I2cWriter Byte(int value, bool acknowledged = true)
    {
        for (var bit = 7; bit >= 0; bit--)
            Bit(IsSet(value, bit));
        return Bit(!acknowledged, byHost: !acknowledged);
    }

    public I2cWriter Bit(bool level, bool byHost = true)
    {
        Waveform.Set(Now + (byHost ? Hold : ChipHold), Sda, level);
        SetAfter(Low, Scl, true);
        SetAfter(High, Scl, false);
        return this;
    }

    protected override void Send(ReadOnlySpan<byte> bytes, bool isData) =>
        Raw([isData ? DataFollows : CommandsFollow, .. bytes]);
}
