using OledTrace.Buses;

namespace OledTrace.Detection;

/// <summary>A wiring that later traffic may prove better than the chosen one.</summary>
internal sealed class Rival(Wiring wiring)
{
    public Wiring Wiring => wiring;

    /// <summary>The bits by which it is ahead of the choice.</summary>
    public double Lead { get; set; }

    /// <summary>Known once it is far ahead. The choice may have measured a clock that this select keeps out.</summary>
    public ClockShape? Clock { get; set; }

    /// <summary>Whether its words were no display's in some look.</summary>
    public bool GivesNonsense { get; set; }
}

/// <summary>Adds up, look by look, how far each rival is ahead of the chosen wiring.</summary>
internal sealed class RivalRace(Wiring chosen, IEnumerable<Wiring> wirings)
{
    // Odds of 256 to 1, either way.
    private const int DecidingBits = 8;

    private readonly List<Rival> _rivals = [.. wirings.Select(wiring => new Rival(wiring))];
    private ulong _everMoved;

    /// <summary>The lanes by which the rivals differ from the choice.</summary>
    public ulong Channels => _rivals.Aggregate(0UL, (channels, rival) => channels | ChannelsOf(rival));

    /// <summary>Those that have beaten the choice, the best first.</summary>
    public List<Rival> Ahead => [.. _rivals.Where(IsFarAhead).OrderByDescending(rival => rival.Lead)];

    /// <summary>They would blend two displays, and read all the better for it.</summary>
    public void DropOtherSelects() => _rivals.RemoveAll(rival => rival.Wiring[PinRole.Cs] != chosen[PinRole.Cs]);

    /// <param name="context">The look.</param>
    /// <param name="current">The choice, held against it.</param>
    /// <param name="reconsider">Holds another wiring against it.</param>
    public void Score(DetectionContext context, Hypothesis current, Func<Wiring, Hypothesis> reconsider)
    {
        // A lane that has moved once goes on sorting the bytes while it rests, and all rivals must face the same looks.
        _everMoved |= context.Active.AsChannelSet();
        foreach (var rival in _rivals.Where(rival => (ChannelsOf(rival) & _everMoved) != 0))
        {
            var other = reconsider(rival.Wiring);

            // A wiring is stated once, not in every look.
            if (other.Trial.Bytes + current.Trial.Bytes > 0)
                rival.Lead += other.Score + other.WiringCost - current.Score - current.WiringCost;
            if (IsFarAhead(rival))
                rival.Clock ??= ClockShape.Of(context.Window, other.Wiring, context.Time);
            rival.GivesNonsense |= other.Commands.Nonsense > 0 && !other.IsDisplay;
        }

        _rivals.RemoveAll(rival => rival.Lead < -DecidingBits);
    }

    private static bool IsFarAhead(Rival rival) => rival.Lead > DecidingBits;

    private ulong ChannelsOf(Rival rival) => rival.Wiring.Channels ^ chosen.Channels;
}
