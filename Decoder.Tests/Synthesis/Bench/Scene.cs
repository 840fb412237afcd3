namespace OledTrace.Synthesis.Bench;

/// <summary>
/// A bench while it is built. Each kind changes the plan and adds steps to the lists, which are declared in the order
/// that they are played in.
/// </summary>
internal sealed class Scene
{
    private readonly BenchParts _parts;
    private Host? _host;
    private Driver? _driver;

    public Scene(BenchParts parts)
    {
        _parts = parts;
        Dice = parts.DetailDice();
        Plan = new Plan(Dice, Bus);
    }

    public Dice Dice { get; }

    public BusKind Bus => _parts.Bus;

    public Plan Plan { get; }

    public List<Wire> Wires { get; } = [];

    public Host Host => _host ?? throw new InvalidOperationException("Only a step can use the host.");

    public Driver Driver => _driver ?? throw new InvalidOperationException("Only a step can use the driver.");

    public I2cHost I2c => (I2cHost)Host;

    public SpiHost Spi => (SpiHost)Host;

    public double Now { get; set; }

    /// <summary>When the supply is up. It is 0 unless the capture holds the ramp.</summary>
    public double PowerGood { get; set; }

    /// <summary>When the display's last set-up, or the other device's traffic, begins.</summary>
    public double TrafficStart { get; private set; }

    /// <summary>The time of the first sample.</summary>
    public double From { get; set; }

    /// <summary>The time of the last sample.</summary>
    public double Until { get; set; }

    /// <summary>Whether the first sample is the first edge of the traffic, so that no bit is missing.</summary>
    public bool StartsOnFirstEdge { get; set; }

    /// <summary>Plays in place of the display's firmware.</summary>
    public Action? OtherDevice { get; set; }

    public List<Action> BeforeReset { get; } = [];

    /// <summary>
    /// Other devices' turns on the bus, given their number: 0 before the reset, then one before each update, and a
    /// last one.
    /// </summary>
    public List<Action<int>> Turns { get; } = [];

    public List<Action> BeforeSetUp { get; } = [];

    public List<Action> EarlierBoots { get; } = [];

    public List<Action> AfterSetUp { get; } = [];

    public List<Action> StartCuts { get; } = [];

    public List<Action> EndCuts { get; } = [];

    /// <summary>What happens to the signals on their way to the probes.</summary>
    public List<Action> Distortions { get; } = [];

    /// <summary>Signals that are added once the traffic and the extent of the capture are known.</summary>
    public List<Action> Bystanders { get; } = [];

    /// <summary>What acts on every signal.</summary>
    public List<Action> Finishes { get; } = [];

    /// <summary>The ids of findings, and the symbols of timing rows, that the bench has earned.</summary>
    public HashSet<string> Deserved { get; } = [];

    /// <summary>Why the capture may not hold enough to tell.</summary>
    public string? Doubt { get; set; }

    /// <summary>Whether a fault of the wiring keeps the traffic from the display.</summary>
    public bool IsMiswired { get; set; }

    /// <inheritdoc cref="BenchTruth.BreaksTiming"/>
    public bool BreaksTiming { get; set; }

    /// <inheritdoc cref="BenchTruth.RequiredFinding"/>
    public string? RequiredFinding { get; set; }

    /// <inheritdoc cref="BenchTruth.ShowsWordLength"/>
    public bool ShowsWordLength { get; set; }

    /// <inheritdoc cref="BenchTruth.Branch"/>
    public int? Branch { get; set; }

    public int TurnCount => Plan.Updates + 2;

    /// <summary>The bytes that the display gets in all, near enough to size other traffic by.</summary>
    public int DisplayBytes => Plan.Updates * Math.Min(Driver.Display.Whole.Cells, UpdateAreas.MaxWindowBytes);

    public Wire AddWire(string name, bool initial)
    {
        Wires.Add(new Wire(name, initial));
        return Wires[^1];
    }

    public void Wait(double minMicroseconds, double maxMicroseconds) =>
        Now += Dice.Between(minMicroseconds, maxMicroseconds) * Wire.Microsecond;

    /// <summary>Changes the speed of the display's bus from now on.</summary>
    public void SetPeriod(double period)
    {
        Plan.Period = period;
        if (Host is I2cHost host)
            host.Period = period;
    }

    public void Reset()
    {
        // Every chip is content with 10 us. An oscilloscope has no memory for long waits.
        var longest = Plan.Scope is null ? Dice.Pick(30, 1000, 10_000) : 30;
        Host.Res.Set(Now, false);
        Wait(15, longest);
        Host.Res.Set(Now, true);
        Wait(15, longest);
    }

    public void Play()
    {
        var display = Plan.ChooseDisplay(_parts);
        Plan.ChooseSpeeds(display.Chip);
        _host = Host.For(this);
        _driver = new Driver(this, display);
        Now = PowerGood;
        Wait(10, 100);
        Run(BeforeReset);
        if (OtherDevice is null)
        {
            PlayDisplay();
        }
        else
        {
            TrafficStart = Now;
            OtherDevice();
        }

        Wait(10, 100);
        Until = Now;
        Run([.. StartCuts, .. EndCuts, .. Distortions, .. Bystanders, .. Finishes]);
    }

    private static void Run(List<Action> steps) => steps.ForEach(step => step());

    private void PlayDisplay()
    {
        GiveTurn(0);
        Reset();
        Run(BeforeSetUp);
        Run(EarlierBoots);
        TrafficStart = Now;
        Driver.SetUp();
        Run(AfterSetUp);
        for (var update = 1; update <= Plan.Updates; update++)
        {
            Now += Plan.Pause * Dice.Between(1, 1.05);
            GiveTurn(update);
            Driver.Update();
        }

        GiveTurn(TurnCount - 1);
    }

    private void GiveTurn(int number)
    {
        foreach (var turn in Turns)
        {
            Wait(5, 20);
            turn(number);
            Wait(5, 20);
        }
    }
}
