using OledTrace.Basics;
using OledTrace.Signals;

namespace OledTrace.Detection;

/// <summary>
/// What every hypothesis is held against: a window of edges, the channels' names, and the user's word.
/// </summary>
internal sealed class Scene
{
    // Ringing and crosstalk from an edge are over within this.
    private const int SamplesOfCrosstalk = 2;

    // By strobe and level, as many wirings share a strobe.
    private readonly ulong?[] _innerPulses = new ulong?[2 * Limits.Lanes];

    public Scene(ActivityWindow window, Capture capture, DecodeOptions options)
    {
        Window = window;
        Capture = capture;
        Options = options;
        Named = PinNames.Suggest(capture, window.EdgeCounts);
        Lanes =
        [
            .. capture
                .Channels.Where(channel => channel.Lane >= 0 && channel.TwinOf is null)
                .Select(channel => channel.Lane),
        ];
        Active = [.. Lanes.Where(lane => EdgesOn(lane) > 0).OrderByDescending(EdgesOn)];
    }

    public ActivityWindow Window { get; }

    public Capture Capture { get; }

    public DecodeOptions Options { get; }

    public TimeBase Time => Capture.Time;

    public long CrosstalkTicks => SamplesOfCrosstalk * Time.Resolution;

    /// <summary>The lane of each role that a channel is named after.</summary>
    public Dictionary<PinRole, int> Named { get; }

    /// <summary>The lanes that can have a role, in the analyzer's order.</summary>
    public List<int> Lanes { get; }

    /// <summary>Those of them that move, the busiest first.</summary>
    public List<int> Active { get; }

    /// <summary>Those that can carry or frame words.</summary>
    public List<int> Informative => field ??= Active.FindAll(lane => !Periodic.Repeats(this, lane));

    public long EdgesOn(int lane) => Window.EdgeCounts[lane];

    public bool StaysHigh(int lane) => EdgesOn(lane) == 0 && Window.First.Levels.Has(lane);

    /// <summary>The lanes that pulse within many of a strobe's accesses.</summary>
    public ulong PulsingWithin(int strobe, bool isActiveHigh) =>
        _innerPulses[(2 * strobe) + (isActiveHigh ? 1 : 0)] ??= InnerPulses.Lanes(this, strobe, isActiveHigh);

    public bool Allows(BusKind bus) => (Options.Bus ?? bus) == bus;

    public bool IsNamed(PinRole role, int lane) => Named.TryGetValue(role, out var named) && named == lane;

    public string NameOf(int lane) => SafeText.Printable(Capture.Channels.Find(channel => channel.Lane == lane)!.Name);
}
