using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Timing;
using static OledTrace.Timing.Symbol;

namespace OledTrace.Findings;

/// <summary>What to change so that a failing row passes. Each figure allows for the reading's uncertainty.</summary>
internal sealed class TimingAdvice(TimingRow row, TimingTable table)
{
    private const double NanosecondsPerSecond = 1e9;

    // What most modules and development boards are fitted with.
    private const double UsualPullUpKilohms = 4.7;

    // At 3.3 V, a stronger pull-up needs more than the 3 mA that an I2C device must sink.
    private const double StrongestPullUpKilohms = 1;

    // A clock that is set to the limit is off by no more than this, even from an RC oscillator.
    private const double NominalClockExcess = 0.02;

    private const double RoundingSlack = 1e-9;

    private double Limit => row.NearestLimit;

    private double Worst => row.WorstNanoseconds!.Value;

    private double Uncertainty => row.UncertaintyNanoseconds!.Value;

    private string Shortfall => Units.Duration(RoundUp(Math.Abs(Limit - Worst) + Uncertainty, digits: 2));

    private string Least => Units.Duration(Limit);

    private bool IsI2c => table.Bus == BusKind.I2c;

    private string Clock => IsI2c ? "SCL" : "SCLK";

    private double ShortestCycle => NanosecondsPerSecond / table.HighestClock ?? 0;

    /// <summary>The limit as a share of the longest that the worst instance may be.</summary>
    private double ShareAllowed => RoundDown(Limit / (Worst + Uncertainty), digits: 2);

    public static string For(TimingRow row, TimingTable table)
    {
        var advice = new TimingAdvice(row, table);
        if (row.Worst?.SlopeDoubt is { Longer: null })
            return $"{advice.ForMaximum()} The edge is not seen to end, so that may not be enough.";
        return advice.Worst > advice.Limit ? advice.ForMaximum() : advice.ForMinimum();
    }

    private static double StepOf(double value, int digits) => Math.Pow(10, Math.Floor(Math.Log10(value)) + 1 - digits);

    private static double RoundUp(double value, int digits) =>
        Math.Ceiling((value / StepOf(value, digits)) - RoundingSlack) * StepOf(value, digits);

    private static double RoundDown(double value, int digits) =>
        value > 0 ? Math.Floor((value / StepOf(value, digits)) + RoundingSlack) * StepOf(value, digits) : 0;

    private static string RateOf(double period) => Units.Frequency(RoundDown(NanosecondsPerSecond / period, digits: 3));

    private string ForMinimum() =>
        row.Meter.Limit.Symbol switch
        {
            tcycle => ForCycle(),
            tLOW or tCLKL => ForPhase("low"),
            tHIGH or tCLKH => ForPhase("high"),
            tHSTART => $"Wait {Shortfall} longer between the fall of SDA for a START and the fall of SCL.",
            tHD when row.Meter.Limit.Access == Access.Chip => "Sharpen the fall of SCL, and check the probes for skew.",
            tHD => $"Change SDA {Shortfall} later after SCL falls: raise the I2C peripheral's data hold time, "
                + "or add a delay to a bit-banged driver.",
            tSD => $"Set SDA {Shortfall} earlier before SCL rises: shorten the data hold time or slow the clock.",
            tSSTART => $"Wait {Shortfall} longer between the rise of SCL and the fall of SDA for a repeated START.",
            tSSTOP => $"Wait {Shortfall} longer between the rise of SCL and the rise of SDA for a STOP.",
            tIDLE => $"Wait {Shortfall} longer between a STOP and the next START.",
            tRES => $"Hold RES# low {Shortfall} longer, for at least {Least}.",
            tR or tF => $"Slow the edges to {Least} or more, with a lower drive strength or a series resistor.",
            _ => table.Bus.IsSpi() ? ForSpi() : ForParallel(),
        };

    private string ForSpi() =>
        row.Meter.Limit.Symbol switch
        {
            tAS => $"Set D/C# {Shortfall} earlier, or before the byte's first clock.",
            tAH => $"Wait {Shortfall} longer after a byte's last rising clock edge before changing D/C#.",
            tCSS => $"Wait {Shortfall} longer between the fall of CS# and the first rising clock edge.",
            tCSH => $"Wait {Shortfall} longer after the last rising clock edge before raising CS#.",
            tDSW => $"Set SDIN {Shortfall} earlier before SCLK rises. {SpiModeAndClock()}",
            tDHW => $"Hold SDIN {Shortfall} longer after SCLK rises. {SpiModeAndClock()}",
            _ => $"Keep each bit on SDIN {Shortfall} longer, with a clock of {RateOf(Limit)} or less.",
        };

