namespace OledTrace.Synthesis.Bench;

internal sealed class I2cHost : Host
{
    private const byte CommandsFollow = 0x00;
    private const byte OneCommandFollows = 0x80;
    private const byte DataFollows = 0x40;

    // At 400 kHz this leaves the 1.3 us that Sino Wealth's chips ask for.
    private const double LowShare = 0.54;

    // A device lets go of SDA sooner than the host drives it, which leaves a blip after an acknowledge.
    private const double ReleaseShare = 0.4;

    private readonly double _hold;
    private readonly bool _showsRelease;
    private bool _isOpen;

    public I2cHost(Scene scene)
        : base(scene)
    {
        Clock = Add(PinRole.Scl, true);
        Sda = Add(PinRole.Sda, true);
        Address = Dice.Chance(0.8) ? 0x3C : 0x3D;
        Period = Plan.Period;

        // Between Solomon's least hold time and Sino Wealth's longest.
        _hold = Dice.Between(Plan.Scope is null ? 330 : 550, 800);
        _showsRelease = Plan.Scope is null && Dice.Toss();
    }

    public override Wire Clock { get; }

    public Wire Sda { get; }

    public override IReadOnlyList<Wire> Data => [Sda];

    public override Wire Trigger => Sda;

    public int Address { get; }

    /// <summary>Of the clock. Whoever changes it for another device puts it back.</summary>
    public double Period { get; set; }

    /// <summary>When the display alone pulls SDA low: pairs of a beginning and an end.</summary>
    public List<double> Acknowledges { get; } = [];

    /// <summary>When SDA falls to begin each of the display's transfers.</summary>
    public List<double> Starts { get; } = [];

    private double Low => Period * LowShare;

    private double High => Period - Low;

    private double Hold => Math.Min(_hold, Low * 0.6);

    public override void Begin(bool isData, int length)
    {
        var control = length == 1 && Plan.MarksSingleCommands ? OneCommandFollows : CommandsFollow;
        Start();
        Starts.Add(Sda.Toggles[^1]);
        Shift((byte)(Address << 1), isData);
        Shift(isData ? DataFollows : control, isData);
    }

    public override void End() => Stop();

    public override void Abort()
    {
        for (var bits = Dice.Number(1, 6); bits > 0; bits--)
            Bit(Dice.Toss());
        ReleaseLines();
    }

    public void Start()
    {
        if (_isOpen)
            ReleaseLines();
        Sda.Set(Now, false);
        Now += High;
        Clock.Set(Now, false);
        _isOpen = true;
    }

    public void Stop()
    {
        Sda.Set(Now + Hold, false);
        Now += Low;
        Clock.Set(Now, true);
        Now += High;
        Sda.Set(Now, true);
        Now += Plan.Period * Dice.Between(1, 5);
        _isOpen = false;
    }

    public void Byte(int value, bool acknowledged = true)
    {
        Bits(value);
        Bit(!acknowledged);
    }

    /// <summary>A whole write to another device.</summary>
    public void WriteTo(int address, params ReadOnlySpan<byte> bytes)
    {
        Start();
        Byte(address << 1);
        foreach (var value in bytes)
            Byte(value);
        Stop();
    }

    /// <summary>Names a register of another device, and reads from it after a repeated START.</summary>
    public void ReadFrom(int address, ReadOnlySpan<byte> register, ReadOnlySpan<byte> reply)
    {
        Start();
        Byte(address << 1);
        foreach (var value in register)
            Byte(value);
        Start();
        Byte((address << 1) | 1);
        for (var i = 0; i < reply.Length; i++)
            Byte(reply[i], acknowledged: i < reply.Length - 1);
        Stop();
    }

    protected override void Shift(byte value, bool isData)
    {
        Bits(value);
        Acknowledges.Add(Now + Hold);
        Pulse(Now + Hold, Plan.HidesAcknowledge, Now + Phase(Low));
        Acknowledges.Add(Now + Hold);
        if (_showsRelease)
            Sda.Set(Now + (Hold * ReleaseShare), true);
    }

    private void ReleaseLines()
    {
        Sda.Set(Now + Hold, true);
        Now += Low;
        Clock.Set(Now, true);
        Now += High;
        _isOpen = false;
    }

    private void Bits(int value)
    {
        for (var bit = 7; bit >= 0; bit--)
            Bit(IsSet(value, bit));
    }

    private void Bit(bool level)
    {
        var rise = Now + Phase(Low);
        Pulse(rise - Plan.DataSetup ?? Now + Hold, level, rise);
    }

    private void Pulse(double change, bool level, double rise)
    {
        Sda.Set(change, level);
        Clock.Set(rise, true);
        Now = rise + Phase(High);
        Clock.Set(Now, false);
    }
}
