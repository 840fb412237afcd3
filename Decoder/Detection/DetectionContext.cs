using OledTrace.Basics;
using OledTrace.Buses;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>The input of detection: a window of edges, the channels' names and the user's options.</summary>
internal sealed class DetectionContext
{
    // Ringing and crosstalk from an edge are over within this.
    private const int SamplesOfCrosstalk = 2;

    public DetectionContext(ActivityWindow window, Capture capture, DecodeOptions options)
    {
        Window = window;
        Capture = capture;
        Options = options;
        Given = GivenPins.Resolve(options, capture.Channels);
        Named = PinNames
            .Suggest(capture, window.EdgeCounts)
            .Where(pin => !Given.ContainsValue(pin.Value))
            .ToDictionary();
        foreach (var (role, channel) in Given)
            Named[role] = channel;
        Channels =
        [
            .. capture
                .Channels.Where(channel => channel.Lane >= 0 && channel.TwinOf is null)
                .Select(channel => channel.Lane),
        ];
        Active = [.. Channels.Where(channel => EdgesOn(channel) > 0).OrderByDescending(EdgesOn)];
    }

    public ActivityWindow Window { get; }

    public Capture Capture { get; }

    public DecodeOptions Options { get; }

    public TimeBase Time => Capture.Time;

    public ulong GapLine => Window.FirstGap is null ? Capture.GapLine : Edge.GapLine;

    public long CrosstalkTicks => SamplesOfCrosstalk * Time.Resolution;

    /// <summary>The channel of each role that the user has fixed.</summary>
    public Dictionary<PinRole, int> Given { get; }

    /// <summary>The same, together with the roles that channels are named after.</summary>
    public Dictionary<PinRole, int> Named { get; }

    /// <summary>The channels that can have a role, in the analyzer's order.</summary>
    public List<int> Channels { get; }

    /// <summary>Those of them that move, the busiest first.</summary>
    public List<int> Active { get; }

    /// <summary>The active channels that do not just repeat a pattern, so could be data or control lines.</summary>
    public List<int> NonPeriodic => field ??= Active.FindAll(channel => !Periodic.Repeats(this, channel));

    public long EdgesOn(int channel) => Window.EdgeCounts[channel];

    public bool StaysHigh(int channel) => EdgesOn(channel) == 0 && Window.First.Levels.Has(channel);

    public bool Allows(BusKind bus) => (Options.Bus ?? bus) == bus && GivenPins.FitBus(Options, bus);

    /// <summary>
    /// The wiring with the roles that the user has fixed, or null if it contradicts them. A CS# that never falls is
    /// left out, so that the picture shows what the display would draw.
    /// </summary>
    public Wiring? WithGivenPins(Wiring wiring)
    {
        foreach (var (role, channel) in Given)
        {
            var isElsewhere = wiring.Uses(channel) && wiring[role] != channel;
            var replacesClock = wiring[role] == wiring.Clock && wiring[role] != channel;
            if (isElsewhere || replacesClock || (role.IsDataBit() && wiring[role] != channel))
                return null;
            if (!role.IsSideLine())
                wiring = wiring.With(role, role == PinRole.Cs && StaysHigh(channel) ? null : channel);
        }

        return wiring;
    }

    /// <summary>Whether a quick reading of some words speaks enough for their wiring to decode it in full.</summary>
    public bool IsWorthDecoding(CommandStreamScore commands) =>
        commands.ScoreWithoutRepeats >= Scores.WorthDecoding
        || commands.Foreign is not null
        || (Options.GivenChip is not null && commands.InvalidWords == 0);

    /// <summary>The channel that the user or a name ties to a role. Whole pins overrule the names.</summary>
    public int? ChannelNamedAs(PinRole role) =>
        (Options.HasWholePins ? Given : Named).TryGetValue(role, out var channel) ? channel : null;

    public bool IsNamed(PinRole role, int channel) => Named.TryGetValue(role, out var named) && named == channel;

    public string NameOf(int channel) =>
        SafeText.Printable(Capture.Channels.Find(probe => probe.Lane == channel)!.Name);
}