    private string SpiModeAndClock() =>
        Limit > 0
            ? $"With an SPI peripheral, use mode 0 or 3 at {RateOf(Math.Max(2 * Limit, ShortestCycle))} or less."
            : "With an SPI peripheral, use mode 0 or 3.";

    private string ForParallel()
    {
        var address = table.Bus == BusKind.Parallel6800 ? "D/C# and R/W#" : "D/C#";
        var access = BusParameters.ConcernsReads(row.Meter.Limit) ? "read" : "write";
        return row.Meter.Limit.Symbol switch
        {
            tAS => $"Set {address} {Shortfall} earlier before the strobe begins: add address set-up time.",
            tAH => $"Hold {address} {Shortfall} longer after the strobe ends: add address hold time.",
            tDSW => $"Put the data on the bus {Shortfall} earlier, or make the write strobe that much longer.",
            tDHW => $"Hold the data {Shortfall} longer after the write strobe ends: add data hold time.",
            tDW => $"Keep each byte on the bus {Shortfall} longer.",
            PWCSL or tPWLR or tPWLW => $"Make each {access} strobe {Shortfall} longer: add wait states.",
            PWCSH or tPWHR or tPWHW => $"Wait {Shortfall} longer after each {access} before the next access.",
            tCS => $"Lower CS# {Shortfall} earlier before the strobe begins, or keep it low throughout.",
            tCSH => $"Keep CS# low {Shortfall} longer after the strobe ends.",
            tCSF => $"Wait {Shortfall} longer between the rise of CS# and the next strobe.",
            _ => $"Keep the host's data pins as inputs {Shortfall} longer after a read.",
        };
    }

    private string ForCycle()
    {
        var highest = RateOf(Math.Max(Limit, ShortestCycle));
        var excess = (Limit / Worst) - 1;
        if (excess < NominalClockExcess && !table.Bus.IsParallel())
        {
            var tolerance = Terms.WithValue(Terms.Tolerance, excess < NominalClockExcess / 2 ? "1%" : "2%");
            return $"This is a nominal {RateOf(Limit)} that runs "
                + $"{Units.Percent(Units.RoundToTwoDigits(100 * excess) / 100)} over. "
                + $"To accept that, give {tolerance}. Otherwise lower the clock a step.";
        }

        return table.Bus.IsParallel()
            ? $"Make each access cycle {Shortfall} longer with wait states, for a strobe rate of {highest} or less."
            : $"Lower the clock to {highest} or less.";
    }

    private string ForPhase(string level) =>
        $"Keep {Clock} {level} {Shortfall} longer. "
        + $"With equal low and high times, that is a clock of {RateOf(Math.Max(2 * Limit, ShortestCycle))} or less.";

    private string ForMaximum() =>
        row.Meter.Limit.Symbol switch
        {
            tR when IsI2c => ForPullUps(),
            tF when IsI2c => "Shorten the wires or take devices off the bus, and use smaller series resistors.",
            tR or tF => $"Cut the edges to {Units.Number(ShareAllowed)} of their present time: raise the pins' drive "
                + "strength, shorten the wires, and replace any resistive level shifter with a buffer.",
            tHD when row.Meter.Limit.Access == Access.Chip =>
                "The display moves SDA late. Strengthen the pull-ups, or slow the clock until it counts as stretched.",
            tHD => $"Change SDA {Shortfall} sooner after SCL falls, or slow the clock until it counts as stretched.",
            tACC => $"The data is up to {Shortfall} late. Lighten the load on the data lines, "
                + "and make the read strobe that much longer.",
            _ => $"Make the {row.Description} {Shortfall} shorter.",
        };

    // The rise time is in proportion to the pull-up's resistance.
    private string ForPullUps()
    {
        var kilohms = RoundDown(ShareAllowed * UsualPullUpKilohms, digits: 2);
        var stronger = $"Use pull-ups of at most {Units.Number(ShareAllowed)} times the present resistance";
        return kilohms >= StrongestPullUpKilohms
            ? $"{stronger}, such as {Units.Number(kilohms)} kOhm in place of {Units.Number(UsualPullUpKilohms)} kOhm."
            : $"{stronger}, but no less than {Units.Number(StrongestPullUpKilohms)} kOhm; "
                + "beyond that, shorten the wires.";
    }
}
