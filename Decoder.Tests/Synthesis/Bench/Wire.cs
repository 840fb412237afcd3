namespace OledTrace.Synthesis.Bench;

/// <summary>One signal on the bench, as the times at which it turns over. Times are nanoseconds.</summary>
internal sealed class Wire(string name, bool initial)
{
    public const double Microsecond = 1e3;
    public const double Millisecond = 1e6;
    public const double Second = 1e9;

    /// <summary>What it really is. The capture does not get this name.</summary>
    public string Name { get; } = name;

    /// <summary>The name that the user gave its channel, if any.</summary>
    public string? Label { get; set; }

    public bool Initial { get; private set; } = initial;

    public List<double> Toggles { get; private set; } = [];

    /// <summary>The level after the last change.</summary>
    public bool Level => LevelAfter(Toggles.Count);

    public bool IsProbed { get; set; } = true;

    /// <summary>Whether it is soldered to a rail, and so cannot float.</summary>
    public bool IsTied { get; set; }

    /// <summary>How late its probe sees it.</summary>
    public double Skew { get; set; }

    public bool LevelAfter(int toggles) => Initial ^ (toggles % 2 == 1);

    /// <summary>Changes are given in order. One that is given too early happens with the one before it.</summary>
    public void Set(double time, bool level)
    {
        if (level != Level && !IsTied)
            Toggles.Add(Toggles.Count == 0 ? time : Math.Max(time, Toggles[^1]));
    }

    public void Flip(double time) => Set(time, !Level);

    public void Pulse(double time, double width)
    {
        Flip(time);
        Flip(time + width);
    }

    /// <summary>Turns over at random, and ends at the level that it had.</summary>
    public void Chatter(Dice dice, double from, double until, int changes)
    {
        var level = Level;
        foreach (var time in Enumerable.Range(0, changes).Select(_ => dice.Between(from, until)).Order())
            Flip(time);
        Set(until, level);
    }

    /// <summary>Starts afresh, and gives the signal as it was.</summary>
    public Wire Restart(bool level)
    {
        var former = new Wire(Name, Initial) { Toggles = Toggles };
        Initial = level;
        Toggles = [];
        return former;
    }

    /// <summary>Does what another signal does from a given time on.</summary>
    public void Follow(Wire other, double from)
    {
        var earlier = other.Toggles.Count(time => time <= from);
        Set(from, other.LevelAfter(earlier));
        Toggles.AddRange(other.Toggles.Skip(earlier));
    }

    public void Invert() => Initial = !Initial;

    /// <summary>Sends bytes as a UART does, and gives the time at which it is done.</summary>
    public double Serial(double time, double baud, IEnumerable<byte> bytes)
    {
        const int FrameBits = 10;
        const int StopBit = 0x200;
        foreach (var value in bytes)
        {
            var frame = StopBit | (value << 1);
            for (var bit = 0; bit < FrameBits; bit++)
            {
                Set(time, ((frame >> bit) & 1) == 1);
                time += Second / baud;
            }
        }

        return time;
    }
}
