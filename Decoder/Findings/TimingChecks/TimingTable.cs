using OledTrace.Timing;
using static OledTrace.Timing.Symbol;

namespace OledTrace.Findings;

/// <summary>The AC table for one bus, and where it comes from.</summary>
internal sealed record TimingTable(string Source, BusKind Bus, IReadOnlyList<TimingLimit> Limits)
{
    /// <summary>The highest clock or strobe rate that the table allows for writes.</summary>
    public double? HighestClock
    {
        get
        {
            var forWrites = Limits.Where(limit => limit.Access != Access.Read).ToList();
            var phases = forWrites.Where(IsClockPhase).Sum(limit => limit.Min ?? 0);
            var cycle = forWrites.Find(limit => limit.Symbol == tcycle)?.Min ?? 0;
            var period = Math.Max(phases, cycle);
            return period > 0 ? 1e9 / period : null;
        }
    }

    /// <summary>The fastest clock that can be proven to pass with samples of this length, in nanoseconds.</summary>
    public double? HighestProvableClock(double sample)
    {
        // A reading must clear the limit by a sample.
        double Provable(TimingLimit limit) => (Math.Ceiling((limit.Min ?? 0) / sample) + 1) * sample;
        var forWrites = Limits.Where(limit => limit.Access != Access.Read).ToList();
        var period = Math.Max(
            forWrites.Where(IsClockPhase).Sum(Provable),
            forWrites.Where(limit => limit.Symbol == tcycle).Sum(Provable)
        );
        return period > 0 ? 1e9 / period : null;
    }

    private static bool IsClockPhase(TimingLimit limit) =>
        limit.Symbol is tLOW or tHIGH or tCLKL or tCLKH or PWCSL or PWCSH or tPWLW or tPWHW;
}
