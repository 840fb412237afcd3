namespace OledTrace.Timing;

/// <summary>Spelled as in Solomon Systech's datasheets, which is also how reports and module files spell them.</summary>
internal enum Symbol
{
    tcycle, tLOW, tHIGH, tHSTART, tHD, tSD, tSSTART, tSSTOP, tIDLE,
    tAS, tAH, tCSS, tDSW, tDHW, tDW, tCLKL, tCLKH,
    PWCSL, PWCSH, tPWLR, tPWLW, tPWHR, tPWHW, tCS, tCSH, tCSF, tDHR, tACC, tOH,
    tR, tF, tRES,
}

/// <summary>Which instances of a parameter a limit applies to. Host and Chip tell who drives SDA.</summary>
internal enum Access
{
    Any,
    Read,
    Write,
    Host,
    Chip,
}

/// <summary>One row of an AC table, in nanoseconds.</summary>
internal sealed record TimingLimit(Symbol Symbol, Access Access, double? Min, double? Max)
{
    public string? AccessName => Access == Access.Any ? null : Access.ToString().ToLowerInvariant();

    /// <summary>As module files write it: tcycle, or PWCSL/read.</summary>
    public string Key => AccessName is null ? Symbol.ToString() : $"{Symbol}/{AccessName}";

    public bool Overlaps(TimingLimit other) => Symbol == other.Symbol && (Access == other.Access || Access == Access.Any || other.Access == Access.Any);
}

/// <summary>The AC table for one bus, and where it comes from.</summary>
internal sealed record TimingTable(string Source, BusKind Bus, IReadOnlyList<TimingLimit> Limits)
{
    /// <summary>The highest clock or strobe rate that the table allows for writes.</summary>
    public double? HighestClock
    {
        get
        {
            var phases = Limits.Where(limit => limit.Access != Access.Read && limit.Symbol
                is Symbol.tLOW or Symbol.tHIGH or Symbol.tCLKL or Symbol.tCLKH or Symbol.PWCSL or Symbol.PWCSH or Symbol.tPWLW or Symbol.tPWHW).Sum(limit => limit.Min ?? 0);
            var cycle = Limits.FirstOrDefault(limit => limit is { Symbol: Symbol.tcycle, Access: not Access.Read })?.Min ?? 0;
            return Math.Max(phases, cycle) is > 0 and var period ? 1e9 / period : null;
        }
    }
}
