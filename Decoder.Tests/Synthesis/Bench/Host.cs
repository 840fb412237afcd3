namespace OledTrace.Synthesis.Bench;

/// <summary>The microcontroller's side of the display's bus. Its timing is legal for the display's chip.</summary>
internal abstract class Host
{
    private const double InterruptShare = 0.004;

    protected Host(Scene scene)
    {
        Scene = scene;
        Res = Add(PinRole.Res, true);
        Res.IsProbed = scene.Plan.ProbesReset;
    }

    public Dictionary<PinRole, Wire> Pins { get; } = [];

    public Wire Res { get; }

    /// <summary>The select that transfers use. I2C has none.</summary>
    public Wire? Select { get; set; }

    /// <summary>What the display in hand answers to a read of its status.</summary>
    public byte Status { get; set; }

    /// <summary>The clock or the strobe.</summary>
    public abstract Wire Clock { get; }

    public abstract IReadOnlyList<Wire> Data { get; }

    /// <summary>The line that an analyzer would be set to trigger on.</summary>
    public virtual Wire Trigger => Clock;

    protected Scene Scene { get; }

    protected Plan Plan => Scene.Plan;

    protected Dice Dice => Scene.Dice;

    protected double Now
    {
        get => Scene.Now;
        set => Scene.Now = value;
    }

    /// <summary>Longer than any chip's set-up or hold time of D/C# and CS#.</summary>
    protected double Margin => Math.Max(320, Plan.Period / 2);

    public static Host For(Scene scene) =>
        scene.Bus switch
        {
            BusKind.I2c => new I2cHost(scene),
            BusKind.Spi4 or BusKind.Spi3 => new SpiHost(scene),
            _ => new ParallelHost(scene),
        };

    public virtual void Begin(bool isData, int length)
    {
        Pins.GetValueOrDefault(PinRole.Dc)?.Set(Now, isData);
        Now += Margin;
        Activate();
    }

    public void Write(byte value, bool isData)
    {
        if (Plan.Select == SelectHabit.PerByte)
            Activate();
        Shift(value, isData);
        if (Plan.Select == SelectHabit.PerByte)
            Release();
    }

    public virtual void End()
    {
        if (Plan.Select != SelectHabit.PerUpdate)
            Release();

        // Software takes a varying time between transfers.
        Now += Margin * Dice.Between(1, 6);
    }

    /// <summary>Lets go of the select.</summary>
    public void Release()
    {
        if (Select is not { Level: false })
            return;
        Now += Margin;
        Select.Set(Now, true);
        Now += Margin;
    }

    /// <summary>Stops before the next byte is complete, as a host does that is reset.</summary>
    public virtual void Abort() => Release();

    public void Send(ReadOnlySpan<byte> bytes, bool isData)
    {
        Begin(isData, bytes.Length);
        foreach (var value in bytes)
            Write(value, isData);
        End();
    }

    /// <summary>Talks to another device on the same lines.</summary>
    public void Through(Wire select, Action talk)
    {
        var own = Select;
        Select = select;
        talk();
        Select = own;
    }

    protected static bool IsSet(int value, int bit) => ((value >> bit) & 1) == 1;

    protected abstract void Shift(byte value, bool isData);

    protected Wire Add(PinRole role, bool initial)
    {
        Pins[role] = Scene.AddWire(role.ToString(), initial);
        return Pins[role];
    }

    protected void AddSelect()
    {
        var isTied = Plan.Select == SelectHabit.TiedLow;
        Select = Add(PinRole.Cs, !isTied);
        Select.IsTied = isTied;
        Select.IsProbed = Plan.ProbesSelect;
    }

    /// <summary>A phase of the clock, which bit-banging can only lengthen.</summary>
    protected double Phase(double length)
    {
        if (Plan.Jitter == 0)
            return length;
        var interrupt = Dice.Chance(InterruptShare) ? Dice.Between(5, 80) * Wire.Microsecond : 0;
        return (length * Dice.Between(1, 1 + Plan.Jitter)) + interrupt;
    }

    private void Activate()
    {
        if (Select is not { Level: true })
            return;
        Select.Set(Now, false);
        Now += Margin;
    }
}
