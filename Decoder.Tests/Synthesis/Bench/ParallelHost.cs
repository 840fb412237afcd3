using OledTrace.Buses;

namespace OledTrace.Synthesis.Bench;

internal sealed class ParallelHost : Host
{
    private const int BusyFlag = 0x80;

    // A chip is busy only now and then.
    private const double BusyShare = 0.02;

    // Its strobe is longer than the 180 ns that the slowest chip needs for a read.
    private const double MinReadPeriod = 400;

    // From the strobe to the chip's data. No chip may take longer than 140 ns.
    private const double AccessTime = 80;

    private readonly bool _is6800;
    private readonly bool _drivesInsideStrobe;

    public ParallelHost(Scene scene)
        : base(scene)
    {
        _is6800 = scene.Bus == BusKind.Parallel6800;
        _drivesInsideStrobe = Dice.Chance(0.3);
        Data = [.. Wiring.DataRoles.Select(role => Add(role, false))];
        Clock = Add(_is6800 ? PinRole.E : PinRole.Wr, !_is6800);
        Direction = Add(_is6800 ? PinRole.Rw : PinRole.Rd, !_is6800);
        Direction.IsProbed = Dice.Toss() || Plan.ReadsStatus;
        Add(PinRole.Dc, Dice.Chance(0.25));
        AddSelect();
    }

    public override Wire Clock { get; }

    public override IReadOnlyList<Wire> Data { get; }

    /// <summary>R/W# or RD#.</summary>
    public Wire Direction { get; }

    public void Access(byte value, bool reads)
    {
        var start = Now + Phase(Plan.Period / 4);
        var end = start + Phase(Plan.Period / 2);
        var driven = reads || _drivesInsideStrobe ? start + (Plan.Period / 8) : Now;
        for (var bit = 0; bit < Data.Count; bit++)
            Data[bit].Set(end - Plan.DataSetup ?? driven, IsSet(value, bit));
        if (_is6800)
            Direction.Set(Now, reads);
        var strobe = reads && !_is6800 ? Direction : Clock;
        strobe.Pulse(start, end - start);
        Now = end + (Plan.Period / 4);
    }

    protected override void Shift(byte value, bool isData)
    {
        if (Plan.ReadsStatus)
            AwaitReady(isData);
        Access(value, reads: false);
    }

    private void AwaitReady(bool isData)
    {
        var dc = Pins[PinRole.Dc];
        dc.Set(Now, false);
        while (ChipFacts.HasBusyFlag(Scene.Driver.Display.Chip) && Dice.Chance(BusyShare))
            Read((byte)(Status | BusyFlag));
        Read(Status);
        dc.Set(Now, isData);
    }

    private void Read(byte value)
    {
        var period = Math.Max(Plan.Period, MinReadPeriod);
        var start = Now + Phase(period / 4);
        var end = start + Phase(period / 2);
        for (var bit = 0; bit < Data.Count; bit++)
            Data[bit].Set(start + AccessTime, IsSet(value, bit));
        if (_is6800)
            Direction.Set(Now, true);
        (_is6800 ? Clock : Direction).Pulse(start, end - start);
        Now = end + (period / 4);
    }
}
